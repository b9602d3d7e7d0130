// A shard's answer to a search that wants more than the best scores: counts, facets, or hits in another order.

import { sumOf } from '../../common/arrays.js';
import { checkTime, mapSpending, sortedIndexes } from '../../common/work.js';
import { scoreClauses } from '../exhaustive/exhaustive-matcher.js';
import type { Matcher, SegmentSearch } from '../matching/matcher.js';
import type { WeightedPlan } from '../matching/weighted-plan.js';
import type { LiftRequest, OrderedRanking, TopReply, TopRequest } from '../protocol.js';
import type { QueryNode } from '../query/tree.js';
import { withoutAttribute } from '../query/tree.js';
import type { Collector } from './collector.js';
import { DistinctCollector } from './distinct.js';
import { FacetCollector } from './facets.js';
import type { Ordering } from './first-in-segment.js';
import { Lift } from './lift.js';
import { BY_SCORE } from './order.js';
import type { Scoring } from './sort.js';
import { SortCollector } from './sort.js';

/** One search on one shard. */
export interface ShardSearch {
  readonly query: WeightedPlan;
  readonly matcher: Matcher;
  /** The segments under the search's own filter. */
  readonly segments: readonly SegmentSearch[];
  segmentsUnder(filter: QueryNode): readonly SegmentSearch[];
}

const WIDENING = 4;
/** Past this many of the best scores, a pass over all matches takes less memory. */
const WIDEST_RANKING = 65_536;
/** Documents times clauses that are scored at once. */
const SCORES_AT_ONCE = 65_536;

function scoringOf({ query }: ShardSearch): Scoring {
  const step = Math.ceil(SCORES_AT_ONCE / Math.max(1, query.plan.clauses.length));
  return (segment, docs) => {
    const scores: number[] = [];
    for (let start = 0; start < docs.length; start += step) {
      checkTime();
      for (const parts of scoreClauses(query, segment, docs.slice(start, start + step)))
        scores.push(sumOf(parts, ({ score }) => score));
    }
    return scores;
  };
}

/**
 * For an order that begins with the best score: ranks ever more documents, until none that is left could be among
 * the first. Undefined if that takes too many.
 */
function firstByWidening(search: ShardSearch, ordering: Ordering): OrderedRanking | undefined {
  const { query, matcher, segments } = search;
  const { sort, lift, limit } = ordering;
  const lifts = lift ? segments.map(({ reader }) => new Lift(lift, reader)) : [];
  for (let width = limit * WIDENING; width <= WIDEST_RANKING; width *= WIDENING) {
    const ranking = matcher.rank(query, segments, width, -Infinity);
    const sorter = new SortCollector(ordering, scoringOf(search));
    sorter.takeRanking(segments, ranking);
    const first = sorter.first();
    if (ranking.docs.length < width) return first;
    if (first.docs.length < limit) continue;
    // Without a lift or a second key, the ranking's order is the final one, even among equal scores.
    if (!lift && sort.length === 1) return first;
    const lowest = ranking.scores[width - 1];
    if (first.scores[limit - 1] > Math.max(lowest, ...lifts.map((own) => own.most(lowest)))) return first;
  }
  return undefined;
}

/** The scores, lifted, of documents that were chosen without them. */
function scoresOf(search: ShardSearch, docs: readonly number[], lift: LiftRequest | undefined): number[] {
  const scores = new Array<number>(docs.length).fill(0);
  const ascending = sortedIndexes(docs, (a, b) => docs[a] - docs[b]);
  let next = 0;
  for (const segment of search.segments) {
    const { base, reader } = segment;
    const first = next;
    while (next < docs.length && docs[ascending[next]] < base + reader.info.documents) next++;
    const own = mapSpending(ascending.slice(first, next), (place) => docs[place] - base);
    const lifter = lift && new Lift(lift, reader);
    for (const [i, score] of scoringOf(search)(segment, own).entries())
      scores[ascending[first + i]] = lifter ? lifter.of(own[i], score) : score;
  }
  return scores;
}

/** Runs the collectors of each filter over the matches that pass it. Returns how many pass the search's own. */
function collect(search: ShardSearch, own: QueryNode, passes: ReadonlyMap<QueryNode, readonly Collector[]>): number {
  const { query, matcher } = search;
  let total = 0;
  for (const [filter, collectors] of passes) {
    for (const segment of filter === own ? search.segments : search.segmentsUnder(filter)) {
      checkTime();
      const matches = matcher.select(query, segment);
      if (filter === own) total += matches.count;
      for (const collector of collectors) collector.collect(segment, matches);
    }
  }
  return total;
}

/** `floor` is a score that other shards have already made too low; only the plain order can use it. */
export function collectTop(search: ShardSearch, request: TopRequest, floor: number): TopReply {
  const { query, matcher, segments } = search;
  const { limit, filter, lift, distinct, count, sort = [BY_SCORE] } = request;
  const ordering = limit > 0 && (request.sort || lift || distinct) ? { sort, lift, distinct, limit } : undefined;
  const widened =
    ordering && sort[0].by === undefined && sort[0].descending ? firstByWidening(search, ordering) : undefined;
  const sorter = ordering && !widened ? new SortCollector(ordering, scoringOf(search)) : undefined;
  const groups = count && distinct ? new DistinctCollector(distinct) : undefined;
  const facets = request.facets.map((facet) => new FacetCollector(facet));

  const passes = new Map<QueryNode, Collector[]>();
  const join = (tree: QueryNode, collector: Collector): unknown =>
    passes.set(tree, [...(passes.get(tree) ?? []), collector]);
  if (count) passes.set(filter, []);
  if (sorter) join(filter, sorter);
  if (groups) join(filter, groups);
  for (const facet of facets) {
    const { multiSelect, attribute } = facet.request;
    join(multiSelect ? withoutAttribute(filter, attribute) : filter, facet);
  }
  const counts = { total: collect(search, filter, passes), ...groups?.reply, facets: facets.map(({ reply }) => reply) };
  if (limit > 0 && !ordering) return { ...matcher.rank(query, segments, limit, floor), ...counts };

  const {
    docs,
    scores,
    keys = sort.map(() => []),
    groups: values = [],
  } = widened ?? sorter?.first() ?? { docs: [], scores: [] };
  return {
    docs,
    scores: sorter?.needsScores === false ? scoresOf(search, docs, lift) : scores,
    keys: request.sort && keys,
    groups: distinct && values,
    ...counts,
  };
}
