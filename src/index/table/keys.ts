// What the writers and readers of sorted tables share.

/** Orders two byte ranges: negative, zero or positive. */
export function compareBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  const length = Math.min(aEnd - aStart, bEnd - bStart);
  for (let i = 0; i < length; i++) {
    const difference = a[aStart + i] - b[bStart + i];
    if (difference !== 0) return difference;
  }
  return aEnd - aStart - (bEnd - bStart);
}

/** `count` bytes of a key from `start`, as a big-endian number, with zeros past its end. */
export function keyDigits(bytes: Uint8Array, start: number, end: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) value = (value << 8) | (at < end ? bytes[at] : 0);
  return value >>> 0;
}

/** The work of one entry of a table, in the pacer's units. */
export const ENTRY_WORK = 20;
