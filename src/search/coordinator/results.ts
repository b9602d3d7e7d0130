// The steps that every search ends with: rank on each shard, merge, and fetch the winners.

import { sumOf } from '../../common/arrays.js';
import { checkTime, spend } from '../../common/work.js';
import { type Merged, mergeOrdered, mergeTotals, type Ranked, rankedIn } from '../collectors/merge.js';
import { APP_PARTS } from '../matching/app-weights.js';
import type { ClauseScore, Fetched, LiftRequest, Located, SortKey, Steps, TopReply, TopRequest } from '../protocol.js';
import type { AnalyzedQuery } from '../query/analysis.js';
import { describeClause, type Plan } from '../query/clause.js';
import { Passages } from '../snippets/passage.js';
import type { AnyDocument, Hit, SearchResult, TermExplanation } from '../types.js';
import { facetResults } from './facet-option.js';
import type { ResultRequest } from './options.js';
import { browsingOrder } from './order-options.js';
import { askOwners, type Scope } from './scope.js';

export type Writable<T> = { -readonly [K in keyof T]: T[K] };

const PARTS_AT_ONCE = 1 << 19;
/** What it takes to make so many hits is garbage before the collector has had to move it. */
const HITS_AT_ONCE = 4096;

const orderOf = ({ matchesAll }: Plan, { sort, lift }: ResultRequest): readonly SortKey[] | undefined =>
  matchesAll && lift ? browsingOrder(sort, lift) : sort;

const topRequest = (plan: Plan, request: ResultRequest, without: number): TopRequest => ({
  plan,
  limit: request.limit === 0 ? 0 : request.offset + request.limit,
  filter: request.filter,
  sort: orderOf(plan, request),
  lift: request.lift,
  distinct: request.distinct,
  facets: request.shardFacets,
  count: request.count,
  without,
  exhaustive: request.exhaustive,
});

/** Asks for the best scores under the search's filter, and nothing else. */
export const rankingRequest = (plan: Plan, request: ResultRequest, limit: number): TopRequest => ({
  ...topRequest(plan, request, -1),
  limit,
  sort: undefined,
  lift: undefined,
  distinct: undefined,
  facets: [],
  count: false,
});

/** A lift is a part of its own, so that the parts still add up to the hit's score. */
function explanationOf(
  { clauses }: Plan,
  parts: readonly ClauseScore[],
  total: number,
  lift?: LiftRequest,
): TermExplanation[] {
  const terms: TermExplanation[] = [];
  spend(1 + (clauses.length >> 4));
  for (let i = 0; i < clauses.length; i++) {
    const { score, frequency } = parts[i];
    if (frequency === 0 || !clauses[i].scores) continue;
    const { weight, documentFrequency } = clauses[i];
    terms.push({ term: describeClause(clauses[i]), weight, score, frequency, documentFrequency });
  }
  for (const [i, { score, frequency }] of parts.slice(clauses.length).entries()) {
    if (frequency > 0) terms.push({ term: APP_PARTS[i], weight: 1, score, frequency, documentFrequency: 0 });
  }
  if (!lift) return terms;
  const score = total - sumOf(parts, (part) => part.score);
  return [...terms, { term: `boostBy:${lift.by}`, weight: lift.weight, score, frequency: 0, documentFrequency: 0 }];
}

/** A shard answers with a part for every clause of every hit, so a long query's hits are asked about in batches. */
function* explanationsOf(
  scope: Scope,
  plan: Plan,
  { lift }: ResultRequest,
  page: readonly Ranked[],
): Steps<TermExplanation[][]> {
  const explanations: TermExplanation[][] = [];
  const step = Math.ceil(PARTS_AT_ONCE / (plan.clauses.length + APP_PARTS.length));
  for (let start = 0; start < page.length; start += step) {
    const some = page.slice(start, start + step);
    const parts = yield* askOwners(scope, 'explain', some, (docs) => ({ plan, docs }));
    for (const [i, { score }] of some.entries()) explanations.push(explanationOf(plan, parts[i], score, lift));
  }
  return explanations;
}

function* topOfShards(scope: Scope, plan: Plan, request: ResultRequest, without?: Located): Steps<TopReply[]> {
  const requests = scope.shards.map((_, shard) =>
    topRequest(plan, request, shard === without?.shard ? without.doc : -1),
  );
  return (yield { operation: 'top', requests }) as TopReply[];
}

const fetchFromShards = (scope: Scope, merged: Merged, start: number, end: number, store: boolean): Steps<Fetched[]> =>
  askOwners(scope, 'fetch', rankedIn(merged, start, end), (docs) => ({ docs, store }));

/** Runs a plan. `query` is the text that it came from, and `without` a document to leave out. */
export function* resultOf(
  scope: Scope,
  plan: Plan,
  request: ResultRequest,
  ignored: string[],
  query?: AnalyzedQuery,
  without?: Located,
): Steps<Writable<SearchResult>> {
  const { offset, limit, snippet, highlight, store } = request;
  checkTime();
  const { lone, shards } = scope;
  const replies = lone
    ? [lone.top(topRequest(plan, request, without?.doc ?? -1))]
    : yield* topOfShards(scope, plan, request, without);
  const merged = mergeOrdered(replies, orderOf(plan, request), offset + limit);
  const hits = new Array<Hit>(Math.max(0, Math.min(limit, merged.docs.length - offset)));
  const result: Writable<SearchResult> = { hits, ignored };
  if (request.count) result.total = mergeTotals(replies);
  if (request.facets.length > 0) Object.assign(result, facetResults(scope.settings, request.facets, replies));

  const passages = hits.length > 0 && (snippet || highlight) ? new Passages(plan, query, scope) : undefined;
  const needsDocuments = store || passages !== undefined;
  const { docs, scores, sources } = merged;
  for (let start = offset; start < offset + hits.length; start += HITS_AT_ONCE) {
    const end = Math.min(offset + hits.length, start + HITS_AT_ONCE);
    const fetched = lone
      ? lone.fetch({ docs: end - start === docs.length ? docs : docs.slice(start, end), store: needsDocuments })
      : yield* fetchFromShards(scope, merged, start, end, needsDocuments);
    const explanations = request.explain
      ? yield* explanationsOf(scope, plan, request, rankedIn(merged, start, end))
      : undefined;
    for (let i = 0; i < fetched.length; i++) {
      checkTime();
      const { id, document } = fetched[i];
      const hit: Writable<Hit> = {
        id,
        score: scores[start + i],
        document: (store ? document : undefined) as AnyDocument,
      };
      const shard = shards[sources ? sources[start + i] : 0];
      if (shard !== undefined) hit.shard = shard;
      if (snippet && document) hit.snippet = passages?.best(document, snippet);
      if (highlight && document) hit.highlights = passages?.byField(document, highlight);
      if (explanations) hit.explanation = explanations[i];
      hits[start - offset + i] = hit;
    }
  }
  return result;
}
