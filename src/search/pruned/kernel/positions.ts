import { Packed, unpackSums } from '../../../compression/kernel/unpack';
import { BLOCK_POSTINGS, CHUNK_POSITIONS, END, MAX_CHUNK_BYTES } from '../../../index/postings/kernel/format';
import { Pages } from '../../../index/postings/kernel/pages';
import { padDocs } from './block-search';
import { Context } from './context';
import { FIELDS, readFields } from './fields';
import { List } from './list';

const SUMS_BYTES: u32 = BLOCK_POSTINGS * 4;
/** Up to so many gaps of up to so many bits come in one load. */
const FEW_POSITIONS: i32 = 4;
const NARROW_WIDTH: u32 = 14;
/** What `save` writes. */
export const SPOT_BYTES: i32 = 16;

/** A cursor of its own over a term's postings, and how far it has read in the positions of a block. */
@unmanaged
export class Positions {
  /** The document's spot: where its block's positions start, how many of them come before its own or -1, and its own. */
  blockOffset: u64;
  first: i32;
  frequency: i32;
  doc: i32;

  next: Positions | null;
  list: List;
  offset: u64;
  /** The word's place in a phrase, and how often the phrase or the window has it. */
  place: i32;
  repeats: i32;
  /** The last document that the list was moved to, and its index in the block. */
  sought: i32;
  index: i32;
  /** A block, where its positions start, and the first `summed` running sums of its frequencies. */
  block: i32;
  summedOffset: u64;
  sums: usize;
  summed: i32;
  /** A chunk of the block whose positions start at `chunksOffset`, and where it is. */
  chunk: u32;
  chunksOffset: u64;
  chunkOffset: u64;
  /** What `read` found, as i32 and then eight END, and how far a window has come in it. */
  found: usize;
  buffer: usize;
  capacity: i32;
  count: i32;
  used: i32;

  static create(list: List, offset: u64, place: i32, repeats: i32): Positions {
    const word = changetype<Positions>(Context.allocate(offsetof<Positions>() + SUMS_BYTES));
    word.next = null;
    word.list = list;
    word.offset = word.chunksOffset = word.chunkOffset = offset;
    word.place = place;
    word.repeats = repeats;
    word.block = word.doc = -1;
    word.sought = word.capacity = word.chunk = 0;
    word.sums = changetype<usize>(word) + offsetof<Positions>();
    list.enter(0);
    return word;
  }

  /** Moves to any document, and returns the word's frequency there. */
  @inline seek(doc: i32): i32 {
    if (doc !== this.doc) this.moveList(doc);
    return this.frequency;
  }

  @inline private moveList(doc: i32): void {
    const list = this.list;
    if (doc < this.sought) list.enter(0);
    this.doc = this.sought = doc;
    if (doc > list.last) list.advance(doc);
    this.index = list.find(doc);
    this.first = -1;
    this.frequency = this.index < 0 ? 0 : list.frequency(this.index);
  }

  /** Keeps the current document's spot, for `restore`. A word with field weights cannot, since they are in its list. */
  @inline save(spot: usize): void {
    if (this.first < 0 && this.frequency > 0) this.locate();
    store<u64>(spot, this.blockOffset);
    store<i32>(spot, this.first, 8);
    store<i32>(spot, this.frequency, 12);
  }

  @inline restore(spot: usize, doc: i32): void {
    this.blockOffset = load<u64>(spot);
    this.first = load<i32>(spot, 8);
    this.frequency = load<i32>(spot, 12);
    this.doc = doc;
  }

  /**
   * The chunks before a spot must be read too, at about a byte a position. Far into a block, this would fall short; and
   * after an `earlier` spot in the same block, the processor is already on its way.
   */
  @inline static prefetch(spot: usize, earlier: usize): void {
    if (earlier !== 0 && load<u64>(earlier) === load<u64>(spot)) return;
    const first = load<i32>(spot, 8);
    if (load<i32>(spot, 12) > 0 && first < 512) Pages.prefetch(Context.positions, load<u64>(spot), first < 128 ? 2 : 6);
  }

  /** Like `read`, with no position from `end` on. */
  readBelow(end: i32): void {
    let count = this.read(0, end);
    while (count > 0 && load<i32>(this.found + (count - 1) * 4) >= end) count--;
    this.count = count;
  }

  /**
   * Fills `found` with the positions in the fields that have weight, each less `shift`, and returns their number. It may
   * stop once they reach `end`.
   */
  read(shift: i32, end: i32): i32 {
    const frequency = this.frequency;
    Context.spend(frequency);
    if (frequency + 2 * <i32>CHUNK_POSITIONS >= this.capacity) {
      this.capacity = (frequency + CHUNK_POSITIONS) * 2 + 1;
      this.buffer = Context.allocate(this.capacity * 4);
    }
    if (this.first < 0) this.locate();
    const skipped = <i32>(<u32>this.first % CHUNK_POSITIONS);
    const chunk = this.moveTo(<u32>this.first / CHUNK_POSITIONS);
    const isFew =
      i32(frequency <= FEW_POSITIONS) &
      i32(skipped + frequency <= <i32>CHUNK_POSITIONS) &
      i32(<u32>load<u8>(chunk) <= NARROW_WIDTH);
    const count = isFew !== 0 ? this.readFew(chunk, skipped, shift, end) : this.readMany(chunk, skipped, shift, end);
    this.count = this.list.fieldWeights === 0 ? count : this.keepWeighted(count);
    if (isFew === 0 || this.count < count) padDocs(this.found, this.count, this.count + 8);
    return this.count;
  }

  @inline private locate(): void {
    const list = this.list;
    if (this.block !== list.block) {
      this.block = list.block;
      this.summed = 0;
      this.summedOffset = this.offset + list.positionsOffset;
    }
    if (this.index >= this.summed) this.sumFrequencies();
    this.blockOffset = this.summedOffset;
    this.first = load<i32>(this.sums + this.index * 4) - this.frequency;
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

  /** `skipped` of the chunk's positions are those of earlier documents. It takes no branch. */
  @inline private readFew(chunk: usize, skipped: i32, shift: i32, end: i32): i32 {
    const width = <u64>load<u8>(chunk);
    const bit = <u32>skipped * <u32>width;
    const gaps = load<u64>(chunk + (bit >> 3), 1) >> (bit & 7);
    const mask = ((<u64>1) << width) - 1;
    const first = <i32>(gaps & mask);
    const second = first + 1 + <i32>((gaps >> width) & mask);
    const third = second + 1 + <i32>((gaps >> (2 * width)) & mask);
    const positions = i32x4(first, second, third, third + 1 + <i32>((gaps >> (3 * width)) & mask));
    const isKept = v128.and(
      i32x4.lt_s(positions, i32x4.splat(end)),
      i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(this.frequency)),
    );
    const padding = i32x4.splat(END);
    const found = this.buffer;
    v128.store(found, v128.bitselect(i32x4.sub(positions, i32x4.splat(shift)), padding, isKept));
    v128.store(found, padding, 16);
    v128.store(found, padding, 32);
    this.found = found;
    return popcnt(i32x4.bitmask(isKept));
  }

  @inline private readMany(chunk: usize, skipped: i32, shift: i32, end: i32): i32 {
    const frequency = this.frequency;
    const buffer = this.buffer;
    // The gaps of earlier documents are summed too, and what they add up to is then taken off.
    Packed.sumSixteen(chunk + 1, load<u8>(chunk), 0, buffer + 4);
    store<i32>(buffer, 0);
    const start = -1 - shift - load<i32>(buffer + skipped * 4);
    let last = start + load<i32>(buffer + CHUNK_POSITIONS * 4);
    const starts = i32x4.splat(start);
    v128.store(buffer, i32x4.add(v128.load(buffer, 4), starts), 4);
    v128.store(buffer, i32x4.add(v128.load(buffer, 20), starts), 20);
    v128.store(buffer, i32x4.add(v128.load(buffer, 36), starts), 36);
    v128.store(buffer, i32x4.add(v128.load(buffer, 52), starts), 52);
    const found = buffer + 4 + skipped * 4;
    let count = <i32>CHUNK_POSITIONS - skipped;
    let offset = this.chunkOffset;
    let read = this.chunk;
    for (; i32(count < frequency) & i32(last + shift < end); count += CHUNK_POSITIONS, read++) {
      offset += 1 + <u32>load<u8>(chunk) * (CHUNK_POSITIONS / 8);
      chunk = Pages.bytes(Context.positions, offset, MAX_CHUNK_BYTES);
      last = Packed.sumSixteen(chunk + 1, load<u8>(chunk), last, found + count * 4);
    }
    this.chunk = read;
    this.chunkOffset = offset;
    this.found = found;
    return min(count, frequency);
  }

  /** Fields follow one another in a document, so their frequencies say which positions are whose. */
  private keepWeighted(count: i32): i32 {
    const list = this.list;
    const end = FIELDS + readFields(list, this.index) * 8;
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
    let left = <i32>(wanted - this.chunk);
    let offset = this.chunkOffset;
    if (left < 0 || this.chunksOffset !== this.blockOffset) {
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
    this.chunksOffset = this.blockOffset;
    this.chunkOffset = offset;
    return Pages.bytes(Context.positions, offset, MAX_CHUNK_BYTES);
  }
}
