// The first candidates come from one block of the list that drives. Cheap tests narrow it before anything is scored.
import { unpack } from '../../../compression/kernel/unpack';
import { FIRST_LONG } from '../../../index/documents/lengths-format';
import { BLOCK_POSTINGS, END } from '../../../index/postings/kernel/format';
import { Search } from './block-search';
import { Candidates } from './candidates';
import { Bits, Context } from './context';
import { Filter, keepPassing } from './filter';
import { Formula, NO_MATCH } from './formula';
import { Hits } from './hits';
import { List } from './list';

/** The postings of the block that are still in the running, as bytes. */
const CHOSEN: usize = memory.data(BLOCK_POSTINGS + 16, 16);
const SHARED: usize = memory.data(BLOCK_POSTINGS * 2, 16);
const EXTRA: usize = memory.data(BLOCK_POSTINGS * 4, 16);
/** Covers the error of 32-bit floats, and the rounding of scores. */
const MARGIN: f64 = 1.0001;

function chooseAll(count: i32): i32 {
  let indexes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let i = 0; i < count; i += 16, indexes = i8x16.add(indexes, i8x16.splat(16))) v128.store(CHOSEN + i, indexes);
  return count;
}

/** In a full block, a score reaches `needed` only if norm ≤ frequency · (weight / needed − 1), which SIMD can test. */
function chooseStrong(list: List, needed: f64): i32 {
  const ratio = f32x4.splat(<f32>(((list.weight * MARGIN) / needed - 1) * list.boost * MARGIN));
  const base = f32x4.splat(<f32>Formula.base);
  const slope = f32x4.splat(<f32>Formula.slope);
  const lengths = Context.lengths;
  const docs = list.docs;
  unpack(list.frequencies, BLOCK_POSTINGS, list.frequencyWidth, EXTRA);
  let count = 0;
  for (let start = 0; start < BLOCK_POSTINGS; start += 32) {
    let bits: u32 = 0;
    for (let i = 0; i < 32; i += 4) {
      const at = <usize>(start + i) * 4;
      const four =
        <u32>load<u8>(lengths + load<u32>(docs + at)) |
        ((<u32>load<u8>(lengths + load<u32>(docs + at, 4))) << 8) |
        ((<u32>load<u8>(lengths + load<u32>(docs + at, 8))) << 16) |
        ((<u32>load<u8>(lengths + load<u32>(docs + at, 12))) << 24);
      const least = i32x4.min_s(
        i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(i32x4.splat(four))),
        i32x4.splat(FIRST_LONG),
      );
      const norms = f32x4.add(base, f32x4.mul(slope, f32x4.convert_i32x4_s(least)));
      const frequencies = f32x4.convert_i32x4_s(i32x4.add(v128.load(at, EXTRA), i32x4.splat(1)));
      bits |= i32x4.bitmask(f32x4.le(norms, f32x4.mul(frequencies, ratio))) << i;
    }
    for (; bits !== 0; bits &= bits - 1) store<u8>(count++, start + ctz(bits), CHOSEN);
  }
  return count;
}

/** Fills CHOSEN with the postings that could score `needed` and that pass the filter. Returns their number. */
function choose(list: List, needed: f64): i32 {
  list.decode();
  Context.spend(list.length);
  const isStrict =
    list.isPlain && list.length === BLOCK_POSTINGS && needed > list.weight * 0.05 && needed > Formula.grid * 1e-9;
  const count = isStrict ? chooseStrong(list, needed) : chooseAll(list.length);
  const root = Filter.root;
  return root ? keepPassing(root, list.docs, CHOSEN, count) : count;
}

/** Takes as candidates the postings of a list's current block that could become hits. Returns their number. */
export function fillFrom(list: List): i32 {
  const needed = Hits.threshold - list.rest;
  let count = 0;
  for (let i = 0, chosen = choose(list, needed); i < chosen; i++) {
    const index = <i32>load<u8>(i, CHOSEN);
    const doc = load<i32>(list.docs + index * 4);
    const length = Context.length(doc);
    const score = list.score(index, doc, length);
    Candidates.put(count, doc, score, length);
    count += i32(score >= needed) & i32(score !== NO_MATCH);
  }
  return count;
}

/** Like `fillFrom` and then a probe of `other`, which a hit must be in. It scores only what the two share. */
export function fillFromBoth(list: List, other: List): i32 {
  const chosen = choose(list, NO_MATCH);
  const docs = list.docs;
  const needed = Hits.threshold - other.rest;
  const neededOfOther = needed - list.blockBound;
  let count = 0;
  for (let i = 0; i < chosen; ) {
    let doc = load<i32>(docs + <i32>load<u8>(i, CHOSEN) * 4);
    if (doc > other.last) other.advance(doc);
    const last = other.last;
    if (last === END) break;
    if (other.blockBound < neededOfOther) {
      while (i < chosen && load<i32>(docs + <i32>load<u8>(i, CHOSEN) * 4) <= last) i++;
      continue;
    }
    if (other.loaded !== other.block) other.load();
    const bitset = other.bitset;
    const first = other.base + 1;
    const otherDocs = other.docs;
    let shared = 0;
    for (; i < chosen; i++) {
      const index = <i32>load<u8>(i, CHOSEN);
      doc = load<i32>(docs + index * 4);
      if (doc > last) break;
      const found = bitset !== 0 ? Bits.has(bitset, doc - first) - 1 : Search.inDocs(otherDocs, doc);
      store<u16>(shared * 2, index | (found << 8), SHARED);
      shared += i32(found >= 0);
    }
    for (let j = 0; j < shared; j++) {
      const index = <i32>load<u8>(j * 2, SHARED);
      doc = load<i32>(docs + index * 4);
      const length = Context.length(doc);
      const otherIndex = bitset !== 0 ? Search.inBitset(bitset, doc - first) : <i32>load<u8>(j * 2 + 1, SHARED);
      const score = list.score(index, doc, length) + other.score(otherIndex, doc, length);
      Candidates.put(count, doc, score, length);
      count += i32(score >= needed) & i32(score !== NO_MATCH);
    }
  }
  return count;
}
