import { Packed, unpackSums } from '../../../compression/kernel/unpack';
import {
  BITSET,
  BLOCK_POSTINGS,
  DOC_WIDTH_BITS,
  END,
  listBitset,
  MAX_BLOCK_HEAD,
  readVarint,
  SKIP_BYTES,
  SLACK,
  WIDE_FREQUENCIES,
} from '../../../index/postings/kernel/format';
import { copyOut, Pages } from '../../../index/postings/kernel/pages';
import { SATURATING } from '../codes';
import { padDocs, Search } from './block-search';
import { Context } from './context';
import { readFields, weighFields } from './fields';
import { Formula, hostScore, NO_MATCH, newMemoOwner, rememberedBound, rememberedScore } from './formula';
import { scoreByField } from './host';
import { Lengths } from './lengths';
import { Scoring } from './scoring';

const DOCS_BYTES: u32 = BLOCK_POSTINGS * 4 + 32;
const VARINT_ENDS: u64 = 0x8080808080808080;
const SKIP_IMPACTS: usize = 8;

/**
 * A cursor over a term's postings on disk, or over documents and scores that a group has worked out in memory.
 * It moves from block to block by the skip entries alone, and decodes a block only when a posting is asked for.
 */
@unmanaged
export class List {
  count: i32;
  blocks: i32;
  /** The next member of the same group. */
  next: List | null;
  /** For a group: its first member, and how their scores combine. It has no documents of its own until it is merged. */
  members: List | null;
  mode: i32;
  /** For a member: no posting that is still to come is before this document. */
  doc: i32;

  clause: i32;
  weight: f64;
  /** A member's score is `scale` times the usual one, plus `bonus`. */
  scale: f64;
  bonus: f64;
  /** Saturating, on disk, with no field weights, scale or bonus, and in a segment whose lengths are in memory. */
  isPlain: bool;
  /** For a plain list: a required phrase has its term so often, so a document that has it less often is no hit. */
  repeats: i32;
  memoOwner: u64;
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
  /** Below 0 until `blockBound` is asked for. */
  private knownBound: f64;

  /** The block whose bytes are at hand, in a pinned page or in `buffer`, and where its parts are. */
  loaded: i32;
  length: i32;
  base: i32;
  buffer: usize;
  docs: usize;
  hasDocs: bool;
  bitset: usize;
  frequencies: usize;
  frequencyWidth: u32;
  private positionsOffsetAt: usize;
  fieldsOffset: u64;
  fields: usize;
  fieldsBuffer: usize;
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
    list.next = list.members = null;
    list.allDocs = list.buffer = list.fieldsCapacity = list.doc = 0;
    list.skips = 0;
    list.clause = Scoring.clause;
    list.weight = Scoring.weight;
    list.boost = Scoring.boost;
    list.fieldWeights = Scoring.fieldWeights;
    list.isPlain = false;
    list.repeats = 1;
    return list;
  }

  /** A cursor that is not scored. */
  static unscored(offset: u64, size: u32, count: i32): List {
    const list = List.create(count, DOCS_BYTES);
    list.docs = changetype<usize>(list) + offsetof<List>();
    list.offset = offset;
    list.size = size;
    if (count >= BLOCK_POSTINGS) list.skips = offset + size - <u64>(list.blocks + 1) * SKIP_BYTES;
    list.clause = SATURATING;
    list.weight = list.maxScore = list.bonus = 0;
    list.scale = 1;
    return list;
  }

  static onDisk(offset: u64, size: u32, count: i32, maxFrequency: u32, scale: f64, bonus: f64): List {
    const list = List.unscored(offset, size, count);
    list.clause = Scoring.clause;
    list.weight = Scoring.weight;
    list.scale = scale;
    list.bonus = bonus;
    if (list.clause !== SATURATING) list.memoOwner = newMemoOwner();
    else list.isPlain = list.fieldWeights === 0 && scale === 1 && bonus === 0 && Lengths.bytes !== 0;
    list.maxScore =
      list.skips !== 0
        ? list.boundOf(list.skipEntry(list.blocks))
        : Formula.round(scale * Formula.bound(list.clause, list.weight, list.boost * <f64>maxFrequency, 1) + bonus);
    list.enter(0);
    return list;
  }

  @inline private boundOf(entry: usize): f64 {
    const bound =
      this.clause === SATURATING
        ? Formula.boundOfImpacts(this.weight, this.boost, entry + SKIP_IMPACTS)
        : rememberedBound(this.memoOwner, this.clause, this.boost, load<u64>(entry + SKIP_IMPACTS));
    return this.isPlain ? bound : Formula.round(this.scale * bound + this.bonus);
  }

  /** No posting of the current block scores more. It is at least 0. */
  @inline get blockBound(): f64 {
    if (this.knownBound < 0) this.knownBound = this.boundOf(this.skipEntry(this.block));
    return this.knownBound;
  }

  /** Whether every posting of the current block scores below `least`. */
  @inline isBelow(least: f64): bool {
    return least > 0 && this.blockBound < least;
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
      this.knownBound = 0;
    } else if (this.skips !== 0) {
      this.last = load<i32>(this.skipEntry(block));
      this.knownBound = -1;
    } else if (this.allDocs !== 0) {
      this.last = this.lastOf(block);
      this.knownBound = load<f64>(this.blockScores + block * 8);
    } else {
      this.last = END - 1;
      this.knownBound = this.maxScore;
    }
  }

  /** Returns to the start, with the members of a group that is not merged. */
  rewind(): void {
    this.doc = 0;
    if (!this.members) this.enter(0);
    let member = this.members;
    while (member) {
      member.rewind();
      member = member.next;
    }
  }

  /** Moves to the block that would hold `doc`, which is past `last`. */
  advance(doc: i32): void {
    const next = this.block + 1;
    const offset = this.skips + <u64>next * SKIP_BYTES;
    const inPage = min(this.blocks - next, <i32>(Pages.left(offset) / SKIP_BYTES));
    const entries = this.skips !== 0 && inPage > 0 ? Pages.at(Context.postings, offset) : 0;
    if (entries === 0 || load<i32>(entries + (inPage - 1) * SKIP_BYTES) < doc) {
      this.gallop(doc);
      return;
    }
    const skipped = Search.inSkips(entries, inPage, doc);
    this.block = next + skipped;
    this.last = load<i32>(entries + skipped * SKIP_BYTES);
    this.knownBound = -1;
    this.scanned = 0;
  }

  private gallop(doc: i32): void {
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
    let start: u32 = 0;
    let end = this.size;
    this.base = -1;
    if (block > 0) {
      const before = Pages.bytes(Context.postings, this.skips + <u64>(block - 1) * SKIP_BYTES, 3 * SKIP_BYTES);
      this.base = load<i32>(before);
      start = load<u32>(before, SKIP_BYTES + 4);
      end = load<u32>(before, 2 * SKIP_BYTES + 4);
    } else if (this.skips !== 0) {
      end = load<u32>(this.skipEntry(1), 4);
    }
    const size = min(end - start, MAX_BLOCK_HEAD);
    let head = Pages.pin(Context.postings, this.offset + start, size);
    if (head === 0) {
      if (this.buffer === 0) this.buffer = Context.allocate(min(this.size, MAX_BLOCK_HEAD) + SLACK);
      head = this.buffer;
      copyOut(Context.postings, this.offset + start, size, head);
    }
    this.readHead(head);
    this.fieldsOffset =
      this.offset + start + (this.frequencies + Packed.bytes(this.length, this.frequencyWidth) - head);
  }

  @inline private readHead(at: usize): void {
    const widths = <u32>load<u8>(at++);
    this.frequencyWidth =
      widths >> DOC_WIDTH_BITS === WIDE_FREQUENCIES ? <u32>load<u8>(at++) : widths >> DOC_WIDTH_BITS;
    if (Context.positions !== 0 && this.block > 0) {
      this.positionsOffsetAt = at;
      at += (<usize>ctz(~load<u64>(at) & VARINT_ENDS) >> 3) + 1;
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

  /** Where the loaded block's positions start, from the list's first. */
  @inline get positionsOffset(): u32 {
    return this.block > 0 ? readVarint(this.positionsOffsetAt) : 0;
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
    return this.fieldWeights === 0 ? <f64>(<i32>this.frequency(index)) * this.boost : weighFields(this, index);
  }

  /** NO_MATCH when the term is only in fields that weigh nothing. */
  @inline score(index: i32, doc: i32, length: f64): f64 {
    if (!this.isPlain) return this.scoreAny(index, doc, length);
    return Formula.saturated(this.weight, <f64>(<i32>this.frequency(index)) * this.boost, length);
  }

  @inline matches(index: i32): bool {
    return this.fieldWeights === 0 || this.allDocs !== 0 || this.weighted(index) > 0;
  }

  /** Whether the list has a document, which must not be before the last one asked about. */
  has(doc: i32): bool {
    if (doc > this.last) this.advance(doc);
    const index = this.find(doc);
    return index >= 0 && this.matches(index);
  }

  private scoreAny(index: i32, doc: i32, length: f64): f64 {
    if (this.allDocs !== 0) return load<f64>(this.allScores + (this.block * BLOCK_POSTINGS + index) * 8);
    const frequency = this.frequency(index);
    const weighted = this.weighted(index);
    if (weighted === 0) return NO_MATCH;
    let score: f64;
    if (this.clause === SATURATING) score = Formula.saturated(this.weight, weighted, length);
    else if (Scoring.isByField && Scoring.hasFields)
      score = scoreByField(this.clause, weighted, length, doc, readFields(this, index));
    else if (Scoring.isByField) score = scoreByField(this.clause, frequency, length, doc, -1);
    else if (this.fieldWeights !== 0) score = hostScore(this.clause, weighted, frequency, length);
    else score = rememberedScore(this.memoOwner, this.clause, this.boost, frequency, length);
    return Formula.roundSigned(this.scale * score + this.bonus);
  }

  @inline weightOf(field: i32): f64 {
    return this.fieldWeights === 0 ? this.boost : load<f64>(this.fieldWeights + field * 8, 8);
  }
}
