// What `update` and `reindex` start from: a stored document, as it was when it came in.
import { sumOf } from '../../common/arrays.js';
import { AiredaleError } from '../../common/errors.js';
import { isRecord, shown } from '../../common/options.js';
import { findIdKey } from '../../formats/document-id.js';
import type { IncomingDocument } from '../building/batch.js';
import { invalidDocument, valuesAt } from '../building/document-values.js';
import type { SegmentReader } from '../segment/segment-reader.js';
import type { IndexSettings } from '../settings.js';

/** The names that the TREC reader gives to a document's text outside its fields, the last resort first. */
const REST_KEYS = ['_rest', 'rest', 'text'];

/** MongoDB's exports wrap an id as `{ $oid }`. */
const isId = (value: unknown, id: string): boolean =>
  typeof value === 'object' ? isRecord(value) && value.$oid === id : String(value) === id;

function pathOfId(value: Record<string, unknown>, id: string): string | undefined {
  const keys = Object.keys(value);
  const own = keys.find((key) => isId(value[key], id));
  if (own !== undefined) return own;
  for (const key of keys) {
    const inner = value[key];
    const path = isRecord(inner) && !ArrayBuffer.isView(inner) ? pathOfId(inner, id) : undefined;
    if (path !== undefined) return `${key}.${path}`;
  }
  return undefined;
}

/** A file may have had its ids under any name. The index does not keep that name, so the value gives it away. */
function idKeyOf(document: Record<string, unknown>, id: string): string | undefined {
  const usual = findIdKey(document);
  return usual !== undefined && isId(document[usual], id) ? usual : pathOfId(document, id);
}

/** `hasRest` tells whether some of the document's text may have been indexed outside the declared fields. */
export function restored(
  id: string,
  document: Record<string, unknown>,
  { fields = [] }: IndexSettings,
  hasRest: boolean,
): IncomingDocument {
  const restKey = hasRest ? REST_KEYS.find((key) => key in document && !fields.includes(key)) : undefined;
  return { id, document, idKey: idKeyOf(document, id), restKey };
}

export function storedIn(reader: SegmentReader, doc: number, id = reader.ids.idOf(doc)): IncomingDocument {
  const { imported, tokens, fields } = reader.info;
  if (imported) {
    const reason = 'the index holds imported postings, whose text it does not have; add the documents themselves';
    throw new AiredaleError('UNSUPPORTED', reason);
  }
  return restored(id, reader.document(doc), reader.settings, tokens > sumOf(fields, (field) => field.tokens));
}

export function checkIsStored({ store }: IndexSettings, call: string): void {
  if (store) return;
  throw new AiredaleError('UNSUPPORTED', `${call} needs stored documents, but the index was made with store: false`);
}

export function withChanges(old: IncomingDocument, changes: Record<string, unknown>): IncomingDocument {
  const { id, idKey } = old;
  const document = { ...old.document, ...changes };
  for (const key of Object.keys(changes)) if (changes[key] === undefined) delete document[key];
  if (idKey !== undefined && !valuesAt(document, idKey, []).some((value) => isId(value, id))) {
    throw invalidDocument(`document ${shown(id)}: an update cannot change ${shown(idKey)}, which holds the id`);
  }
  return { ...old, document };
}
