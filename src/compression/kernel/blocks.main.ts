// Packs and unpacks a slice of values for ../blocks.ts. The values are at VALUES, and their bytes at PACKED.
import { BLOCK_VALUES, MAX_WIDTH, SLICE_BYTES, SLICE_VALUES } from '../slices';
import { pack, widthOf } from './pack';
import { Packed, unpack } from './unpack';

export const VALUES: usize = memory.data(SLICE_VALUES * 4, 16);
export const PACKED: usize = memory.data(SLICE_BYTES + 32, 16);

/** Returns the size. */
export function packAtWidth(count: u32, width: u32): u32 {
  return pack(VALUES, count, width, PACKED);
}

/** Returns the size. */
export function packBlocks(count: u32): u32 {
  let at = PACKED;
  for (let first: u32 = 0; first < count; first += BLOCK_VALUES) {
    const length = min<u32>(BLOCK_VALUES, count - first);
    const width = widthOf(VALUES + first * 4, length);
    store<u8>(at, width);
    at += 1 + pack(VALUES + first * 4, length, width, at + 1);
  }
  return <u32>(at - PACKED);
}

/** Returns how many of the `size` bytes the values took, or -1 if those do not hold them. */
export function unpackBlocks(count: u32, size: u32): i32 {
  let at: u32 = 0;
  for (let first: u32 = 0; first < count; first += BLOCK_VALUES) {
    const length = min<u32>(BLOCK_VALUES, count - first);
    const width = <u32>load<u8>(PACKED + at++);
    if (width > <u32>MAX_WIDTH || at + Packed.bytes(length, width) > size) return -1;
    unpack(PACKED + at, length, width, VALUES + first * 4);
    at += Packed.bytes(length, width);
  }
  return at;
}
