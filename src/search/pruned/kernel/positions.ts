import { Packed, unpackSums } from '../../../compression/kernel/unpack';
import { BLOCK_POSTINGS, CHUNK_POSITIONS } from '../../../index/postings/kernel/format';
import { Pages } from '../../../index/postings/kernel/pages';
import { Context } from './context';
import { FIELDS, List } from './list';

const SUMS_BYTES: u32 = BLOCK_POSTINGS * 4;

/** A cursor of its own over a term's postings, and how far it has read in the positions of its block. */
@unmanaged
export class Positions {
  next: Positions | null;
  list: List;
  offset: u64;
  /** In a phrase, the word's place; in a window, how often it must occur. */
  place: i32;
  /** The current document, and its index in the block. */
  doc: i32;
  index: i32;
  /** The block for which `sums`, the running sums of the frequencies, and the chunk hold. */
  block: i32;
  sums: usize;
  chunk: u32;
  chunkOffset: u64;
  /** What `read` found, as i32, and how far a window has come in it. */
  found: usize;
  capacity: i32;
  count: i32;
  used: i32;

  static create(list: List, offset: u64, place: i32): Positions {
    const word = changetype<Positions>(Context.allocate(offsetof<Positions>() + SUMS_BYTES));
    word.next = null;
    word.list = list;
    word.offset = offset;
    word.place = place;
    word.block = -1;
    word.doc = word.capacity = 0;
    word.sums = changetype<usize>(word) + offsetof<Positions>();
    list.enter(0);
    return word;
  }

  /** Moves to any document, and returns the word's frequency there. */
  @inline seek(doc: i32): i32 {
    const list = this.list;
    if (doc < this.doc) list.enter(0);
    this.doc = doc;
    if (doc > list.last) list.advance(doc);
    this.index = list.find(doc);
    return this.index < 0 ? 0 : list.frequency(this.index);
  }

  /** Fills `found` with the positions below `end` in the fields that have weight, each less `shift`. Returns their number. */
  read(shift: i32, end: i32): i32 {
    const list = this.list;
    const frequency = <i32>list.frequency(this.index);
    Context.spend(frequency);
    if (frequency > this.capacity) {
      this.capacity = frequency * 2 + 8;
      this.found = Context.allocate(this.capacity * 4);
    }
    if (this.block !== list.block) {
      this.block = list.block;
      this.chunk = u32.MAX_VALUE;
      unpackSums(list.frequencies, list.length, list.frequencyWidth, 0, this.sums);
    }
    const found = this.found;
    let place = load<u32>(this.sums + this.index * 4) - frequency;
    let chunk = this.moveTo(place / CHUNK_POSITIONS);
    let count = 0;
    for (let position = -1; count < frequency; count++, place++) {
      if (count > 0 && place % CHUNK_POSITIONS === 0) chunk = this.moveTo(place / CHUNK_POSITIONS);
      position += Packed.at(chunk + 1, place % CHUNK_POSITIONS, load<u8>(chunk)) + 1;
      if (position >= end) break;
      store<i32>(found + count * 4, position - shift);
    }
    this.count = list.fieldWeights === 0 ? count : this.keepWeighted(count);
    return this.count;
  }

  /** Fields follow one another in a document, so their frequencies say which positions are whose. */
  private keepWeighted(count: i32): i32 {
    const list = this.list;
    const end = FIELDS + list.readFields(this.index) * 8;
    let kept = 0;
    for (let i = 0, pair = FIELDS; i < count; pair += 8) {
      const weight = pair < end ? list.weightOf(load<i32>(pair)) : load<f64>(list.fieldWeights);
      for (const stop = pair < end ? min(count, i + load<i32>(pair, 4)) : count; i < stop; i++) {
        if (weight > 0) store<i32>(this.found + kept++ * 4, load<i32>(this.found + i * 4));
      }
    }
    return kept;
  }

  /** Steps over whole chunks by their widths, and returns the address of the wanted one. */
  @inline private moveTo(wanted: u32): usize {
    let chunk = this.chunk;
    let offset = this.chunkOffset;
    if (chunk > wanted) {
      chunk = 0;
      offset = this.offset + this.list.positionsOffset;
    }
    for (; chunk < wanted; chunk++)
      offset += 1 + <u32>load<u8>(Pages.at(Context.positions, offset)) * (CHUNK_POSITIONS / 8);
    this.chunk = chunk;
    this.chunkOffset = offset;
    return Pages.chunk(Context.positions, offset);
  }
}
