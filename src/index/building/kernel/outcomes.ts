// What is remembered of each chunk: one i32, which ./vocabulary.ts gives its meaning.
//
//   slot   12 bytes of key, padded with zeros | i32 outcome.  An empty slot starts with zeros.
import { KeySet, MIX_HIGH, MIX_LOW, seed } from './keys';

/** The outcome of a chunk that has not been met. */
export const UNKNOWN: i32 = 0;
const KEY_BYTES: u32 = 12;
const SLOT_BYTES: u32 = 16;
const FIRST_SLOT_BITS: u32 = 13;

const longChunks = new KeySet();
let slots: usize = 0;
let slotBits: u32 = 0;
let used: u32 = 0;
/** 0x20 when ASCII chunks that differ only in letter case are the same chunk, and otherwise 0. */
let caseBit: i8 = 0;

export class Outcomes {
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

  /** The address of a chunk's outcome, which is good until the next call. */
  @inline static of(chunk: usize, size: u32): usize {
    if (size > KEY_BYTES) return longOutcome(chunk, size);
    const kept = i8x16.lt_s(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(<i8>size));
    let key = v128.and(v128.load(chunk), kept);
    // Digits and the point have the case bit set already.
    if (i8x16.bitmask(key) === 0) key = v128.or(key, v128.and(kept, i8x16.splat(caseBit)));
    const slot = Outcomes.slotOf(i64x2.extract_lane(key, 0), i32x4.extract_lane(key, 2));
    return (load<u64>(slot) !== 0 ? slot : insert(key)) + KEY_BYTES;
  }
}

function longOutcome(chunk: usize, size: u32): usize {
  const number = longChunks.intern(chunk, size);
  return longChunks.valueAt(number);
}

function insert(key: v128): usize {
  if (++used * 8 > (<u32>5) << slotBits) resize(slotBits + 1);
  const slot = Outcomes.slotOf(i64x2.extract_lane(key, 0), i32x4.extract_lane(key, 2));
  v128.store(slot, key);
  return slot;
}

function resize(bits: u32): void {
  const old = slots;
  const end = old === 0 ? old : old + (SLOT_BYTES << slotBits);
  slotBits = bits;
  slots = heap.alloc(SLOT_BYTES << bits);
  memory.fill(slots, 0, SLOT_BYTES << bits);
  for (let slot = old; slot < end; slot += SLOT_BYTES) {
    if (load<u64>(slot) !== 0) v128.store(Outcomes.slotOf(load<u64>(slot), load<u32>(slot, 8)), v128.load(slot));
  }
  if (old !== 0) heap.free(old);
}

export function startOutcomes(ignoresCase: bool): void {
  caseBit = ignoresCase ? 0x20 : 0;
  resize(FIRST_SLOT_BITS);
}

export function chunkCount(): u32 {
  return used + longChunks.keys.count;
}
