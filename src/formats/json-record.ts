import { messageOf } from '../common/errors.js';
import { isRecord, shown } from '../common/options.js';
import { findIdKey } from './document-id.js';
import { MAX_FIELDS, MAX_NESTING } from './limits.js';
import { NAME_THE_ID, type RecordSink, setProperty } from './records.js';

/** What Python writes for a missing number, and the last comma that people leave. */
const SLIPS = /(NaN|-?Infinity)|,(?=\s*[}\]])/g;
const NUMBERS = /-?\d[\d.eE+-]*/g;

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
  /** A first record without an id, which is the whole file's document if no other follows. */
  private nameless?: { document: Record<string, unknown>; line: number };
  private readonly keywords: readonly string[];
  /** The attributes in which an integer must keep all its digits. */
  private readonly exact: readonly string[];

  constructor(private readonly sink: RecordSink) {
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
        return `the record is not valid JSON (${messageOf(error)})`;
      }
    }
    let asSpelt: unknown;
    const spelt: Spelt = () => {
      asSpelt ??= JSON.parse(outsideStrings(mended(json), (text) => text.replace(NUMBERS, '"$&"')));
      return asSpelt;
    };
    this.accept(value, spelt, line, this.count++ === 0 && !isItem);
    return undefined;
  }

  reject(line: number, reason: string): void {
    this.rejectNameless();
    this.sink.reject(line, reason, reason === TOO_DEEP ? 'LIMIT_EXCEEDED' : 'INVALID_INPUT');
  }

  comment(line: number): void {
    if (!this.hasComments) this.sink.note(line, 'comments were passed over, from this one on');
    this.hasComments = true;
  }

  end(): void {
    const { pathId, options } = this.sink;
    if (this.nameless && pathId !== undefined && options.id === undefined) {
      this.sink.add(this.nameless.line, pathId, 'id', { ...this.nameless.document, id: pathId });
    } else this.rejectNameless();
  }

  private accept(value: unknown, spelt: Spelt, line: number, isFirst: boolean): void {
    if (this.nameless) this.rejectNameless();
    if (!isRecord(value)) {
      this.sink.lacksIds = true;
      this.sink.reject(line, `a record must be a JSON object, not ${shown(value)}`);
      return;
    }
    const limit = crossedLimit(value);
    const idKey = this.idKeyOf(value);
    if (limit) this.sink.reject(line, limit, 'LIMIT_EXCEEDED');
    else if (idKey !== undefined) this.add(value, idKey, spelt, line);
    else if (!isFirst) this.rejectNameless({ document: value, line });
    else if (!this.unwrap(value, spelt, line)) this.nameless = { document: value, line };
  }

  private idKeyOf(document: Record<string, unknown>): string | undefined {
    const named = this.sink.options.id;
    if (named === undefined) return findIdKey(document);
    if (valueAt(document, named) !== undefined) return named;
    return Object.keys(document).find((key) => key.toLowerCase() === named.toLowerCase());
  }

  private add(document: Record<string, unknown>, idKey: string, spelt: Spelt, line: number): void {
    for (const key of this.keywords) {
      if (isRounded(document[key])) setProperty(document, key, valueAt(spelt(), key));
    }
    for (const key of this.exact) respelt(document, key, spelt);
    let id = idKey === 'id' ? document.id : valueAt(document, idKey);
    if (typeof id !== 'string') {
      if (isRounded(id)) {
        id = valueAt(spelt(), idKey);
        if (Object.hasOwn(document, idKey)) setProperty(document, idKey, id);
      } else if (typeof id === 'number') id = String(id);
      else id = valueAt(id, '$oid') ?? id;
    }
    if (typeof id === 'string' && id.trim() !== '') this.sink.add(line, id, idKey, document);
    else
      this.sink.reject(line, `the id ${shown(idKey)} must be a number or a string that is not blank, not ${shown(id)}`);
  }

  /** Reads `{ "documents": [ … ] }`, as web services answer, as the list inside. */
  private unwrap(wrapper: Record<string, unknown>, spelt: Spelt, line: number): boolean {
    const lists = Object.entries(wrapper).filter(
      ([, list]) => Array.isArray(list) && isRecord(list[0]) && this.idKeyOf(list[0]) !== undefined,
    );
    if (lists.length !== 1) return false;
    const [key, list] = lists[0];
    this.sink.note(line, `the documents are those in the list ${shown(key)}`);
    let spelledList: unknown[] | undefined;
    (list as unknown[]).forEach((item, i) => {
      const speltItem: Spelt = () => {
        spelledList ??= valueAt(spelt(), key) as unknown[];
        return spelledList[i];
      };
      this.accept(item, speltItem, line, false);
    });
    return true;
  }

  private rejectNameless(record = this.nameless): void {
    if (!record) return;
    this.nameless = undefined;
    this.sink.lacksIds = true;
    const names = Object.keys(record.document).slice(0, 8).map(shown).join(', ') || 'none';
    const { id } = this.sink.options;
    const reason = `the record has no ${id === undefined ? 'id' : shown(id)}; of its properties (${names}), ${NAME_THE_ID}`;
    this.sink.reject(record.line, reason);
  }
}
