// The steps that every search ends with: rank on each shard, merge, and fetch the winners.

import { sumOf } from '../../common/arrays.js';
import { mergeFacets, mergeTops } from '../collectors/merge.js';
import type { ClauseScore, Located, Steps, TopReply, TopRequest } from '../protocol.js';
import { describeClause, type Plan } from '../query/clause.js';
import { bestPassage } from '../snippets/passage.js';
import type { AnyDocument, Hit, SearchResult, TermExplanation } from '../types.js';
import type { ResultRequest } from './options.js';
import { askOwners, type Scope } from './scope.js';

export type Writable<T> = { -readonly [K in keyof T]: T[K] };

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
