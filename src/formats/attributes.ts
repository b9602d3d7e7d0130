import { AiredaleError } from '../common/errors.js';
import { isRecord, shown } from '../common/options.js';
import { parseBoolean } from './booleans.js';
import { type DateOrder, dateReadings, parseDate } from './dates.js';
import { type DecimalMark, numberReadings, parseDecimal } from './numbers.js';
import { type DocumentRecord, type RecordSink, setProperty } from './records.js';

/** How R, pandas, databases and spreadsheets write a missing value. */
const MISSING = /^(?:|na|#?n\/a|nan|nat|null|none|\\n|[-–—])$/i;
const ISO_DAY = /^\d{4}-\d\d-\d\d/;
const ISO_TIME = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\d(?:\.\d{3})?Z)?$/;

type Change = (text: string) => unknown;

function changed(value: unknown, change: Change): unknown {
  if (typeof value === 'string') return change(value);
  return Array.isArray(value) ? value.map((item) => changed(item, change)).filter((item) => item !== undefined) : value;
}

/** Replaces the strings under a name or a dotted path; `undefined` removes one. */
function changeText(holder: unknown, path: string, change: Change): void {
  if (Array.isArray(holder)) for (const item of holder) changeText(item, path, change);
  if (!isRecord(holder)) return;
  if (Object.hasOwn(holder, path)) {
    const value = changed(holder[path], change);
    if (value === undefined) delete holder[path];
    else setProperty(holder, path, value);
    return;
  }
  for (let dot = path.indexOf('.'); dot > 0; dot = path.indexOf('.', dot + 1)) {
    const key = path.slice(0, dot);
    if (Object.hasOwn(holder, key)) changeText(holder[key], path.slice(dot + 1), change);
  }
}

/** Adds to `seen` the convention that alone can read a value. */
function witness<T extends string>(readings: Record<T, number>, seen: Set<T>): void {
  const possible = (Object.keys(readings) as T[]).filter((key) => !Number.isNaN(readings[key]));
  if (possible.length === 1) seen.add(possible[0]);
}

const differ = (a: number, b: number): boolean => a !== b && !Number.isNaN(a + b);

/**
 * Turns the text of one file's attributes into numbers, booleans and ISO 8601 dates. An ambiguous value is
 * read like the plain ones of the file so far: `25/03/2020` settles `03/04/2020`, and `2,5` settles `1,234`.
 */
export class AttributeConverter {
  private readonly orders = new Set<DateOrder>();
  private readonly marks = new Set<DecimalMark>();
  /** Set at an ambiguous value. The record is not malformed, so skipping it would be wrong. */
  private isUnsettled = false;

  constructor(private readonly sink: RecordSink) {}

  convert(records: DocumentRecord[]): void {
    const attributes = Object.entries(this.sink.shape.attributes);
    if (attributes.length === 0) return;
    for (const [name, type] of attributes) {
      if (type === 'keyword' || type === 'boolean') continue;
      const learn: Change = (text) => this.learn(text, type);
      for (const record of records) if ('document' in record) changeText(record.document, name, learn);
    }
    records.forEach((record, i) => {
      if (!('document' in record)) return;
      for (const [name, type] of attributes) {
        try {
          changeText(record.document, name, (text) => this.valueOf(text, type));
        } catch (cause) {
          if (!(cause instanceof AiredaleError)) throw cause;
          const error = this.sink.error(record.line, `attribute ${shown(name)}: ${cause.reason}`);
          if (this.isUnsettled) throw error;
          records[i] = { file: record.file, line: record.line, error };
          return;
        }
      }
    });
  }

  private learn(text: string, type: 'number' | 'date'): string {
    if (type === 'date') {
      if (!ISO_DAY.test(text)) witness(dateReadings(text), this.orders);
    } else if (text.includes(',') || (text.includes('.') && !this.marks.has('.'))) {
      witness(numberReadings(text), this.marks);
    }
    return text;
  }

  private valueOf(text: string, type: 'keyword' | 'number' | 'date' | 'boolean'): unknown {
    const trimmed = text.trim();
    if (type === 'keyword') return trimmed === '' ? undefined : text;
    if (MISSING.test(trimmed)) return undefined;
    if (type === 'boolean') return parseBoolean(trimmed);
    if (type === 'number') return parseDecimal(trimmed, this.sink.options.decimal ?? this.markFor(trimmed));
    if (ISO_TIME.test(trimmed) && new Date(trimmed).getUTCDate() === Number(trimmed.slice(8, 10))) return trimmed;
    const time = parseDate(trimmed, this.sink.options.dateOrder ?? this.orderFor(trimmed));
    return new Date(time).toISOString().replace('T00:00:00.000Z', '');
  }

  private markFor(text: string): DecimalMark | undefined {
    const doubtsPoints = this.marks.has(',') || (this.sink.mayUseDecimalComma && this.marks.size === 0);
    if (!text.includes(',') && !(doubtsPoints && text.includes('.'))) return undefined;
    const { '.': point, ',': comma } = numberReadings(text);
    if (!differ(point, comma)) return undefined;
    if (this.marks.size === 1) return [...this.marks][0];
    this.isUnsettled = true;
    const reason = `${shown(text)} may be ${point} or ${comma}; set the option decimal (--decimal) to "." or ","`;
    throw new AiredaleError('INVALID_INPUT', reason);
  }

  private orderFor(text: string): DateOrder | undefined {
    const { dmy, mdy } = dateReadings(text);
    if (!differ(dmy, mdy)) return undefined;
    if (this.orders.size === 1) return [...this.orders][0];
    this.isUnsettled = !/^\d+\./.test(text);
    return undefined;
  }
}
