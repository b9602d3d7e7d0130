import type { ModelOption } from './models/registry.js';
import type { Dependence } from './query/weights.js';

/** A document of no declared type. */
export type AnyDocument = Record<string, unknown>;

type Leaf = string | number | boolean | bigint | Date | null | undefined;
type Item<T> = T extends readonly (infer Element)[] ? Element : T;

/** The dotted paths into a document type, to a depth of five. */
export type Path<T, Depth extends unknown[] = []> = string extends keyof T
  ? string
  : Depth['length'] extends 5
    ? never
    : {
        [K in keyof T & string]-?:
          | K
          | (Item<NonNullable<T[K]>> extends Leaf ? never : `${K}.${Path<Item<NonNullable<T[K]>>, [...Depth, K]>}`);
      }[keyof T & string];

type ValueAt<T, P extends string> = P extends keyof T
  ? Item<NonNullable<T[P]>>
  : P extends `${infer Head}.${infer Rest}`
    ? Head extends keyof T
      ? ValueAt<Item<NonNullable<T[Head]>>, Rest>
      : unknown
    : unknown;

/** What a filter may give for values of a type. A date may be a `Date`, an ISO string or milliseconds. */
type FilterValue<V> = V extends number
  ? number | Date
  : V extends string
    ? V | Date
    : V extends boolean
      ? boolean
      : string | number | boolean | Date;

export interface Range<V> {
  readonly gte?: V;
  readonly gt?: V;
  readonly lte?: V;
  readonly lt?: V;
}

/** Every named attribute must have the value, any of the list, or a value in the range. */
export type Filter<D> = {
  readonly [P in Path<D>]?:
    | FilterValue<ValueAt<D, P>>
    | readonly FilterValue<ValueAt<D, P>>[]
    | Range<FilterValue<ValueAt<D, P>>>;
};

export type ExpansionName = 'Bo1' | 'Bo2' | 'KL' | 'RM3';

export interface ExpansionOptions {
  /** Left out, the method that `expand: true` uses. */
  readonly model?: ExpansionName;
  /** How many of the best documents to learn from. */
  readonly documents?: number;
  /** How many terms to take from them. */
  readonly terms?: number;
}

/** The options of any search that returns hits. */
export interface ResultOptions<D = AnyDocument> {
  /** 10 by default. */
  readonly limit?: number;
  readonly offset?: number;
  /** `'BM25'` by default. */
  readonly model?: ModelOption;
  /** A field's matches count this many times; 0 leaves the field out. */
  readonly boost?: Readonly<Partial<Record<Path<D>, number>>>;
  readonly filter?: Filter<D>;
  /** By an attribute instead of by score; ascending by default. */
  readonly sort?: { readonly by: Path<D>; readonly order?: 'asc' | 'desc' };
  /** Attributes whose values to count over all matches. */
  readonly facets?: readonly Path<D>[];
  /** Asks for the exact `total`. */
  readonly count?: boolean;
  /** Asks for each hit's best passage, of about `length` characters; 200 by default. */
  readonly snippet?: boolean | { readonly length?: number; readonly fields?: readonly Path<D>[] };
  /** Asks for each hit's score, term by term. */
  readonly explain?: boolean;
  /** False leaves the stored documents out of the hits, which is quicker. */
  readonly store?: boolean;
  /** Milliseconds after which the search fails with `TIMEOUT`. */
  readonly timeout?: number;
  /**
   * Forces the exhaustive path.
   * @internal
   */
  readonly exhaustive?: boolean;
}

export interface SearchOptions<D = AnyDocument> extends ResultOptions<D> {
  /** `'text'`, the default, takes any string as a bag of words; `'query'` is Terrier's query language. */
  readonly syntax?: 'text' | 'query';
  readonly operator?: 'or' | 'and';
  /** The last word is the start of a word. */
  readonly prefix?: boolean;
  /** Words also match within this many edits. */
  readonly fuzzy?: 0 | 1 | 2 | boolean;
  /** How many words a prefix or a typo may stand for; 1,024 by default. */
  readonly maxExpansions?: number;
  /** Adds terms from the best documents to the query, and searches again. */
  readonly expand?: boolean | ExpansionName | ExpansionOptions;
  /** Sequential dependence: rewards neighbouring query words that stand close together. */
  readonly dependence?: boolean | Partial<Dependence>;
}

/** A passage of a stored field. All offsets count UTF-16 units from the start of the field's value. */
export interface Snippet {
  readonly field: string;
  /** Which of the field's values, where it has several. */
  readonly item?: number;
  readonly text: string;
  readonly start: number;
  readonly matches: readonly { readonly start: number; readonly end: number }[];
}

export interface WeightedTerm {
  /** A term as indexed, or a phrase or group of them in the query language. */
  readonly term: string;
  readonly weight: number;
}

export interface TermExplanation extends WeightedTerm {
  readonly score: number;
  /** In the document. */
  readonly frequency: number;
  readonly documentFrequency: number;
}

export interface Hit<D = AnyDocument> {
  readonly id: string;
  readonly score: number;
  /** Undefined at run time when the index or the search has `store: false`. */
  readonly document: D;
  /** In a search over shards, the place of the hit's shard among them. */
  readonly shard?: number;
  readonly snippet?: Snippet;
  /** The terms that match; their scores add up to the hit's. */
  readonly explanation?: readonly TermExplanation[];
}

export interface FacetCount {
  /** A date is an ISO string. */
  readonly value: string | number;
  readonly count: number;
}

export interface SearchResult<D = AnyDocument> {
  readonly hits: Hit<D>[];
  /** Query words that were left out, such as stop words. */
  readonly ignored: string[];
  readonly total?: number;
  /** For each attribute, its values, the most frequent first. */
  readonly facets?: Record<string, FacetCount[]>;
  /** The query that was finally run, after `expand` or for `similar`. */
  readonly expanded?: WeightedTerm[];
  /** Query words that stood for more than `maxExpansions` words, of which the closest and most frequent were used. */
  readonly truncated?: string[];
}

export interface Completion {
  /** The input with its last word completed. */
  readonly text: string;
  readonly word: string;
  /** How often the word occurs. */
  readonly frequency: number;
}

export interface CompletionOptions {
  /** 10 by default. */
  readonly limit?: number;
  /** Also completes what is within this many edits of the last word. */
  readonly fuzzy?: 0 | 1 | 2 | boolean;
}
