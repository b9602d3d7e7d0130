// Everything that a search asks of a shard. Requests and replies are plain data, so the same steps serve an index
// in this process, on a worker, or across a network. All the steps of one search see one commit.

import type { AttributeValue } from '../index/documents/attribute-values.js';
import type { TermCounts } from '../index/lexicon/entry.js';
import type { Plan } from './query/clause.js';
import type { QueryNode } from './query/tree.js';

export interface SortOrder {
  readonly by: string;
  readonly descending: boolean;
}

export interface TopRequest {
  readonly plan: Plan;
  readonly limit: number;
  readonly filter: QueryNode;
  readonly sort: SortOrder | undefined;
  readonly facets: readonly string[];
  readonly count: boolean;
  /** A document of this shard to leave out, or -1. */
  readonly without: number;
  /** Forces the exhaustive path. */
  readonly exhaustive: boolean;
  /** In milliseconds. */
  readonly timeout: number | undefined;
}

/** Documents, best first, by their numbers in the shard. */
export interface Ranking {
  readonly docs: number[];
  readonly scores: number[];
}

export interface TopReply extends Ranking {
  /** Under a sort, each document's value; null where it has none. */
  readonly keys?: (AttributeValue | null)[];
  readonly total?: number;
  /** For each requested attribute, its values with their counts. */
  readonly facets?: [AttributeValue, number][][];
}

export interface FetchRequest {
  readonly docs: readonly number[];
  readonly store: boolean;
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
  readonly distance: number;
}

export interface WordsRequest {
  readonly patterns: readonly WordPattern[];
  /** Whether the words are for showing, and so need their accents even where the terms do not. */
  readonly forDisplay: boolean;
  /** When set, only so many of the closest and most frequent words of each pattern are wanted. */
  readonly best: number | undefined;
  readonly timeout: number | undefined;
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
  readonly fields: readonly { readonly name: string; readonly tokens: number }[];
}

export interface ShardOperations {
  statistics(terms: readonly string[]): TermCounts[];
  words(request: WordsRequest): WordMatch[][];
  /** For each term, whether a document that is not deleted has it. */
  live(terms: readonly string[]): boolean[];
  top(request: TopRequest): TopReply;
  fetch(request: FetchRequest): Fetched[];
  vectors(docs: readonly number[]): TermVector[];
  /** The number of the document with an id, or -1. */
  locate(id: string): number;
  explain(request: { readonly plan: Plan; readonly docs: readonly number[] }): ClauseScore[][];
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
