import type { TermPostings } from '../../index/lexicon/lexicon-cursor.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { Budget } from '../budget.js';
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

/** The exhaustive path or the pruned one. Both give the same answers. */
export interface Matcher {
  /** The best `limit` documents of the segments. Those that score below `floor` may be left out. */
  rank(query: WeightedPlan, segments: readonly SegmentSearch[], limit: number, floor: number, budget: Budget): Ranking;
  /** A bitset of the documents that match, before the filter; valid until the next call. */
  mark(query: WeightedPlan, segment: SegmentTerms, budget: Budget): Uint8Array;
}
