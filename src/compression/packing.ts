// Bit-packing: each value takes `width` bits, lowest bit first, one after the other. Any value can be read without
// the others, and eight values take exactly `width` bytes, which lets SIMD decode them with one shuffle per four.

/** The widest value that fits in 32 bits together with the seven bits of a byte it may share. */
const NARROW = 24;

export const bitWidth = (value: number): number => 32 - Math.clz32(value);
export const packedBytes = (count: number, width: number): number => Math.ceil((count * width) / 8);

/** The value of `width` bits that starts `bit` (0 to 7) bits into `bytes[at]`. */
export function bitsAt(bytes: Uint8Array, at: number, bit: number, width: number): number {
  if (width === 0) return 0;
  let value = bytes[at] >> bit;
  for (let have = 8 - bit, next = at + 1; have < width; have += 8) value |= bytes[next++] << have;
  return (value << (32 - width)) >>> (32 - width);
}

/** Decodes `count` values into `out[start..]`, and returns the offset of the byte after them. */
export function unpack(
  bytes: Uint8Array,
  offset: number,
  count: number,
  width: number,
  out: Uint32Array,
  start: number,
): number {
  if (width > NARROW) {
    for (let i = 0; i < count; i++) {
      out[start + i] = bitsAt(bytes, offset + Math.floor((i * width) / 8), (i * width) & 7, width);
    }
    return offset + packedBytes(count, width);
  }
  const mask = (1 << width) - 1;
  let at = offset;
  let pending = 0;
  let have = 0;
  for (let i = start, end = start + count; i < end; i++) {
    for (; have < width; have += 8) pending |= bytes[at++] << have;
    out[i] = pending & mask;
    pending >>>= width;
    have -= width;
  }
  return at;
}
