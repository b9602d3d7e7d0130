/** What went wrong, in a form a program can test. Codes never change their meaning. */
export type ErrorCode =
  /** An option, flag or argument is unknown or has a wrong value. */
  | 'INVALID_OPTION'
  /** A document passed to `add` cannot be indexed. */
  | 'INVALID_DOCUMENT'
  /** A file the user brought is malformed or ambiguous. */
  | 'INVALID_INPUT'
  | 'QUERY_SYNTAX'
  | 'LIMIT_EXCEEDED'
  | 'NOT_FOUND'
  /** A file that Airedale stored is damaged, truncated or missing. */
  | 'CORRUPT'
  /** A stored file was written by a newer release. */
  | 'NEWER_FORMAT'
  /** Options conflict with those kept in an index, or shards with each other. */
  | 'CONFLICT'
  /** The call needs something that the index or the format lacks, such as positions. */
  | 'UNSUPPORTED'
  | 'MISSING_DEPENDENCY'
  | 'END_OF_DATA'
  | 'LOCKED'
  | 'CLOSED'
  | 'TIMEOUT'
  | 'SHARD_UNAVAILABLE'
  | 'IO';

export interface ErrorPlace {
  readonly file?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** Counted from 1. */
  readonly column?: number;
  readonly cause?: unknown;
}

/** Every error that Airedale raises. The message begins with the file and line, where there are any. */
export class AiredaleError extends Error {
  override readonly name = 'AiredaleError';
  readonly code: ErrorCode;
  /** The message without its place. */
  readonly reason: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;

  /** `reason` is the message without its place. */
  constructor(code: ErrorCode, reason: string, { file, line, column, cause }: ErrorPlace = {}) {
    const place = [file, line && `line ${line}`, column && `column ${column}`].filter(Boolean).join(', ');
    super(place ? `${place}: ${reason}` : reason, cause === undefined ? undefined : { cause });
    this.code = code;
    this.reason = reason;
    if (file !== undefined) this.file = file;
    if (line !== undefined) this.line = line;
    if (column !== undefined) this.column = column;
  }

  /**
   * `instanceof` also knows the errors of another copy of the package, as a bundle or a test runner may load.
   * @internal
   */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore-start lint/complexity/noThisInStatic: a subclass must match its own instances only.
    if (Function.prototype[Symbol.hasInstance].call(this, value)) return true;
    if (this !== AiredaleError || Object.prototype.toString.call(value) !== '[object Error]') return false;
    // biome-ignore-end lint/complexity/noThisInStatic: as above.
    return (value as Error).name === 'AiredaleError' && 'reason' in (value as Error);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The `code` of an error from the operating system, such as `ENOENT`. */
export const systemCode = (error: unknown): string | undefined => (error as { code?: string } | undefined)?.code;

/** Gives a failed file operation a type and the file's name. Typed errors pass through. */
export function fileError(error: unknown, file: string): AiredaleError {
  if (error instanceof AiredaleError) return error;
  if (systemCode(error) === 'ENOENT') return new AiredaleError('NOT_FOUND', 'no such file', { file, cause: error });
  return new AiredaleError('IO', messageOf(error), { file, cause: error });
}

export const corrupt = (file: string, reason: string): AiredaleError => new AiredaleError('CORRUPT', reason, { file });

/** An error as plain data, to cross a thread or the network. */
export interface ErrorRecord extends Omit<ErrorPlace, 'cause'> {
  readonly code: ErrorCode;
  readonly reason: string;
}

export function toRecord(error: unknown): ErrorRecord {
  if (!(error instanceof AiredaleError)) return { code: 'IO', reason: messageOf(error) };
  return { code: error.code, reason: error.reason, file: error.file, line: error.line, column: error.column };
}

export const fromRecord = (record: ErrorRecord): AiredaleError => new AiredaleError(record.code, record.reason, record);
