import { sumOf } from '../../common/arrays.js';
import { spend } from '../../common/work.js';
import { compareUtf8 } from '../../compression/utf8.js';
import { TableMerge } from '../table/table-merge.js';
import type { TermCounts } from './entry.js';
import { addCounts, LexiconEntry, NO_COUNTS } from './entry.js';
import type { Lexicon } from './lexicon.js';
import type { LexiconCursor, TermPostings } from './lexicon-cursor.js';

/** Terms looked up in each lexicon for an estimate. */
const SAMPLE_TERMS = 512;
/** Spreads a sample evenly without falling into step with any pattern in the terms. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** It has the shape that found terms have, so that the code which reads counts meets only one. */
const ABSENT: TermPostings = {
  count: 0,
  documentFrequency: 0,
  frequency: 0,
  maxFrequency: 0,
  offset: 0,
  size: 0,
  positionsOffset: 0,
  positionsSize: 0,
};

const findEach = (lexicon: Lexicon, terms: readonly string[]): FoundPostings => terms.map((term) => lexicon.find(term));

/**
 * A quicker way to do what `Lexicon.find` does, for several terms, in the lexicon of a given number.
 * @internal
 */
export interface TermFinder {
  find(lexicon: number, terms: readonly string[]): FoundPostings;
}

/**
 * For each of some terms, its postings in one lexicon.
 * @internal
 */
export type FoundPostings = readonly (TermPostings | undefined)[];

/** @internal */
export interface FoundTerms {
  readonly counts: TermCounts[];
  /** By lexicon. */
  readonly postings: readonly FoundPostings[];
}

/**
 * Several lexicons read as one, with their statistics summed. A term's id is its id in the first lexicon that has
 * it, plus the sizes of the lexicons before that one: stable, but with gaps.
 */
export class MultiLexicon implements Iterable<LexiconEntry> {
  readonly lexicons: readonly Lexicon[];
  readonly pointers: number;
  readonly tokens: number;
  private readonly firstIds: readonly number[];

  /** The lexicons' order decides the terms' ids. */
  constructor(lexicons: Iterable<Lexicon>) {
    this.lexicons = [...lexicons];
    this.pointers = sumOf(this.lexicons, (lexicon) => lexicon.pointers);
    this.tokens = sumOf(this.lexicons, (lexicon) => lexicon.tokens);
    this.firstIds = this.lexicons.map((_, i) => sumOf(this.lexicons.slice(0, i), (lexicon) => lexicon.terms));
  }

  /** A term with its statistics over all the lexicons. */
  get(term: string): LexiconEntry | undefined {
    const { counts, postings } = this.lookUp([term]);
    const first = postings.findIndex(([found]) => found !== undefined);
    const entry = this.lexicons[first]?.get(term);
    return entry && new LexiconEntry(term, this.firstIds[first] + entry.id, counts[0]);
  }

  /**
   * What a search scores terms with, and where it finds their postings.
   * @internal
   */
  lookUp(terms: readonly string[], finder?: TermFinder): FoundTerms {
    const { lexicons } = this;
    const postings = new Array<FoundPostings>(lexicons.length);
    for (let i = 0; i < lexicons.length; i++)
      postings[i] = finder ? finder.find(i, terms) : findEach(lexicons[i], terms);
    const counts = new Array<TermCounts>(terms.length);
    for (let term = 0; term < terms.length; term++) {
      spend();
      let sum: TermCounts | undefined;
      for (let i = 0; i < postings.length; i++) {
        const part = postings[i][term];
        if (part) sum = sum ? addCounts(sum, part) : part;
      }
      counts[term] = sum ?? ABSENT;
    }
    return { counts, postings };
  }

  /**
   * The N-way merge of the lexicons, from their first terms or from `from`.
   * @internal
   */
  merge(from?: string): TableMerge<LexiconCursor> {
    const cursors = this.lexicons.map((lexicon) => lexicon.cursor());
    if (from !== undefined) for (const cursor of cursors) cursor.seekText(from);
    return new TableMerge(cursors);
  }

  /** The entry that has this id, if any does. */
  byId(id: number): LexiconEntry | undefined {
    const owner = this.firstIds.findLastIndex((first) => first <= id);
    const local = this.lexicons[owner]?.byId(id - this.firstIds[owner]);
    const entry = local && this.get(local.term);
    return entry?.id === id ? entry : undefined;
  }

  /** The entries from `from`, inclusive, up to `to`, exclusive, merged as they are read. */
  *range(from = '', to?: string): IterableIterator<LexiconEntry> {
    for (const merge = this.merge(from); merge.nextKey(); ) {
      const term = merge.cursor.text();
      if (to !== undefined && compareUtf8(term, to) >= 0) return;
      const id = this.firstIds[merge.source] + this.lexicons[merge.source].idsByRank()[merge.cursor.rank];
      let counts = NO_COUNTS;
      while (merge.nextEntry()) counts = addCounts(counts, merge.cursor);
      yield new LexiconEntry(term, id, counts);
    }
  }

  [Symbol.iterator](): IterableIterator<LexiconEntry> {
    return this.range();
  }

  /** The number of distinct terms, found by reading them all. */
  countTerms(): number {
    if (this.lexicons.length === 1) return this.lexicons[0].terms;
    let count = 0;
    for (const merge = this.merge(); merge.nextKey(); count++) {
      while (merge.nextEntry());
    }
    return count;
  }

  /** The number of distinct terms from a sample, in a time that does not grow with the lexicons. */
  estimateTerms(): number {
    const largestFirst = this.lexicons.toSorted((a, b) => b.terms - a.terms);
    const estimate = sumOf(largestFirst.entries(), ([i, lexicon]) => {
      if (i === 0 || lexicon.terms === 0) return lexicon.terms;
      const samples = Math.min(SAMPLE_TERMS, lexicon.terms);
      const [cursor, larger] = [lexicon.cursor(), largestFirst.slice(0, i)];
      let unseen = 0;
      for (let sample = 0; sample < samples; sample++) {
        const rank = samples === lexicon.terms ? sample : Math.floor(((sample * GOLDEN_RATIO) % 1) * lexicon.terms);
        const term = cursor.seekRank(rank).text();
        if (!larger.some((other) => other.find(term))) unseen++;
      }
      return (lexicon.terms * unseen) / samples;
    });
    return Math.round(estimate);
  }

  /** Closes every lexicon. */
  close(): void {
    for (const lexicon of this.lexicons) lexicon.close();
  }
}
