import type { AttributeColumn } from '../../index/documents/attributes.js';
import type { TermPostings } from '../../index/lexicon/lexicon-cursor.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { Ranking } from '../protocol.js';
import type { DocumentFilter } from './filter.js';
import type { WeightedPlan } from './weighted-plan.js';

/** Where a query's terms are in one segment. */
export interface SegmentTerms {
  readonly reader: SegmentReader;
  find(term: string): TermPostings | undefined;
}

/** One segment, as one search sees it. */
export interface SegmentSearch extends SegmentTerms {
  /** The number that its first document has in the shard. */
  readonly base: number;
  readonly filter: DocumentFilter;
}

/** The ranks of a column from `low` up to `high`. */
export interface RankRange {
  readonly column: AttributeColumn;
  readonly low: number;
  readonly high: number;
}

/** Ends a `visit`. */
export const NO_MORE = 'no more';
export type MatchVisitor = (docs: ArrayLike<number>, count: number) => RankRange | typeof NO_MORE | undefined;

/** The matches of one segment that pass its filter. It is valid until the matcher's next call. */
export interface MatchSet {
  readonly count: number;
  /** How many of them have each of a column's values, by rank. */
  tally(column: AttributeColumn): Uint32Array;
  /**
   * Calls `visitor` with some of them at a time, ascending. If it returns a range, those that follow may be left out
   * unless they have a value in it.
   */
  visit(visitor: MatchVisitor): void;
}

/** The exhaustive path or the pruned one. Both give the same answers. */
export interface Matcher {
  /** The best `limit` documents of the segments. Those that score below `floor` may be left out. */
  rank(query: WeightedPlan, segments: readonly SegmentSearch[], limit: number, floor: number): Ranking;
  /** A bitset of the documents that match, before the filter. */
  mark(query: WeightedPlan, segment: SegmentTerms): Uint8Array;
  select(query: WeightedPlan, segment: SegmentSearch): MatchSet;
}
