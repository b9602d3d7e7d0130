// The one step that makes a single answer of what the shards' collectors found.

import type { AttributeValue } from '../../index/documents/attribute-values.js';
import type { IndexSettings } from '../../index/settings.js';
import type { Located, TopReply } from '../protocol.js';
import type { FacetCount } from '../types.js';
import { compareKeys, compareValues } from './order.js';

export interface Ranked extends Located {
  readonly score: number;
  readonly key: AttributeValue | null;
}

/** The shards' documents in one order. The sort is stable, so equals stay as added, shard by shard. */
export function mergeTops(replies: readonly TopReply[], descending?: boolean): Ranked[] {
  const ranked: Ranked[] = [];
  for (let shard = 0; shard < replies.length; shard++) {
    const { docs, scores, keys } = replies[shard];
    for (let i = 0; i < docs.length; i++)
      ranked.push({ shard, doc: docs[i], score: scores[i], key: keys ? keys[i] : null });
  }
  if (replies.length === 1) return ranked;
  return ranked.sort(
    descending === undefined ? (a, b) => b.score - a.score : (a, b) => compareKeys(a.key, b.key, descending),
  );
}

export function mergeFacets(
  settings: IndexSettings,
  names: readonly string[],
  replies: readonly TopReply[],
): Record<string, FacetCount[]> {
  const facet = (name: string, i: number): [string, FacetCount[]] => {
    const totals = new Map<AttributeValue, number>();
    for (const [value, count] of replies.flatMap((reply) => reply.facets?.[i] ?? []))
      totals.set(value, (totals.get(value) ?? 0) + count);
    const isDate = settings.attributes[name] === 'date';
    const sorted = [...totals].sort((a, b) => b[1] - a[1] || compareValues(a[0], b[0]));
    return [name, sorted.map(([value, count]) => ({ value: isDate ? new Date(value).toISOString() : value, count }))];
  };
  return Object.fromEntries(names.map(facet));
}
