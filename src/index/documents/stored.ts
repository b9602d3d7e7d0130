// Stored documents, in compressed blocks of a few kilobytes. A block is the sizes of its documents as varints, then
// their bytes compressed together. After the blocks come their checksums, by which a block can be fetched from a host
// without the pages around it, and then two arrays: each block's number of documents, and its size.

import { lastAtMost } from '../../common/arrays.js';
import type { BitFile } from '../../compression/bit-file.js';
import { ByteReader, ByteWriter } from '../../compression/bytes.js';
import type { ByteOutput } from '../../compression/file-output.js';
import { compress, compressDensely, compressItems, decompress, decompressItem } from '../../compression/lz.js';
import { platform } from '../../platform/current.js';
import { NumberList, readArray, readTrailer, writeArray, writeTrailer } from '../table/arrays.js';
import type { Opener } from '../table/segment-files.js';
import { decodeDocument } from './document-codec.js';
import { decodeLazily, headSizeOf, PARTED } from './parted-document.js';

/** Every hit decodes half a block on average, so blocks are small. */
const BLOCK_BYTES = 4096;
/** A search box shows documents at every keystroke, so the app preset trades more room for time. */
const APP_BLOCK_BYTES = 1536;
/** A larger document gets a block to itself, or else reading a neighbour would mean reading it too. */
const LARGE_BYTES = 4 * BLOCK_BYTES;
const CHECKSUM_BYTES = 4;
/** Starts the block of a parted document, as no compressed bytes do. Its head and its texts are compressed apart. */
const TWO_PARTS = 2;

export class StoredWriter {
  private readonly out: ByteOutput;
  private readonly pending = new ByteWriter();
  private readonly pendingSizes = new NumberList();
  private readonly counts = new NumberList();
  private readonly sizes = new NumberList();
  private readonly checksums = new ByteWriter();
  private readonly compressLarge: typeof compress;
  private readonly blockBytes: number;

  /** Dense blocks need format 2, which the app preset has anyway. */
  constructor(out: ByteOutput, { preset }: { readonly preset?: string }) {
    this.out = out;
    this.compressLarge = preset === 'app' ? compressDensely : compress;
    this.blockBytes = preset === 'app' ? APP_BLOCK_BYTES : BLOCK_BYTES;
  }

  /**
   * Adds a block's worth of documents from `first` on, and returns how many. `bounds` has the start and end of each in
   * `bytes`. Small ones reach the kernel all at once, which makes the same block sooner.
   */
  addSome(bytes: Uint8Array, bounds: Uint32Array, first: number): number {
    let at = first * 2;
    let total = 0;
    // A block that `add` has begun is left to it.
    for (; this.pendingSizes.length === 0 && at < bounds.length && total < this.blockBytes; at += 2) {
      const size = bounds[at + 1] - bounds[at];
      if (total + size > LARGE_BYTES || bytes[bounds[at]] === PARTED) break;
      total += size;
    }
    if (total < this.blockBytes) {
      this.add(bytes, bounds[first * 2], bounds[first * 2 + 1]);
      return 1;
    }
    const start = this.out.position;
    compressItems(bytes, bounds.subarray(first * 2, at), this.out);
    this.record(at / 2 - first, this.out.position - start);
    return at / 2 - first;
  }

  add(bytes: Uint8Array, start: number, end: number): void {
    if (end - start > LARGE_BYTES || bytes[start] === PARTED) this.endBlock();
    this.pending.write(bytes, start, end);
    this.pendingSizes.push(end - start);
    if (this.pending.length >= this.blockBytes) this.endBlock();
  }

  /** Adds the documents of another file's block that `keep` accepts. A full block that loses none is not recoded. */
  addBlock(source: StoredReader, block: number, keep: (doc: number) => boolean): void {
    const first = source.firstDocs[block];
    const count = source.firstDocs[block + 1] - first;
    if (count === 1 && !keep(first)) return;
    const reader = source.loadBlock(block);
    const start = reader.at;
    const sizes = Array.from({ length: count }, () => reader.varint());
    const total = sizes.reduce((sum, size) => sum + size, 0);
    if (total >= this.blockBytes && sizes.every((size, i) => keep(first + i) && (count === 1 || size <= LARGE_BYTES))) {
      this.endBlock();
      this.out.write(reader.bytes, start, start + source.sizeOf(block));
      this.record(count, source.sizeOf(block));
      return;
    }
    const bytes = decompress(reader.bytes.subarray(reader.at, start + source.sizeOf(block)), total, 0, total).slice();
    for (let i = 0, at = 0; i < count; at += sizes[i++]) if (keep(first + i)) this.add(bytes, at, at + sizes[i]);
  }

  finish(): void {
    const { out } = this;
    this.endBlock();
    out.write(this.checksums.view());
    writeTrailer(out, [writeArray(out, this.counts.view()), writeArray(out, this.sizes.view())]);
  }

  private endBlock(): void {
    const { out, pending, pendingSizes } = this;
    if (pendingSizes.length === 0) return;
    const start = out.position;
    for (let i = 0; i < pendingSizes.length; i++) out.varint(pendingSizes.values[i]);
    const bytes = pending.view();
    const headSize = headSizeOf(bytes);
    if (headSize > 0) {
      const head = new ByteWriter();
      compress(bytes.subarray(0, headSize), head);
      out.byte(TWO_PARTS);
      out.varint(headSize);
      out.varint(head.length);
      out.write(head.view());
    }
    (bytes.length > LARGE_BYTES ? this.compressLarge : compress)(bytes.subarray(headSize), out);
    this.record(pendingSizes.length, out.position - start);
    pending.length = pendingSizes.length = 0;
  }

  /** The block is the last `size` bytes of the output. */
  private record(count: number, size: number): void {
    const { bytes, length } = this.out;
    this.checksums.uint32(platform.crc32(bytes.subarray(length - size, length)));
    this.counts.push(count);
    this.sizes.push(size);
    this.out.drain();
  }
}

export class StoredReader {
  readonly blocks: number;
  /** Each block's first document, and then the number of documents. */
  readonly firstDocs: Uint32Array;
  private readonly offsets: Float64Array;
  private readonly file: BitFile;
  /** Files that the first release wrote have none. */
  private readonly hasChecksums: boolean;
  private readonly reader = new ByteReader();

  constructor(file: BitFile) {
    const trailer = readTrailer(file);
    const [counts, sizes] = trailer.map((offset) => readArray(file, offset));
    this.file = file;
    this.blocks = counts.length;
    this.firstDocs = new Uint32Array(this.blocks + 1);
    this.offsets = new Float64Array(this.blocks + 1);
    for (let block = 0; block < this.blocks; block++) {
      this.firstDocs[block + 1] = this.firstDocs[block] + counts[block];
      this.offsets[block + 1] = this.offsets[block] + sizes[block];
    }
    this.hasChecksums = trailer[0] - this.offsets[this.blocks] === this.blocks * CHECKSUM_BYTES;
  }

  sizeOf(block: number): number {
    return this.offsets[block + 1] - this.offsets[block];
  }

  /** Valid until the next call. `isPassing` leaves the cache as it is. */
  loadBlock(block: number, isPassing = false): ByteReader {
    const { file, reader, offsets } = this;
    const alone =
      this.hasChecksums &&
      file.readAlone(offsets[block], this.sizeOf(block), offsets[this.blocks] + block * CHECKSUM_BYTES);
    if (!alone && !isPassing) return file.load(reader, offsets[block], this.sizeOf(block));
    reader.bytes = alone || platform.uninitializedBytes(this.sizeOf(block));
    if (!alone) file.read(reader.bytes, offsets[block]);
    reader.at = 0;
    return reader;
  }

  /** With `isLazy`, a parted document keeps a copy of its compressed texts until they are read. */
  document(doc: number, isLazy: boolean, isPassing: boolean): Record<string, unknown> {
    const block = lastAtMost(this.firstDocs, doc);
    const reader = this.loadBlock(block, isPassing);
    const bytes = reader.bytes.subarray(reader.at, reader.at + this.sizeOf(block));
    const first = this.firstDocs[block];
    const count = this.firstDocs[block + 1] - first;
    return (count === 1 && partedIn(bytes, isLazy)) || decodeDocument(decompressItem(bytes, count, doc - first));
  }
}

/** The document of a block that has only one, if that is parted. */
function partedIn(block: Uint8Array, isLazy: boolean): Record<string, unknown> | undefined {
  const reader = new ByteReader(block);
  const total = reader.varint();
  if (reader.byte() !== TWO_PARTS) return undefined;
  const headSize = reader.varint();
  const headEnd = reader.varint() + reader.at;
  const texts = Uint8Array.prototype.slice.call(block, headEnd);
  const head = decompress(block.subarray(reader.at, headEnd), headSize, 0, headSize);
  const document = decodeLazily(head, () => decompress(texts, total - headSize, 0, total - headSize));
  return isLazy ? document : { ...document };
}

export const openStored: Opener<StoredReader> = (segment) => new StoredReader(segment.file('stored'));
