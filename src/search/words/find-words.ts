import { mapped } from '../../common/arrays.js';
import { sortSpending, spend } from '../../common/work.js';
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

/** Up to this many keys are sorted sooner by insertion than a typed array can be made. */
const FEW_KEYS = 16;
/** Above any frequency. With a distance before it and a key's index after it, it makes 64 bits. */
const FREQUENCIES = 2 ** 44;
const LOW_FREQUENCIES = 2 ** 32 / MAX_SCANNED_WORDS;

/** Closest first, then the most frequent. */
export const byMerit = (a: WordMatch, b: WordMatch): number =>
  a.distance - b.distance ||
  b.frequency - a.frequency ||
  compareUtf8(a.key, b.key) ||
  Number(a.isTerm) - Number(b.isTerm);

/** Joins the matches that are the same word, adding their frequencies. */
export function joinMatches(lists: readonly (readonly WordMatch[])[]): WordMatch[] {
  const filled = lists.filter((list) => list.length > 0);
  if (filled.length < 2) return filled.length === 0 ? [] : filled[0].slice();
  const words = new Map<string, WordMatch>();
  const terms = new Map<string, WordMatch>();
  for (const list of lists) {
    for (const match of list) {
      spend();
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
function bestKeys(keys: Keys, best: number): number[] {
  const { count } = keys;
  const meritOf = (i: number): number => (keys.distance(i) + 1) * FREQUENCIES - 1 - keys.frequency(i);
  const order = new Array<number>(Math.min(count, best));
  if (count <= FEW_KEYS && count <= best) {
    for (let i = 0; i < count; i++) {
      let at = i;
      for (; at > 0 && meritOf(order[at - 1]) > meritOf(i); at--) order[at] = order[at - 1];
      order[at] = i;
    }
    return order;
  }
  const halves = new Uint32Array(2 * count);
  for (let i = 0; i < count; i++) {
    const merit = meritOf(i);
    const high = Math.floor(merit / LOW_FREQUENCIES);
    halves[2 * i] = (merit - high * LOW_FREQUENCIES) * MAX_SCANNED_WORDS + i;
    halves[2 * i + 1] = high;
  }
  new BigUint64Array(halves.buffer).sort();
  for (let i = 0; i < order.length; i++) order[i] = halves[2 * i] & (MAX_SCANNED_WORDS - 1);
  return order;
}

/** The terms that were found in a segment's lexicon, with their postings, which a search is about to want. */
export interface WalkedTerms {
  readonly terms: string[];
  readonly postings: TermPostings[];
}

/** Finds the words of one commit's segments that match patterns. */
export class WordFinder {
  /** By segment. */
  readonly walked: readonly WalkedTerms[];
  private readonly readers: readonly SegmentReader[];
  private readonly tables: KernelTables;
  private readonly request: WordsRequest;
  private readonly budget: Budget;

  constructor(readers: readonly SegmentReader[], tables: KernelTables, request: WordsRequest) {
    this.readers = readers;
    this.tables = tables;
    this.request = request;
    this.budget = new Budget(request.timeout);
    this.walked = mapped(readers, () => ({ terms: [], postings: [] }));
  }

  /** In the order of `byMerit` if the request asks for the best, and otherwise in none. */
  find(pattern: WordPattern): WordMatch[] {
    const { forDisplay, best } = this.request;
    const sources: Source[] = [];
    for (let segment = 0; segment < this.readers.length; segment++) this.addSources(segment, pattern, sources);
    this.budget.check();
    if (sources.length === 1) return this.scan(sources[0], pattern, best);
    // A word's frequencies in several sources are added up, so no single source can tell which words are the best.
    const joined = joinMatches(mapped(sources, (source) => this.scan(source, pattern, undefined)));
    const matches =
      forDisplay && !this.readers.every(({ settings }) => rewritesWords(settings)) ? withoutAccented(joined) : joined;
    return best === undefined || matches.length < 2 ? matches : sortSpending(matches, byMerit).slice(0, best);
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

  private scan({ segment, table, values }: Source, pattern: WordPattern, best: number | undefined): WordMatch[] {
    const keys = this.tables.walk(this.readers[segment], table, values, pattern, this.budget);
    const order = best !== undefined && keys.count > 1 ? bestKeys(keys, best) : undefined;
    const keepsPostings = values === LEXICON_VALUE && (order?.length ?? keys.count) <= DEFAULT_EXPANSIONS + 1;
    const { terms, postings } = this.walked[segment];
    const matches: WordMatch[] = [];
    for (let i = 0, count = order?.length ?? keys.count; i < count; i++) {
      spend();
      const index = order ? order[i] : i;
      const key = values === NO_VALUE ? wordOfKey(keys.text(index)) : keys.text(index);
      matches.push({
        key,
        isTerm: values !== FREQUENCY_VALUE,
        distance: keys.distance(index),
        frequency: keys.frequency(index),
      });
      if (!keepsPostings) continue;
      terms.push(key);
      postings.push(keys.postings(index));
    }
    return matches;
  }
}
