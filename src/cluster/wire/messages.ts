// A message is a JSON object with a version. JSON has no types that run code or refer to each other, and what it
// takes to parse is bounded by its size.
import { randomUUID } from 'node:crypto';
import { AiredaleError } from '../../common/errors.js';
import { isRecord } from '../../common/options.js';
import { ByteWriter } from '../../compression/bytes.js';
import { decodeDocument, encodeDocument } from '../../index/documents/document-codec.js';
import { integer, refuse } from './shapes.js';

const VERSION = 2;
const PAGE_CHARACTERS = 1 << 18;
const OPENING_BRACE = 0x7b;
const versionShape = integer(1);

export const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export function checkSize(bytes: number, limit: number): void {
  if (bytes > limit) throw new AiredaleError('LIMIT_EXCEEDED', `the message is larger than ${limit >> 20} MiB`);
}

/** An attribute may be infinite. `JSON.stringify` would write null, but `JSON.parse` reads 1e999 as infinity. */
export function toJson(value: object): string {
  const plain = JSON.stringify(value);
  if (!plain.includes('null')) return plain;
  const mark = randomUUID();
  return JSON.stringify(value, (_, item) => (item === Infinity || item === -Infinity ? `${mark}${item}` : item))
    .replaceAll(`"${mark}Infinity"`, '1e999')
    .replaceAll(`"${mark}-Infinity"`, '-1e999');
}

export function encodeMessage(message: object, limit: number): Uint8Array {
  let json: string;
  try {
    json = toJson({ version: VERSION, ...message });
  } catch (error) {
    // Longer than any string can be.
    if (error instanceof RangeError) checkSize(Infinity, limit);
    throw error;
  }
  const bytes = Buffer.from(json);
  checkSize(bytes.length, limit);
  return bytes;
}

/** Whether a message is one that `encodeMessage` made, and that goes on with `json` after its version. */
export function beginsWith(message: Uint8Array, json: string): boolean {
  const start = `{"version":${VERSION},${json}`;
  return bufferOf(message).toString('latin1', 0, start.length) === start;
}

function parsed(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(bufferOf(bytes).toString());
  } catch {
    return undefined;
  }
}

export function decodeMessage(bytes: Uint8Array, limit: number): Record<string, unknown> {
  checkSize(bytes.length, limit);
  const message = parsed(bytes);
  if (!isRecord(message)) refuse('it', 'a JSON object');
  if (versionShape(message.version, 'version') > VERSION) {
    throw new AiredaleError('NEWER_FORMAT', `a message of version ${message.version} needs a newer airedale`);
  }
  return message;
}

/** A document in its stored form, as text: its JSON, or base 64 if it holds values that JSON would change. */
export function packDocument(document: object): string {
  const out = new ByteWriter();
  encodeDocument(out, document);
  return bufferOf(out.view()).toString(out.bytes[0] === OPENING_BRACE ? 'utf8' : 'base64');
}

export const unpackDocument = (packed: string): Record<string, unknown> =>
  packed.charCodeAt(0) === OPENING_BRACE ? JSON.parse(packed) : decodeDocument(Buffer.from(packed, 'base64'));

/** Takes the next documents, packed, until there are enough for one message. It leaves the iterator open. */
export function packPage(documents: Iterator<object>): string[] {
  const page: string[] = [];
  for (let size = 0; size < PAGE_CHARACTERS; size += page[page.length - 1].length) {
    const { done, value } = documents.next();
    if (done) break;
    page.push(packDocument(value));
  }
  return page;
}
