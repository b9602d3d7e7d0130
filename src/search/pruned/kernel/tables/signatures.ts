// A key's signature is the set of its characters, hashed to 32 bits. An edit takes at most one from the set and adds at
// most one, so SIMD can rule out nearly every key of a table without reading it. That beats a walk unless the table is large.
//
//   a u32 signature for each key, padded to 16 keys | a u8 for each: its characters, up to 255
import { Context } from '../context';
import { Cursor, next, Table } from './cursor';

const LAST_LENGTH: i32 = 255;

/** The signature in the low half, and the number of characters in the high. A zero byte ends the word. */
function describe(text: usize, bytes: i32): u64 {
  let signature: u32 = 0;
  let length = 0;
  for (let at = 0, character: u32 = 0; at < bytes && load<u8>(text + at) !== 0; at++) {
    character += load<u8>(text + at);
    if (at + 1 < bytes && (load<u8>(text + at + 1) & 0xc0) === 0x80) continue;
    signature |= 1 << (character & 31);
    character = 0;
    length++;
  }
  return ((<u64>min(length, LAST_LENGTH)) << 32) | signature;
}

export function signatureBytes(keys: i32): i32 {
  return ((keys + 15) & ~15) * 5;
}

/** Writes those of the keys from `first`, which starts a block, up to `end`. */
export function writeSignatures(table: Table, signatures: usize, first: i32, end: i32): void {
  const lengths = signatures + ((table.count + 15) & ~15) * 4;
  Cursor.table = table;
  for (Cursor.rank = first - 1; Cursor.rank + 1 < end && next(); ) {
    const both = describe(Cursor.key, Cursor.length);
    store<u32>(signatures + Cursor.rank * 4, <u32>both);
    store<u8>(lengths + Cursor.rank, <u32>(both >> 32));
  }
}

/** Goes through the keys that may be within one or two edits of a word. */
export class Likely {
  private static signatures: usize = 0;
  private static count: i32 = 0;
  private static signature: u32 = 0;
  private static length: i32 = 0;
  private static distance: i32 = 0;
  /** The first of the 16 keys in hand, and those of them that are still to come. */
  private static first: i32 = 0;
  private static pending: i32 = 0;

  static begin(signatures: usize, count: i32, word: usize, bytes: i32, distance: i32): void {
    const both = describe(word, bytes);
    Likely.signatures = signatures;
    Likely.count = count;
    Likely.signature = <u32>both;
    Likely.length = <i32>(both >> 32);
    Likely.distance = distance;
    Likely.first = -16;
    Likely.pending = 0;
    Context.spend(count >> 6);
  }

  /** All ones in a lane whose set lacks at most so many of the word's characters, and has at most so many others. */
  @inline private static areClose(sets: v128, word: v128, second: v128, minusOne: v128): v128 {
    let extra = v128.andnot(sets, word);
    let missing = v128.andnot(word, sets);
    extra = v128.and(extra, i32x4.add(extra, second));
    missing = v128.and(missing, i32x4.add(missing, second));
    const left = v128.or(v128.and(extra, i32x4.add(extra, minusOne)), v128.and(missing, i32x4.add(missing, minusOne)));
    return i32x4.eq(left, i32x4.splat(0));
  }

  private static findPending(): void {
    const count = Likely.count;
    const signatures = Likely.signatures;
    const lengths = signatures + ((count + 15) & ~15) * 4;
    const word = i32x4.splat(Likely.signature);
    // x & (x - 1) clears the lowest bit, and x & (x + 0) none.
    const second = i32x4.splat(1 - Likely.distance);
    const minusOne = i32x4.splat(-min(1, Likely.distance));
    const shortest = i8x16.splat(<i8>(Likely.length - Likely.distance));
    const spread = i8x16.splat(<i8>(2 * Likely.distance));
    let first = Likely.first + 16;
    let pending = 0;
    for (; first < count; first += 16) {
      const at = signatures + first * 4;
      const low = i16x8.narrow_i32x4_s(
        Likely.areClose(v128.load(at), word, second, minusOne),
        Likely.areClose(v128.load(at, 16), word, second, minusOne),
      );
      const high = i16x8.narrow_i32x4_s(
        Likely.areClose(v128.load(at, 32), word, second, minusOne),
        Likely.areClose(v128.load(at, 48), word, second, minusOne),
      );
      const fit = i8x16.le_u(i8x16.sub(v128.load(lengths + first), shortest), spread);
      pending = i8x16.bitmask(v128.and(i8x16.narrow_i16x8_s(low, high), fit));
      if (pending !== 0) break;
    }
    Likely.first = first;
    Likely.pending = pending;
  }

  /** The next one's rank. After the last, it is the number of keys or more. */
  static next(): i32 {
    if (Likely.pending === 0) Likely.findPending();
    const rank = Likely.first + ctz(Likely.pending);
    Likely.pending &= Likely.pending - 1;
    return rank;
  }
}
