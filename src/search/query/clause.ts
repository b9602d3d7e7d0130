import { AiredaleError } from '../../common/errors.js';
import { wordOfTerm } from '../../terms/app/terms.js';
import { MAX_CLAUSES } from '../limits.js';
import type { CollectionStatistics } from '../models/model.js';
import type { ModelOption } from '../models/registry.js';
import type { QueryNode } from './tree.js';

export type Occur = 'should' | 'must' | 'not';

/**
 * - `term`: one term;
 * - `synonyms`: any of the terms, with their frequencies added;
 * - `variants`: any of the terms, the best-scoring one counting, as for a prefix or typos;
 * - `phrase`: the terms at `offsets` from one another;
 * - `window`: the terms in any order within `window` positions.
 */
export type ClauseKind = 'term' | 'synonyms' | 'variants' | 'phrase' | 'window';

/** What the app model knows of a clause that stands for one word. */
export interface WordDetails {
  readonly text: string;
  /** Its place in the query; -1 for a word that was not typed, such as a synonym's. */
  readonly position: number;
  readonly isStopword: boolean;
  /** How many of the first terms are forms of the word itself, and so make up its document frequency. */
  readonly forms: number;
  /** For each term: how it fits what was typed, as models/app.ts grades it, and how many positions it covers. */
  readonly fits: readonly number[];
  readonly spans: readonly number[];
}

/** One summand of the score, and a condition on the match. It is plain data, so it can travel to a shard. */
export interface Clause {
  kind: ClauseKind;
  occur: Occur;
  terms: readonly string[];
  weight: number;
  /** False for a clause that only admits or refuses documents. */
  scores: boolean;
  /** The only field in which the terms count. */
  field: string | undefined;
  offsets: readonly number[];
  window: number;
  /** For each variant, from 0 to 1: how near it is to what was typed. */
  closeness: readonly number[];
  /** For each variant, the share of the clause's score that it gets; filled in with the statistics. */
  shares: readonly number[];
  /** Whether the first variant is the word as typed. */
  exactFirst: boolean;
  word: WordDetails | undefined;
  /** Over all shards; filled in once they have answered. */
  documentFrequency: number;
  frequency: number;
}

const NONE: readonly number[] = [];

export const newClause = (
  kind: ClauseKind,
  occur: Occur,
  terms: readonly string[],
  weight: number,
  field?: string,
): Clause => ({
  kind,
  occur,
  terms,
  weight,
  scores: occur !== 'not',
  field,
  offsets: NONE,
  window: 0,
  closeness: NONE,
  shares: NONE,
  exactFirst: false,
  word: undefined,
  documentFrequency: 0,
  frequency: 0,
});

export function checkClauseCount(count: number): void {
  if (count > MAX_CLAUSES) throw new AiredaleError('LIMIT_EXCEEDED', `the query has more than ${MAX_CLAUSES} clauses`);
}

export const isPositional = (clause: Clause): boolean => clause.kind === 'phrase' || clause.kind === 'window';

export interface AppQuery {
  /** Whether the collection's first field is its title. */
  readonly hasTitle: boolean;
  /** The positions that the query's words take. */
  readonly length: number;
}

/** A query as every shard scores it. */
export interface Plan {
  readonly clauses: readonly Clause[];
  readonly collection: CollectionStatistics;
  readonly model: ModelOption | undefined;
  /** One for each of the collection's fields; undefined when none is boosted. */
  readonly boosts: readonly number[] | undefined;
  /** What a document must satisfy besides the clauses' own `occur`. */
  readonly condition: QueryNode | undefined;
  /** Set when the app model ranks. */
  readonly app: AppQuery | undefined;
  /** Whether a document needs none of the optional clauses to match. */
  readonly matchesAll: boolean;
}

/** A clause in the query language, near enough. */
export function describeClause({ kind, terms, field, window, word }: Clause): string {
  const words = word?.text ?? terms.map(wordOfTerm).join(' ');
  const body =
    kind === 'term' || word
      ? words
      : kind === 'phrase'
        ? `"${words}"`
        : kind === 'window'
          ? `"${words}"~${window}`
          : `{${words}}`;
  return field === undefined ? body : `${field}:${body}`;
}
