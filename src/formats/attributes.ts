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

/** As milliseconds, a smaller number falls before March 1973. As seconds, a larger one falls after the year 5000. */
const LEAST_MILLISECONDS = 1e11;
const UNIX_TIME = /^(?:\d{9,10}|\d{13})(?:\.\d+)?$/;
const PLAIN_NUMBER = /^-?\d+(?:\.\d+)?$/;

type Change = (value: string | number) => unknown;

function changed(value: unknown, change: Change): unknown {
  if (typeof value === 'string' || typeof value === 'number') return change(value);
  return Array.isArray(value) ? value.map((item) => changed(item, change)).filter((item) => item !== undefined) : value;
}

/** Replaces the strings and numbers under a name or a dotted path; `undefined` removes one. */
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

function dateText(time: number): string {
  const date = new Date(Math.round(time));
  if (Number.isNaN(date.getTime())) throw new AiredaleError('INVALID_INPUT', 'the number is too large for a date');
  return date.toISOString().replace('T00:00:00.000Z', '');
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
  private readonly notedNames = new Set<string>();

  constructor(private readonly sink: RecordSink) {}

  convert(records: DocumentRecord[]): void {
    const attributes = Object.entries(this.sink.shape.attributes);
    if (attributes.length === 0) return;
    for (const [name, type] of attributes) {
      if (type === 'keyword' || type === 'boolean') continue;
      const learn: Change = (value) => (typeof value === 'string' ? this.learn(value, type) : value);
      for (const record of records) if ('document' in record) changeText(record.document, name, learn);
    }
    records.forEach((record, i) => {
      if (!('document' in record)) return;
      for (const [name, type] of attributes) {
        try {
          changeText(record.document, name, (value) =>
            type === 'date'
              ? this.dateOf(value, name, record.line)
              : typeof value === 'string'
                ? this.valueOf(value, type)
                : value,
          );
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

  private valueOf(text: string, type: 'keyword' | 'number' | 'boolean'): unknown {
    const trimmed = text.trim();
    if (type === 'keyword') return trimmed === '' ? undefined : text;
    if (MISSING.test(trimmed)) return undefined;
    if (type === 'boolean') return parseBoolean(trimmed);
    return parseDecimal(trimmed, this.sink.options.decimal ?? this.markFor(trimmed));
  }

  private dateOf(value: string | number, name: string, line: number): unknown {
    const { dateNumbers, dateOrder } = this.sink.options;
    const text = String(value).trim();
    if (typeof value === 'number' && (dateNumbers ?? 'milliseconds') === 'milliseconds') {
      if (!dateNumbers && value !== 0 && Math.abs(value) < LEAST_MILLISECONDS) {
        const reading = `${value} was read as milliseconds since 1970, which is ${dateText(value).slice(0, 10)}`;
        this.noteOnce(
          name,
          line,
          `warning: ${reading}; set the option dateNumbers (--date-numbers) to seconds, or to auto for years and 20200325 too`,
        );
      }
      return value;
    }
    if (MISSING.test(text)) return undefined;
    if (ISO_TIME.test(text) && new Date(text).getUTCDate() === Number(text.slice(8, 10))) return text;
    const isCount = dateNumbers
      ? PLAIN_NUMBER.test(text) && !(dateNumbers === 'auto' && /^(?:\d{4}|\d{8})$/.test(text))
      : UNIX_TIME.test(text);
    if (!isCount) return dateText(parseDate(text, dateOrder ?? this.orderFor(text)));
    const guess = Math.abs(Number(text)) < LEAST_MILLISECONDS ? 'seconds' : 'milliseconds';
    const unit = dateNumbers === undefined || dateNumbers === 'auto' ? guess : dateNumbers;
    if (!dateNumbers) this.noteOnce(name, line, `${text} was read as ${unit} since 1970`);
    return dateText(Number(text) * (unit === 'seconds' ? 1000 : 1));
  }

  private noteOnce(name: string, line: number, text: string): void {
    if (!this.notedNames.has(name)) this.sink.note(line, `attribute ${shown(name)}: ${text}`);
    this.notedNames.add(name);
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
