import { sumOf } from '../../common/arrays.js';
import { orderFields } from '../../index/segment/segment-info.js';
import type { IndexSettings } from '../../index/settings.js';
import type { CollectionStatistics } from '../models/model.js';
import type { ShardTotals } from '../protocol.js';

/** The statistics of several segments or shards as one collection. */
export function sumTotals(settings: IndexSettings, parts: readonly ShardTotals[]): CollectionStatistics {
  const documents = sumOf(parts, (part) => part.documents);
  const measured = (tokens: number): { tokens: number; averageLength: number } => ({
    tokens,
    averageLength: documents > 0 ? tokens / documents : 0,
  });
  const byField = new Map<string, number>();
  for (const { name, tokens } of parts.flatMap((part) => part.fields))
    byField.set(name, (byField.get(name) ?? 0) + tokens);
  const fields = orderFields(settings, byField.keys()).map((name) => ({ name, ...measured(byField.get(name) ?? 0) }));
  return { documents, ...measured(sumOf(parts, (part) => part.tokens)), fields };
}
