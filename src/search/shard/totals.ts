import { sumOf } from '../../common/arrays.js';
import type { FieldInfo } from '../../index/segment/segment-info.js';
import { orderFields } from '../../index/segment/segment-info.js';
import type { IndexSettings } from '../../index/settings.js';
import type { CollectionStatistics } from '../models/model.js';
import type { ShardTotals } from '../protocol.js';

const measured = (tokens: number, documents: number): { tokens: number; averageLength: number } => ({
  tokens,
  averageLength: documents > 0 ? tokens / documents : 0,
});

/** What several segments or shards hold together. */
export function addTotals(settings: IndexSettings, parts: readonly ShardTotals[]): ShardTotals {
  const byName = new Map<string, FieldInfo>();
  for (const field of parts.flatMap((part) => part.fields)) {
    const { tokens = 0, documents = 0 } = byName.get(field.name) ?? {};
    byName.set(field.name, {
      name: field.name,
      tokens: tokens + field.tokens,
      documents: field.documents === undefined ? undefined : documents + field.documents,
    });
  }
  return {
    documents: sumOf(parts, (part) => part.documents),
    tokens: sumOf(parts, (part) => part.tokens),
    fields: orderFields(settings, byName.keys()).map((name) => byName.get(name) ?? { name, tokens: 0 }),
  };
}

/** The statistics of shards as one collection. The app preset averages a field over the documents that have it. */
export function sumTotals(settings: IndexSettings, parts: readonly ShardTotals[]): CollectionStatistics {
  const { documents, tokens, fields } = addTotals(settings, parts);
  return {
    documents,
    ...measured(tokens, documents),
    fields: fields.map((field) => ({ name: field.name, ...measured(field.tokens, field.documents ?? documents) })),
  };
}
