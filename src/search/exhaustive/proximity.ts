import { checkTime } from '../../common/work.js';
import { END_OF_POSTINGS } from '../../index/postings/postings.js';
import type { Clause } from '../query/clause.js';
import { type Matches, seekAll, type TermMatches } from './matches.js';

type Positions = Uint32Array;

/** How many places there are from which each word stands at its offset. */
function countPhrases(words: readonly Positions[], offsets: readonly number[]): number {
  const next = words.map(() => 0);
  let count = 0;
  for (const position of words[0]) {
    let word = 1;
    for (; word < words.length; word++) {
      const wanted = position - offsets[0] + offsets[word];
      while (next[word] < words[word].length && words[word][next[word]] < wanted) next[word]++;
      if (words[word][next[word]] !== wanted) break;
    }
    if (word === words.length) count++;
  }
  return count;
}

/** How many windows, none overlapping another, hold each distinct word as often as `needed` says. */
function countWindows(words: readonly Positions[], needed: readonly number[], size: number): number {
  const next = words.map(() => 0);
  for (let count = 0; ; ) {
    let [first, last] = [0, -1];
    for (let word = 0; word < words.length; word++) {
      if (next[word] + needed[word] > words[word].length) return count;
      last = Math.max(last, words[word][next[word] + needed[word] - 1]);
      if (words[word][next[word]] < words[first][next[first]]) first = word;
    }
    if (last - words[first][next[first]] >= size) {
      next[first]++;
      continue;
    }
    count++;
    for (let word = 0; word < words.length; word++) while (words[word][next[word]] <= last) next[word]++;
  }
}

/** The documents that have a phrase, or its words within a window. */
export class ProximityMatches implements Matches {
  doc = -1;
  frequency = 0;
  private readonly clause: Clause;
  private readonly distinct: readonly TermMatches[];
  /** For each word of the clause, its place in `distinct`; and how often each of those occurs in the clause. */
  private readonly places: readonly number[];
  private readonly repeats: readonly number[];

  /** `distinct` has a cursor for each distinct term, in order. */
  constructor(clause: Clause, distinct: readonly TermMatches[]) {
    const places = new Map([...new Set(clause.terms)].map((term, place) => [term, place]));
    const repeats = distinct.map(() => 0);
    this.clause = clause;
    this.distinct = distinct;
    this.places = clause.terms.map((term) => places.get(term) ?? 0);
    for (const place of this.places) repeats[place]++;
    this.repeats = repeats;
  }

  seek(target: number): number {
    if (target <= this.doc) return this.doc;
    const { clause, distinct } = this;
    for (
      this.doc = seekAll(distinct, target);
      this.doc !== END_OF_POSTINGS;
      this.doc = seekAll(distinct, this.doc + 1)
    ) {
      checkTime();
      const words = distinct.map((term) => term.positions());
      this.frequency =
        clause.kind === 'phrase'
          ? countPhrases(
              this.places.map((place) => words[place]),
              clause.offsets,
            )
          : countWindows(words, this.repeats, clause.window);
      if (this.frequency > 0) break;
    }
    return this.doc;
  }
}
