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

type List<V> = readonly V[] | ReadonlySet<V>;

interface Operators<V> extends Range<V> {
  /** Passes what the condition refuses, documents without a value among them. */
  readonly not?: Wanted<V>;
  /** Whether the document has any value. */
  readonly exists?: boolean;
  /** The document must have every one of these. */
  readonly all?: List<V>;
}

type Wanted<V> = V | List<V> | Operators<V>;

interface Joiners<D> {
  readonly $and?: List<Filter<D>>;
  readonly $or?: List<Filter<D>>;
  readonly $not?: Filter<D>;
}

/**
 * Every named attribute must have the value, any of the list, or what the operators ask.
 * @example
 * { brand: { not: 'Acme' }, $or: [{ price: { lt: 10 } }, { tags: { all: ['sale', 'new'] } }] }
 */
export type Filter<D> = string extends keyof D
  ? AnyFilter
  : { readonly [P in Path<D>]?: Wanted<FilterValue<ValueAt<D, P>>> } & Joiners<D>;

interface AnyFilter {
  readonly [attribute: string]: Wanted<FilterValue<unknown>> | AnyFilter | List<AnyFilter> | undefined;
}

/** The paths at which a document may have values of type `V`. */
type PathOf<D, V> = string extends keyof D
  ? string
  : {
      [P in Path<D>]: unknown extends ValueAt<D, P> ? P : [Extract<ValueAt<D, P>, V>] extends [never] ? never : P;
    }[Path<D>];

export interface SortOption<D = AnyDocument> {
  readonly by: Path<D> | '_score';
  /** Ascending by default, but the best score first. */
  readonly order?: 'asc' | 'desc';
  /** Sorts keywords as this language does, such as `'de'`, instead of by their bytes. */
  readonly locale?: string;
}

export interface FacetOptions {
  /** How many of the most frequent values to give; all by default. */
  readonly limit?: number;
  /** Counts as if the filter did not name this attribute, so that its other values stay on offer. */
  readonly multiSelect?: boolean;
  /** Ascending bounds for a number or a date: `[10, 50]` counts below 10, from 10 to below 50, and from 50. */
  readonly ranges?: readonly (number | string | Date)[];
}

export interface BoostByOptions<D = AnyDocument> {
  /** A number, of which more is better, or a date, of which later is. */
  readonly by: PathOf<D, number | bigint | string | Date>;
  /** A score is multiplied by at most 1 plus this; 1 by default. */
  readonly weight?: number;
  /** What earns half of the lift: a number, 100 by default, or an age in milliseconds, 90 days by default. */
  readonly pivot?: number;
  /** When a date's age is 0; by default the end of the present day in UTC. */
  readonly now?: Date | string | number;
}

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
  /** `'BM25'` by default; the app preset has a model of its own. */
  readonly model?: ModelOption;
  /** A field's matches count this many times; 0 leaves the field out. */
  readonly boost?: Readonly<Partial<Record<Path<D>, number>>>;
  readonly filter?: Filter<D>;
  /** One key or several, each breaking the ties of those before it. The best score first by default. */
  readonly sort?: SortOption<D> | readonly SortOption<D>[];
  /** Lifts the scores of popular or recent documents, by a bounded factor. */
  readonly boostBy?: BoostByOptions<D>;
  /** Keeps only the first hit for each value of this attribute. */
  readonly distinct?: Path<D>;
  /** Attributes whose values to count over all matches. */
  readonly facets?: readonly Path<D>[] | { readonly [P in Path<D>]?: FacetOptions | boolean };
  /** Asks for the exact `total`. */
  readonly count?: boolean;
  /** Asks for each hit's best passage, of about `length` characters; 200 by default. */
  readonly snippet?: boolean | { readonly length?: number; readonly fields?: readonly Path<D>[] };
  /** Asks for a snippet of each of these fields. A value of up to `length` characters, 200 by default, is given whole. */
  readonly highlight?: readonly Path<D>[] | { readonly fields: readonly Path<D>[]; readonly length?: number };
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
  /**
   * `'text'`, the default, takes any string as a bag of words. `'web'` also understands quotes, `-word`, `AND`, `OR`,
   * `NOT`, brackets, `field:word` and `word*`, and takes any string too. `'query'` is Terrier's query language.
   */
  readonly syntax?: 'text' | 'web' | 'query';
  readonly operator?: 'or' | 'and';
  /** The last word, unless a space follows it, may be the start of a word; with `'all'`, every word may. */
  readonly prefix?: boolean | 'all';
  /** Groups of words or phrases that mean the same, such as `[['tv', 'television'], ['nyc', 'new york']]`. */
  readonly synonyms?: readonly (readonly string[])[];
  /** Words also match within this many edits; `'auto'` allows one from four letters, and two from eight. */
  readonly fuzzy?: 0 | 1 | 2 | boolean | 'auto';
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
  /** The place of the value in the field's list, where it is one. */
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
  /**
   * Undefined at run time when the index or the search has `store: false`. Under the app preset, a text of 4,096
   * characters or more is decoded when it is first read, which works after the index is closed too.
   */
  readonly document: D;
  /** In a search over shards, the place of the hit's shard among them. */
  readonly shard?: number;
  readonly snippet?: Snippet;
  /** For each field of `highlight` that the document has. */
  readonly highlights?: { readonly [P in Path<D>]?: Snippet };
  /** The terms that match; their scores add up to the hit's. */
  readonly explanation?: readonly TermExplanation[];
}

/** How many matches have a value or, under `ranges`, a value in a range. A date is an ISO string. */
export interface FacetCount<V = string | number> {
  /** Undefined at run time for a range. */
  readonly value: V;
  /** A range holds `from` but not `to`. The first has no `from`, and the last no `to`. */
  readonly from?: string | number;
  readonly to?: string | number;
  readonly count: number;
}

/** A property that holds booleans gives them as such if it is a `'boolean'` attribute, and else as text. */
type BooleanFacets<D> = string extends keyof D
  ? unknown
  : { [P in PathOf<D, boolean>]: FacetCount<string | number | boolean>[] };

export interface SearchResult<D = AnyDocument> {
  readonly hits: Hit<D>[];
  /** Query words that were left out, such as stop words. */
  readonly ignored: string[];
  readonly total?: number;
  /** For each attribute, its values, the most frequent first, or its ranges in order. */
  readonly facets?: Record<string, FacetCount[]> & BooleanFacets<D>;
  /** Where `facets` is an object: the least and greatest value of each number or date in it that a match has. */
  readonly facetStats?: Record<string, { readonly min: string | number; readonly max: string | number }>;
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
  readonly fuzzy?: 0 | 1 | 2 | boolean | 'auto';
}
