import { AiredaleError } from '../../common/errors.js';
import { isRecord, shown } from '../../common/options.js';
import { platform } from '../../platform/current.js';
import { isOpaque, LONE_SURROGATE } from '../documents/document-codec.js';
import { MAX_DOCUMENT_DEPTH, MAX_DOCUMENT_VALUES, MAX_ID_BYTES } from '../limits.js';
import { titleFirst } from '../title-field.js';

export const invalidDocument = (reason: string): AiredaleError => new AiredaleError('INVALID_DOCUMENT', reason);

/** An id as the index keeps it. */
export function idText(id: unknown): string {
  const exact = typeof id === 'number' && Math.abs(id) <= Number.MAX_SAFE_INTEGER;
  if (!exact && typeof id !== 'bigint' && (typeof id !== 'string' || id === '' || LONE_SURROGATE.test(id))) {
    throw invalidDocument(`an id must be a string that is not empty or an exact number, not ${shown(id)}`);
  }
  const text = String(id);
  if (text.length * 3 > MAX_ID_BYTES && platform.utf8Length(text) > MAX_ID_BYTES) {
    throw new AiredaleError('LIMIT_EXCEEDED', `the id ${shown(text)} is longer than ${MAX_ID_BYTES} bytes`);
  }
  return text;
}

/** Like `idText`, for a look-up: undefined for a string or a number that no document can have as its id. */
export function possibleId(id: unknown): string | undefined {
  try {
    return idText(id);
  } catch (error) {
    if (typeof id === 'string' || typeof id === 'number' || typeof id === 'bigint') return undefined;
    throw error;
  }
}

/** Refuses a document that nests too deep, refers to itself or is too large. Returns how many values it has. */
export function checkShape(value: object, depth = 1): number {
  if (depth > MAX_DOCUMENT_DEPTH) {
    throw new AiredaleError(
      'LIMIT_EXCEEDED',
      `the document nests deeper than ${MAX_DOCUMENT_DEPTH} levels, or holds itself`,
    );
  }
  if (ArrayBuffer.isView(value)) return 1;
  let count = 1;
  for (const item of Array.isArray(value) || value instanceof Map || value instanceof Set
    ? value
    : Object.values(value)) {
    count += typeof item === 'object' && item !== null ? checkShape(item, depth + 1) : 1;
    if (count > MAX_DOCUMENT_VALUES) {
      throw new AiredaleError('LIMIT_EXCEEDED', `the document has more than ${MAX_DOCUMENT_VALUES} values`);
    }
  }
  return count;
}

const isNested = (value: unknown): value is Record<string, unknown> => isRecord(value) && !isOpaque(value);

/** Whether a document has a property, even through a getter of its class, but not as every object does. */
const hasProperty = (value: object, key: string): boolean =>
  Object.hasOwn(value, key) || (key in value && !(key in Object.prototype));

/** Appends the values at a dotted path to `found`. Lists are stepped through, and a key may itself hold dots. */
export function valuesAt(value: unknown, path: string, found: unknown[]): unknown[] {
  if (Array.isArray(value) || value instanceof Set) {
    for (const item of value) valuesAt(item, path, found);
  } else if (path === '') {
    if (value !== undefined && value !== null) found.push(value);
  } else if (isNested(value)) {
    if (hasProperty(value, path)) valuesAt(value[path], '', found);
    for (let dot = path.indexOf('.'); dot >= 0 && dot < path.length - 1; dot = path.indexOf('.', dot + 1)) {
      if (hasProperty(value, path.slice(0, dot))) valuesAt(value[path.slice(0, dot)], path.slice(dot + 1), found);
    }
  }
  return found;
}

export const NOT_SPACE = /\S/;

/** A piece of text to index; a field with several values has one for each. */
export interface FieldText {
  /** Undefined for text that is in no field. */
  readonly field: string | undefined;
  readonly text: string;
}

/** Appends every text under `value`, each under its dotted path, or all under `field` when that is given. */
function collectTexts(
  value: unknown,
  path: string,
  field: string | undefined,
  takesNumbers: boolean,
  found: FieldText[],
): void {
  if (typeof value === 'string') found.push({ field: field ?? path, text: value });
  else if (takesNumbers && isNumber(value)) found.push({ field: field ?? path, text: String(value) });
  else if (Array.isArray(value) || value instanceof Set)
    for (const item of value) collectTexts(item, path, field, takesNumbers, found);
  else if (isNested(value))
    for (const key of Object.keys(value)) collectTexts(value[key], `${path}.${key}`, field, takesNumbers, found);
}

const isNumber = (value: unknown): boolean => typeof value === 'number' || typeof value === 'bigint';

const byField = (a: FieldText, b: FieldText): number =>
  a.field === b.field ? 0 : (a.field ?? '') < (b.field ?? '') ? -1 : 1;

/** The settings that say which values of a document are text. */
export interface TextSettings {
  readonly preset?: string;
  readonly titleField?: string;
  readonly fields?: readonly string[];
  readonly attributes: Readonly<Record<string, string>>;
}

/**
 * A document's text, in the order of its fields: the declared ones, or else all but the id and the attributes. The app
 * preset also takes numbers, and the attributes that are keywords or numbers.
 */
export function textsOf(
  document: Record<string, unknown>,
  idKey: string | undefined,
  settings: TextSettings,
): FieldText[] {
  const { fields, attributes, titleField } = settings;
  const isApp = settings.preset === 'app';
  let found: FieldText[] = [];
  if (fields) {
    for (const field of fields) {
      for (const value of valuesAt(document, field, []))
        collectTexts(value, field, field, isApp || isNumber(value), found);
    }
  } else {
    const isText = ({ field = '' }: FieldText): boolean =>
      !Object.hasOwn(attributes, field) ||
      (isApp && (attributes[field] === 'keyword' || attributes[field] === 'number'));
    for (const key of Object.keys(document)) {
      if (key !== idKey || key === titleField) collectTexts(document[key], key, undefined, isApp, found);
    }
    found = found.filter(isText).sort(byField);
  }
  return titleFirst(settings, found, ({ field }) => field);
}
