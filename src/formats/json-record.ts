import { messageOf } from '../common/errors.js';
import { isRecord, shown } from '../common/options.js';
import { findIdKey } from './document-id.js';
import { isKeyedByIds, isTextsByIds, listsOfRecords, rowsOfFrame } from './json-collection.js';
import { MAX_FIELDS, MAX_NESTING } from './limits.js';
import { TOO_MANY_PROPERTIES } from './passed-over.js';
import { NAME_THE_ID, type RecordSink, setProperty } from './records.js';

/** What Python writes for a missing number, and the last comma that people leave. */
const SLIPS = /(NaN|-?Infinity)|,(?=\s*[}\]])/g;
const NUMBERS = /-?\d[\d.eE+-]*/g;

const NAME_THE_ENCODING = 'name its encoding with the option encoding (--encoding)';

export const TOO_DEEP = `the record is nested deeper than the limit of ${MAX_NESTING} levels`;

/** Rewrites what stands between the strings of JSON text. */
function outsideStrings(json: string, rewrite: (between: string) => string): string {
  let result = '';
  for (let at = 0; ; ) {
    const open = json.indexOf('"', at);
    if (open < 0) return result + rewrite(json.slice(at));
    let close = open + 1;
    while (close < json.length && json[close] !== '"') close += json[close] === '\\' ? 2 : 1;
    result += rewrite(json.slice(at, open)) + json.slice(open, close + 1);
    at = close + 1;
  }
}

const mended = (json: string): string =>
  outsideStrings(json, (text) => text.replace(SLIPS, (_, word) => (word ? 'null' : '')));

/** A double may have rounded such a number, and two ids could become one. */
const isRounded = (value: unknown): boolean => typeof value === 'number' && !Number.isSafeInteger(value);

function isTooDeep(value: object, depth: number): boolean {
  if (depth > MAX_NESTING) return true;
  const items: unknown[] = Array.isArray(value) ? value : Object.values(value);
  return items.some((item) => typeof item === 'object' && item !== null && isTooDeep(item, depth + 1));
}

function crossedLimit(document: Record<string, unknown>): string | undefined {
  let count = 0;
  for (const key in document) {
    const value = document[key];
    if (typeof value === 'object' && value !== null && isTooDeep(value, 2)) return TOO_DEEP;
    if (++count > MAX_FIELDS) return `the record has more than the limit of ${MAX_FIELDS} properties`;
  }
  return undefined;
}

function valueAt(holder: unknown, path: string): unknown {
  if (!isRecord(holder)) return undefined;
  if (Object.hasOwn(holder, path)) return holder[path];
  const dot = path.indexOf('.');
  return dot < 0 ? undefined : valueAt(valueAt(holder, path.slice(0, dot)), path.slice(dot + 1));
}

/** The record with each number as the string that spells it, worked out only if it is asked for. */
type Spelt = () => unknown;

/** `value`, with each integer at `path` that a double may have rounded put back as the file spells it. */
function respelt(value: unknown, path: string, spelt: Spelt): unknown {
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) value[i] = respelt(value[i], path, () => (spelt() as unknown[])[i]);
  } else if (isRecord(value)) {
    const key = Object.hasOwn(value, path) ? path : path.split('.', 1)[0];
    if (!Object.hasOwn(value, key)) return value;
    const inner = respelt(value[key], path.slice(key.length + 1), () => valueAt(spelt(), key));
    if (inner !== value[key]) setProperty(value, key, inner);
  } else if (path === '' && typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    return /^-?\d+$/.test(String(spelt())) ? spelt() : value;
  }
  return value;
}

/** Turns the JSON text of one record into a document. */
export class JsonRecords {
  private count = 0;
  private hasComments = false;
  /** A first object without an id. If no other follows, it may hold the documents, or be the file's only one. */
  private whole?: { value: Record<string, unknown>; spelt: Spelt; line: number };
  private readonly keywords: readonly string[];
  /** The attributes in which an integer must keep all its digits. */
  private readonly exact: readonly string[];

  constructor(private readonly sink: RecordSink) {
    sink.hasNamedRecords = true;
    const { attributes } = sink.shape;
    this.keywords = Object.keys(attributes).filter((name) => attributes[name] === 'keyword');
    this.exact = Object.keys(attributes).filter((name) => ['keyword', 'number'].includes(attributes[name]));
  }

  /** Returns what is wrong if the text is not JSON, and leaves it to the caller to report that. */
  parse(json: string, line: number, isItem = false): string | undefined {
    let value: unknown;
    try {
      value = JSON.parse(json);
    } catch (error) {
      try {
        value = JSON.parse(mended(json));
        if (json.includes('Infinity')) this.sink.note(line, 'Infinity, which JSON does not have, was read as null');
      } catch {
        this.checkEncoding(json, line);
        return `the record is not valid JSON (${messageOf(error)})`;
      }
    }
    let asSpelt: unknown;
    const spelt: Spelt = () => {
      asSpelt ??= JSON.parse(outsideStrings(mended(json), (text) => text.replace(NUMBERS, '"$&"')));
      return asSpelt;
    };
    this.releaseWhole();
    this.sink.isTable ||= isItem;
    const isFirst = this.count++ === 0 && !isItem;
    if (isFirst && isRecord(value) && (this.idKeyOf(value) === undefined || isKeyedByIds(value))) {
      this.whole = { value, spelt, line };
    } else this.accept(value, spelt, line);
    return undefined;
  }

  reject(line: number, reason: string): void {
    this.releaseWhole();
    const doubt = this.sink.isEncodingGuessed
      ? `; the cause may be that the file is not UTF-8, so ${NAME_THE_ENCODING}`
      : '';
    this.sink.reject(line, reason + doubt, reason === TOO_DEEP ? 'LIMIT_EXCEEDED' : 'INVALID_INPUT');
  }

  comment(line: number): void {
    if (!this.hasComments) this.sink.note(line, 'comments were passed over, from this one on');
    this.hasComments = true;
  }

  end(): void {
    const { whole, sink } = this;
    if (!whole) return;
    const { value, spelt, line } = whole;
    if (this.unwrapKeyed(value, spelt, line) || this.unwrapList(value, spelt, line)) return;
    if (sink.pathId === undefined || sink.options.id !== undefined || crossedLimit(value)) {
      if (crossedLimit(value)) sink.otherData = TOO_MANY_PROPERTIES;
      this.accept(value, spelt, line);
      return;
    }
    sink.hasNamedRecords = false;
    sink.add(line, sink.pathId, 'id', { ...value, id: sink.pathId });
  }

  /** In Shift JIS, Big5 and GBK, the second byte of a character may be that of a backslash. */
  private checkEncoding(json: string, line: number): void {
    if (!this.sink.isEncodingGuessed) return;
    try {
      JSON.parse(json.replace(/(?<=\P{ASCII})\\/gu, ''));
    } catch {
      return;
    }
    throw this.sink.error(line, `the text is neither UTF-8 nor windows-1252; ${NAME_THE_ENCODING}, such as shift_jis`);
  }

  private releaseWhole(): void {
    const { whole } = this;
    this.whole = undefined;
    if (whole) this.accept(whole.value, whole.spelt, whole.line);
  }

  /** `key` is the id of a record that stood under it. */
  private accept(value: unknown, spelt: Spelt, line: number, key?: string): void {
    const { sink } = this;
    if (!isRecord(value)) {
      sink.otherData = 'the JSON holds no records';
      sink.reject(line, `a record must be a JSON object, not ${shown(value)}`);
      return;
    }
    const limit = crossedLimit(value);
    if (limit) {
      sink.reject(line, limit, 'LIMIT_EXCEEDED');
      return;
    }
    for (const name of this.keywords) {
      if (isRounded(value[name])) setProperty(value, name, valueAt(spelt(), name));
    }
    for (const name of this.exact) respelt(value, name, spelt);
    const idKey = this.idKeyOf(value);
    if (key !== undefined && sink.options.id === undefined) {
      if (!Object.hasOwn(value, 'id')) value.id = key;
      sink.add(line, key, String(value.id) === key ? 'id' : undefined, value);
    } else if (idKey === undefined) this.addNameless(value, line);
    else this.add(value, idKey, spelt, line);
  }

  private idKeyOf(document: Record<string, unknown>): string | undefined {
    const named = this.sink.options.id;
    if (named === undefined) return findIdKey(document);
    if (valueAt(document, named) !== undefined) return named;
    return Object.keys(document).find((key) => key.toLowerCase() === named.toLowerCase());
  }

  private add(document: Record<string, unknown>, idKey: string, spelt: Spelt, line: number): void {
    let id = idKey === 'id' ? document.id : valueAt(document, idKey);
    if (typeof id !== 'string') {
      if (isRounded(id)) {
        id = valueAt(spelt(), idKey);
        if (Object.hasOwn(document, idKey)) setProperty(document, idKey, id);
      } else if (typeof id === 'number') id = String(id);
      else id = valueAt(id, '$oid') ?? id;
    }
    if (typeof id === 'string' && id.trim() !== '') this.sink.add(line, id, idKey, document);
    else {
      const lack = (): string =>
        `the id ${shown(idKey)} must be a number or a string that is not blank, not ${shown(id)}`;
      this.sink.addNameless(line, document, lack);
    }
  }

  private addNameless(document: Record<string, unknown>, line: number): void {
    const { id } = this.sink.options;
    if (id !== undefined) this.sink.otherData = `no property is called ${shown(id)}`;
    this.sink.addNameless(line, document, () => {
      const names = Object.keys(document).slice(0, 8).map(shown).join(', ') || 'none';
      return id === undefined
        ? `the record has no id among its properties (${names}), though others have; give it one, name another property with the option id (--id), or number them all with rowIds (--row-ids)`
        : `the record has no ${shown(id)}; of its properties (${names}), ${NAME_THE_ID}`;
    });
  }

  /** Reads `{ "documents": [ … ] }`, as web services answer, as the list inside. */
  private unwrapList(wrapper: Record<string, unknown>, spelt: Spelt, line: number): boolean {
    const all = listsOfRecords(wrapper);
    const withIds = all.filter((key) => this.idKeyOf((wrapper[key] as Record<string, unknown>[])[0]) !== undefined);
    // In a folder, a file is more likely one document with a list of its parts.
    const lists = withIds.length > 0 || this.sink.pathId !== undefined ? withIds : all;
    if (lists.length !== 1) {
      if (lists.length > 1)
        this.sink.note(
          line,
          `it has several lists (${lists.slice(0, 8).map(shown).join(', ')}), so it was read as one document`,
        );
      return false;
    }
    const [key] = lists;
    this.sink.note(line, `the documents are those in the list ${shown(key)}`);
    (wrapper[key] as unknown[]).forEach((item, i) => {
      this.accept(item, () => (valueAt(spelt(), key) as unknown[])[i], line);
    });
    return true;
  }

  /** Reads an object from ids to records or to texts, and a data frame's object of columns. */
  private unwrapKeyed(wrapper: Record<string, unknown>, spelt: Spelt, line: number): boolean {
    const isTexts = this.sink.pathId === undefined && isTextsByIds(wrapper);
    if (!isTexts && !isKeyedByIds(wrapper)) return false;
    const rows = isTexts ? undefined : rowsOfFrame(wrapper as Record<string, Record<string, unknown>>);
    if (rows) {
      this.sink.note(line, 'the object was read as the columns of a data frame');
      const rowOf = (columns: unknown, row: string): unknown =>
        Object.fromEntries(Object.entries(columns as object).map(([name, column]) => [name, column[row]]));
      for (const row of rows) this.accept(rowOf(wrapper, row), () => rowOf(spelt(), row), line);
      return true;
    }
    if (this.sink.options.id === undefined) {
      this.sink.hasNamedRecords = false;
      this.sink.note(line, 'the keys of the object were taken as the ids of the documents under them');
    }
    for (const [key, item] of Object.entries(wrapper))
      this.accept(isTexts ? { text: item } : item, () => valueAt(spelt(), key), line, key);
    return true;
  }
}
