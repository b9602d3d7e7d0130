// A results page wants a long document's title, and seldom its text. So under the app preset long texts are stored after
// the rest of their document, and a hit decodes them only when they are read:
//
//   u8 1 | u32 the head's size | { document, apart }, encoded as any document is | for each text, u32 size and UTF-8
//
// `document` has '' in place of each text, and `apart` lists their keys.

import { ByteReader, type ByteWriter, setUint32 } from '../../compression/bytes.js';
import { readUtf8, writeUtf8 } from '../../compression/utf8.js';
import { decodeDocument, encodeDocument, LONE_SURROGATE } from './document-codec.js';

type Document = Record<string, unknown>;

export const PARTED = 1;
const HEADER_BYTES = 5;
/** In characters. A shorter text is decoded in about the time that it takes to put that off. */
export const LONG_TEXT = 4096;

const isLongText = (value: unknown): value is string =>
  typeof value === 'string' && value.length >= LONG_TEXT && !LONE_SURROGATE.test(value);

/** Whether `encodeParted` has anything to part. */
export function hasLongText(document: object): boolean {
  for (const key in document)
    if (isLongText((document as Document)[key]) && Object.hasOwn(document, key)) return !('toJSON' in document);
  return false;
}

export function encodeParted(out: ByteWriter, whole: object): void {
  const entries = Object.entries(whole);
  const texts = new Map(entries.filter(([, value]) => isLongText(value)));
  const document = Object.fromEntries(entries.map(([key, value]) => [key, texts.has(key) ? '' : value]));
  const sized = (write: () => unknown): void => {
    out.uint32(0);
    const start = out.length;
    write();
    setUint32(out.bytes, start - 4, out.length - start);
  };
  out.byte(PARTED);
  sized(() => encodeDocument(out, { document, apart: [...texts.keys()] }));
  for (const text of texts.values()) sized(() => writeUtf8(out, text));
}

/** How many of an encoded document's bytes come before its texts; 0 if it is not parted. */
export function headSizeOf(bytes: Uint8Array): number {
  return bytes[0] === PARTED ? HEADER_BYTES + new ByteReader(bytes.subarray(1)).uint32() : 0;
}

function decodeTexts(bytes: Uint8Array): string[] {
  const texts: string[] = [];
  for (const reader = new ByteReader(bytes); reader.at < bytes.length; ) {
    const size = reader.uint32();
    texts.push(readUtf8(bytes, reader.at, reader.at + size));
    reader.at += size;
  }
  return texts;
}

const plainProperty = (value: unknown): PropertyDescriptor => ({
  value,
  writable: true,
  enumerable: true,
  configurable: true,
});

/** A parted document whose texts are accessors, which become plain properties at their first use. */
export function decodeLazily(head: Uint8Array, readTexts: () => Uint8Array): Document {
  const { document, apart } = decodeDocument(head.subarray(HEADER_BYTES)) as { document: Document; apart: string[] };
  let texts: string[] | undefined;
  for (const [i, key] of apart.entries()) {
    Object.defineProperty(document, key, {
      get(): string {
        texts ??= decodeTexts(readTexts());
        // This fails without harm on a document that has been frozen.
        Reflect.defineProperty(document, key, plainProperty(texts[i]));
        return texts[i];
      },
      set(this: Document, value: unknown): void {
        Object.defineProperty(this, key, plainProperty(value));
      },
    });
  }
  return document;
}

/** An encoded document, parted or not, as plain data. */
export function decodeStored(bytes: Uint8Array): Document {
  const size = headSizeOf(bytes);
  return size === 0 ? decodeDocument(bytes) : { ...decodeLazily(bytes.subarray(0, size), () => bytes.subarray(size)) };
}
