// The LZ4 block layout. A block is a run of sequences: a token (literal count << 4 | match length − 4, each 15 when
// more follows in bytes that add up until one is under 255), the literals, and the match's distance in two bytes. The
// last sequence has no match.

export const MIN_MATCH: u32 = 4;
export const MAX_DISTANCE: u32 = 0xffff;
export const NIBBLE_MAX: u32 = 15;

export class Copy {
  /** 16 bytes at a time, so both buffers need that much room after them. */
  @inline static apart(target: usize, source: usize, count: u32): void {
    for (let done: u32 = 0; done < count; done += 16) v128.store(target + done, v128.load(source + done));
  }

  @inline static match(target: usize, earlier: usize, count: u32): void {
    if (target - earlier >= 16) Copy.apart(target, earlier, count);
    else for (let i: u32 = 0; i < count; i++) store<u8>(target + i, load<u8>(earlier + i));
  }
}

function writeOverflow(out: usize, count: u32): usize {
  if (count < NIBBLE_MAX) return out;
  for (count -= NIBBLE_MAX; count >= 0xff; count -= 0xff) store<u8>(out++, 0xff);
  store<u8>(out, count);
  return out + 1;
}

export function writeLiterals(out: usize, source: usize, count: u32, matchCode: u32): usize {
  store<u8>(out, (min(count, NIBBLE_MAX) << 4) | min(matchCode, NIBBLE_MAX));
  out = writeOverflow(out + 1, count);
  Copy.apart(out, source, count);
  return out + count;
}

/** The literals from `literals` up to `at`, and the match there. Returns where the next sequence goes. */
export function writeSequence(out: usize, literals: usize, at: usize, distance: u32, matched: u32): usize {
  out = writeLiterals(out, literals, <u32>(at - literals), matched - MIN_MATCH);
  store<u16>(out, distance);
  return writeOverflow(out + 2, matched - MIN_MATCH);
}

/** Decodes until `target` holds at least `wanted` bytes. It must have room for the whole block. */
export function decompress(source: usize, target: usize, wanted: u32): void {
  for (const end = target + wanted; target < end; ) {
    const token = <u32>load<u8>(source++);
    let literals = token >> 4;
    for (let more = literals === NIBBLE_MAX; more; more = load<u8>(source++) === 0xff) literals += load<u8>(source);
    v128.store(target, v128.load(source));
    if (literals > 16) Copy.apart(target, source, literals);
    source += literals;
    target += literals;
    if (target >= end) return;
    const earlier = target - load<u16>(source);
    source += 2;
    let matched = token & NIBBLE_MAX;
    for (let more = matched === NIBBLE_MAX; more; more = load<u8>(source++) === 0xff) matched += load<u8>(source);
    matched += MIN_MATCH;
    Copy.match(target, earlier, matched);
    target += matched;
  }
}

/** What `findItem` found, as u32: the bytes that the sizes take, their sum, and the item's start and end. */
export const ITEM: usize = memory.data(16, 4);

/** Reads the sizes of `count` items, as varints, to find the one of an index. */
export function findItem(sizes: usize, count: u32, index: u32): void {
  let at = sizes;
  let total: u32 = 0;
  for (let item: u32 = 0; item < count; item++) {
    if (item === index) store<u32>(ITEM, total, 8);
    for (let shift: u32 = 0, byte: u32 = 0x80; byte >= 0x80; shift += 7) {
      byte = load<u8>(at++);
      total += (byte & 0x7f) << shift;
    }
    if (item === index) store<u32>(ITEM, total, 12);
  }
  store<u32>(ITEM, <u32>(at - sizes));
  store<u32>(ITEM, total, 4);
}
