import { isUtf8 } from 'node:buffer';
import { invalidOption, shown } from '../common/options.js';
import { lazyRequire } from '../platform/node/package.js';

export const iconv = lazyRequire<typeof import('iconv-lite')>('iconv-lite');

const BYTE_ORDER_MARKS: readonly (readonly [string, readonly number[]])[] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];
const SNIFFED_BYTES = 4096;

export const startsWith = (bytes: Uint8Array, prefix: readonly number[]): boolean =>
  prefix.every((byte, i) => bytes[i] === byte);

/** The usual spelling of an encoding's name. Refuses one that cannot be decoded. */
export function encodingName(name: unknown): string {
  const lower = typeof name === 'string' ? name.trim().toLowerCase() : '';
  const unicode = /^utf[-_]?(8|16|32)[-_]?(le|be|sig)?$/.exec(lower);
  if (unicode) return unicode[1] === '8' ? 'utf-8' : `utf-${unicode[1]}${unicode[2]?.replace('sig', '') ?? ''}`;
  if (/^(?:ansi|cp-?1252|windows-?1252)$/.test(lower)) return 'windows-1252';
  if (/^(?:base64|hex|_.*|)$/.test(lower) || !iconv().encodingExists(lower)) {
    throw invalidOption(`unknown encoding ${shown(name)}; examples are utf-8, utf-16le, windows-1251 and shift_jis`);
  }
  return lower;
}

/** The length of the well-formed UTF-8 sequence at a byte above 127, or 0 if there is none. */
export function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (!(bytes[at + 1] >= low && bytes[at + 1] <= high)) return 0;
  for (let i = 2; i < length; i++) if ((bytes[at + i] & 0xc0) !== 0x80) return 0;
  return length;
}

/** Where the bytes end, less a UTF-8 sequence that may go on in the next chunk. */
export function completeLength(bytes: Uint8Array): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** Counts the well-formed multi-byte UTF-8 sequences, and the bytes above 127 that belong to none. */
export function countUtf8(bytes: Uint8Array): { sequences: number; strays: number } {
  let sequences = 0;
  let strays = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] < 0x80) continue;
    const length = sequenceLength(bytes, at);
    if (length === 0) strays++;
    else {
      sequences++;
      at += length - 1;
    }
  }
  return { sequences, strays };
}

/** UTF-16 and UTF-32 show in their zero bytes: beside most characters or, in other scripts, beside line ends. */
function wideEncoding(head: Uint8Array): string | undefined {
  const bytes = head.subarray(0, SNIFFED_BYTES);
  if (!bytes.includes(0)) return undefined;
  const zeros = [0, 0, 0, 0];
  const lineEnds = [0, 0];
  let lineEndBytes = 0;
  bytes.forEach((byte, at) => {
    if (byte === 0) zeros[at & 3]++;
    if (byte !== 10 && byte !== 13) return;
    lineEndBytes++;
    if (bytes[at ^ 1] === 0) lineEnds[at & 1]++;
  });
  const most = bytes.length / 5;
  if (zeros[2] > most && zeros[3] > most && zeros[0] < most) return 'utf-32le';
  if (zeros[0] > most && zeros[1] > most && zeros[3] < most) return 'utf-32be';
  const even = zeros[0] + zeros[2];
  const odd = zeros[1] + zeros[3];
  if (odd > 3 * even && odd > bytes.length / 8) return 'utf-16le';
  if (even > 3 * odd && even > bytes.length / 8) return 'utf-16be';
  const isNarrowText = even + odd < 2 && isUtf8(bytes.subarray(0, completeLength(bytes)));
  if (isNarrowText || lineEnds[0] + lineEnds[1] <= lineEndBytes / 3) return undefined;
  return lineEnds[0] > lineEnds[1] ? 'utf-16le' : 'utf-16be';
}

/**
 * The encoding of a file that begins with `head`, under a name that iconv-lite knows. A byte-order mark or the zero
 * bytes of UTF-16 outrank `declared`, and a declared UTF-8 or UTF-16 is checked, since editors save a file anew
 * without touching its declaration. Bytes that are mostly not UTF-8 are windows-1252.
 */
export function detectEncoding(head: Uint8Array, declared?: string): { encoding: string; bomLength: number } {
  for (const [encoding, mark] of BYTE_ORDER_MARKS) {
    if (startsWith(head, mark)) return { encoding, bomLength: mark.length };
  }
  const name = declared === undefined ? 'utf-8' : encodingName(declared);
  const encoding = wideEncoding(head) ?? (/^utf-(?:8|16|32)$/.test(name) ? undefined : name);
  if (encoding) return { encoding, bomLength: 0 };
  const complete = head.subarray(0, completeLength(head));
  if (isUtf8(complete)) return { encoding: 'utf-8', bomLength: 0 };
  const { sequences, strays } = countUtf8(complete);
  return { encoding: strays > sequences ? 'windows-1252' : 'utf-8', bomLength: 0 };
}
