// A file that is one JSON object may be a collection in disguise.
import { isRecord } from '../common/options.js';

type JsonObject = Record<string, unknown>;

/** More strings than this under one object are texts by their ids, and not the fields of one document. */
const MANY_TEXTS = 256;

/** The names of the properties that are lists of objects. */
export const listsOfRecords = (value: JsonObject): string[] =>
  Object.keys(value).filter((key) => Array.isArray(value[key]) && isRecord(value[key][0]));

/** `{ "b1": { "title": … }, "b2": { "title": … } }`: all values are objects, and most share a property. MongoDB's `$oid` is none. */
export function isKeyedByIds(value: JsonObject): value is Record<string, JsonObject> {
  const items = Object.values(value);
  if (items.length < 2 || !items.every(isRecord)) return false;
  const isShared = (key: string): boolean =>
    key[0] !== '$' && items.filter((item) => Object.hasOwn(item, key)).length * 2 > items.length;
  return Object.keys(items[0]).slice(0, 16).some(isShared);
}

export function isTextsByIds(value: JsonObject): boolean {
  const items = Object.values(value);
  return items.length > MANY_TEXTS && items.every((item) => typeof item === 'string');
}

/** A data frame as pandas saves it, `{ "title": { "0": …, "1": … }, … }`, has the numbers of its rows as inner keys. */
export function rowsOfFrame(columns: Record<string, JsonObject>): string[] | undefined {
  const [first, ...others] = Object.values(columns).map((column) => Object.keys(column));
  const isFrame = first[0] === '0' && first.every((key) => /^\d+$/.test(key));
  return isFrame && others.every((keys) => keys.length === first.length) ? first : undefined;
}

/** Adds the dotted path of every string under `value`: the fields that it would give an index. */
export function addTextPaths(value: unknown, path: string, paths: Set<string>): Set<string> {
  if (typeof value === 'string') paths.add(path);
  else if (Array.isArray(value)) for (const item of value) addTextPaths(item, path, paths);
  else if (isRecord(value)) for (const key of Object.keys(value)) addTextPaths(value[key], `${path}.${key}`, paths);
  return paths;
}
