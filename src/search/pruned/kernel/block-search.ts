import { END, SKIP_BYTES } from '../../../index/postings/kernel/format';

/** Fills `docs` from `start` to `end` with END, so that a block can be searched as if it were full. */
export function padDocs(docs: usize, start: i32, end: i32): void {
  const padding = i32x4.splat(END);
  for (let i = start; i < end; i += 4) v128.store(docs + i * 4, padding);
}

/** Look-ups in a block, with no branch that depends on where the document is. */
export class Search {
  /** Narrows 128 documents to 32 and then to 8, which two vector comparisons cover. */
  @inline static inDocs(docs: usize, doc: i32): i32 {
    let index =
      (i32(load<i32>(docs, 124) < doc) + i32(load<i32>(docs, 252) < doc) + i32(load<i32>(docs, 380) < doc)) * 32;
    const quarter = docs + index * 4;
    index +=
      (i32(load<i32>(quarter, 28) < doc) + i32(load<i32>(quarter, 60) < doc) + i32(load<i32>(quarter, 92) < doc)) * 8;
    const wanted = i32x4.splat(doc);
    const eight = docs + index * 4;
    const equal =
      i32x4.bitmask(i32x4.eq(v128.load(eight), wanted)) | (i32x4.bitmask(i32x4.eq(v128.load(eight, 16), wanted)) << 4);
    return select(-1, index + ctz(equal), equal === 0);
  }

  /** The last of each 16 of 64 documents. For many look-ups in one block, comparing with these is quicker than `inDocs`. */
  @inline static pivots(docs: usize): v128 {
    return i32x4(load<i32>(docs, 60), load<i32>(docs, 124), load<i32>(docs, 188), load<i32>(docs, 252));
  }

  /** A bit for each of 16 documents, set where it is the one in every lane of `wanted`. */
  @inline static amongSixteen(docs: usize, wanted: v128): i32 {
    const low = i16x8.narrow_i32x4_s(i32x4.eq(v128.load(docs), wanted), i32x4.eq(v128.load(docs, 16), wanted));
    const high = i16x8.narrow_i32x4_s(i32x4.eq(v128.load(docs, 32), wanted), i32x4.eq(v128.load(docs, 48), wanted));
    return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
  }

  /** The rank of a bit that is set, or -1. The commonest words have bitsets of four words, so those take no branch. */
  @inline static inBitset(bitset: usize, bit: i32): i32 {
    const own = bit >> 6;
    const upToBit = load<u64>(bitset + own * 8) << (63 - (bit & 63));
    let rank =
      <i32>popcnt(upToBit) -
      1 +
      (<i32>popcnt(load<u64>(bitset)) & -i32(own > 0)) +
      (<i32>popcnt(load<u64>(bitset, 8)) & -i32(own > 1)) +
      (<i32>popcnt(load<u64>(bitset, 16)) & -i32(own > 2));
    for (let word = 3; word < own; word++) rank += <i32>popcnt(load<u64>(bitset + word * 8));
    return rank | ~(<i32>(<i64>upToBit >> 63));
  }

  /** How many of `count` skip entries end before `doc`. The last does not. Most moves are short, so those go first. */
  @inline static inSkips(entries: usize, count: i32, doc: i32): i32 {
    if (load<i32>(entries) >= doc) return 0;
    let below = 0;
    if (count > 8 && load<i32>(entries, 8 * SKIP_BYTES) >= doc) {
      below = i32(load<i32>(entries, 4 * SKIP_BYTES) < doc) * 4;
      const four = entries + below * SKIP_BYTES;
      return (
        below +
        1 +
        i32(load<i32>(four, SKIP_BYTES) < doc) +
        i32(load<i32>(four, 2 * SKIP_BYTES) < doc) +
        i32(load<i32>(four, 3 * SKIP_BYTES) < doc)
      );
    }
    for (count--; count > 1; count -= count >> 1)
      below += (count >> 1) & -i32(load<i32>(entries + (below + (count >> 1)) * SKIP_BYTES) < doc);
    return below + 1;
  }
}
