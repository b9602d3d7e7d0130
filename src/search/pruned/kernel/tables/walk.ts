// Finds the keys of a sorted table that are close to a word. Keys that share a prefix share the rows of its
// edit-distance table, and once a prefix is too far from the word the cursor jumps to the next that is not.
// A zero byte ends the word in a key.
import { Bytes } from '../../../../index/postings/kernel/bytes';
import { BLOCK_KEYS } from '../../../../index/table/table-format';
import { MATCH_BYTES, MAX_SCANNED_WORDS, NO_VALUE } from '../../codes';
import { Context } from '../context';
import { Cursor, inputAddress, next, seek, seekAhead, Table, writePostings } from './cursor';
import { beginOutput, countMatches, endOutput, keepBestMatches, outputKey } from './output';
import { Likely } from './signatures';

/** Only cells within two of the diagonal can be within two edits. A row is those five, and one too far on each side. */
const BAND: i32 = 2;
const ROW_BYTES: i32 = 8;
/** Matches gather up to twice those that are wanted and this many more, and are then cut back. */
const SPARE_MATCHES: u32 = 4096;
const NO_CHARACTER: u32 = u32.MAX_VALUE;

const storage = new Bytes();
/** The word's characters as u32, with NO_CHARACTER for some places before and after them. */
let word: usize = 0;
let wordLength: i32 = 0;
/** By depth: a row, the character, where it ends in the key, and the least distance to the whole word so far. */
let rows: usize = 0;
let path: usize = 0;
let ends: usize = 0;
let closest: usize = 0;
let target: usize = 0;
/** How many characters of `path` have valid rows. */
let depth: i32 = 0;
let maxDistance: i32 = 0;
let isPrefix: bool = false;
/** How many matches are wanted; 0 for all. */
let wanted: u32 = 0;

class Text {
  @inline static sizeOf(lead: u32): i32 {
    return lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  }

  /** A character as its UTF-8 bytes, left-aligned in 32 bits: such numbers are ordered as the keys are. */
  @inline static characterAt(at: usize): u32 {
    const lead = <u32>load<u8>(at);
    return lead < 0xc0 ? lead << 24 : bswap(load<u32>(at)) & (u32.MAX_VALUE << (32 - 8 * Text.sizeOf(lead)));
  }

  /** The distance from the first `row` characters of the path to the first `column` of the word. */
  @inline static cell(row: i32, column: i32): i32 {
    return <u32>(column - row + BAND) <= <u32>(2 * BAND)
      ? <i32>load<u8>(rows + row * ROW_BYTES + 1 + BAND + column - row)
      : maxDistance + 1;
  }
}

function prepare(length: i32): void {
  const places = length + 16;
  word = storage.reserve(places * (ROW_BYTES + 20)) + 16;
  path = word + places * 4;
  ends = path + places * 4;
  closest = ends + places * 4;
  rows = closest + places;
  target = rows + places * ROW_BYTES;
  memory.fill(word - 16, 0xff, places * 4);
  memory.fill(rows, <u8>(maxDistance + 1), places * ROW_BYTES);
  wordLength = depth = 0;
  for (let at = inputAddress(), end = at + length; at < end; at += Text.sizeOf(load<u8>(at))) {
    store<u32>(word + wordLength++ * 4, Text.characterAt(at));
  }
  for (let column = 0; column <= min(maxDistance, wordLength); column++) store<u8>(rows + 1 + BAND + column, column);
  store<i32>(ends, 0);
  store<u8>(closest, min(wordLength, maxDistance + 1));
}

/** Works out a row, with a swap of neighbours as one edit, and returns its least value. */
function fillRow(row: i32, character: u32): i32 {
  const tooFar = maxDistance + 1;
  const previous = row > 1 ? load<u32>(path + (row - 2) * 4) : NO_CHARACTER - 1;
  let least = tooFar;
  let left = tooFar;
  for (let column = max(0, row - maxDistance), last = min(wordLength, row + maxDistance); column <= last; column++) {
    const cell = rows + row * ROW_BYTES + 1 + BAND + column - row;
    const own = load<u32>(word + (column - 1) * 4);
    let cost = min(
      min(<i32>load<u8>(cell - ROW_BYTES + 1), left) + 1,
      <i32>load<u8>(cell - ROW_BYTES) + i32(own !== character),
    );
    if (own === previous && load<u32>(word + (column - 2) * 4) === character)
      cost = min(cost, <i32>load<u8>(cell - 2 * ROW_BYTES) + 1);
    left = min(cost, tooFar);
    store<u8>(cell, left);
    least = min(least, left);
  }
  store<u8>(closest + row, min(<i32>load<u8>(closest + row - 1), Text.cell(row, wordLength)));
  return least;
}

/** The key's distance, or -1 when no key that starts as this one does, up to `depth` + 1 characters, can match. */
function measure(): i32 {
  const key = Cursor.key;
  let row = 0;
  for (let at = 0; at < Cursor.length && load<u8>(key + at) !== 0; at = load<i32>(ends + ++row * 4)) {
    const character = Text.characterAt(key + at);
    if (row < depth && load<u32>(path + row * 4) === character) continue;
    depth = row;
    store<u32>(path + row * 4, character);
    store<i32>(ends + row * 4, at + Text.sizeOf(character >> 24), 4);
    if (row >= wordLength + maxDistance || fillRow(row + 1, character) > maxDistance) {
      return isPrefix && <i32>load<u8>(closest + row) <= maxDistance ? <i32>load<u8>(closest + row) : -1;
    }
    depth = row + 1;
  }
  return isPrefix ? <i32>load<u8>(closest + row) : Text.cell(row, wordLength);
}

/**
 * Seeks to the next key that could match. The first `depth` characters have used up every edit, so the character
 * after them must be one of the word's own, near the same place. If none of those is above the character that just
 * failed, all keys that start with these `depth` characters are skipped.
 */
function jump(): bool {
  const failed = load<u32>(path + depth * 4);
  let following = NO_CHARACTER;
  for (let i = max(0, depth - maxDistance - 1); i <= depth + maxDistance && i < wordLength; i++) {
    const own = load<u32>(word + i * 4);
    const isSwap =
      depth > 0 &&
      load<u32>(word + (i + 1) * 4) === load<u32>(path + (depth - 1) * 4) &&
      Text.cell(depth - 1, i) < maxDistance;
    if ((isSwap || Text.cell(depth, i) <= maxDistance) && own > failed && own < following) following = own;
  }
  if (following === NO_CHARACTER && depth === 0) return false;
  const length = load<i32>(ends + depth * 4);
  for (let done = 0; done < length; done += 16) v128.store(target + done, v128.load(Cursor.key + done));
  if (following !== NO_CHARACTER) {
    store<u32>(target + length, bswap(following));
    return seekAhead(target, length + Text.sizeOf(following >> 24));
  }
  // No UTF-8 byte is 0xff, so adding one to the last gives the first key past the whole prefix.
  store<u8>(target + length - 1, load<u8>(target + length - 1) + 1);
  return seekAhead(target, length);
}

/** 0 if the key's word ends with the input, or under `isPrefix` has it anywhere; otherwise more than any distance. */
function measureEnding(length: i32): i32 {
  let end = 0;
  while (end < Cursor.length && load<u8>(Cursor.key + end) !== 0) end++;
  for (let start = end - length; start >= 0; start--) {
    if (memory.compare(Cursor.key + start, inputAddress(), length) === 0) return 0;
    if (!isPrefix) break;
  }
  return BAND + 1;
}

/** Outputs the cursor's key if it was `found` close enough. Returns how many keys that is. */
function take(found: i32): i32 {
  Context.spend(8);
  if (found < 0 || found > maxDistance) return 0;
  // Of a key in the table of stems, only the term after the stem is wanted.
  let start = 0;
  if (Cursor.table.values === NO_VALUE) while (start < Cursor.length && load<u8>(Cursor.key + start++) !== 0);
  const record = outputKey(Cursor.key + start, Cursor.length - start, MATCH_BYTES);
  store<i32>(record, found, 8);
  writePostings(record);
  if (wanted > 0 && countMatches() >= 2 * wanted + SPARE_MATCHES) keepBestMatches(wanted);
  return 1;
}

function takeInOrder(table: Table, length: i32, suffix: bool): i32 {
  let count = 0;
  for (
    let more = seek(table, inputAddress(), maxDistance > 0 || suffix ? 0 : length) >= 0;
    more && count < MAX_SCANNED_WORDS;
  ) {
    const found = suffix ? measureEnding(length) : measure();
    count += take(found);
    more = found < 0 ? maxDistance > 0 && jump() : next();
  }
  return count;
}

function takeLikely(table: Table, signatures: usize, length: i32): i32 {
  let count = 0;
  Cursor.table = table;
  Cursor.rank = -1;
  Likely.begin(signatures, table.count, inputAddress(), length, maxDistance);
  for (let rank = Likely.next(); rank < table.count && count < MAX_SCANNED_WORDS; rank = Likely.next()) {
    Cursor.rank = max(Cursor.rank, (rank & ~(BLOCK_KEYS - 1)) - 1);
    while (Cursor.rank < rank) next();
    count += take(measure());
  }
  return count;
}

/**
 * Outputs the keys that match the input, and returns how many there are: the `best` of them, or with 0 all, in the
 * table's order. `signatures` may be given for a whole word with typos; otherwise it is 0.
 */
export function walk(
  table: Table,
  signatures: usize,
  length: i32,
  distance: i32,
  prefix: bool,
  suffix: bool,
  best: i32,
  isTimed: bool,
): i32 {
  Context.isTimed = isTimed;
  maxDistance = distance;
  isPrefix = prefix;
  wanted = best;
  prepare(length);
  beginOutput();
  Cursor.frequency = 0;
  const count = signatures !== 0 ? takeLikely(table, signatures, length) : takeInOrder(table, length, suffix);
  if (best > 0 && count > 1) keepBestMatches(best);
  endOutput();
  return countMatches();
}
