// Looks several terms up in a lexicon. Each step is taken for all of them before the next, so that their waits for
// memory overlap.
import { Pages } from '../../../../index/postings/kernel/pages';
import { MATCH_BYTES, TERMS_AT_ONCE } from '../../codes';
import { blockOf, Cursor, ENTRY_BYTES, Entry, headOf, inputAddress, seekIn, Table, writePostings } from './cursor';

/** What `findTerms` found for each term. The count of one that is not there is 0. */
export const POSTINGS: usize = memory.data(TERMS_AT_ONCE * MATCH_BYTES, 8);
const BLOCKS: usize = memory.data(TERMS_AT_ONCE * 4, 4);
const HEADS: usize = memory.data(TERMS_AT_ONCE * 8, 8);
/** In cache lines: about a block of the lexicon, and what a search reads first at each end of a list. */
const BLOCK_LINES: u32 = 3;
const LIST_LINES: u32 = 4;

/** The input has where each term ends, as TERMS_AT_ONCE i32, then their bytes. `postings` is their file, or 0. */
export function findTerms(lexicon: Table, count: i32, postings: usize): void {
  const ends = inputAddress();
  const text = ends + TERMS_AT_ONCE * 4;
  Cursor.table = lexicon;
  for (let i = 0, start = 0; i < count; start = load<i32>(ends + i++ * 4)) {
    store<i32>(i * 4, 0, BLOCKS);
    store<u64>(i * 8, headOf(text + start, load<i32>(ends + i * 4) - start), HEADS);
  }
  let blocks = lexicon.blocks;
  for (const directory = lexicon.directory; blocks > 3; blocks -= 3 * (blocks >> 2)) {
    for (let i = 0; i < count; i++)
      store<i32>(
        i * 4,
        Entry.quarterOf(directory, load<i32>(i * 4, BLOCKS), blocks >> 2, load<u64>(i * 8, HEADS)),
        BLOCKS,
      );
  }
  for (let i = 0, start = 0; i < count; start = load<i32>(ends + i++ * 4)) {
    const block = blockOf(load<i32>(i * 4, BLOCKS), blocks, text + start, load<i32>(ends + i * 4) - start);
    store<i32>(i * 4, block, BLOCKS);
    Pages.prefetch(lexicon.file, Entry.offset(lexicon.directory + block * ENTRY_BYTES), BLOCK_LINES);
  }
  for (let i = 0, start = 0; i < count; start = load<i32>(ends + i++ * 4)) {
    if (seekIn(load<i32>(i * 4, BLOCKS), text + start, load<i32>(ends + i * 4) - start) !== 0) Cursor.count = 0;
    writePostings(POSTINGS + i * MATCH_BYTES);
  }
  for (let found = POSTINGS; postings !== 0 && count > 0; count--, found += MATCH_BYTES) {
    if (load<u32>(found, 12) === 0) continue;
    const offset = <u64>(<i64>load<f64>(found, 32));
    const size = <u32>(<i64>load<f64>(found, 40));
    Pages.prefetch(postings, offset, LIST_LINES);
    Pages.prefetch(postings, offset + size - min(size, (LIST_LINES - 1) * 64 + 1), LIST_LINES);
  }
}
