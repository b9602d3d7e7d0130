import { mapped } from '../../common/arrays.js';
import { checkTime, sortSpending, spend } from '../../common/work.js';
import { compareUtf8 } from '../../compression/utf8.js';
import type { TermPostings } from '../../index/lexicon/lexicon-cursor.js';
import { openStems } from '../../index/lexicon/stems.js';
import { openWords, WORD_SEPARATOR } from '../../index/lexicon/words.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import { rewritesWords } from '../../index/settings.js';
import { wordOfTerm } from '../../terms/app/terms.js';
import type { WordMatch, WordsRequest } from '../protocol.js';
import { FREQUENCY_VALUE, LEXICON_VALUE, NO_VALUE } from '../pruned/codes.js';
import type { KernelTables, WordTable } from '../pruned/tables.js';

interface Source extends WordTable {
  readonly segment: number;
}

/** Closest first, then the most frequent. */
export const byMerit = (a: WordMatch, b: WordMatch): number =>
  a.distance - b.distance ||
  b.frequency - a.frequency ||
  compareUtf8(a.key, b.key) ||
  Number(a.isTerm) - Number(b.isTerm);

/** Joins the matches that are the same word, adding their frequencies. The result may be one of the lists. */
export function joinMatches(lists: readonly WordMatch[][]): WordMatch[] {
  let filled = 0;
  let last = 0;
  for (let i = 0; i < lists.length; i++) {
    if (lists[i].length === 0) continue;
    filled++;
    last = i;
  }
  if (filled < 2) return lists[last];
  const joined = new Array<WordMatch>(0);
  const words = new Map<string, WordMatch>();
  const terms = new Map<string, WordMatch>();
  for (let i = 0; i < lists.length; i++) {
    for (let j = 0; j < lists[i].length; j++) {
      spend();
      const match = lists[i][j];
      const seen = match.isTerm ? terms : words;
      const known = seen.get(match.key);
      if (known) known.frequency += match.frequency;
      else seen.set(match.key, joined[joined.push(match) - 1]);
    }
  }
  return joined;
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

/** The tables in which words are sought. The lexicon serves where words are their own terms, or are not known. */
function tablesOf(reader: SegmentReader, isStem: boolean, forDisplay: boolean): WordTable[] {
  const rewrites = rewritesWords(reader.settings);
  const tables: WordTable[] = [];
  if (!rewrites || reader.info.imported) tables.push({ reader, table: reader.lexicon.table, values: LEXICON_VALUE });
  if (isStem) tables.push({ reader, table: reader.open(openStems), values: NO_VALUE });
  else if (rewrites || forDisplay) tables.push({ reader, table: reader.open(openWords), values: FREQUENCY_VALUE });
  return tables;
}

/** Finds the words of some segments that match patterns. */
export class WordFinder {
  /** By segment: the terms that were found in its lexicon, with their postings, which a search is about to want. */
  walked: readonly Map<string, TermPostings>[] | undefined = undefined;
  private readonly readers: readonly SegmentReader[];
  private readonly kernel: KernelTables;
  /** For terms, for words to show, and for stems; each is listed at its first use. */
  private readonly sources: (readonly Source[] | undefined)[] = [undefined, undefined, undefined];

  constructor(readers: readonly SegmentReader[], kernel: KernelTables) {
    this.readers = readers;
    this.kernel = kernel;
  }

  /** Each pattern's matches are in the order of `byMerit` if the request asks for the best, and otherwise in none. */
  find({ patterns, forDisplay, best }: WordsRequest): WordMatch[][] {
    const walked = mapped(this.readers, () => new Map<string, TermPostings>());
    const found = new Array<WordMatch[]>(patterns.length);
    for (let i = 0; i < patterns.length; i++) {
      checkTime();
      const pattern = patterns[i];
      const sources = this.sourcesFor(pattern.isStem, forDisplay);
      // A word's frequencies in several sources are added up, so no single source can tell which words are the best.
      const bestOfEach = sources.length === 1 ? (best ?? 0) : 0;
      const lists = new Array<WordMatch[]>(sources.length);
      for (let j = 0; j < sources.length; j++)
        lists[j] = this.kernel.walk(sources[j], pattern, bestOfEach, walked[sources[j].segment]);
      found[i] = sources.length === 1 ? lists[0] : this.joined(lists, forDisplay, best);
    }
    this.walked = walked;
    return found;
  }

  private joined(lists: readonly WordMatch[][], forDisplay: boolean, best: number | undefined): WordMatch[] {
    if (lists.length === 0) return [];
    const joined = joinMatches(lists);
    const matches = forDisplay && !rewritesWords(this.readers[0].settings) ? withoutAccented(joined) : joined;
    return best === undefined || matches.length < 2 ? matches : sortSpending(matches, byMerit).slice(0, best);
  }

  private sourcesFor(isStem: boolean, forDisplay: boolean): readonly Source[] {
    const kind = isStem ? 2 : forDisplay ? 1 : 0;
    this.sources[kind] ??= this.readers.flatMap((reader, segment) =>
      tablesOf(reader, isStem, forDisplay).map(({ table, values }) => ({ reader, table, values, segment })),
    );
    return this.sources[kind];
  }
}
