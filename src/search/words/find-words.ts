import { compareUtf8 } from '../../compression/utf8.js';
import type { TermPostings } from '../../index/lexicon/lexicon-cursor.js';
import { openStems } from '../../index/lexicon/stems.js';
import { openWords, WORD_SEPARATOR, wordOfKey } from '../../index/lexicon/words.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import { rewritesWords } from '../../index/settings.js';
import type { Table } from '../../index/table/table.js';
import { wordOfTerm } from '../../terms/app/terms.js';
import { Budget } from '../budget.js';
import { DEFAULT_EXPANSIONS } from '../limits.js';
import type { WordMatch, WordPattern, WordsRequest } from '../protocol.js';
import { FREQUENCY_VALUE, LEXICON_VALUE, MAX_SCANNED_WORDS, NO_VALUE } from '../pruned/codes.js';
import type { KernelTables, Keys } from '../pruned/tables.js';

/** A table of a segment in which words can be found. */
interface Source {
  readonly segment: number;
  readonly table: Table;
  /** The code for what follows each key. */
  readonly values: number;
}

/** More keys than this are sorted as numbers, which leaves the sort by merit nothing to do. */
const FEW_KEYS = 16;

/** Closest first, then the most frequent. */
export const byMerit = (a: WordMatch, b: WordMatch): number =>
  a.distance - b.distance ||
  b.frequency - a.frequency ||
  compareUtf8(a.key, b.key) ||
  Number(a.isTerm) - Number(b.isTerm);

/** Joins the matches that are the same word, adding their frequencies. */
export function joinMatches(lists: readonly (readonly WordMatch[])[]): WordMatch[] {
  if (lists.length === 1) return [...lists[0]];
  const [words, terms] = [new Map<string, WordMatch>(), new Map<string, WordMatch>()];
  for (const list of lists) {
    for (const match of list) {
      const known = (match.isTerm ? terms : words).get(match.key);
      if (known) known.frequency += match.frequency;
      else (match.isTerm ? terms : words).set(match.key, match);
    }
  }
  return [...words.values(), ...terms.values()];
}

/** In an index that does not stem, a term's frequency includes its accented spellings, which are shown apart. */
function withoutAccented(matches: readonly WordMatch[]): WordMatch[] {
  const terms = new Map<string, WordMatch[]>();
  for (const match of matches.filter(({ isTerm }) => isTerm))
    terms.set(wordOfTerm(match.key), [...(terms.get(wordOfTerm(match.key)) ?? []), match]);
  for (const { key, isTerm, frequency } of matches) {
    let left = frequency;
    for (const term of isTerm ? [] : (terms.get(key.split(WORD_SEPARATOR)[0]) ?? [])) {
      const taken = Math.min(left, term.frequency);
      term.frequency -= taken;
      left -= taken;
    }
  }
  return matches.filter((match) => match.frequency > 0);
}

/** The indexes of the `best` closest and most frequent keys, in that order. */
function bestKeys(keys: Keys, best: number): Float64Array {
  const merits = new Float64Array(keys.count);
  let highest = 0;
  for (let i = 0; i < keys.count; i++) highest = Math.max(highest, keys.frequency(i));
  const scale = Math.min(1, 2 ** 32 / highest);
  for (let i = 0; i < keys.count; i++) {
    merits[i] =
      (keys.distance(i) * 2 ** 33 + Math.floor((highest - keys.frequency(i)) * scale)) * MAX_SCANNED_WORDS + i;
  }
  merits.sort();
  for (let i = 0; i < merits.length && i < best; i++)
    merits[i] -= Math.floor(merits[i] / MAX_SCANNED_WORDS) * MAX_SCANNED_WORDS;
  return merits.subarray(0, best);
}

/** Finds the words of one commit's segments that match patterns. */
export class WordFinder {
  /** For each segment, the postings of the terms that were found in its lexicon, which a search is about to want. */
  readonly postings: Map<string, TermPostings>[];
  private readonly readers: readonly SegmentReader[];
  private readonly tables: KernelTables;
  private readonly request: WordsRequest;
  private readonly budget: Budget;

  constructor(readers: readonly SegmentReader[], tables: KernelTables, request: WordsRequest) {
    this.readers = readers;
    this.tables = tables;
    this.request = request;
    this.budget = new Budget(request.timeout);
    this.postings = readers.map(() => new Map());
  }

  /** In no order. */
  find(pattern: WordPattern): WordMatch[] {
    const { forDisplay, best = Infinity } = this.request;
    const sources: Source[] = [];
    for (let segment = 0; segment < this.readers.length; segment++) this.addSources(segment, pattern, sources);
    this.budget.check();
    if (sources.length === 1) return this.scan(sources[0], pattern, best);
    // A word's frequencies in several sources are added up, so no single source can tell which words are the best.
    const joined = joinMatches(sources.map((source) => this.scan(source, pattern, Infinity)));
    const matches =
      forDisplay && !this.readers.every(({ settings }) => rewritesWords(settings)) ? withoutAccented(joined) : joined;
    return matches.length > best ? matches.sort(byMerit).slice(0, best) : matches;
  }

  /** The lexicon serves where words are their own terms, and where the words are not known. */
  private addSources(segment: number, { isStem }: WordPattern, sources: Source[]): void {
    const reader = this.readers[segment];
    const rewrites = rewritesWords(reader.settings);
    if (!rewrites || reader.info.imported)
      sources.push({ segment, table: reader.lexicon.table, values: LEXICON_VALUE });
    if (isStem) sources.push({ segment, table: reader.open(openStems), values: NO_VALUE });
    else if (rewrites || this.request.forDisplay)
      sources.push({ segment, table: reader.open(openWords), values: FREQUENCY_VALUE });
  }

  private scan({ segment, table, values }: Source, pattern: WordPattern, best: number): WordMatch[] {
    const keys = this.tables.walk(this.readers[segment], table, values, pattern, this.budget);
    const order = keys.count > FEW_KEYS || keys.count > best ? bestKeys(keys, best) : undefined;
    const keepsPostings = values === LEXICON_VALUE && (order?.length ?? keys.count) <= DEFAULT_EXPANSIONS + 1;
    const matches: WordMatch[] = [];
    for (let i = 0, count = order?.length ?? keys.count; i < count; i++) {
      const index = order ? order[i] | 0 : i;
      const key = values === NO_VALUE ? wordOfKey(keys.text(index)) : keys.text(index);
      matches.push({
        key,
        isTerm: values !== FREQUENCY_VALUE,
        distance: keys.distance(index),
        frequency: keys.frequency(index),
      });
      if (keepsPostings) this.postings[segment].set(key, keys.postings(index));
    }
    return matches;
  }
}
