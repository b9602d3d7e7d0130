// The packed codec's constants, with the types that the kernels compute in.
import * as packed from '../packed-format';

export const BLOCK_POSTINGS: i32 = packed.BLOCK_POSTINGS;
export const DOC_WIDTH_BITS: u32 = packed.DOC_WIDTH_BITS;
export const BITSET: u32 = packed.BITSET;
export const WIDE_FREQUENCIES: u32 = packed.WIDE_FREQUENCIES;
export const MAX_BLOCK_HEAD: u32 = packed.MAX_BLOCK_HEAD;
export const REMAINDER: u32 = packed.REMAINDER;
export const CHUNK_POSITIONS: u32 = packed.CHUNK_POSITIONS;
export const SKIP_BYTES: u32 = packed.SKIP_BYTES;
export const MAX_CHUNK_BYTES: u32 = 1 + CHUNK_POSITIONS * 4;
export const END: i32 = 0x7fffffff;
/** How far past their data decoders may read and write. */
export const SLACK: u32 = 48;

/** The address after the varint that `readVarint` last read. */
export let afterVarint: usize = 0;

export function readVarint(at: usize): u32 {
  let value: u32 = 0;
  for (let shift: u32 = 0; shift < 35; shift += 7) {
    const byte = <u32>load<u8>(at++);
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) break;
  }
  afterVarint = at;
  return value;
}

/** Like `readVarint`, for a number that may pass 32 bits. */
export function readLongVarint(at: usize): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0; shift < 56; shift += 7) {
    const byte = <u64>load<u8>(at++);
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) break;
  }
  afterVarint = at;
  return value;
}

/** Writes the documents of a bitset block, whose bit 0 stands for `first`. */
export function listBitset(bitset: usize, first: i32, target: usize): void {
  for (const end = target + BLOCK_POSTINGS * 4; target < end; bitset += 8, first += 64) {
    for (let word = load<u64>(bitset); word !== 0 && target < end; word &= word - 1, target += 4) {
      store<i32>(target, first + <i32>ctz(word));
    }
  }
}
