// The LZ4 block layout, for ../lz.ts. A block is a run of sequences: a token (literal count << 4 | match length − 4,
// each 15 when more follows in bytes that add up until one is under 255), the literals, and the match's distance in
// two bytes. The last sequence has no match.
//
// Memory from WORK up is the host's. Copies go 16 bytes at a time, so each buffer needs that much room after it.

const MIN_MATCH: u32 = 4;
const MAX_DISTANCE: u32 = 0xffff;
const NIBBLE_MAX: u32 = 15;
const HASH_MULTIPLIER: u64 = 0x9e3779b185ebca87;
/** A long block has more to match, so it gets a larger table, and a hash of more bytes, which finds longer matches. */
const LONG_BLOCK: u32 = 1 << 13;
const SHORT_HASH_BITS: u32 = 12;
const LONG_HASH_BITS: u32 = 15;
const LONG_HASH_BYTES: u32 = 5;
/** In a long block, the first so many places of a match can be matched later too. */
const NOTED_IN_MATCH: u32 = 8;
/** For each hash, the address at which its bytes were last seen. */
const LAST_SEEN: usize = memory.data(4 << LONG_HASH_BITS, 16);
export const WORK: usize = __heap_base;

class Bytes {
  @inline static slotOf(at: usize, unhashedBits: u64, hashBits: u32): usize {
    return LAST_SEEN + <usize>(((load<u64>(at) << unhashedBits) * HASH_MULTIPLIER) >> <u64>(64 - hashBits)) * 4;
  }

  @inline static copy(target: usize, source: usize, count: u32): void {
    for (let done: u32 = 0; done < count; done += 16) v128.store(target + done, v128.load(source + done));
  }
}

function writeOverflow(out: usize, count: u32): usize {
  if (count < NIBBLE_MAX) return out;
  for (count -= NIBBLE_MAX; count >= 0xff; count -= 0xff) store<u8>(out++, 0xff);
  store<u8>(out, count);
  return out + 1;
}

function writeLiterals(out: usize, source: usize, count: u32, matchCode: u32): usize {
  store<u8>(out, (min(count, NIBBLE_MAX) << 4) | min(matchCode, NIBBLE_MAX));
  out = writeOverflow(out + 1, count);
  Bytes.copy(out, source, count);
  return out + count;
}

/** Returns the compressed size. */
export function compress(source: usize, length: u32, target: usize): u32 {
  const isLong = length >= LONG_BLOCK;
  const hashBits = isLong ? LONG_HASH_BITS : SHORT_HASH_BITS;
  const hashBytes = isLong ? LONG_HASH_BYTES : MIN_MATCH;
  const unhashedBits = <u64>(64 - 8 * hashBytes);
  memory.fill(LAST_SEEN, 0, 4 << hashBits);
  const end = source + length;
  let out = target;
  let literals = source;
  for (let at = source; at + hashBytes <= end; ) {
    const slot = Bytes.slotOf(at, unhashedBits, hashBits);
    let earlier = <usize>load<u32>(slot);
    store<u32>(slot, <u32>at);
    if (earlier === 0 || at - earlier > MAX_DISTANCE || load<u32>(earlier) !== load<u32>(at)) {
      at++;
      continue;
    }
    let matched = MIN_MATCH;
    while (at + matched < end && load<u8>(earlier + matched) === load<u8>(at + matched)) matched++;
    if (isLong) {
      for (let inside = at + 1; inside < at + min(matched, NOTED_IN_MATCH); inside++)
        store<u32>(Bytes.slotOf(inside, unhashedBits, hashBits), <u32>inside);
      for (; at > literals && earlier > source && load<u8>(earlier - 1) === load<u8>(at - 1); at--, earlier--)
        matched++;
    }
    out = writeLiterals(out, literals, <u32>(at - literals), matched - MIN_MATCH);
    store<u16>(out, <u32>(at - earlier));
    out = writeOverflow(out + 2, matched - MIN_MATCH);
    at += matched;
    literals = at;
  }
  return <u32>(writeLiterals(out, literals, <u32>(end - literals), 0) - target);
}

/** Decodes until `target` holds at least `wanted` bytes. It must have room for the whole block. */
export function decompress(source: usize, target: usize, wanted: u32): void {
  for (const end = target + wanted; target < end; ) {
    const token = <u32>load<u8>(source++);
    let literals = token >> 4;
    for (let more = literals === NIBBLE_MAX; more; more = load<u8>(source++) === 0xff) literals += load<u8>(source);
    v128.store(target, v128.load(source));
    if (literals > 16) Bytes.copy(target, source, literals);
    source += literals;
    target += literals;
    if (target >= end) return;
    const earlier = target - load<u16>(source);
    source += 2;
    let matched = token & NIBBLE_MAX;
    for (let more = matched === NIBBLE_MAX; more; more = load<u8>(source++) === 0xff) matched += load<u8>(source);
    matched += MIN_MATCH;
    if (target - earlier >= 16) Bytes.copy(target, earlier, matched);
    else for (let i: u32 = 0; i < matched; i++) store<u8>(target + i, load<u8>(earlier + i));
    target += matched;
  }
}
