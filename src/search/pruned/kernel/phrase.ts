import { Packed, unpackSums } from '../../../compression/kernel/unpack';
import { BLOCK_POSTINGS, CHUNK_POSITIONS } from '../../../index/postings/kernel/format';
import { Pages } from '../../../index/postings/kernel/pages';
import { Context } from './context';
import { List } from './list';

const SUMS_BYTES: u32 = BLOCK_POSTINGS * 4;

/** One word of a phrase: a cursor of its own, and how far it has read in the positions of its block. */
@unmanaged
export class Word {
  next: Word | null;
  list: List;
  positions: u64;
  /** The word's place in the phrase. */
  shift: i32;
  /** The current document's index in the block. */
  index: i32;
  /** The block for which `sums`, the running sums of the frequencies, and the chunk hold. */
  block: i32;
  sums: usize;
  chunk: u32;
  chunkOffset: u64;
  /** Room for the positions in any one document. */
  found: usize;

  static create(list: List, positions: u64, shift: i32, maxFrequency: u32): Word {
    const word = changetype<Word>(Context.allocate(offsetof<Word>() + SUMS_BYTES + maxFrequency * 4));
    word.next = null;
    word.list = list;
    word.positions = positions;
    word.shift = shift;
    word.block = -1;
    word.sums = changetype<usize>(word) + offsetof<Word>();
    word.found = word.sums + SUMS_BYTES;
    return word;
  }

  /** Moves to a document, and returns the word's frequency there. */
  @inline seek(doc: i32): i32 {
    const list = this.list;
    if (doc > list.last) list.advance(doc);
    this.index = list.find(doc);
    return this.index < 0 ? 0 : list.frequency(this.index);
  }

  /** Fills `found` with the places where the phrase would start, and returns how many there are. */
  readStarts(): i32 {
    const list = this.list;
    const count = <i32>list.frequency(this.index);
    if (this.block !== list.block) {
      this.block = list.block;
      this.chunk = u32.MAX_VALUE;
      unpackSums(list.frequencies, list.length, list.frequencyWidth, 0, this.sums);
    }
    let place = load<u32>(this.sums + this.index * 4) - count;
    let chunk = this.moveTo(place / CHUNK_POSITIONS);
    for (let i = 0, start = -1 - this.shift; i < count; i++, place++) {
      if (i > 0 && place % CHUNK_POSITIONS === 0) chunk = this.moveTo(place / CHUNK_POSITIONS);
      start += Packed.at(chunk + 1, place % CHUNK_POSITIONS, load<u8>(chunk)) + 1;
      store<i32>(this.found + i * 4, start);
    }
    return count;
  }

  /** Steps over whole chunks by their widths, and returns the address of the wanted one. */
  @inline private moveTo(wanted: u32): usize {
    let chunk = this.chunk;
    let offset = this.chunkOffset;
    if (chunk > wanted) {
      chunk = 0;
      offset = this.positions + this.list.positionsOffset;
    }
    for (; chunk < wanted; chunk++)
      offset += 1 + <u32>load<u8>(Pages.at(Context.positions, offset)) * (CHUNK_POSITIONS / 8);
    this.chunk = chunk;
    this.chunkOffset = offset;
    return Pages.chunk(Context.positions, offset);
  }
}

/** Keeps the values of `kept` that `other` has too, and returns how many. Both ascend. */
function intersect(kept: usize, keptCount: i32, other: usize, otherCount: i32): i32 {
  let count = 0;
  for (let i = 0, j = 0; i < keptCount && j < otherCount; ) {
    const a = load<i32>(kept + i * 4);
    const b = load<i32>(other + j * 4);
    if (a === b) store<i32>(kept + count++ * 4, a);
    i += i32(a <= b);
    j += i32(a >= b);
  }
  return count;
}

/** A phrase that a document must have, or must not. Its words come rarest first. */
@unmanaged
export class Phrase {
  next: Phrase | null;
  first: Word;
  isExcluded: bool;
  weight: f64;
  /** The most that the phrases after this one can add. */
  rest: f64;

  rewind(): void {
    let word: Word | null = this.first;
    while (word) {
      word.list.enter(0);
      word = word.next;
    }
  }

  /** How often the phrase occurs in the document that the first word has been moved to. */
  count(doc: i32): i32 {
    const first = this.first;
    let count = first.readStarts();
    let word = first.next;
    while (word && count > 0) {
      count = word.seek(doc) === 0 ? 0 : intersect(first.found, count, word.found, word.readStarts());
      word = word.next;
    }
    return count;
  }
}
