// The ids of hits, from the file that ../../../../index/documents/ids.ts describes.
import { bytesAt } from '../../../../index/postings/kernel/pages';
import { BLOCK_KEYS } from '../../../../index/table/table-format';
import { Cursor, ENTRY_BYTES, inputAddress, openBlock } from './cursor';
import { beginOutput, endOutput, outputKey } from './output';

const ENTRIES: usize = memory.data(32, 16);

/** Outputs the ids of `count` documents, which the input has as i32. Each record is a key's end alone. */
export function readIds(file: usize, directory: f64, ranks: f64, width: u32, count: i32): void {
  const firstRank = <u64>(<i64>ranks);
  const firstEntry = <u64>(<i64>directory);
  const docs = inputAddress();
  beginOutput();
  // All the ranks come first, so that the processor can wait for many at once.
  for (let i = 0; i < count; i++) {
    const bit = <u64>load<u32>(docs + i * 4) * width;
    const packed = load<u64>(bytesAt(file, firstRank + (bit >> 3), (<u32>(bit & 7) + width + 7) >> 3));
    store<u32>(docs + i * 4, <u32>((packed >> (bit & 7)) & (((<u64>1) << width) - 1)));
  }
  for (let i = 0; i < count; i++) {
    const rank = load<u32>(docs + i * 4);
    const entries = bytesAt(file, firstEntry + <u64>(rank / <u32>BLOCK_KEYS) * ENTRY_BYTES, 2 * ENTRY_BYTES);
    v128.store(ENTRIES, v128.load(entries));
    store<u64>(ENTRIES, load<u64>(entries, 16), 16);
    openBlock(file, ENTRIES);
    for (let left = rank % <u32>BLOCK_KEYS; left > 0; left--) {
      Cursor.readKey();
      Cursor.varint();
    }
    Cursor.readKey();
    outputKey(1);
  }
  endOutput();
}
