import { lowestBit } from '../../common/bitset.js';
import { AiredaleError } from '../../common/errors.js';
import { ByteReader, grown } from '../../compression/bytes.js';
import { unpack } from '../../compression/packing.js';
import { FieldBlock } from './field-block.js';
import {
  BITSET,
  BLOCK_POSTINGS,
  CHUNK_POSITIONS,
  DOC_WIDTH_BITS,
  MAX_BLOCK_HEAD,
  SKIP_BYTES,
  WIDE_FREQUENCIES,
} from './packed-format.js';
import {
  END_OF_POSTINGS,
  type PostingFiles,
  type PostingLayout,
  type PostingPointer,
  type ReusableCursor,
} from './postings.js';

// A query may have tens of thousands of cursors, most of them on rare terms. So they share one reader, or each would
// keep a page from being collected, and a short list gets short arrays.
const reader = new ByteReader();
const EMPTY = new Uint32Array(0);

/** Reads the packed codec in plain TypeScript, a block at a time; fields and positions only when asked. */
export class PackedCursor implements ReusableCursor {
  doc = -1;
  private readonly files: PostingFiles;
  private readonly fields: FieldBlock | undefined;
  private readonly hasPositions: boolean;

  private total = 0;
  private listStart = 0;
  private listEnd = 0;
  private positionsStart = 0;
  private positionsEnd = 0;

  private nextBlock = 0;
  private nextBlockOffset = 0;
  private lastDoc = -1;
  private count = 0;
  private index = 0;
  private docs = EMPTY;
  /** Frequencies less one. */
  private extra = EMPTY;
  /** The length of the block's field part, or -1 once it is decoded. */
  private fieldBytes = -1;
  /** Where the block's positions are, or -1 once they are decoded. */
  private blockPositions = -1;
  private positionGaps = EMPTY;
  /** For each posting, the index of its first gap. */
  private firstGaps = EMPTY;
  private decoded = EMPTY;

  constructor(layout: PostingLayout, files: PostingFiles) {
    this.files = files;
    this.hasPositions = layout.positions;
    this.fields = layout.fields > 0 ? new FieldBlock() : undefined;
  }

  reset(pointer: PostingPointer): this {
    const size = Math.min(pointer.count, BLOCK_POSTINGS);
    if (size > this.docs.length) [this.docs, this.extra] = [new Uint32Array(size), new Uint32Array(size)];
    this.total = pointer.count;
    this.listStart = this.nextBlockOffset = pointer.offset;
    this.listEnd = pointer.offset + pointer.size;
    this.positionsStart = pointer.positionsOffset;
    this.positionsEnd = pointer.positionsOffset + pointer.positionsSize;
    this.doc = this.lastDoc = -1;
    this.nextBlock = this.count = this.index = 0;
    return this;
  }

  get frequency(): number {
    return this.extra[this.index] + 1;
  }

  next(): number {
    if (this.index + 1 < this.count) this.doc = this.docs[++this.index] | 0;
    else this.doc = this.readBlock(this.nextBlock, this.nextBlockOffset, this.lastDoc);
    return this.doc;
  }

  seek(target: number): number {
    if (target > this.lastDoc && this.total >= BLOCK_POSTINGS && this.doc !== END_OF_POSTINGS) this.skipTo(target);
    while (this.doc < Math.min(target, END_OF_POSTINGS)) this.next();
    return this.doc;
  }

  fieldFrequency(field: number): number {
    return this.decodedFields()?.frequency(field, this.index) ?? 0;
  }

  positions(): Uint32Array {
    if (!this.hasPositions) throw new AiredaleError('UNSUPPORTED', 'these postings have no positions');
    if (this.blockPositions >= 0) this.readPositions();
    const { frequency } = this;
    if (frequency > this.decoded.length) this.decoded = grown(this.decoded, frequency);
    for (let i = 0, from = this.firstGaps[this.index], position = -1; i < frequency; i++) {
      position += this.positionGaps[from++] + 1;
      this.decoded[i] = position;
    }
    return this.decoded.subarray(0, frequency);
  }

  /** Leaves the current block for the first that reaches `target`. */
  private skipTo(target: number): void {
    const blocks = Math.ceil(this.total / BLOCK_POSTINGS);
    const entry = (block: number): ByteReader =>
      this.files.postings.load(reader, this.listEnd - (blocks + 1 - block) * SKIP_BYTES, SKIP_BYTES);
    let low = this.nextBlock;
    for (let high = blocks; low < high; ) {
      const middle = (low + high) >>> 1;
      if (entry(middle).uint32() < target) low = middle + 1;
      else high = middle;
    }
    if (low === this.nextBlock) {
      this.doc = this.readBlock(low, this.nextBlockOffset, this.lastDoc);
      return;
    }
    const lastDoc = entry(low - 1).uint32();
    entry(low).uint32();
    this.doc = this.readBlock(low, this.listStart + reader.uint32(), lastDoc);
  }

  /** Moves to a block and returns its first document. Nothing moves until its bytes have been read. */
  private readBlock(block: number, offset: number, lastDoc: number): number {
    const count = Math.min(BLOCK_POSTINGS, this.total - block * BLOCK_POSTINGS);
    if (count <= 0) {
      this.nextBlock = block;
      this.index = this.count;
      return END_OF_POSTINGS;
    }
    this.files.postings.load(reader, offset, Math.min(this.listEnd - offset, MAX_BLOCK_HEAD));
    this.nextBlock = block;
    this.nextBlockOffset = offset;
    this.lastDoc = lastDoc;
    const start = reader.at;
    const widths = reader.byte();
    const frequencyWidth = widths >> DOC_WIDTH_BITS === WIDE_FREQUENCIES ? reader.byte() : widths >> DOC_WIDTH_BITS;
    this.blockPositions = this.positionsStart + (this.hasPositions && this.nextBlock > 0 ? reader.varint() : 0);
    if ((widths & BITSET) === BITSET) this.readBitset();
    else this.readGaps(count, widths & BITSET);
    reader.at = unpack(reader.bytes, reader.at, count, frequencyWidth, this.extra, 0);
    this.fieldBytes = this.fields ? reader.varint() : 0;
    this.nextBlockOffset += reader.at - start + this.fieldBytes;
    this.nextBlock++;
    this.lastDoc = this.docs[count - 1] | 0;
    this.count = count;
    this.index = 0;
    return this.docs[0] | 0;
  }

  private readGaps(count: number, width: number): void {
    const { docs } = this;
    reader.at = unpack(reader.bytes, reader.at, count, width, docs, 0);
    for (let i = 0, doc = this.lastDoc; i < count; i++) {
      doc = (doc + docs[i] + 1) | 0;
      docs[i] = doc;
    }
  }

  private readBitset(): void {
    for (let left = reader.byte(), base = this.lastDoc + 1, i = 0; left > 0; left--, base += 8) {
      for (let bits = reader.byte(); bits > 0; bits &= bits - 1) this.docs[i++] = base + lowestBit(bits);
    }
  }

  private decodedFields(): FieldBlock | undefined {
    const { fields, fieldBytes } = this;
    if (fields && fieldBytes >= 0) {
      this.files.postings.load(reader, this.nextBlockOffset - fieldBytes, fieldBytes);
      fields.read(reader, fieldBytes, this.extra, this.count);
      this.fieldBytes = -1;
    }
    return fields;
  }

  private readPositions(): void {
    if (this.firstGaps.length === 0) this.firstGaps = new Uint32Array(BLOCK_POSTINGS + 1);
    let total = 0;
    for (let i = 0; i < this.count; i++) {
      total += this.extra[i] + 1;
      this.firstGaps[i + 1] = total;
    }
    const { blockPositions } = this;
    const mostBytes = total * 4 + Math.ceil(total / CHUNK_POSITIONS);
    this.files.positions?.load(reader, blockPositions, Math.min(this.positionsEnd - blockPositions, mostBytes));
    if (total > this.positionGaps.length) this.positionGaps = grown(this.positionGaps, total);
    for (let start = 0; start < total; start += CHUNK_POSITIONS) {
      const width = reader.byte();
      const count = Math.min(CHUNK_POSITIONS, total - start);
      reader.at = unpack(reader.bytes, reader.at, count, width, this.positionGaps, start);
    }
    this.blockPositions = -1;
  }
}
