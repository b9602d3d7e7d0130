// Everything that a search asks of a shard. Requests and replies are plain data, so the same steps serve an index
// in this process, on a worker, or across a network. All the steps of one search see one commit.

import type { AttributeValue } from '../index/documents/attribute-values.js';
import type { TermCounts } from '../index/lexicon/entry.js';
import type { FieldInfo } from '../index/segment/segment-info.js';
import type { Plan } from './query/clause.js';
import type { QueryNode } from './query/tree.js';

export interface SortKey {
  /** An attribute; undefined stands for the score. */
  readonly by: string | undefined;
  readonly descending: boolean;
  /** Keywords go in this language's alphabetical order, instead of by their bytes. */
  readonly locale: string | undefined;
}

export interface FacetRequest {
  readonly attribute: string;
  /** Counts as if the filter did not name the attribute. */
  readonly multiSelect: boolean;
  /** The bounds between ranges, ascending. Undefined to count each value. */
  readonly ranges: readonly number[] | undefined;
  /** How many of its most frequent values the shard sends; undefined for all. */
  readonly limit: number | undefined;
}

/** A factor from 1 to 1 + `weight` on each score; see collectors/lift.ts. */
export interface LiftRequest {
  readonly by: string;
  readonly weight: number;
  readonly pivot: number;
  /** For a date, the time from which its age is counted. */
  readonly now: number | undefined;
}

export interface DistinctRequest {
  readonly by: string;
  /** Whether a count lists the values instead of counting them, because other shards may have them too. */
  readonly listsValues: boolean;
}

export interface TopRequest {
  readonly plan: Plan;
  readonly limit: number;
  readonly filter: QueryNode;
  /** Undefined for the best score first. */
  readonly sort: readonly SortKey[] | undefined;
  readonly lift: LiftRequest | undefined;
  readonly distinct: DistinctRequest | undefined;
  readonly facets: readonly FacetRequest[];
  readonly count: boolean;
  /** A document of this shard to leave out, or -1. */
  readonly without: number;
  /** Forces the exhaustive path. */
  readonly exhaustive: boolean;
}

/** Documents, best first, by their numbers in the shard. */
export interface Ranking {
  readonly docs: number[];
  readonly scores: number[];
}

/** A document's value for a sort key, or under `distinct`; null where it has none. */
export type KeyValue = AttributeValue | null;

/** Documents in any order. */
export interface OrderedRanking extends Ranking {
  /** Under a sort, for each key, each document's value. */
  readonly keys?: KeyValue[][];
  /** Under `distinct`, each document's value. */
  readonly groups?: KeyValue[];
}

/** Values in their own order, or under a limit the most frequent first. Ranges have counts alone. */
export interface FacetCounts {
  readonly values: AttributeValue[];
  readonly counts: number[];
}

export interface FacetReply extends FacetCounts {
  /** The least and the greatest value; empty if no match has any. */
  readonly extremes: AttributeValue[];
}

export interface TopReply extends OrderedRanking {
  /** The hits in all, less those that `values` stands for. */
  readonly total?: number;
  /** Under `listsValues`, the distinct values of all matches. */
  readonly values?: AttributeValue[];
  readonly facets?: FacetReply[];
}

export interface FetchRequest {
  readonly docs: readonly number[];
  readonly store: boolean;
}

export interface ExplainRequest {
  readonly plan: Plan;
  readonly docs: readonly number[];
}

export interface Fetched {
  readonly id: string;
  readonly document: Record<string, unknown> | undefined;
}

/** Words within `distance` edits of `word`, or with `prefix`, that start within so many of it. */
export interface WordPattern {
  /** Without accents. */
  readonly word: string;
  readonly prefix: boolean;
  /** Whether anything may come before `word`. */
  readonly suffix: boolean;
  /** Under the app preset: `word` is a stem, and the terms that have it are wanted. */
  readonly isStem: boolean;
  readonly distance: number;
}

export interface WordsRequest {
  readonly patterns: readonly WordPattern[];
  /** Whether the words are for showing, and so need their accents even where the terms do not. */
  readonly forDisplay: boolean;
  /** When set, only so many of the closest and most frequent words of each pattern are wanted. */
  readonly best: number | undefined;
}

export interface WordMatch {
  /** As in the table of words. */
  readonly key: string;
  /** True when it comes from the lexicon, and so needs no stemming. */
  readonly isTerm: boolean;
  readonly distance: number;
  frequency: number;
}

export interface TermVector {
  readonly terms: string[];
  readonly frequencies: number[];
}

/** A clause's part in one document's score; a frequency of 0 where it does not match. */
export interface ClauseScore {
  readonly score: number;
  readonly frequency: number;
}

/** What a shard holds, deleted documents included. */
export interface ShardTotals {
  readonly documents: number;
  readonly tokens: number;
  readonly fields: readonly FieldInfo[];
}

export interface ShardOperations {
  statistics(terms: readonly string[]): TermCounts[];
  words(request: WordsRequest): WordMatch[][];
  /** For each term, whether a document that is not deleted has it. */
  live(terms: readonly string[]): boolean[];
  /** For each term, how many documents have it and match the plan. */
  together(request: { readonly plan: Plan; readonly terms: readonly string[] }): number[];
  top(request: TopRequest): TopReply;
  fetch(request: FetchRequest): Fetched[];
  vectors(docs: readonly number[]): TermVector[];
  /** The number of the document with an id, or -1. */
  locate(id: string): number;
  explain(request: ExplainRequest): ClauseScore[][];
}

export type Operation = keyof ShardOperations;
export type RequestOf<O extends Operation> = Parameters<ShardOperations[O]>[0];
export type ReplyOf<O extends Operation> = ReturnType<ShardOperations[O]>;

/** One step of a search: a request for each shard, or undefined for one that is not asked. */
export interface Step<O extends Operation = Operation> {
  readonly operation: O;
  readonly requests: readonly (RequestOf<O> | undefined)[];
}

/** A search as a sequence of steps. Whoever runs it answers each with the shards' replies, in the same order. */
export type Steps<Result> = Generator<Step, Result, unknown>;

/** A document of one of the shards. */
export interface Located {
  readonly shard: number;
  readonly doc: number;
}
