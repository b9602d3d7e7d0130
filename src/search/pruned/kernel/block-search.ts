import { END } from '../../../index/postings/kernel/format';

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

  @inline static inBitset(bitset: usize, bit: i32): i32 {
    const upToBit = load<u64>(bitset + (bit >> 6) * 8) << (63 - (bit & 63));
    if (<i64>upToBit >= 0) return -1;
    let rank = <i32>popcnt(upToBit) - 1;
    for (let word = 0; word < bit >> 6; word++) rank += <i32>popcnt(load<u64>(bitset + word * 8));
    return rank;
  }
}
