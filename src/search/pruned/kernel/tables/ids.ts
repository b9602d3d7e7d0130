// The ids of hits, from the file that ../../../../index/documents/ids.ts describes. Each step is taken for several
// documents before the next, so that their waits for memory overlap.
import { Bytes } from '../../../../index/postings/kernel/bytes';
import { afterVarint, readVarint } from '../../../../index/postings/kernel/format';
import { Pages } from '../../../../index/postings/kernel/pages';
import { BLOCK_KEYS, LONG_COUNT } from '../../../../index/table/table-format';
import { ID_BYTES } from '../../codes';
import { ENTRY_BYTES, Entry, inputAddress } from './cursor';
import { beginOutput, endOutput, outputKey } from './output';

const IDS_AT_ONCE: i32 = 32;
/** For each id in hand: its block's u64 offset and u32 size, and its u32 rank. */
const PLACE_BYTES: i32 = 16;
const PLACES: usize = memory.data(IDS_AT_ONCE * PLACE_BYTES, 16);
const keys = new Bytes();

/** Outputs the key that follows `skipped` others in a block. It is `Cursor.readKey` without the values. */
function outputId(at: usize, size: u32, skipped: u32): void {
  const key = keys.reserve(size);
  let length: u32 = 0;
  for (let left = skipped + 1; left > 0; left--) {
    const counts = <u32>load<u8>(at++);
    let shared = counts >> 4;
    let rest = counts & LONG_COUNT;
    if (shared === LONG_COUNT) {
      shared = readVarint(at);
      at = afterVarint;
    }
    if (rest === LONG_COUNT) {
      rest = readVarint(at);
      at = afterVarint;
      for (let done: u32 = 16; done < rest; done += 16) v128.store(key + shared + done, v128.load(at + done));
    }
    v128.store(key + shared, v128.load(at));
    length = shared + rest;
    at += rest;
    while (load<i8>(at++) < 0);
  }
  outputKey(key, length, ID_BYTES);
}

/** Outputs the ids of `count` documents, which the input has as i32. */
export function readIds(file: usize, directory: f64, ranks: f64, width: u32, count: i32): void {
  const firstRank = <u64>(<i64>ranks);
  const firstEntry = <u64>(<i64>directory);
  beginOutput();
  for (let docs = inputAddress(); count > 0; count -= IDS_AT_ONCE) {
    const end = PLACES + min(count, IDS_AT_ONCE) * PLACE_BYTES;
    for (let place = PLACES; place < end; place += PLACE_BYTES, docs += 4) {
      const bit = <u64>load<u32>(docs) * width;
      const packed = load<u64>(Pages.bytes(file, firstRank + (bit >> 3), (<u32>(bit & 7) + width + 7) >> 3));
      store<u32>(place, <u32>((packed >> (bit & 7)) & (((<u64>1) << width) - 1)), 12);
    }
    for (let place = PLACES; place < end; place += PLACE_BYTES) {
      const block = load<u32>(place, 12) / <u32>BLOCK_KEYS;
      const entry = Pages.bytes(file, firstEntry + <u64>block * ENTRY_BYTES, 2 * ENTRY_BYTES);
      store<u64>(place, Entry.offset(entry));
      store<u32>(place, <u32>(Entry.offset(entry + ENTRY_BYTES) - Entry.offset(entry)), 8);
    }
    for (let place = PLACES; place < end; place += PLACE_BYTES) Pages.prefetch(file, load<u64>(place), 2);
    for (let place = PLACES; place < end; place += PLACE_BYTES) {
      const size = load<u32>(place, 8);
      outputId(Pages.bytes(file, load<u64>(place), size), size, load<u32>(place, 12) % <u32>BLOCK_KEYS);
    }
  }
  endOutput();
}
