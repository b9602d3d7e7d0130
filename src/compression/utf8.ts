import { platform } from '../platform/current.js';
import type { ByteWriter } from './bytes.js';

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
/** Up to this length, a loop over ASCII beats a call into the runtime; in writing, up to a quarter of it. */
const SHORT_TEXT = 32;
const codesByLength = Array.from({ length: SHORT_TEXT + 1 }, (_, length) => new Array<number>(length).fill(0));

/** Appends a text to `out` and returns its length in bytes. */
export function writeUtf8(out: ByteWriter, text: string): number {
  const bytes = out.reserve(text.length > 0xffff ? platform.utf8Length(text) : text.length * 3);
  let count = 0;
  if (text.length <= SHORT_TEXT / 4) {
    for (; count < text.length && text.charCodeAt(count) < 0x80; count++) {
      bytes[out.length + count] = text.charCodeAt(count);
    }
  }
  if (count < text.length) count = platform.writeUtf8(text, bytes, out.length);
  out.length += count;
  return count;
}

export function utf8Bytes(text: string): Uint8Array {
  const bytes = platform.uninitializedBytes(platform.utf8Length(text));
  encoder.encodeInto(text, bytes);
  return bytes;
}

export function readUtf8(bytes: Uint8Array, start = 0, end: number = bytes.length): string {
  if (end - start <= SHORT_TEXT) {
    const codes = codesByLength[end - start];
    let seen = 0;
    for (let i = 0; i < codes.length; i++) {
      codes[i] = bytes[start + i];
      seen |= codes[i];
    }
    if (seen < 0x80) return String.fromCharCode.apply(null, codes);
  }
  return decoder.decode(end - start === bytes.length ? bytes : bytes.subarray(start, end));
}

/** Orders strings as their UTF-8 bytes are ordered, which `<` does not for characters past U+FFFF. */
export function compareUtf8(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    if (a.charCodeAt(i) === b.charCodeAt(i)) continue;
    // The unit before may be half of a pair in one string, and stand alone in the other.
    const before = (a.codePointAt(i - 1) ?? 0) - (b.codePointAt(i - 1) ?? 0);
    return before || (a.codePointAt(i) ?? 0) - (b.codePointAt(i) ?? 0);
  }
  return a.length - b.length;
}
