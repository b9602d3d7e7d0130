// Reads the sorted tables of ../../../../index/table/. There is one cursor, which each call from the host sets anew.
import { Bytes } from '../../../../index/postings/kernel/bytes';
import { afterVarint, readLongVarint, readVarint } from '../../../../index/postings/kernel/format';
import { Pages } from '../../../../index/postings/kernel/pages';
import { BLOCK_KEYS, DIRECTORY_WORDS, LONG_COUNT } from '../../../../index/table/table-format';
import { FREQUENCY_VALUE, LEXICON_VALUE, SHORT_INPUT } from '../../codes';

export const ENTRY_BYTES: i32 = DIRECTORY_WORDS * 4;

const keys = new Bytes();
const input = new Bytes();
input.reserve(SHORT_INPUT);

/** Returns where the host may write that many bytes. The first SHORT_INPUT are there without asking. */
export function reserveInput(bytes: u32): usize {
  return input.reserve(bytes);
}

export function inputAddress(): usize {
  return input.start;
}

/** A table, as ../../resident.ts lays it out: four i32. */
@unmanaged
export class Table {
  file: usize;
  /** Its directory, in memory. */
  directory: usize;
  count: i32;
  values: i32;

  @inline get blocks(): i32 {
    return (this.count + BLOCK_KEYS - 1) / BLOCK_KEYS;
  }
}

export class Entry {
  /** Where the block of a directory's entry starts. */
  @inline static offset(entry: usize): u64 {
    return ((<u64>load<u16>(entry, 4)) << 32) | load<u32>(entry, 8);
  }

  /** The first six bytes of the block's first key, as a number. */
  @inline static head(entry: usize): u64 {
    return ((<u64>load<u32>(entry)) << 16) | load<u16>(entry, 6);
  }

  /** Of four runs of `quarter` blocks from `low`, the last that starts below `head`. Its three loads wait together. */
  @inline static quarterOf(directory: usize, low: i32, quarter: i32, head: u64): i32 {
    const step = quarter * ENTRY_BYTES;
    const at = directory + low * ENTRY_BYTES + step;
    return (
      low +
      quarter * (i32(Entry.head(at) < head) + i32(Entry.head(at + step) < head) + i32(Entry.head(at + 2 * step) < head))
    );
  }
}

export class Cursor {
  static table: Table = changetype<Table>(0);
  static rank: i32 = 0;
  static at: usize = 0;
  /** The current key. */
  static key: usize = 0;
  static length: i32 = 0;
  /** The current value. */
  static frequency: u64 = 0;
  static count: u32 = 0;
  static maxFrequency: u64 = 0;
  static offset: u64 = 0;
  static size: u64 = 0;
  static positionsOffset: u64 = 0;
  static positionsSize: u64 = 0;

  @inline static varint(): u64 {
    const byte = <u64>load<u8>(Cursor.at);
    if (byte < 0x80) {
      Cursor.at++;
      return byte;
    }
    const value = readLongVarint(Cursor.at);
    Cursor.at = afterVarint;
    return value;
  }

  /** Front coding: the key keeps `shared` bytes of the one before it. */
  @inline static readKey(): void {
    const counts = <i32>load<u8>(Cursor.at++);
    const shared = counts >> 4 === LONG_COUNT ? <i32>Cursor.varint() : counts >> 4;
    const rest = (counts & LONG_COUNT) === LONG_COUNT ? <i32>Cursor.varint() : counts & LONG_COUNT;
    const source = Cursor.at;
    const target = Cursor.key + shared;
    v128.store(target, v128.load(source));
    for (let done = 16; done < rest; done += 16) v128.store(target + done, v128.load(source + done));
    Cursor.at = source + rest;
    Cursor.length = shared + rest;
  }
}

/** A lexicon's value, from its first eight bytes. Most terms are rare, and have only numbers of one byte. */
class ShortValue {
  /** How many numbers come before the two sizes. */
  @inline static beforeSizes(bytes: u64): u64 {
    return 1 + (bytes & 1) + (bytes & u64((bytes & 0xff00) > 0x100) & u64((bytes & 0xff) > 3));
  }

  @inline static holds(bytes: u64, before: u64): bool {
    return (bytes & 0x8080808080) << (48 - before * 8) === 0;
  }
}

/** No key is longer than its block. */
function openBlock(file: usize, entry: usize): void {
  const start = Entry.offset(entry);
  const size = <u32>(Entry.offset(entry + ENTRY_BYTES) - start);
  Cursor.at = Pages.bytes(file, start, size);
  Cursor.key = keys.reserve(size);
}

export function next(): bool {
  const table = Cursor.table;
  if (++Cursor.rank >= table.count) return false;
  const beginsBlock = (Cursor.rank & (BLOCK_KEYS - 1)) === 0;
  if (beginsBlock) openBlock(table.file, table.directory + (Cursor.rank / BLOCK_KEYS) * ENTRY_BYTES);
  Cursor.readKey();
  if (table.values === FREQUENCY_VALUE) Cursor.frequency = Cursor.varint();
  if (table.values !== LEXICON_VALUE) return true;
  Cursor.offset = beginsBlock ? Cursor.varint() : Cursor.offset + Cursor.size;
  Cursor.positionsOffset = beginsBlock ? Cursor.varint() : Cursor.positionsOffset + Cursor.positionsSize;
  const bytes = load<u64>(Cursor.at);
  const before = ShortValue.beforeSizes(bytes);
  if (!ShortValue.holds(bytes, before)) {
    readLongValue();
    return true;
  }
  const repeats = (bytes >> 8) & 0xff & -(bytes & 1);
  Cursor.count = <u32>(bytes & 0xff) >> 1;
  Cursor.frequency = <u64>Cursor.count + repeats;
  Cursor.maxFrequency = select((bytes >> 16) & 0xff, repeats + 1, before === 3);
  Cursor.size = (bytes >> (before * 8)) & 0xff;
  Cursor.positionsSize = (bytes >> (before * 8 + 8)) & 0xff;
  Cursor.at += <usize>before + 2;
  return true;
}

function readLongValue(): void {
  const flagged = Cursor.varint();
  const repeats = (flagged & 1) === 1 ? Cursor.varint() : 0;
  Cursor.count = <u32>(flagged >> 1);
  Cursor.frequency = (flagged >> 1) + repeats;
  Cursor.maxFrequency = repeats > 1 && flagged >> 1 > 1 ? Cursor.varint() : repeats + 1;
  Cursor.size = Cursor.varint();
  Cursor.positionsSize = Cursor.varint();
}

class Keys {
  /** How many bytes two strings start with alike. Both must have 16 readable bytes after them. */
  @inline static common(a: usize, b: usize, length: i32): i32 {
    let done = 0;
    let alike = 16;
    for (; alike === 16 && done < length; done += alike)
      alike = ctz(~i8x16.bitmask(i8x16.eq(v128.load(a + done), v128.load(b + done))));
    return min(done, length);
  }

  /** The order of two strings that have `common` bytes alike. */
  @inline static order(a: usize, aLength: i32, b: usize, bLength: i32, common: i32): i32 {
    return select(
      <i32>load<u8>(a + common) - <i32>load<u8>(b + common),
      aLength - bLength,
      common < min(aLength, bLength),
    );
  }
}

export function headOf(key: usize, length: i32): u64 {
  return (bswap(load<u64>(key)) & ~(u64.MAX_VALUE >> (min(length, 6) * 8))) >> 16;
}

/** Whether a block's first key is not above a key. */
function startsAtOrBefore(block: i32, key: usize, length: i32): bool {
  const entry = Cursor.table.directory + block * ENTRY_BYTES;
  const start = Entry.offset(entry);
  let at = Pages.bytes(Cursor.table.file, start, <u32>(Entry.offset(entry + ENTRY_BYTES) - start));
  let size = <i32>load<u8>(at++);
  if (size === LONG_COUNT) {
    size = readVarint(at);
    at = afterVarint;
  }
  return Keys.order(at, size, key, length, Keys.common(at, key, min(size, length))) <= 0;
}

/** The last of `count` blocks from `low` whose head is below `head`, or else `low`. */
function lastBelow(low: i32, count: i32, head: u64): i32 {
  const directory = Cursor.table.directory;
  for (; count > 3; count -= 3 * (count >> 2)) low = Entry.quarterOf(directory, low, count >> 2, head);
  const at = directory + low * ENTRY_BYTES;
  return (
    low +
    (i32(count > 1) & i32(Entry.head(at + ENTRY_BYTES) < head)) +
    (i32(count > 2) & i32(Entry.head(at + 2 * ENTRY_BYTES) < head))
  );
}

/** The last block whose first key is not above `key`, or else `low`. After `count` from `low`, no head is below the key's. */
export function blockOf(low: i32, count: i32, key: usize, length: i32): i32 {
  const head = headOf(key, length);
  const end = Cursor.table.blocks;
  low = lastBelow(low, count, head);
  // Only blocks whose first keys start as `key` does must be read to tell.
  let high = low + 1;
  for (let step = 1; high < end && Entry.head(Cursor.table.directory + high * ENTRY_BYTES) === head; step *= 2)
    high += step;
  for (high = min(high, end); low + 1 < high; ) {
    const middle = (low + high) >> 1;
    if (Entry.head(Cursor.table.directory + middle * ENTRY_BYTES) === head && startsAtOrBefore(middle, key, length))
      low = middle;
    else high = middle;
  }
  return low;
}

/**
 * The current key is below a target, whose byte after the `common` ones is `wanted`. So is each later key that keeps more
 * than `common` bytes, or that goes on from them with a lower byte. This passes over those without spelling them out.
 */
function skipBelow(common: i32, wanted: i32): void {
  const values = Cursor.table.values;
  const bar = (common << 8) - wanted;
  const last = min(Cursor.rank | (BLOCK_KEYS - 1), Cursor.table.count - 1);
  let rank = Cursor.rank;
  let at = Cursor.at;
  let size = Cursor.size;
  let positionsSize = Cursor.positionsSize;
  for (; rank < last; rank++) {
    const counts = <i32>load<u8>(at);
    let shared = counts >> 4;
    let rest = counts & LONG_COUNT;
    let suffix = at + 1;
    if (shared === LONG_COUNT || rest === LONG_COUNT) {
      Cursor.at = suffix;
      if (shared === LONG_COUNT) shared = <i32>Cursor.varint();
      if (rest === LONG_COUNT) rest = <i32>Cursor.varint();
      suffix = Cursor.at;
    }
    if ((shared << 8) - <i32>load<u8>(suffix) <= bar) break;
    at = suffix + rest;
    if (values === FREQUENCY_VALUE) while (load<i8>(at++) < 0);
    if (values !== LEXICON_VALUE) continue;
    const bytes = load<u64>(at);
    const before = ShortValue.beforeSizes(bytes);
    if (ShortValue.holds(bytes, before)) {
      size += (bytes >> (before * 8)) & 0xff;
      positionsSize += (bytes >> (before * 8 + 8)) & 0xff;
      at += <usize>before + 2;
    } else {
      Cursor.at = at;
      readLongValue();
      size += Cursor.size;
      positionsSize += Cursor.positionsSize;
      at = Cursor.at;
    }
  }
  Cursor.rank = rank;
  Cursor.at = at;
  Cursor.size = size;
  Cursor.positionsSize = positionsSize;
}

/** Reads on to the first key that is not below `key`: 0 if it is equal, above 0 if not, and -1 if there is none. */
function scanTo(key: usize, length: i32): i32 {
  while (next()) {
    const common = Keys.common(Cursor.key, key, min(Cursor.length, length));
    const order = Keys.order(Cursor.key, Cursor.length, key, length, common);
    if (order >= 0) return order;
    skipBelow(common, load<u8>(key + common));
  }
  return -1;
}

/** Like `scanTo`, from the start of a block. */
export function seekIn(block: i32, key: usize, length: i32): i32 {
  Cursor.rank = block * BLOCK_KEYS - 1;
  return scanTo(key, length);
}

export function seek(table: Table, key: usize, length: i32): i32 {
  Cursor.table = table;
  return seekIn(blockOf(0, table.blocks, key, length), key, length);
}

/** Like `seek`, for a key above the current one and often near it, to which it gallops. */
export function seekAhead(key: usize, length: i32): bool {
  const table = Cursor.table;
  const blocks = table.blocks;
  const head = headOf(key, length);
  let low = Cursor.rank / BLOCK_KEYS;
  let step = 1;
  for (; low + step < blocks && Entry.head(table.directory + (low + step) * ENTRY_BYTES) < head; step *= 2) low += step;
  if (step === 1 && (low + 1 === blocks || Entry.head(table.directory + (low + 1) * ENTRY_BYTES) > head))
    return scanTo(key, length) >= 0;
  return seekIn(blockOf(low, min(step, blocks - low), key, length), key, length) >= 0;
}

/** Writes the current value into a record of MATCH_BYTES. */
export function writePostings(record: usize): void {
  store<u32>(record, Cursor.count, 12);
  store<u32>(record, <u32>Cursor.maxFrequency, 16);
  store<f64>(record, <f64>(<i64>Cursor.frequency), 24);
  store<f64>(record, <f64>(<i64>Cursor.offset), 32);
  store<f64>(record, <f64>(<i64>Cursor.size), 40);
  store<f64>(record, <f64>(<i64>Cursor.positionsOffset), 48);
  store<f64>(record, <f64>(<i64>Cursor.positionsSize), 56);
}
