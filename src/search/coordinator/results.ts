// The steps that every search ends with: rank on each shard, merge, and fetch the winners.

import { mapped, sumOf } from '../../common/arrays.js';
import { checkTime, spend } from '../../common/work.js';
import { mergeOrdered, mergeTotals, type Ranked, rankedIn } from '../collectors/merge.js';
import { APP_PARTS } from '../matching/app-weights.js';
import type {
  ClauseScore,
  Fetched,
  LiftRequest,
  Located,
  SortKey,
  Step,
  Steps,
  TopReply,
  TopRequest,
} from '../protocol.js';
import type { AnalyzedQuery } from '../query/analysis.js';
import { describeClause, type Plan } from '../query/clause.js';
import { Passages } from '../snippets/passage.js';
import type { AnyDocument, Hit, SearchResult, TermExplanation } from '../types.js';
import { facetResults } from './facet-option.js';
import type { ResultRequest } from './options.js';
import { browsingOrder } from './order-options.js';
import { askOwners, byDocument, ownersStep, type Scope } from './scope.js';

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

const fetchStep = (scope: Scope, page: readonly Located[], store: boolean): Step<'fetch'> =>
  ownersStep(scope, 'fetch', page, (docs) => ({ docs, store }));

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
  const requests = mapped(scope.shards, (_, shard) =>
    topRequest(plan, request, shard === without?.shard ? without.doc : -1),
  );
  const replies = (yield { operation: 'top', requests }) as TopReply[];
  const merged = mergeOrdered(replies, orderOf(plan, request), offset + limit);
  const hits = new Array<Hit>(Math.max(0, Math.min(limit, merged.docs.length - offset)));
  const result: Writable<SearchResult> = { hits, ignored };
  if (request.count) result.total = mergeTotals(replies);
  if (request.facets.length > 0) Object.assign(result, facetResults(scope.settings, request.facets, replies));

  const passages = hits.length > 0 && (snippet || highlight) ? new Passages(plan, query, scope) : undefined;
  const needsDocuments = store || passages !== undefined;
  for (let start = 0; start < hits.length; start += HITS_AT_ONCE) {
    const page = rankedIn(merged, offset + start, offset + Math.min(hits.length, start + HITS_AT_ONCE));
    const fetched = byDocument<'fetch'>(page, (yield fetchStep(scope, page, needsDocuments)) as Fetched[][]);
    const explanations = request.explain ? yield* explanationsOf(scope, plan, request, page) : undefined;
    for (let i = 0; i < page.length; i++) {
      checkTime();
      const { id, document } = fetched[i];
      const hit: Writable<Hit> = { id, score: page[i].score, document: (store ? document : undefined) as AnyDocument };
      const shard = scope.shards[page[i].shard];
      if (shard !== undefined) hit.shard = shard;
      if (snippet && document) hit.snippet = passages?.best(document, snippet);
      if (highlight && document) hit.highlights = passages?.byField(document, highlight);
      if (explanations) hit.explanation = explanations[i];
      hits[start + i] = hit;
    }
  }
  return result;
}
