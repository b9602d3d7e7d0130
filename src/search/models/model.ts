/** The collection as a model sees it: all segments and shards together. */
export interface CollectionStatistics {
  readonly documents: number;
  readonly tokens: number;
  readonly averageLength: number;
  readonly fields: readonly FieldStatistics[];
}

export interface FieldStatistics {
  readonly name: string;
  readonly tokens: number;
  readonly averageLength: number;
}

/** A term of the query, or a phrase or a group that is scored as one. */
export interface TermStatistics {
  readonly documentFrequency: number;
  /** In the whole collection. */
  readonly frequency: number;
  /** In the query. */
  readonly weight: number;
}

/** A match field by field. Fields are numbered as in `CollectionStatistics.fields`. */
export interface FieldMatch {
  frequency(field: number): number;
  length(field: number): number;
  /** The search's `boost` for the field. */
  boost(field: number): number;
}

/**
 * Scores a term in one document. `frequency` has the search's boosts applied, and never exceeds `length`.
 * `fields` is undefined for a phrase, and in an index without fields.
 */
export type TermScorer = (frequency: number, length: number, fields: FieldMatch | undefined) => number;

/** @internal */
export type ScoreBound = (frequency: number, length: number) => number;

/** weight · tf / (tf + k1 · (1 − b + b · length / average length)): the shape that the kernel works out itself. */
export interface Saturation {
  readonly k1: number;
  readonly b: number;
  weight(term: TermStatistics, collection: CollectionStatistics): number;
}

/** A document's score is the sum of its terms' scores. One that is not finite counts as 0. */
export interface WeightingModel {
  scorer(term: TermStatistics, collection: CollectionStatistics): TermScorer;
  /** @internal */
  readonly saturation?: Saturation;
  /**
   * What lets a model that is not saturating be pruned: a function that is at least the score, or the score is at most
   * 0. It must not fall with the frequency or rise with the length. And for each value from 0 up, the (length,
   * frequency) pairs that stay within it must form a convex set, so that it is highest at a corner of the impacts' hull.
   * @internal
   */
  bound?(term: TermStatistics, collection: CollectionStatistics): ScoreBound;
  /**
   * Whether no score is below 0, and whether the scorer looks at the fields.
   * @internal
   */
  readonly traits?: { readonly isNeverNegative?: boolean; readonly isByField?: boolean };
}

/**
 * For a model whose score itself meets the conditions on a bound.
 * @internal
 */
export const selfBounded = (scorer: WeightingModel['scorer'], isNeverNegative: boolean): WeightingModel => ({
  scorer,
  bound(term, collection) {
    const score = scorer(term, collection);
    return (frequency, length) => score(frequency, length, undefined);
  },
  traits: { isNeverNegative },
});

export const log2 = (value: number): number => Math.log(value) * Math.LOG2E;

/** An inverse document frequency that is always positive. */
export const idf = (documentFrequency: number, documents: number): number =>
  Math.log((documents + 1) / (documentFrequency + 0.5));

/** Amati's normalisation 2: the frequency that the term would have in a document of average length. */
export const normalizedFrequency = (frequency: number, length: number, average: number, c: number): number =>
  frequency * log2(1 + (c * average) / length);

/** The term's share of the document, kept short of 1 as Terrier does. */
export const relativeFrequency = (frequency: number, length: number): number =>
  frequency < length ? frequency / length : 0.99999;
