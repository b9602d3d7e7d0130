// Every match of a segment as a bitset, and what collectors ask of it: a count, a tally by value, and the documents.
import { Bytes } from '../../../index/postings/kernel/bytes';
import { END } from '../../../index/postings/kernel/format';
import { RANKS } from '../codes';
import { Candidates } from './candidates';
import { Bits, Context } from './context';
import { Column, Filter, Test } from './filter';
import { List } from './list';
import { drive } from './matching';
import { Query } from './query';

export const LISTED_CAPACITY: i32 = 1024;
/** What `listMarks` found, as i32, and the document at which it stopped. */
export const LISTED: usize = memory.data(LISTED_CAPACITY * 4, 16);
export const LISTED_UP_TO: usize = memory.data(4, 4);
const RANGE: Test = changetype<Test>(memory.data(offsetof<Test>(), 8));

const storage = new Bytes();
const tallies = new Bytes();
let marks: usize = 0;
let documents: i32 = 0;

/** A block that is a bitset is shifted into place, eight bytes at a time. */
function markBitset(list: List): void {
  const first = list.base + 1;
  const target = marks + (first >> 3);
  const size = <i32>load<u8>(list.bitset - 1);
  let carry: u64 = 0;
  let done = 0;
  for (; done < size; done += 8) {
    let word = load<u64>(list.bitset + done);
    if (size - done < 8) word &= ((<u64>1) << ((size - done) * 8)) - 1;
    store<u64>(target + done, load<u64>(target + done) | (word << (first & 7)) | carry);
    carry = (word >> 1) >> (63 - (first & 7));
  }
  store<u8>(target + done, <u64>load<u8>(target + done) | carry);
}

function markList(list: List): void {
  const bits = marks;
  for (; list.last !== END; list.enter(list.block + 1)) {
    if (list.loaded !== list.block) list.load();
    const length = list.length;
    Context.spend(length);
    if (list.fieldWeights !== 0) {
      list.decode();
      for (let i = 0; i < length; i++) if (list.matches(i)) Bits.set(bits, load<i32>(list.docs + i * 4));
    } else if (list.bitset !== 0) {
      markBitset(list);
    } else {
      // Neighbouring documents share bytes, and a write would wait for the one before it; the block's halves do not.
      const half = <usize>(length >> 1) * 4;
      for (let at = list.docs, end = at + half; at < end; at += 4) {
        Bits.set(bits, load<i32>(at));
        Bits.set(bits, load<i32>(at + half));
      }
      Bits.set(bits, load<i32>(list.docs + (length - 1) * 4));
    }
  }
}

function markGroup(list: List): void {
  let member = list.members;
  if (!member) markList(list);
  while (member) {
    markList(member);
    member = member.next;
  }
}

/** Drops the marked documents that an exclusion has. */
function dropExcluded(): void {
  for (let first = 0; first < documents; first += 64) {
    for (let word = load<u64>(marks + (first >> 3)); word !== 0; word &= word - 1) {
      if (!Query.isExcluded(first + <i32>ctz(word))) continue;
      store<u64>(marks + (first >> 3), load<u64>(marks + (first >> 3)) & ~(word & -word));
    }
  }
}

/** Marks the matches that pass the filter, and returns how many there are. The marks last until the next call. */
export function markMatches(matchesAll: bool): i32 {
  documents = Context.documents;
  const size = ((documents + 63) >> 6) * 8;
  marks = storage.reserve(size);
  memory.fill(marks, 0, size);
  if (Query.required > 0) {
    Candidates.marks = marks;
    Query.scoring.length = Query.required;
    Query.sumBounds();
    drive(0);
  } else {
    if (matchesAll) {
      memory.fill(marks, 0xff, documents >> 3);
      for (let doc = documents & ~7; doc < documents; doc++) Bits.set(marks, doc);
    }
    for (let i = 0; i < Query.scoring.length; i++) markGroup(Query.scoring.at(i));
    if (Query.excluded.length > 0 || Query.phrases) dropExcluded();
  }
  const bits = marks;
  if (Filter.root || Filter.deleted !== 0 || Filter.without >= 0) {
    for (let at = 0; at < size; at += 8) {
      Context.spend(8);
      store<u64>(bits + at, Filter.keep(at * 8, load<u64>(bits + at)));
    }
  }
  let count: u64 = 0;
  for (let at = bits, end = bits + size; at < end; at += 8) count += popcnt(load<u64>(at));
  return <i32>count;
}

export function marksAddress(): usize {
  return marks;
}

/** Returns the address of a u32 for each of a column's `size` values: how many marked documents have it. */
export function tallyMarks(column: Column, size: i32): usize {
  const counts = tallies.reserve((size + 1) * 4);
  memory.fill(counts, 0, (size + 1) * 4);
  const ranks = column.ranks;
  const width = column.width;
  for (let first = 0; first < documents; first += 64) {
    let word = load<u64>(marks + (first >> 3));
    Context.spend(64);
    for (; width === 1 && word !== 0; word &= word - 1) {
      const count = counts + <usize>load<u8>(ranks + first + <i32>ctz(word)) * 4;
      store<u32>(count, load<u32>(count) + 1);
    }
    for (; word !== 0; word &= word - 1) {
      const doc = first + <i32>ctz(word);
      if (width !== 0) {
        const count = counts + column.rankOf(doc) * 4;
        store<u32>(count, load<u32>(count) + 1);
        continue;
      }
      for (let i = load<u32>(column.starts + doc * 4); i < load<u32>(column.starts + doc * 4, 4); i++) {
        const count = counts + load<u32>(ranks + i * 4) * 4;
        store<u32>(count, load<u32>(count) + 1);
      }
    }
  }
  return counts;
}

/**
 * Lists marked documents from `from`, a multiple of 64, until there are `wanted` or a few more, and returns how many.
 * With a column, only those count that have one of `span` ranks from `low`.
 */
export function listMarks(from: i32, wanted: i32, column: usize, low: u32, span: u32): i32 {
  RANGE.kind = RANKS;
  RANGE.column = changetype<Column>(column);
  RANGE.low = low;
  RANGE.span = span;
  let count = 0;
  let first = from;
  for (; first < documents && count < min(wanted, LISTED_CAPACITY - 63); first += 64) {
    let word = load<u64>(marks + (first >> 3));
    if (word !== 0 && column !== 0) word = RANGE.keep(first, word);
    for (; word !== 0; word &= word - 1) store<i32>(count++ * 4, first + <i32>ctz(word), LISTED);
  }
  store<i32>(LISTED_UP_TO, first);
  return count;
}
