// Cuts UTF-8 text into chunks and numbers them, for ../chunker.ts. A chunk is a run of ASCII letters and digits and
// of bytes from 0x80 up, with any points that stand between digits. For the app preset it also has any + and #, and
// the punctuation that may connect the words of a compound. For the presets lucene and sparse it is all up to a space.
//
//   TEXT     the text, with a zero byte before it and room for zeros after it
//   BOUNDS   u32 start and end of each chunk
//   NUMBERS  i32 number of each chunk, or LONG for one that does not fit a slot
//   slot     12 bytes of key, padded with zeros | i32 number.  An empty slot starts with zeros.

export const CAPACITY: i32 = 1 << 16;
export const TEXT: usize = memory.data(16 + CAPACITY + 48, 16) + 16;
export const BOUNDS: usize = memory.data((CAPACITY + 2) * 4, 16);
export const NUMBERS: usize = memory.data((CAPACITY / 2 + 1) * 4, 16);

const COMPOUNDS: i32 = 1;
const SPACES: i32 = 2;
const LONG: i32 = -1;
const KEY_BYTES: i32 = 12;
const SLOT_BYTES: u32 = 16;
const FIRST_SLOT_BITS: u32 = 8;
const MIX_LOW: u64 = 0x9e3779b97f4a7c15;
const MIX_HIGH: u64 = 0xc2b2ae3d27d4eb4f;

let slots: usize = 0;
let slotBits: u32 = 0;
let used: u32 = 0;
let nextNumber: i32 = 0;
let seed: u64 = 0;
/** 0x20 when ASCII chunks that differ only in letter case are the same chunk, and otherwise 0. */
let caseBit: i8 = 0;
let chunking: i32 = 0;

class Scan {
  /** All ones in each byte from `first` up to `first + count`. */
  @inline static within(bytes: v128, first: i8, count: i8): v128 {
    return i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(first)), i8x16.splat(count));
  }

  @inline static digits(address: usize): v128 {
    return Scan.within(v128.load(address), 0x30, 10);
  }

  @inline static wordBytes(address: usize): v128 {
    const bytes = v128.load(address);
    const letters = Scan.within(v128.or(bytes, i8x16.splat(0x20)), 0x61, 26);
    return v128.or(v128.or(bytes, letters), Scan.digits(address));
  }

  @inline static inCompound(address: usize): u32 {
    const bytes = v128.load(address);
    // & and ', then , - and the point, then _ and `.
    const connectors = v128.or(
      v128.or(Scan.within(bytes, 0x26, 2), Scan.within(bytes, 0x2c, 3)),
      Scan.within(bytes, 0x5f, 2),
    );
    const connecting = v128.and(connectors, v128.and(Scan.wordBytes(address - 1), Scan.wordBytes(address + 1)));
    const symbols = v128.or(i8x16.eq(bytes, i8x16.splat(0x2b)), i8x16.eq(bytes, i8x16.splat(0x23)));
    return i8x16.bitmask(v128.or(Scan.wordBytes(address), v128.or(connecting, symbols)));
  }

  /** A bit for each of 16 bytes that is part of a chunk. */
  @inline static inChunk(address: usize): u32 {
    if (chunking === COMPOUNDS) return Scan.inCompound(address);
    const bytes = v128.load(address);
    if (chunking === SPACES) return i8x16.bitmask(i8x16.gt_u(bytes, i8x16.splat(0x20)));
    const points = v128.and(
      i8x16.eq(bytes, i8x16.splat(0x2e)),
      v128.and(Scan.digits(address - 1), Scan.digits(address + 1)),
    );
    return i8x16.bitmask(v128.or(Scan.wordBytes(address), points));
  }

  /** The slot that has a key, or the empty one where it belongs. */
  @inline static slotOf(low: u64, high: u32): usize {
    const mixed = (low ^ seed) * MIX_LOW;
    let index = <u32>(((mixed ^ (mixed >> 32) ^ high) * MIX_HIGH) >> (64 - slotBits));
    let slot = slots + index * SLOT_BYTES;
    while (((load<u64>(slot) ^ low) | (load<u32>(slot, 8) ^ high)) !== 0 && load<u64>(slot) !== 0) {
      index = (index + 1) & ((1 << slotBits) - 1);
      slot = slots + index * SLOT_BYTES;
    }
    return slot;
  }
}

function resize(bits: u32): void {
  const old = slots;
  const end = old === 0 ? old : old + (SLOT_BYTES << slotBits);
  slotBits = bits;
  slots = heap.alloc(SLOT_BYTES << bits);
  memory.fill(slots, 0, SLOT_BYTES << bits);
  for (let slot = old; slot < end; slot += SLOT_BYTES) {
    if (load<u64>(slot) !== 0) v128.store(Scan.slotOf(load<u64>(slot), load<u32>(slot, 8)), v128.load(slot));
  }
  if (old !== 0) heap.free(old);
}

export function start(randomSeed: u32, ignoresCase: bool, kind: i32): void {
  chunking = kind;
  seed = <u64>randomSeed * MIX_HIGH;
  caseBit = ignoresCase ? 0x20 : 0;
  resize(FIRST_SLOT_BITS);
}

export function takeNumber(): i32 {
  return nextNumber++;
}

function findBounds(length: i32): i32 {
  v128.store(TEXT + length, i8x16.splat(0));
  v128.store(TEXT + length, i8x16.splat(0), 16);
  v128.store(TEXT + length, i8x16.splat(0), 32);
  let count = 0;
  for (let at = 0, previous: u32 = 0; at <= length; at += 32) {
    const inside = Scan.inChunk(TEXT + at) | (Scan.inChunk(TEXT + at + 16) << 16);
    for (let edges = inside ^ ((inside << 1) | previous); edges !== 0; edges &= edges - 1) {
      store<i32>(BOUNDS + count++ * 4, at + ctz(edges));
    }
    previous = inside >> 31;
  }
  return count >> 1;
}

function insert(slot: usize, key: v128): i32 {
  v128.store(slot, i32x4.replace_lane(key, 3, nextNumber));
  if (++used * 8 > (<u32>5) << slotBits) resize(slotBits + 1);
  return nextNumber++;
}

/** Cuts the first `length` bytes of TEXT, fills BOUNDS and NUMBERS, and returns the number of chunks. */
export function cut(length: i32): i32 {
  const count = findBounds(length);
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let i = 0; i < count; i++) {
    const first = load<i32>(BOUNDS + i * 8);
    const size = load<i32>(BOUNDS + i * 8, 4) - first;
    let number = LONG;
    if (size <= KEY_BYTES) {
      const kept = i8x16.lt_s(places, i8x16.splat(<i8>size));
      let key = v128.and(v128.load(TEXT + first), kept);
      // Digits and the point have the case bit set already.
      if (i8x16.bitmask(key) === 0) key = v128.or(key, v128.and(kept, i8x16.splat(caseBit)));
      const slot = Scan.slotOf(i64x2.extract_lane(key, 0), i32x4.extract_lane(key, 2));
      number = load<u64>(slot) !== 0 ? load<i32>(slot, 12) : insert(slot, key);
    }
    store<i32>(NUMBERS + i * 4, number);
  }
  return count;
}
