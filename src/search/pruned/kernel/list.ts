import { Packed, unpackSums } from '../../../compression/kernel/unpack';
import {
  afterVarint,
  BITSET,
  BLOCK_POSTINGS,
  DOC_WIDTH_BITS,
  END,
  listBitset,
  MAX_BLOCK_HEAD,
  REMAINDER,
  readVarint,
  SKIP_BYTES,
  SLACK,
  WIDE_FREQUENCIES,
} from '../../../index/postings/kernel/format';
import { copyOut, Pages } from '../../../index/postings/kernel/pages';
import { padDocs, Search } from './block-search';
import { Context, Formula } from './context';

const DOCS_BYTES: u32 = BLOCK_POSTINGS * 4 + 32;
const SKIP_IMPACTS: usize = 8;

/**
 * A cursor over a term's postings on disk, or over documents and scores that a group has worked out in memory.
 * It moves from block to block by the skip entries alone, and decodes a block only when a posting is asked for.
 */
@unmanaged
export class List {
  count: i32;
  blocks: i32;
  weight: f64;
  /** No posting scores more. */
  maxScore: f64;
  /** The sum of `maxScore` over the lists that are probed after this one. */
  rest: f64;
  /** Multiplies every frequency; with field weights, it is the highest of them. */
  boost: f64;
  /** The weight of text in no field, then one for each field, as f64; 0 when they are all `boost`. */
  fieldWeights: usize;

  /** On disk. A list of less than a block has no skip entries. */
  offset: u64;
  size: u32;
  skips: u64;
  /** In memory: every document, every score, and each block's highest score. */
  allDocs: usize;
  allScores: usize;
  blockScores: usize;

  /** The block that the cursor stands on, which covers the documents up to `last`. */
  block: i32;
  last: i32;
  blockBound: f64;

  /** The block whose bytes are in `buffer`, and where its parts are. */
  loaded: i32;
  length: i32;
  base: i32;
  buffer: usize;
  docs: usize;
  hasDocs: bool;
  bitset: usize;
  frequencies: usize;
  frequencyWidth: u32;
  positionsOffset: u32;
  fieldsOffset: u64;
  fields: usize;
  fieldsCapacity: u32;
  /** The end of the field part in `fields`; 0 until it is fetched. */
  fieldsEnd: usize;
  /** How far a scan has come in the block. */
  scanned: i32;

  static create(count: i32, extraBytes: u32): List {
    const list = changetype<List>(Context.allocate(offsetof<List>() + extraBytes));
    list.count = count;
    list.blocks = (count + BLOCK_POSTINGS - 1) / BLOCK_POSTINGS;
    list.loaded = -1;
    list.allDocs = list.fieldWeights = list.fieldsCapacity = 0;
    list.skips = 0;
    return list;
  }

  static onDisk(offset: u64, size: u32, count: i32, weight: f64, boost: f64): List {
    const list = List.create(count, DOCS_BYTES + min(size, MAX_BLOCK_HEAD) + SLACK);
    list.docs = changetype<usize>(list) + offsetof<List>();
    list.buffer = list.docs + DOCS_BYTES;
    list.offset = offset;
    list.size = size;
    list.weight = weight;
    list.boost = boost;
    list.maxScore = Formula.round(weight);
    if (count >= BLOCK_POSTINGS) {
      list.skips = offset + size - <u64>(list.blocks + 1) * SKIP_BYTES;
      list.maxScore = Formula.bound(weight, boost, list.skipEntry(list.blocks) + SKIP_IMPACTS);
    }
    list.enter(0);
    return list;
  }

  @inline skipEntry(block: i32): usize {
    return Pages.at(Context.postings, this.skips + <u64>block * SKIP_BYTES);
  }

  /** The last document of a block, in a list that has more than one. */
  @inline lastOf(block: i32): i32 {
    if (this.allDocs === 0) return load<i32>(this.skipEntry(block));
    return load<i32>(this.allDocs + (min((block + 1) * BLOCK_POSTINGS, this.count) - 1) * 4);
  }

  /** Stands on a block. Past the last one, `last` is END. */
  enter(block: i32): void {
    this.block = block;
    this.scanned = 0;
    if (block >= this.blocks) {
      this.last = END;
      this.blockBound = 0;
    } else if (this.skips !== 0) {
      const entry = this.skipEntry(block);
      this.last = load<i32>(entry);
      this.blockBound = Formula.bound(this.weight, this.boost, entry + SKIP_IMPACTS);
    } else if (this.allDocs !== 0) {
      this.last = this.lastOf(block);
      this.blockBound = load<f64>(this.blockScores + block * 8);
    } else {
      this.last = END - 1;
      this.blockBound = this.maxScore;
    }
  }

  /** Gallops to the block that would hold `doc`, which is past `last`. */
  advance(doc: i32): void {
    let low = this.block + 1;
    let high = low;
    for (let step = 1; high < this.blocks && this.lastOf(high) < doc; step *= 2) {
      low = high + 1;
      high += step;
    }
    for (high = min(high, this.blocks); low < high; ) {
      const middle = (low + high) >> 1;
      if (this.lastOf(middle) < doc) low = middle + 1;
      else high = middle;
    }
    this.enter(low);
  }

  /** Fetches the current block. Packed ids are decoded; a bitset is left as it is. */
  load(): void {
    const block = this.block;
    this.loaded = block;
    this.length = min(BLOCK_POSTINGS, this.count - block * BLOCK_POSTINGS);
    this.bitset = this.fieldsEnd = 0;
    this.hasDocs = true;
    if (this.allDocs !== 0) {
      this.docs = this.allDocs + block * BLOCK_POSTINGS * 4;
      return;
    }
    const start = block === 0 ? 0 : load<u32>(this.skipEntry(block), 4);
    const end = this.skips === 0 ? this.size : load<u32>(this.skipEntry(block + 1), 4);
    this.base = block === 0 ? -1 : this.lastOf(block - 1);
    copyOut(Context.postings, this.offset + start, min(end - start, MAX_BLOCK_HEAD), this.buffer);
    this.readHead();
    this.fieldsOffset =
      this.offset + start + (this.frequencies + Packed.bytes(this.length, this.frequencyWidth) - this.buffer);
  }

  @inline private readHead(): void {
    let at = this.buffer;
    const widths = <u32>load<u8>(at++);
    this.frequencyWidth =
      widths >> DOC_WIDTH_BITS === WIDE_FREQUENCIES ? <u32>load<u8>(at++) : widths >> DOC_WIDTH_BITS;
    this.positionsOffset = 0;
    if (Context.positions !== 0 && this.block > 0) {
      this.positionsOffset = readVarint(at);
      at = afterVarint;
    }
    if ((widths & BITSET) === BITSET) {
      this.bitset = at + 1;
      this.hasDocs = false;
      this.frequencies = this.bitset + load<u8>(at);
      return;
    }
    unpackSums(at, this.length, widths & BITSET, this.base, this.docs);
    this.frequencies = at + Packed.bytes(this.length, widths & BITSET);
    if (this.length < BLOCK_POSTINGS) padDocs(this.docs, this.length, BLOCK_POSTINGS);
  }

  /** Makes `docs` hold the current block's documents. */
  decode(): void {
    if (this.loaded !== this.block) this.load();
    if (this.hasDocs) return;
    this.hasDocs = true;
    listBitset(this.bitset, this.base + 1, this.docs);
  }

  /** The index of `doc` in the current block, or -1. */
  @inline find(doc: i32): i32 {
    if (this.last === END) return -1;
    if (this.loaded !== this.block) this.load();
    return this.bitset !== 0 ? Search.inBitset(this.bitset, doc - this.base - 1) : Search.inDocs(this.docs, doc);
  }

  @inline frequency(index: i32): u32 {
    return Packed.at(this.frequencies, index, this.frequencyWidth) + 1;
  }

  /** 0 when the term is only in fields that weigh nothing. */
  @inline weighted(index: i32): f64 {
    return this.fieldWeights === 0 ? <f64>(<i32>this.frequency(index)) * this.boost : this.weighFields(index);
  }

  /** Negative when the posting is no match. */
  @inline score(index: i32, norm: f64): f64 {
    if (this.allDocs !== 0) return load<f64>(this.allScores + (this.block * BLOCK_POSTINGS + index) * 8);
    const frequency = this.weighted(index);
    return frequency > 0 ? Formula.score(this.weight, frequency, norm) : -1;
  }

  private weighFields(index: i32): f64 {
    if (this.fieldsEnd === 0) this.fetchFields();
    let left = <i32>this.frequency(index);
    let sum: f64 = 0;
    for (let at = this.fields; at < this.fieldsEnd; ) {
      const weight = load<f64>(this.fieldWeights + readVarint(at) * 8, 8);
      const width = <u32>load<u8>(afterVarint);
      if (width === REMAINDER) return sum + <f64>left * weight;
      const frequency = <i32>Packed.at(afterVarint + 1, index, width);
      sum += <f64>frequency * weight;
      left -= frequency;
      at = afterVarint + 1 + Packed.bytes(this.length, width);
    }
    return sum + <f64>left * load<f64>(this.fieldWeights);
  }

  private fetchFields(): void {
    const lengthAt = this.frequencies + Packed.bytes(this.length, this.frequencyWidth);
    const size = readVarint(lengthAt);
    const offset = this.fieldsOffset + (afterVarint - lengthAt);
    if (size >= this.fieldsCapacity) {
      this.fieldsCapacity = size * 2 + 1;
      this.fields = Context.allocate(this.fieldsCapacity + SLACK);
    }
    copyOut(Context.postings, offset, size, this.fields);
    this.fieldsEnd = this.fields + size;
  }
}
