// The first candidates come from one block of the list that drives. Cheap tests narrow it before anything is scored.
import { Packed, unpack } from '../../../compression/kernel/unpack';
import { FIRST_LONG } from '../../../index/documents/lengths-format';
import { BLOCK_POSTINGS, END } from '../../../index/postings/kernel/format';
import { Search } from './block-search';
import { Candidates } from './candidates';
import { Bits, Context } from './context';
import { Filter, keepPassing } from './filter';
import { Formula, NO_MATCH } from './formula';
import { FOUND } from './group';
import { Hits } from './hits';
import { Lengths } from './lengths';
import { List } from './list';
import { prefetchBlocks } from './prefetch';
import { Query } from './query';

/** The postings of the block that are still in the running, as bytes. */
const CHOSEN: usize = memory.data(BLOCK_POSTINGS + 16, 16);
/** Their documents, as i32 and then END; and for those that another list has, a byte for the place in each. */
const WANTED: usize = memory.data(BLOCK_POSTINGS * 4 + 16, 16);
const SHARED: usize = memory.data(BLOCK_POSTINGS * 2 + 2, 16);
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
  const lengths = Lengths.bytes;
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

/** `fillFrom` for a plain list. It calls nothing, so its numbers stay in registers. */
function fillFromPlain(list: List, chosen: i32, needed: f64): i32 {
  const docs = list.docs;
  const frequencies = list.frequencies;
  const width = list.frequencyWidth;
  const weight = list.weight;
  const boost = list.boost;
  let count = 0;
  for (let i = 0; i < chosen; i++) load<u8>(Lengths.bytes + load<u32>(docs + <i32>load<u8>(i, CHOSEN) * 4));
  for (let i = 0; i < chosen; i++) {
    const index = <i32>load<u8>(i, CHOSEN);
    const doc = load<i32>(docs + index * 4);
    const length = Lengths.held(doc);
    const score = Formula.saturated(weight, <f64>(<i32>Packed.at(frequencies, index, width) + 1) * boost, length);
    Candidates.put(count, doc, score, length);
    count += i32(score >= needed);
  }
  return count;
}

/** Takes as candidates the postings of a list's current block that could become hits. Returns their number. */
export function fillFrom(list: List): i32 {
  const needed = Query.neededOf(list);
  const chosen = choose(list, needed);
  if (list.isPlain) return fillFromPlain(list, chosen, needed);
  let count = 0;
  for (let i = 0; i < chosen; i++) {
    const index = <i32>load<u8>(i, CHOSEN);
    const doc = load<i32>(list.docs + index * 4);
    const length = Lengths.of(doc);
    const score = list.score(index, doc, length);
    Candidates.put(count, doc, score, length);
    count += i32(score >= needed) & i32(score !== NO_MATCH);
  }
  return count;
}

/**
 * Appends to SHARED the documents of WANTED, from `from`, that the list's loaded block has. Returns the first that is
 * past the block in its low half, and the new number of SHARED in its high half.
 */
function intersectBlock(list: List, from: i32, shared: i32): i32 {
  const last = min(list.last, END - 1);
  const bitset = list.bitset;
  let doc = load<i32>(from * 4, WANTED);
  if (bitset !== 0) {
    for (const first = list.base + 1; doc <= last; doc = load<i32>(++from * 4, WANTED)) {
      store<u16>(shared * 2, from, SHARED);
      shared += Bits.has(bitset, doc - first);
    }
  } else {
    const docs = list.docs;
    const lowPivots = Search.pivots(docs);
    const highPivots = Search.pivots(docs + BLOCK_POSTINGS * 2);
    for (; doc <= last; doc = load<i32>(++from * 4, WANTED)) {
      const wanted = i32x4.splat(doc);
      const passed = i16x8.narrow_i32x4_s(i32x4.lt_s(lowPivots, wanted), i32x4.lt_s(highPivots, wanted));
      const start = popcnt(i8x16.bitmask(passed)) * 8;
      const equal = Search.amongSixteen(docs + start * 4, wanted);
      store<u16>(shared * 2, from | ((start + ctz(equal)) << 8), SHARED);
      shared += i32(equal !== 0);
    }
  }
  return from | (shared << 16);
}

/** Fills SHARED with the `count` documents of WANTED that the list has, and FOUND as a probe does. Returns their number. */
function intersect(list: List, count: i32, least: f64): i32 {
  let shared = 0;
  prefetchBlocks(list, WANTED, count);
  for (let i = 0; i < count; ) {
    if (load<i32>(i * 4, WANTED) > list.last) list.advance(load<i32>(i * 4, WANTED));
    if (list.last === END) break;
    if (list.isBelow(least)) {
      while (load<i32>(i * 4, WANTED) <= list.last) i++;
      continue;
    }
    if (list.loaded !== list.block) list.load();
    const ends = intersectBlock(list, i, shared);
    for (i = ends & 0xffff; shared < ends >> 16; shared++) {
      const doc = load<i32>(<i32>load<u8>(shared * 2, SHARED) * 4, WANTED);
      const index =
        list.bitset !== 0 ? Search.inBitset(list.bitset, doc - list.base - 1) : <i32>load<u8>(shared * 2 + 1, SHARED);
      store<f64>(
        shared * 8,
        list.isPlain ? <i32>list.frequency(index) : list.score(index, doc, Lengths.of(doc)),
        FOUND,
      );
    }
  }
  return shared;
}

/** Like `fillFrom` and then a probe of `other`, which a hit must be in. It scores only what the two share. */
export function fillFromBoth(list: List, other: List): i32 {
  const chosen = choose(list, NO_MATCH);
  const docs = list.docs;
  if (chosen === list.length) for (let at = 0; at < chosen * 4; at += 16) v128.store(at, v128.load(docs + at), WANTED);
  else for (let i = 0; i < chosen; i++) store<i32>(i * 4, load<i32>(docs + <i32>load<u8>(i, CHOSEN) * 4), WANTED);
  store<i32>(chosen * 4, END, WANTED);
  const needed = Hits.threshold - other.rest;
  const shared = intersect(other, chosen, needed > 0 ? needed - list.blockBound : 0);
  const least = other.isPlain ? <f64>other.repeats : NO_MATCH;
  let count = 0;
  for (let i = 0; i < shared; i++) {
    const index = <i32>load<u8>(<i32>load<u8>(i * 2, SHARED), CHOSEN);
    const doc = load<i32>(docs + index * 4);
    const length = Lengths.of(doc);
    const found = load<f64>(i * 8, FOUND);
    const score =
      list.score(index, doc, length) +
      (other.isPlain ? Formula.saturated(other.weight, found * other.boost, length) : found);
    Candidates.put(count, doc, score, length);
    count += i32(score >= needed) & i32(score !== NO_MATCH) & i32(found >= least);
  }
  return count;
}
