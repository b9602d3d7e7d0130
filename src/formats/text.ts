import { createReadStream, readFileSync } from 'node:fs';
import { AiredaleError, fileError, messageOf, systemCode } from '../common/errors.js';
import { printable } from '../common/escape.js';
import { invalidOption, shown } from '../common/options.js';
import { lazyRequire } from '../platform/node/package.js';
import { Decoder } from './decoder.js';
import { startsWith } from './encoding.js';
import { MAX_RECORD_LENGTH, tooLong } from './limits.js';

/** A path, `'-'` for standard input, or the bytes themselves. */
export type TextSource = string | Uint8Array | AsyncIterable<Uint8Array>;

export interface TextOptions {
  /** Needed only for encodings other than UTF-8, UTF-16, UTF-32 and windows-1252. */
  encoding?: string;
  /** What messages call the source. */
  name?: string;
  /** @internal Told of a guess that the user should know about. By default it becomes a process warning. */
  onNote?: (note: string) => void;
  /** @internal Told the size of each chunk read, before decompression. */
  onBytes?: (count: number) => void;
}

export interface Line {
  text: string;
  /** Counted from 1. */
  number: number;
}

/** Small enough that the work on one chunk holds the event loop for milliseconds only. */
const CHUNK_BYTES = 1 << 16;
const HEAD_BYTES = 4096;
const MAX_SYNC_BYTES = 256 * 2 ** 20;
const GZIP_MAGIC = [0x1f, 0x8b];

const zlib = lazyRequire<typeof import('node:zlib')>('node:zlib');
const stream = lazyRequire<typeof import('node:stream')>('node:stream');

const warn = (note: string): void => process.emitWarning(printable(note), 'AiredaleWarning');

export function sourceName(source: TextSource, options: TextOptions = {}): string {
  if (options.name !== undefined) return options.name;
  if (typeof source === 'string') return source === '-' ? 'standard input' : source;
  const path = (source as { path?: unknown } | null)?.path;
  return typeof path === 'string' ? path : 'input';
}

function readError(error: unknown, file: string): AiredaleError {
  const code = String(systemCode(error));
  if (code === 'EISDIR') return new AiredaleError('INVALID_INPUT', 'this is a folder, not a file', { file });
  if (code === 'ERR_BUFFER_TOO_LARGE') {
    return new AiredaleError('LIMIT_EXCEEDED', `it unpacks to more than the limit of ${MAX_SYNC_BYTES} bytes`, {
      file,
    });
  }
  if (!code.startsWith('Z_')) return fileError(error, file);
  const reason = `the gzip data is damaged or cut short (${messageOf(error)})`;
  return new AiredaleError('INVALID_INPUT', reason, { file, cause: error });
}

function open(source: TextSource): AsyncIterable<unknown> | Iterable<unknown> {
  if (source === '-') return process.stdin;
  if (typeof source === 'string') return createReadStream(source, { highWaterMark: CHUNK_BYTES });
  if (source instanceof Uint8Array) return [source];
  if (typeof source?.[Symbol.asyncIterator] === 'function') return source;
  throw invalidOption(`expected a path, bytes or a stream of bytes, not ${shown(source)}`);
}

async function* rawChunks(source: TextSource, { onBytes }: TextOptions): AsyncGenerator<Uint8Array> {
  for await (const item of open(source)) {
    const bytes = typeof item === 'string' ? Buffer.from(item) : item;
    if (!(bytes instanceof Uint8Array)) throw invalidOption(`expected a stream of bytes, but it gave ${shown(item)}`);
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      if (at > 0) await new Promise(setImmediate);
      const chunk = bytes.subarray(at, at + CHUNK_BYTES);
      onBytes?.(chunk.length);
      yield chunk;
    }
  }
}

/** The same bytes, with the first chunks joined until `isEnough` or the end. */
async function* withHead(
  chunks: AsyncIterable<Uint8Array>,
  isEnough: (head: Uint8Array) => boolean,
): AsyncGenerator<Uint8Array> {
  let head: Uint8Array | undefined = new Uint8Array(0);
  for await (const chunk of chunks) {
    if (head === undefined) yield chunk;
    else {
      head = Buffer.concat([head, chunk]);
      if (!isEnough(head)) continue;
      yield head;
      head = undefined;
    }
  }
  if (head?.length) yield head;
}

async function* gunzip(head: Uint8Array, rest: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  async function* packed(): AsyncGenerator<Uint8Array> {
    yield head;
    // Copied, because the stream reads ahead and a source may use its buffer again.
    for await (const chunk of rest) yield Buffer.from(chunk);
  }
  // A failure on either side destroys the unpacking stream, and so is thrown by reading it.
  yield* stream().pipeline(packed(), zlib().createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
}

/** The bytes of a source, unpacked if they are gzipped. */
export async function* readBytes(source: TextSource, options: TextOptions = {}): AsyncGenerator<Uint8Array> {
  const chunks = withHead(rawChunks(source, options), (head) => head.length >= GZIP_MAGIC.length);
  try {
    const { done, value: head } = await chunks.next();
    if (done) return;
    if (startsWith(head, GZIP_MAGIC)) yield* gunzip(head, chunks);
    else {
      yield head;
      yield* chunks;
    }
  } catch (error) {
    throw readError(error, sourceName(source, options));
  } finally {
    // Not awaited: a read ahead may be waiting on a pipe.
    chunks.return(undefined).catch(() => {});
  }
}

/** A whole line will do, so that a command can answer a pipe line by line. */
const showsEncoding = (head: Uint8Array): boolean =>
  head.length >= HEAD_BYTES || (head.at(-1) === 10 && !head.includes(0) && head.length > 3 && head[0] < 0xfe);

/** The text of a source in chunks, none empty, without byte-order marks and with `\n` for every line end. */
export async function* readText(source: TextSource, options: TextOptions = {}): AsyncGenerator<string> {
  let decoder: Decoder | undefined;
  for await (const chunk of withHead(readBytes(source, options), showsEncoding)) {
    decoder ??= new Decoder(chunk, sourceName(source, options), options.encoding, options.onNote ?? warn);
    const text = decoder.write(chunk);
    if (text) yield text;
  }
  const text = decoder?.end();
  if (text) yield text;
}

/** Cuts chunks of text into numbered lines. */
export class LineSplitter {
  private rest = '';

  constructor(
    private readonly file: string,
    private number = 1,
  ) {}

  write(chunk: string): Line[] {
    const lines: Line[] = [];
    for (let start = 0; ; ) {
      const end = chunk.indexOf('\n', start);
      const text = this.rest + chunk.slice(start, end < 0 ? chunk.length : end);
      if (text.length > MAX_RECORD_LENGTH) throw tooLong('the line', { file: this.file, line: this.number });
      this.rest = end < 0 ? text : '';
      if (end < 0) return lines;
      lines.push({ text, number: this.number++ });
      start = end + 1;
    }
  }

  end(): Line[] {
    return this.rest ? this.write('\n') : [];
  }
}

/** The lines of a source, blank ones too, in batches that are never empty. */
export async function* readLines(source: TextSource, options: TextOptions = {}): AsyncGenerator<Line[]> {
  const splitter = new LineSplitter(sourceName(source, options));
  for await (const chunk of readText(source, options)) {
    const lines = splitter.write(chunk);
    if (lines.length > 0) yield lines;
  }
  const last = splitter.end();
  if (last.length > 0) yield last;
}

/** All the text of a small file, as `readText` gives it. */
export function readTextSync(source: string | Uint8Array, options: TextOptions = {}): string {
  const file = sourceName(source, options);
  let bytes: Uint8Array;
  try {
    bytes = typeof source === 'string' ? readFileSync(source === '-' ? 0 : source) : source;
    if (startsWith(bytes, GZIP_MAGIC)) bytes = zlib().gunzipSync(bytes, { maxOutputLength: MAX_SYNC_BYTES });
  } catch (error) {
    throw readError(error, file);
  }
  if (bytes.length > MAX_SYNC_BYTES) {
    throw new AiredaleError('LIMIT_EXCEEDED', `it is larger than the limit of ${MAX_SYNC_BYTES} bytes`, { file });
  }
  const decoder = new Decoder(bytes, file, options.encoding, options.onNote ?? warn);
  return decoder.write(bytes) + decoder.end();
}

/** All the lines of a small file, as `readLines` gives them. */
export function readLinesSync(source: string | Uint8Array, options: TextOptions = {}): Line[] {
  const splitter = new LineSplitter(sourceName(source, options));
  return splitter.write(readTextSync(source, options)).concat(splitter.end());
}
