// Which documents of the segment may be hits. A filter is a tree, which the host builds from its leaves up, and it is
// asked about 64 neighbouring documents at a time.
import { ALL, ANY, BITS, RANKS } from '../codes';
import { Bits, Context } from './context';

/** An attribute, as ../resident.ts lays it out: three i32. */
@unmanaged
export class Column {
  /** The bytes of each document's rank, which is past the last if it has no value; 0 where some have several values. */
  width: i32;
  ranks: usize;
  /** With several values: each document's first index in `ranks`, which are then u32. */
  starts: usize;

  @inline rankOf(doc: i32): u32 {
    if (this.width === 1) return load<u8>(this.ranks + doc);
    return this.width === 2 ? load<u16>(this.ranks + doc * 2) : load<u32>(this.ranks + doc * 4);
  }
}

@unmanaged
export class Test {
  kind: i32;
  /** The next child of the same parent, and the first of its own. */
  next: Test | null;
  child: Test | null;
  column: Column;
  /** `span` ranks from `low`; with `bits`, only those that are set in it, counted from `low`. */
  low: u32;
  span: u32;
  bits: usize;

  @inline hasRank(rank: u32): bool {
    return rank - this.low < this.span && (this.bits === 0 || Bits.has(this.bits, rank - this.low) !== 0);
  }

  hasValue(doc: i32): bool {
    const column = this.column;
    if (column.width !== 0) return this.hasRank(column.rankOf(doc));
    for (let i = load<u32>(column.starts + doc * 4); i < load<u32>(column.starts + doc * 4, 4); i++) {
      if (this.hasRank(load<u32>(column.ranks + i * 4))) return true;
    }
    return false;
  }

  /** Of the documents from `first` that are set in `mask`, those that pass. `first` is a multiple of 64. */
  keep(first: i32, mask: u64): u64 {
    if (this.kind === RANKS) return this.keepRanks(first, mask);
    if (this.kind === BITS) return mask & load<u64>(this.bits + (first >> 3));
    let open = mask;
    let child = this.child;
    while (child && open !== 0) {
      Context.spend(8);
      open = this.kind === ALL ? child.keep(first, open) : open & ~child.keep(first, open);
      child = child.next;
    }
    return this.kind === ANY ? mask & ~open : open;
  }

  private keepRanks(first: i32, mask: u64): u64 {
    const width = this.column.width;
    let kept: u64 = 0;
    if (width === 0 || this.bits !== 0 || <i32>popcnt(mask) <= width * 2) {
      for (; mask !== 0; mask &= mask - 1) if (this.hasValue(first + <i32>ctz(mask))) kept |= mask & -mask;
      return kept;
    }
    for (let done: u64 = 0, at = this.column.ranks + first * width; done < 64; done += 16 >> (width >> 1), at += 16) {
      const ranks = v128.load(at);
      let bits: u32;
      if (width === 1)
        bits = i8x16.bitmask(i8x16.lt_u(i8x16.sub(ranks, i8x16.splat(<i8>this.low)), i8x16.splat(<i8>this.span)));
      else if (width === 2)
        bits = i16x8.bitmask(i16x8.lt_u(i16x8.sub(ranks, i16x8.splat(<i16>this.low)), i16x8.splat(<i16>this.span)));
      else bits = i32x4.bitmask(i32x4.lt_u(i32x4.sub(ranks, i32x4.splat(this.low)), i32x4.splat(this.span)));
      kept |= (<u64>bits) << done;
    }
    return kept & mask;
  }
}

export class Filter {
  static root: Test | null = null;
  /** A bitset, or 0. */
  static deleted: usize = 0;
  /** One more document to leave out, or -1. */
  static without: i32 = -1;

  @inline static isLive(doc: i32): bool {
    return doc !== Filter.without && (Filter.deleted === 0 || Bits.has(Filter.deleted, doc) === 0);
  }

  @inline static keep(first: i32, mask: u64): u64 {
    if (Filter.deleted !== 0) mask &= ~load<u64>(Filter.deleted + (first >> 3));
    if ((Filter.without & ~63) === first) mask &= ~((<u64>1) << (Filter.without & 63));
    const root = Filter.root;
    return root && mask !== 0 ? root.keep(first, mask) : mask;
  }
}

/** Keeps the `count` indexes into `docs`, as bytes at `indexes`, whose documents pass the root. Returns their number. */
export function keepPassing(root: Test, docs: usize, indexes: usize, count: i32): i32 {
  let kept = 0;
  if (root.kind === RANKS && root.bits === 0 && root.column.width !== 0) {
    const column = root.column;
    const low = root.low;
    const span = root.span;
    for (let i = 0; i < count; i++) {
      const index = <i32>load<u8>(indexes + i);
      store<u8>(indexes + kept, index);
      kept += i32(column.rankOf(load<i32>(docs + index * 4)) - low < span);
    }
    return kept;
  }
  for (let i = 0; i < count; i++) {
    const index = <i32>load<u8>(indexes + i);
    const doc = load<i32>(docs + index * 4);
    store<u8>(indexes + kept, index);
    kept += i32(root.keep(doc & ~63, (<u64>1) << (doc & 63)) !== 0);
  }
  return kept;
}

/** `next` is the sibling after the new test, and `child` its first child; NONE passes what none of its children does. */
export function newTest(kind: i32, next: usize, child: usize, column: usize, low: u32, span: u32, bits: usize): usize {
  const test = changetype<Test>(Context.allocate(offsetof<Test>()));
  test.kind = kind;
  test.next = changetype<Test | null>(next);
  test.child = changetype<Test | null>(child);
  test.column = changetype<Column>(column);
  test.low = low;
  test.span = span;
  test.bits = bits;
  return changetype<usize>(test);
}

export function setFilter(root: usize, deleted: usize, without: i32): void {
  Filter.root = changetype<Test | null>(root);
  Filter.deleted = deleted;
  Filter.without = without;
}
