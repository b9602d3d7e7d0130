// The steps that every search ends with: weigh the clauses, rank on each shard, merge, and fetch the winners.

import { sumOf } from '../../common/arrays.js';
import { addCounts, NO_COUNTS, type TermCounts } from '../../index/lexicon/entry.js';
import { mergeFacets, mergeTops } from '../collectors/merge.js';
import { idf } from '../models/model.js';
import type { ClauseScore, Located, Steps, TopReply, TopRequest } from '../protocol.js';
import { type Clause, describeClause, isPositional, type Plan } from '../query/clause.js';
import { bestPassage } from '../snippets/passage.js';
import type { AnyDocument, Hit, SearchResult, TermExplanation } from '../types.js';
import type { ResultRequest } from './options.js';
import { askOwners, type Scope, statisticsOf } from './scope.js';

/** Terrier's guess at a phrase's statistics: it is in one document of a hundred, twice. */
const DOCUMENTS_PER_PHRASE = 100;
const PHRASE_FREQUENCY = 2;

export type Writable<T> = { -readonly [K in keyof T]: T[K] };

/**
 * Variants are scored with the statistics of the word as typed, or else of the commonest of them, so that a rare
 * misspelling cannot outscore the word. One that is commoner than the typed word counts for less by its idf.
 */
function weighVariants(clause: Clause, counts: readonly TermCounts[], documents: number): TermCounts {
  const commonest = (a: TermCounts, b: TermCounts): TermCounts => (b.documentFrequency > a.documentFrequency ? b : a);
  const model = clause.exactFirst ? counts[0] : counts.reduce(commonest);
  clause.shares = counts.map(({ documentFrequency }, i) => {
    return (
      clause.closeness[i] * Math.min(1, idf(documentFrequency, documents) / idf(model.documentFrequency, documents))
    );
  });
  return model;
}

/** Sets a clause's statistics from those of its terms. Returns whether it can match. */
function weighClause(clause: Clause, counts: readonly TermCounts[], documents: number): boolean {
  if (isPositional(clause)) {
    clause.documentFrequency = Math.max(1, Math.floor(documents / DOCUMENTS_PER_PHRASE));
    clause.frequency = clause.documentFrequency * PHRASE_FREQUENCY;
    return counts.every(({ documentFrequency }) => documentFrequency > 0);
  }
  const whole =
    clause.kind === 'variants' ? weighVariants(clause, counts, documents) : counts.reduce(addCounts, NO_COUNTS);
  clause.documentFrequency = Math.min(whole.documentFrequency, documents);
  clause.frequency = whole.frequency;
  return whole.documentFrequency > 0;
}

/** Gives the clauses their statistics over all shards, and drops those that cannot match. */
export function* planOf(
  scope: Scope,
  clauses: readonly Clause[],
  request: ResultRequest,
  matchesAll: boolean,
): Steps<Plan> {
  const { collection } = scope;
  const terms: string[] = [];
  for (const clause of clauses) for (const term of clause.terms) terms.push(term);
  const counts = yield* statisticsOf(scope, terms);
  const kept: Clause[] = [];
  let first = 0;
  let isPossible = true;
  for (const clause of clauses) {
    if (weighClause(clause, counts.slice(first, first + clause.terms.length), collection.documents)) kept.push(clause);
    else if (clause.occur === 'must') isPossible = false;
    first += clause.terms.length;
  }
  return { clauses: isPossible ? kept : [], collection, model: request.model, boosts: request.boosts, matchesAll };
}

export const topRequest = (plan: Plan, request: ResultRequest, without: number): TopRequest => ({
  plan,
  limit: request.limit === 0 ? 0 : request.offset + request.limit,
  filter: request.filter,
  sort: request.sort,
  facets: request.facets,
  count: request.count,
  without,
  exhaustive: request.exhaustive,
  timeout: request.budget.remaining(),
});

function explanationOf({ clauses }: Plan, parts: readonly ClauseScore[]): TermExplanation[] {
  return clauses.flatMap((clause, i) => {
    const { weight, documentFrequency, scores } = clause;
    return scores && parts[i].frequency > 0
      ? [{ term: describeClause(clause), weight, ...parts[i], documentFrequency }]
      : [];
  });
}

/** Runs a plan. `without` is a document to leave out. */
export function* resultOf(
  scope: Scope,
  plan: Plan,
  request: ResultRequest,
  ignored: string[],
  without?: Located,
): Steps<Writable<SearchResult>> {
  const { offset, limit, snippet, store } = request;
  const requests = scope.shards.map((_, shard) =>
    topRequest(plan, request, shard === without?.shard ? without.doc : -1),
  );
  const replies = (yield { operation: 'top', requests }) as TopReply[];
  const ranked = mergeTops(replies, request.sort?.descending);
  const page = offset === 0 && ranked.length <= limit ? ranked : ranked.slice(offset, offset + limit);
  const result: Writable<SearchResult> = { hits: [], ignored };
  if (request.count) result.total = sumOf(replies, (reply) => reply.total ?? 0);
  if (request.facets.length > 0) result.facets = mergeFacets(scope.settings, request.facets, replies);
  if (page.length === 0) return result;

  const fetched = yield* askOwners(scope, 'fetch', page, (docs) => ({ docs, store: store || snippet !== undefined }));
  const parts = request.explain ? yield* askOwners(scope, 'explain', page, (docs) => ({ plan, docs })) : undefined;
  for (let i = 0; i < page.length; i++) {
    const { id, document } = fetched[i];
    const hit: Writable<Hit> = { id, score: page[i].score, document: (store ? document : undefined) as AnyDocument };
    const shard = scope.shards[page[i].shard];
    if (shard !== undefined) hit.shard = shard;
    if (snippet && document) hit.snippet = bestPassage(document, plan, scope, snippet, request.budget);
    if (parts) hit.explanation = explanationOf(plan, parts[i]);
    result.hits.push(hit);
  }
  return result;
}
