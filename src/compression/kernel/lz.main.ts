// Compression for ../lz.ts. Memory from WORK up is the host's, and each buffer needs 16 bytes of room after it.
import { MAX_DISTANCE, MIN_MATCH, writeLiterals, writeSequence } from './sequences';

export { condense, decompressDense } from './dense';
export { decompress, findItem, ITEM } from './sequences';

const HASH_MULTIPLIER: u64 = 0x9e3779b185ebca87;
/** A long block has more to match, so it gets a larger table, and a hash of more bytes, which finds longer matches. */
const LONG_BLOCK: u32 = 1 << 13;
const SHORT_HASH_BITS: u32 = 12;
const LONG_HASH_BITS: u32 = 15;
const LONG_HASH_BYTES: u32 = 5;
/** In a long block, the first so many places of a match can be matched later too. */
const NOTED_IN_MATCH: u32 = 8;
/** How many earlier places with the same hash `compressThoroughly` tries, and the match that is good enough. */
const TRIES: u32 = 8;
const GOOD_MATCH: u32 = 24;
/** For each hash, the address at which its bytes were last seen. */
const LAST_SEEN: usize = memory.data(4 << LONG_HASH_BITS, 16);
/** By an address's low 16 bits, the u16 distance to the place before it with the same hash. */
const CHAIN: usize = memory.data(2 << 16, 16);
export const WORK: usize = __heap_base;

let foundDistance: u32 = 0;

class Places {
  @inline static slotOf(at: usize, unhashedBits: u64, hashBits: u32): usize {
    return LAST_SEEN + <usize>(((load<u64>(at) << unhashedBits) * HASH_MULTIPLIER) >> <u64>(64 - hashBits)) * 4;
  }

  @inline static chain(at: usize): void {
    const slot = Places.slotOf(at, 64 - 8 * LONG_HASH_BYTES, LONG_HASH_BITS);
    store<u16>((at & 0xffff) * 2, min(<u32>at - load<u32>(slot), MAX_DISTANCE), CHAIN);
    store<u32>(slot, <u32>at);
  }
}

/** Takes the first match that it finds. Returns the compressed size. */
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
    const slot = Places.slotOf(at, unhashedBits, hashBits);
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
        store<u32>(Places.slotOf(inside, unhashedBits, hashBits), <u32>inside);
      for (; at > literals && earlier > source && load<u8>(earlier - 1) === load<u8>(at - 1); at--, earlier--)
        matched++;
    }
    out = writeSequence(out, literals, at, <u32>(at - earlier), matched);
    at += matched;
    literals = at;
  }
  return <u32>(writeLiterals(out, literals, <u32>(end - literals), 0) - target);
}

/**
 * Writes the items' sizes as varints, and then their bytes compressed together; returns the size of it all. `bounds`
 * has each item's start and end as u32, in ascending order, and `source` is where the first starts. It is overwritten.
 */
export function compressItems(source: usize, bounds: usize, count: u32, target: usize): u32 {
  let out = target;
  let length: u32 = 0;
  for (let item = bounds; item < bounds + count * 8; item += 8) {
    let size = load<u32>(item, 4) - load<u32>(item);
    memory.copy(source + length, source + load<u32>(item) - load<u32>(bounds), size);
    length += size;
    for (; size > 0x7f; size >>= 7) store<u8>(out++, size | 0x80);
    store<u8>(out++, size);
  }
  return <u32>(out - target) + compress(source, length, out);
}

/** The length of the longest match at a place that is in the chains, or `best` if none beats that. */
function longestMatch(at: usize, end: usize, best: u32): u32 {
  let distance: u32 = 0;
  for (let tries = TRIES; tries > 0 && at + best < end; tries--) {
    distance += load<u16>(((at - distance) & 0xffff) * 2, CHAIN);
    if (distance >= MAX_DISTANCE) break;
    const earlier = at - distance;
    if (load<u32>(earlier + best - 3) !== load<u32>(at + best - 3)) continue;
    let matched: u32 = 0;
    for (let same: u32 = 16; same === 16 && at + matched < end; matched += same)
      same = ctz(~i8x16.bitmask(i8x16.eq(v128.load(earlier + matched), v128.load(at + matched))));
    matched = min(matched, <u32>(end - at));
    if (matched <= best) continue;
    best = matched;
    foundDistance = distance;
  }
  return best;
}

/** Like `compress`, by hash chains and lazy matching: a match waits while the next place has a longer one. */
export function compressThoroughly(source: usize, length: u32, target: usize): u32 {
  memory.fill(LAST_SEEN, 0, 4 << LONG_HASH_BITS);
  const end = source + length;
  let out = target;
  let literals = source;
  for (let at = source, chained = source; at + LONG_HASH_BYTES < end; ) {
    while (chained <= at) Places.chain(chained++);
    let matched = longestMatch(at, end, MIN_MATCH);
    if (matched === MIN_MATCH) {
      at++;
      continue;
    }
    while (matched < GOOD_MATCH) {
      Places.chain(chained++);
      const later = longestMatch(at + 1, end, matched);
      if (later === matched) break;
      matched = later;
      at++;
    }
    out = writeSequence(out, literals, at, foundDistance, matched);
    at += matched;
    literals = at;
  }
  return <u32>(writeLiterals(out, literals, <u32>(end - literals), 0) - target);
}
