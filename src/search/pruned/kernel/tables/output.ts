// Keys on their way to the host: their bytes in a row, which it decodes at once, and a record of numbers for each.
import { Bytes } from '../../../../index/postings/kernel/bytes';
import { sortWide } from '../../../../index/postings/kernel/sort';
import { MATCH_BYTES, MAX_SCANNED_WORDS } from '../../codes';

/** The address and the length of the text, and the address of the records, as i32. */
export const OUTPUT: usize = memory.data(12, 4);
/** Above any frequency. With a distance before it and a match's number after it, it makes 64 bits. */
const FREQUENCIES: u64 = 1 << 44;

const text = new Bytes();
const records = new Bytes();
const merits = new Bytes();

export function beginOutput(): void {
  text.length = records.length = 0;
}

/** Appends a key. Returns the address of its record of `bytes`, which starts with the key's i32 start and end. */
export function outputKey(key: usize, length: u32, bytes: u32): usize {
  const record = records.reserve(bytes);
  records.length += bytes;
  store<u32>(record, text.length);
  text.append(key, length);
  store<u32>(record, text.length, 4);
  return record;
}

export function endOutput(): void {
  store<u32>(OUTPUT, <u32>text.start);
  store<u32>(OUTPUT, text.length, 4);
  store<u32>(OUTPUT, <u32>records.start, 8);
}

export function countMatches(): u32 {
  return records.length / <u32>MATCH_BYTES;
}

/** Of the matches that walk.ts has output, keeps the best: the closest first, then the most frequent. */
export function keepBestMatches(most: u32): void {
  const count = countMatches();
  const best = min(count, most);
  const order = merits.reserve(count * 8 + best * <u32>MATCH_BYTES);
  for (let i: u32 = 0; i < count; i++) {
    const record = records.start + i * <u32>MATCH_BYTES;
    const merit = <u64>(load<u32>(record, 8) + 1) * FREQUENCIES - 1 - <u64>(<i64>load<f64>(record, 24));
    store<u64>(order + i * 8, merit * <u64>MAX_SCANNED_WORDS + i);
  }
  sortWide(order, count);
  const sorted = order + count * 8;
  for (let i: u32 = 0; i < best; i++) {
    const record = records.start + (load<u32>(order + i * 8) % <u32>MAX_SCANNED_WORDS) * <u32>MATCH_BYTES;
    for (let at: u32 = 0; at < <u32>MATCH_BYTES; at += 16)
      v128.store(sorted + i * <u32>MATCH_BYTES + at, v128.load(record + at));
  }
  records.length = 0;
  records.append(sorted, best * <u32>MATCH_BYTES);
}
