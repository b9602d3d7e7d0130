// Writes the layout in ../packing.ts.

/** The width that fits `count` u32. */
export function widthOf(values: usize, count: u32): u32 {
  let bits: u32 = 0;
  for (const end = values + count * 4; values < end; values += 4) bits |= load<u32>(values);
  return 32 - clz(bits);
}

/** Packs `count` u32, and returns their size. It may write up to eight bytes more. */
export function pack(values: usize, count: u32, width: u32, target: usize): u32 {
  let pending: u64 = 0;
  let bits: u32 = 0;
  for (const end = values + count * 4; values < end; values += 4) {
    pending |= (<u64>load<u32>(values)) << bits;
    bits += width;
    store<u64>(target, pending);
    target += bits >> 3;
    pending >>= bits & 56;
    bits &= 7;
  }
  return (count * width + 7) >> 3;
}
