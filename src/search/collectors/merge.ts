// The one step that makes a single answer of what the shards' collectors found.

import { sumOf } from '../../common/arrays.js';
import { sortSpending, spend } from '../../common/work.js';
import type { AttributeValue } from '../../index/documents/attribute-values.js';
import type { FacetReply, KeyValue, Located, SortKey, TopReply } from '../protocol.js';
import { compareCounts, compareKeys, extremesOf, firstOfEach } from './order.js';

export interface Ranked extends Located {
  readonly score: number;
  readonly keys: readonly KeyValue[];
  readonly group: KeyValue;
}

const NO_KEYS: readonly KeyValue[] = [];

/** The shards' documents in one order. The sort is stable, so equals stay as added, shard by shard. */
export function mergeTops(replies: readonly TopReply[], sort?: readonly SortKey[]): Ranked[] {
  let count = 0;
  for (let shard = 0; shard < replies.length; shard++) count += replies[shard].docs.length;
  const ranked = new Array<Ranked>(count);
  for (let shard = 0, at = 0; shard < replies.length; shard++) {
    const { docs, scores, keys, groups } = replies[shard];
    for (let i = 0; i < docs.length; i++) {
      spend();
      ranked[at++] = {
        shard,
        doc: docs[i],
        score: scores[i],
        keys: keys ? keys[i] : NO_KEYS,
        group: groups ? groups[i] : null,
      };
    }
  }
  if (replies.length === 1) return ranked;
  sortSpending(ranked, sort ? (a, b) => compareKeys(sort, a.keys, b.keys) : (a, b) => b.score - a.score);
  return replies[0].groups ? firstOfEach(ranked, Infinity) : ranked;
}

export const mergeTotals = (replies: readonly TopReply[]): number =>
  sumOf(replies, ({ total }) => total ?? 0) + new Set(replies.flatMap(({ values }) => values ?? [])).size;

function summedCounts(replies: readonly FacetReply[]): FacetReply['counts'] {
  const totals = new Map<AttributeValue, number>();
  for (const { counts } of replies) {
    for (const [value, count] of counts) {
      spend();
      totals.set(value, (totals.get(value) ?? 0) + count);
    }
  }
  return [...totals];
}

/** One facet of all shards: its ranges in order, or its first `limit` values, the most frequent first. */
export function mergeFacet(replies: readonly FacetReply[], isRanges: boolean, limit: number | undefined): FacetReply {
  const totals = replies.length === 1 ? [...replies[0].counts] : summedCounts(replies);
  return {
    counts: isRanges ? totals : sortSpending(totals, compareCounts).slice(0, limit),
    extremes: extremesOf(replies.flatMap(({ extremes }) => extremes)),
  };
}
