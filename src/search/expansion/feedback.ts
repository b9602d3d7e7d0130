import { sortSpending } from '../../common/work.js';
import type { TermCounts } from '../../index/lexicon/entry.js';
import type { CollectionStatistics } from '../models/model.js';

/** One of the best documents of the first search. */
export interface FeedbackDocument {
  readonly score: number;
  readonly length: number;
}

/** A term of the feedback documents, with its statistics in the collection. */
export interface FeedbackTerm extends TermCounts {
  readonly term: string;
  /** Where it occurs: a feedback document's rank, and the term's frequency there. */
  readonly occurrences: readonly (readonly [rank: number, frequency: number])[];
  readonly isInQuery: boolean;
}

export interface Feedback {
  readonly documents: readonly FeedbackDocument[];
  readonly terms: readonly FeedbackTerm[];
  readonly collection: CollectionStatistics;
  /** The weights of the query's own clauses. */
  readonly queryWeights: readonly number[];
  readonly terrier: boolean;
}

export type Weighted = readonly [term: string, weight: number];

export interface ExpansionModel {
  /** The default numbers of documents to read and terms to take. */
  readonly documents: number;
  readonly terms: number;
  /** What to add to the query's weights. */
  expand(feedback: Feedback, terms: number): Weighted[];
}

/** The `count` terms that score highest; ties go by the term, so that the layout of the index cannot matter. */
export const strongest = (scored: readonly Weighted[], count: number): Weighted[] =>
  sortSpending([...scored], (a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1)).slice(0, count);
