// The app preset's stems of ASCII words. They are worked out once for each term, when a batch's table is written.
import { Bytes } from '../../postings/kernel/bytes';
import { FOR_STEMS, LEARNS_PLAIN_WORDS, MAX_CHUNK_BYTES, USES_PORTER } from '../kernel-codes';
import { copyWord } from './chunks';
import { porterStem, STEM } from './porter';
import { flags, listed, stopwords, terms } from './vocabulary';

/** Room for a table's byte, a stem, a zero byte and a term with its mark. */
const KEY: usize = memory.data(4 + 2 * MAX_CHUNK_BYTES + 16);
/** As i32, for each term: what `stemKeyOf` gives, plus two; 0 until it is asked. */
const stemKeys = new Bytes();

/** The size of a term's word, before any mark, if that has only small ASCII letters and digits; or else 0. */
function plainWordIn(term: usize, size: u32): u32 {
  let length: u32 = 0;
  for (; length < size; length++) {
    const byte = <u32>load<u8>(term + length);
    if (byte === 0 && length + 2 === size) break;
    if (byte - 0x61 >= 26 && byte - 0x30 >= 10) return 0;
  }
  return length;
}

/** The number of the key `stem \0 term` for a term whose word is plain and not its own stem, or else -1. */
function stemKeyOf(term: usize, size: u32): i32 {
  const length = plainWordIn(term, size);
  if (length === 0 || length > <u32>MAX_CHUNK_BYTES || stopwords.has(term, length)) return -1;
  copyWord(term, STEM, length, 0);
  const stemSize = <u32>porterStem(length);
  if (stemSize === length && memory.compare(STEM, term, length) === 0) return -1;
  store<u8>(KEY, FOR_STEMS);
  copyWord(STEM, KEY + 1, stemSize, 0);
  store<u8>(KEY + 1 + stemSize, 0);
  copyWord(term, KEY + 2 + stemSize, size, 0);
  return listed.intern(KEY, stemSize + size + 2);
}

/** Lists the stem of a term of the batch, if its word is plain. The pipeline lists all others. */
export function countStemOf(term: u32): void {
  if ((flags & LEARNS_PLAIN_WORDS) === 0 || (flags & USES_PORTER) === 0) return;
  if (stemKeys.length <= term * 4) stemKeys.zeros(terms.keys.count * 4 - stemKeys.length);
  const known = stemKeys.start + term * 4;
  if (load<i32>(known) === 0) store<i32>(known, stemKeyOf(terms.keys.at(term), terms.keys.sizeOf(term)) + 2);
  if (load<i32>(known) > 1) store<u32>(listed.valueAt(load<i32>(known) - 2), 1);
}
