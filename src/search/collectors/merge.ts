// The one step that makes a single answer of what the collectors found in several segments or shards. Lists are kept as
// columns: an object for each of a million hits would make the garbage collector pause for longer than a timeout allows.

import { sumOf } from '../../common/arrays.js';
import { Heap } from '../../common/heap.js';
import { mapSpending, sortedIndexes, spend } from '../../common/work.js';
import type { FacetCounts, FacetReply, KeyValue, Located, OrderedRanking, SortKey, TopReply } from '../protocol.js';
import { compareKeys, compareValues, extremesOf } from './order.js';

export interface Merged extends OrderedRanking {
  /** The list that each document comes from. Absent where there was only one. */
  readonly sources?: readonly number[];
}

export interface Ranked extends Located {
  readonly score: number;
}

function mergeSeveral(lists: readonly OrderedRanking[], sort: readonly SortKey[] | undefined, limit: number): Merged {
  const taken = lists.map(() => 0);
  const compare = (a: number, b: number): number =>
    sort
      ? compareKeys(sort, lists[a].keys ?? [], taken[a], lists[b].keys ?? [], taken[b])
      : lists[b].scores[taken[b]] - lists[a].scores[taken[a]];
  const ahead = new Heap<number>((a, b) => (compare(a, b) || a - b) < 0);
  for (const [source, { docs }] of lists.entries()) if (docs.length > 0) ahead.push(source);
  const [docs, scores, sources]: number[][] = [[], [], []];
  const keys = sort?.map((): KeyValue[] => []);
  const groups: KeyValue[] | undefined = lists[0]?.groups && [];
  const seen = new Set<KeyValue>();
  while (ahead.size > 0 && docs.length < limit) {
    spend();
    const source = ahead.top;
    const list = lists[source];
    const at = taken[source]++;
    if (taken[source] < list.docs.length) ahead.replaceTop(source);
    else ahead.pop();
    const group = list.groups?.[at] ?? null;
    if (group !== null && seen.size === seen.add(group).size) continue;
    docs.push(list.docs[at]);
    scores.push(list.scores[at]);
    sources.push(source);
    groups?.push(group);
    for (let key = 0; keys && list.keys && key < keys.length; key++) keys[key].push(list.keys[key][at]);
  }
  return { docs, scores, keys, groups, sources };
}

/**
 * The first `limit` documents of lists that are each in order and no longer than that, less those whose group an earlier
 * one has. Between equals, the earlier list wins.
 */
export const mergeOrdered = (
  lists: readonly OrderedRanking[],
  sort: readonly SortKey[] | undefined,
  limit: number,
): Merged => (lists.length === 1 ? lists[0] : mergeSeveral(lists, sort, limit));

/** The documents from `start` up to `end` of the shards' merged lists. */
export function rankedIn({ docs, scores, sources }: Merged, start: number, end: number): Ranked[] {
  const ranked = new Array<Ranked>(end - start);
  for (let i = start; i < end; i++)
    ranked[i - start] = { shard: sources ? sources[i] : 0, doc: docs[i], score: scores[i] };
  return ranked;
}

export const mergeTotals = (replies: readonly TopReply[]): number =>
  sumOf(replies, ({ total }) => total ?? 0) + new Set(replies.flatMap(({ values }) => values ?? [])).size;

/** Both must be in the order of their values, and so is the sum. */
export function addFacetCounts(a: FacetCounts, b: FacetCounts): FacetCounts {
  if (a.values.length === 0 || b.values.length === 0) return a.values.length === 0 ? b : a;
  const sum: FacetCounts = { values: [], counts: [] };
  for (let i = 0, j = 0; i < a.values.length || j < b.values.length; ) {
    spend();
    const order = i === a.values.length ? 1 : j === b.values.length ? -1 : compareValues(a.values[i], b.values[j]);
    sum.values.push(order > 0 ? b.values[j] : a.values[i]);
    sum.counts.push((order <= 0 ? a.counts[i++] : 0) + (order >= 0 ? b.counts[j++] : 0));
  }
  return sum;
}

/** The `limit` most frequent values. Equally frequent ones keep their order. */
export function mostFrequent({ values, counts }: FacetCounts, limit: number | undefined): FacetCounts {
  const order = sortedIndexes(counts, (a, b) => counts[b] - counts[a]).slice(0, limit);
  return { values: mapSpending(order, (i) => values[i]), counts: mapSpending(order, (i) => counts[i]) };
}

/** One facet of all shards: its ranges in order, or its first `limit` values, the most frequent first. */
export function mergeFacet(replies: readonly FacetReply[], isRanges: boolean, limit: number | undefined): FacetReply {
  const extremes = extremesOf(replies.flatMap((reply) => reply.extremes));
  if (!isRanges)
    return {
      ...mostFrequent(replies.reduce<FacetCounts>(addFacetCounts, { values: [], counts: [] }), limit),
      extremes,
    };
  return { values: [], counts: replies[0].counts.map((_, i) => sumOf(replies, ({ counts }) => counts[i])), extremes };
}
