// What `add` and `delete` accept: one, or many.
import { isRecord, shown } from '../common/options.js';
import { findIdKey } from '../formats/document-id.js';
import type { DocumentSource } from '../formats/documents.js';
import type { IncomingDocument } from '../index/building/batch.js';
import { checkShape, idText, invalidDocument } from '../index/building/document-values.js';

export type DocumentInput<D> = D | Iterable<D> | AsyncIterable<D>;
export type Ids = string | number | Iterable<string | number>;

const isIterable = (value: unknown): value is Iterable<unknown> =>
  typeof value === 'object' && value !== null && Symbol.iterator in value;

export const isAsyncIterable = (value: unknown): value is AsyncIterable<unknown> =>
  typeof value === 'object' && value !== null && Symbol.asyncIterator in value;

function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf);
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  const copy: Record<string, unknown> = { ...value };
  for (const key of Object.keys(copy)) if (typeof copy[key] === 'object') copy[key] = copyOf(copy[key]);
  return copy;
}

/** A copy of a document's plain objects and lists, so that the caller may reuse them before the call has its turn. */
export function asItIsNow<T>(document: T): T {
  try {
    if (isRecord(document)) checkShape(document);
    return copyOf(document) as T;
  } catch {
    // It is refused in its turn, by name.
    return document;
  }
}

/** The caller may empty or refill its list at once. To copy every document in a list would slow all indexing. */
export function documentsOf(input: unknown): Iterable<unknown> {
  if (Array.isArray(input) || input instanceof Set) return [...input];
  return isIterable(input) ? input : [asItIsNow(input)];
}

export const sourcesOf = (sources: DocumentSource | readonly DocumentSource[]): DocumentSource[] =>
  Array.isArray(sources) ? [...sources] : [sources as DocumentSource];

export const idsOf = (ids: Ids): unknown[] => (isIterable(ids) ? [...ids] : [ids]);

export function incoming(document: unknown): IncomingDocument {
  if (!isRecord(document)) throw invalidDocument(`a document must be an object, not ${shown(document)}`);
  const idKey = findIdKey(document);
  if (idKey === undefined) {
    throw invalidDocument(`a document needs an id, but this one has only ${shown(Object.keys(document).join(', '))}`);
  }
  return { id: idText(document[idKey]), idKey, document };
}
