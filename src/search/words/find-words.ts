import { Heap } from '../../common/heap.js';
import { compareUtf8 } from '../../compression/utf8.js';
import { openStems } from '../../index/lexicon/stems.js';
import { openWords, WORD_SEPARATOR, WordCursor, wordOfKey } from '../../index/lexicon/words.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import { rewritesWords } from '../../index/settings.js';
import { TableCursor } from '../../index/table/table.js';
import { wordOfTerm } from '../../terms/app/terms.js';
import { Budget } from '../budget.js';
import type { WordMatch, WordPattern, WordsRequest } from '../protocol.js';
import { WordWalk } from './word-walk.js';

/** Words that one pattern may look at in one segment, in key order. */
export const MAX_SCANNED_WORDS = 1 << 18;
const WORDS_PER_TIME_CHECK = 1024;

interface Source {
  readonly cursor: TableCursor & { readonly frequency: number };
  readonly isTerm: boolean;
}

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

/** The lexicon serves where words are their own terms, and where the words are not known. */
function sourcesOf(reader: SegmentReader, forDisplay: boolean): Source[] {
  const rewrites = rewritesWords(reader.settings);
  const sources: Source[] = [];
  if (!rewrites || reader.info.imported) sources.push({ cursor: reader.lexicon.cursor(), isTerm: true });
  if (rewrites || forDisplay) sources.push({ cursor: new WordCursor(reader.open(openWords)), isTerm: false });
  return sources;
}

/** With `best`, a word that cannot be among so many is passed over before a string is made of it. */
function scan({ cursor, isTerm }: Source, pattern: WordPattern, best: number, budget: Budget): WordMatch[] {
  const kept = new Heap<WordMatch>((a, b) => byMerit(a, b) > 0);
  const found: WordMatch[] = [];
  let seen = 0;
  new WordWalk(pattern).run(cursor, (distance) => {
    if (++seen % WORDS_PER_TIME_CHECK === 0) budget.check();
    const { frequency } = cursor;
    if (seen === best + 1) for (const match of found.splice(0)) kept.push(match);
    if (seen <= best) found.push({ key: cursor.text(), isTerm, distance, frequency });
    else if ((distance - kept.top.distance || kept.top.frequency - frequency) < 0) {
      kept.replaceTop({ key: cursor.text(), isTerm, distance, frequency });
    }
    return seen < MAX_SCANNED_WORDS;
  });
  return seen > best ? kept.items : found;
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

/** The stems table leaves out the terms whose word is the stem itself. */
function termsOfStem(reader: SegmentReader, pattern: WordPattern, budget: Budget): WordMatch[] {
  const found = scan({ cursor: reader.lexicon.cursor(), isTerm: true }, pattern, Infinity, budget);
  if (reader.info.imported) return found;
  const cursor = new TableCursor(reader.open(openStems));
  new WordWalk(pattern).run(
    cursor,
    () => found.push({ key: wordOfKey(cursor.text()), isTerm: true, distance: 0, frequency: 0 }) > 0,
  );
  return found;
}

/** For each pattern, the words of the segments that match it, in no order. */
export function findWords(
  readers: readonly SegmentReader[],
  { patterns, forDisplay, best, timeout }: WordsRequest,
): WordMatch[][] {
  const budget = new Budget(timeout);
  return patterns.map((pattern) => {
    if (pattern.isStem) return joinMatches(readers.map((reader) => termsOfStem(reader, pattern, budget)));
    const sources = readers.flatMap((reader) => sourcesOf(reader, forDisplay));
    // With several sources a word's frequencies are added up, so no single source can tell which words are the best.
    const wanted = sources.length === 1 ? (best ?? Infinity) : Infinity;
    const matches = joinMatches(sources.map((source) => scan(source, pattern, wanted, budget)));
    budget.check();
    return forDisplay && readers.some((reader) => !rewritesWords(reader.settings)) ? withoutAccented(matches) : matches;
  });
}
