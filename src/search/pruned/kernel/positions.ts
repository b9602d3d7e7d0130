import { Packed, unpackSums } from '../../../compression/kernel/unpack';
import { BLOCK_POSTINGS, CHUNK_POSITIONS } from '../../../index/postings/kernel/format';
import { Pages } from '../../../index/postings/kernel/pages';
import { Context } from './context';
import { FIELDS, List } from './list';

const SUMS_BYTES: u32 = BLOCK_POSTINGS * 4;
/** In cache lines: about the positions of a block of short documents. */
const BLOCK_LINES: u32 = 3;
/** From this many positions, whole chunks are decoded at once. */
const MANY_POSITIONS: i32 = 12;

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
  /** The block for which the chunk and `sums`, the first `summed` running sums of its frequencies, hold. */
  block: i32;
  sums: usize;
  summed: i32;
  chunk: u32;
  chunkOffset: u64;
  blockOffset: u64;
  /** What `read` found, as i32, and how far a window has come in it. */
  found: usize;
  buffer: usize;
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

  /** Turns to the positions of the cursor's block. Called for several words before any is read, it overlaps their waits. */
  @inline prepare(): void {
    if (this.block === this.list.block) return;
    this.block = this.list.block;
    this.chunk = this.summed = 0;
    this.chunkOffset = this.blockOffset = this.offset + this.list.positionsOffset;
    Pages.prefetch(Context.positions, this.blockOffset, BLOCK_LINES);
  }

  /** Fills `found` with the positions below `end` in the fields that have weight, each less `shift`. Returns their number. */
  read(shift: i32, end: i32): i32 {
    const list = this.list;
    const frequency = <i32>list.frequency(this.index);
    Context.spend(frequency);
    if (frequency + 2 * <i32>CHUNK_POSITIONS > this.capacity) {
      this.capacity = (frequency + CHUNK_POSITIONS) * 2;
      this.buffer = Context.allocate(this.capacity * 4);
    }
    this.prepare();
    if (this.index >= this.summed) this.sumFrequencies();
    const place = load<u32>(this.sums + this.index * 4) - frequency;
    const count =
      frequency < MANY_POSITIONS
        ? this.readFew(place, frequency, shift, end)
        : this.readMany(place, frequency, shift, end);
    this.count = list.fieldWeights === 0 ? count : this.keepWeighted(count);
    return this.count;
  }

  /** Up to the current document, or a little further. */
  @inline private sumFrequencies(): void {
    const list = this.list;
    const done = this.summed;
    const before = done > 0 ? load<i32>(this.sums + (done - 1) * 4) : 0;
    this.summed = (this.index | 15) + 1;
    unpackSums(
      list.frequencies + (done >> 3) * list.frequencyWidth,
      min(this.summed, list.length) - done,
      list.frequencyWidth,
      before,
      this.sums + done * 4,
    );
  }

  /** `place` is the number of the block's positions that come before the document's. */
  @inline private readFew(place: u32, frequency: i32, shift: i32, end: i32): i32 {
    const found = this.buffer;
    let chunk = this.moveTo(place / CHUNK_POSITIONS);
    let count = 0;
    this.found = found;
    for (let position = -1; count < frequency; count++, place++) {
      if (count > 0 && place % CHUNK_POSITIONS === 0) chunk = this.moveTo(place / CHUNK_POSITIONS);
      position += Packed.at(chunk + 1, place % CHUNK_POSITIONS, load<u8>(chunk)) + 1;
      if (position >= end) break;
      store<i32>(found + count * 4, position - shift);
    }
    return count;
  }

  private readMany(place: u32, frequency: i32, shift: i32, end: i32): i32 {
    const skipped = <i32>(place % CHUNK_POSITIONS);
    const buffer = this.buffer;
    let chunk = this.moveTo(place / CHUNK_POSITIONS);
    // The first chunk is summed twice: once to learn what the gaps of earlier documents add up to.
    unpackSums(chunk + 1, skipped, load<u8>(chunk), 0, buffer);
    let last = -1 - shift - (skipped > 0 ? load<i32>(buffer + (skipped - 1) * 4) : 0);
    let count = -skipped;
    for (let at = buffer; ; at += CHUNK_POSITIONS * 4) {
      unpackSums(chunk + 1, CHUNK_POSITIONS, load<u8>(chunk), last, at);
      last = load<i32>(at + (CHUNK_POSITIONS - 1) * 4);
      count += CHUNK_POSITIONS;
      if (count >= frequency || last + shift >= end) break;
      chunk = this.moveTo(this.chunk + 1);
    }
    this.found = buffer + skipped * 4;
    count = min(count, frequency);
    while (count > 0 && load<i32>(this.found + (count - 1) * 4) + shift >= end) count--;
    return count;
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
  private moveTo(wanted: u32): usize {
    let left = <i32>(wanted - this.chunk);
    let offset = this.chunkOffset;
    if (left < 0) {
      left = wanted;
      offset = this.blockOffset;
    }
    while (left > 0) {
      const start = Pages.at(Context.positions, offset);
      const pageEnd = start + Pages.left(offset);
      let at = start;
      for (; left > 0 && at < pageEnd; left--) at += 1 + <u32>load<u8>(at) * (CHUNK_POSITIONS / 8);
      offset += at - start;
    }
    this.chunk = wanted;
    this.chunkOffset = offset;
    return Pages.chunk(Context.positions, offset);
  }
}
