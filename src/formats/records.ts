import { AiredaleError, type ErrorCode } from '../common/errors.js';
import type { IndexShape, ReadOptions } from './read-options.js';

export interface GoodRecord {
  file: string;
  line: number;
  id: string;
  /** The property that holds the id, so that it is not indexed as text. */
  idKey?: string;
  document: Record<string, unknown>;
  /** The property that holds a TREC document's text outside its field tags. */
  restKey?: string;
}

export interface BadRecord {
  file: string;
  line: number;
  error: AiredaleError;
}

export interface NamelessRecord extends Omit<GoodRecord, 'id' | 'idKey'> {
  /** What to report, should the file's other records have ids. */
  lack: () => string;
}

export type DocumentRecord = GoodRecord | BadRecord;
export type ParsedRecord = DocumentRecord | NamelessRecord;

/** Takes the text of one file in chunks cut anywhere, and puts its records in a sink. */
export interface RecordParser {
  write(chunk: string): void;
  end(): void;
}

/** Where a parser finds its settings and leaves its results. A parser throws only when it cannot go on. */
export class RecordSink {
  records: ParsedRecord[] = [];
  /** Why the file may be data of another kind, rather than damaged documents. */
  otherData?: string;
  /** Set for records whose ids are among their properties, unlike those of pages. */
  hasNamedRecords = false;
  /** Set for CSV, TSV and a JSON list. JSON Lines may be a log, in which a record is meant to replace another. */
  isTable = false;
  /** Set once bytes that are not UTF-8 were read as windows-1252. */
  isEncodingGuessed = false;
  /** Set for a table with semicolons, where `1.234` may well have a thousands separator. */
  mayUseDecimalComma = false;

  constructor(
    readonly file: string,
    readonly options: ReadOptions,
    readonly shape: IndexShape,
    private readonly onNote: (note: string) => void,
    /** The id of a file that is one document. */
    readonly pathId?: string,
  ) {}

  add(line: number, id: string, idKey: string | undefined, document: Record<string, unknown>, restKey?: string): void {
    this.records.push({ file: this.file, line, id, idKey, document, restKey });
  }

  addNameless(line: number, document: Record<string, unknown>, lack: () => string): void {
    this.records.push({ file: this.file, line, document, lack });
  }

  error(line: number | undefined, reason: string, code: ErrorCode = 'INVALID_INPUT'): AiredaleError {
    return new AiredaleError(code, reason, { file: this.file, line });
  }

  reject(line: number, reason: string, code?: ErrorCode): void {
    this.records.push({ file: this.file, line, error: this.error(line, reason, code) });
  }

  note(line: number, text: string): void {
    this.onNote(`${this.file}, line ${line}: ${text}`);
  }

  /** The names of the index's fields and attributes, by their lower case. */
  declaredNames(): Map<string, string> {
    const names = [...(this.shape.fields ?? []), ...Object.keys(this.shape.attributes)];
    return new Map(names.map((name) => [name.toLowerCase(), name]));
  }
}

export const NAME_THE_ID = 'name the one that holds the id with the option id (--id)';

/** Assigns a property whatever its name. */
export function setProperty(target: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** A copy of a slice. V8 keeps a whole chunk alive for the sake of one slice, and ids are kept for long. */
export const detached = (slice: string): string => ` ${slice}`.slice(1);

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}
