// Keys on their way to the host: their bytes in a row, which it decodes at once, and a record of numbers for each.
import { Bytes } from '../../../../index/postings/kernel/bytes';

/** The address and the length of the text, and the address of the records, as i32. */
export const OUTPUT: usize = memory.data(12, 4);

const text = new Bytes();
const records = new Bytes();

export function beginOutput(): void {
  text.length = records.length = 0;
}

/** Appends a key. Returns the address of its record of `numbers` f64, the first of which is the key's end. */
export function outputKey(key: usize, length: u32, numbers: u32): usize {
  text.append(key, length);
  const record = records.reserve(numbers * 8);
  records.length += numbers * 8;
  store<f64>(record, <i32>text.length);
  return record;
}

export function endOutput(): void {
  store<u32>(OUTPUT, <u32>text.start);
  store<u32>(OUTPUT, text.length, 4);
  store<u32>(OUTPUT, <u32>records.start, 8);
}
