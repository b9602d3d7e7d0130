// What a kernel holds of the segments: open files, and the arrays that it reads at random. Each is set up at its first
// use, and lasts until its segment is closed or collected.
import { spend } from '../../common/work.js';
import type { BitFile } from '../../compression/bit-file.js';
import type { AttributeColumn } from '../../index/documents/attributes.js';
import type { PagedKernel } from '../../index/postings/paged-kernel.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { Table } from '../../index/table/table.js';
import { LENGTHS_WINDOW } from './codes.js';
import type { KernelExports } from './kernel-exports.js';

/** A segment's document lengths while they are not in the kernel, and how many bytes may yet go through its windows. */
interface UnreadLengths {
  readonly file: BitFile;
  readonly size: number;
  allowance: number;
}

/** What one object has in the kernel's memory. It must not refer to the object, which could then never be collected. */
export class Holding {
  readonly blocks: number[] = [];
  readonly files: number[] = [];
  /** The address by which the kernel knows the object, and for a segment those of its postings, positions and lengths. */
  address = 0;
  positions = 0;
  lengths = 0;
  unread: UnreadLengths | undefined = undefined;
  searches = 0;
  /** For a table in which a typo has been sought: its keys' signatures, and how many are written. */
  signatures = 0;
  signed = 0;
}

/** Columns are read 64 documents at a time, and bitsets eight bytes at a time. */
const PADDING = 256;
/** So many passes over the lengths through windows cost about as much as bringing them into memory. */
const WINDOW_PASSES = 3;
const FEW_LENGTH_BYTES = 8 * LENGTHS_WINDOW;
const SIGNED_AT_ONCE = 4096;

export class Residents {
  private readonly kernel: PagedKernel<KernelExports>;
  private readonly holdings = new WeakMap<object, Holding>();
  /** For each segment, the objects that are let go with it. */
  private readonly parts = new WeakMap<SegmentReader, Set<object>>();
  private readonly collected = new FinalizationRegistry<Holding>((holding) => this.free(holding));
  private searched: Holding | undefined = undefined;

  constructor(kernel: PagedKernel<KernelExports>) {
    this.kernel = kernel;
  }

  /** Makes a segment the one that is being searched. */
  begin(reader: SegmentReader): Holding {
    const holding =
      this.holdings.get(reader) ??
      this.hold(reader, reader, (fresh) => {
        const { file, size } = reader.lengths;
        const { postings, positions } = reader.postingFiles;
        fresh.unread = { file, size, allowance: size > FEW_LENGTH_BYTES ? size * WINDOW_PASSES : 0 };
        fresh.positions = positions ? this.open(fresh, positions) : 0;
        return this.open(fresh, postings);
      });
    if (holding.unread && holding.searches++ > 0) holding.unread.allowance = 0;
    this.searched = holding;
    return holding;
  }

  /** For the kernel. Only a segment's first search reads through windows, and only for a few passes. */
  readLengths(offset: number, window: number): number {
    const holding = this.searched as Holding;
    const unread = holding.unread as UnreadLengths;
    unread.allowance -= LENGTHS_WINDOW;
    if (unread.allowance >= 0) {
      unread.file.read(this.kernel.bytes(window, Math.min(LENGTHS_WINDOW, unread.size - offset)), offset);
    } else {
      holding.lengths = this.fill(holding, unread.size, (bytes) => unread.file.read(bytes, 0));
      holding.unread = undefined;
    }
    return holding.lengths;
  }

  /** The address of a segment's postings, or 0 before its first search. */
  postingsIfHeld(reader: SegmentReader): number {
    return this.holdings.get(reader)?.address ?? 0;
  }

  /** `values` is one of the codes for what follows each key. */
  table(reader: SegmentReader, table: Table, values: number): number {
    return (
      this.holdings.get(table) ??
      this.hold(reader, table, (holding) => {
        const directory = this.fill(holding, table.directorySize, (bytes) => table.readDirectory(bytes));
        return this.copy(holding, Int32Array.of(this.open(holding, table.file), directory, table.count, values));
      })
    ).address;
  }

  /** For a table that is here already. If a search runs out of time, the next goes on from there. */
  signatures(table: Table): number {
    const holding = this.holdings.get(table) as Holding;
    const { exports } = this.kernel;
    if (holding.signatures === 0) {
      holding.signatures = exports.allocate(exports.signatureBytes(table.count));
      holding.blocks.push(holding.signatures);
    }
    for (; holding.signed < table.count; holding.signed += SIGNED_AT_ONCE) {
      spend(SIGNED_AT_ONCE / 8);
      exports.writeSignatures(holding.address, holding.signatures, holding.signed, holding.signed + SIGNED_AT_ONCE);
    }
    return holding.signatures;
  }

  ids(reader: SegmentReader): number {
    const { ids } = reader;
    return (this.holdings.get(ids) ?? this.hold(reader, ids, (holding) => this.open(holding, ids.table.file))).address;
  }

  /** A copy of an array that never changes. One that a later commit replaces is let go once it is collected. */
  array(reader: SegmentReader | undefined, array: Uint8Array | Uint32Array): number {
    return (this.holdings.get(array) ?? this.hold(reader, array, (holding) => this.copy(holding, array))).address;
  }

  /** Where no document has several values, each has one rank, as narrow as can be. */
  column(reader: SegmentReader, column: AttributeColumn): number {
    return (
      this.holdings.get(column) ??
      this.hold(reader, column, (holding) => {
        const { starts, ranks, size } = column;
        if (column.hasLists)
          return this.copy(holding, Int32Array.of(0, this.copy(holding, ranks), this.copy(holding, starts)));
        const dense = new (size < 0x100 ? Uint8Array : size < 0x10000 ? Uint16Array : Uint32Array)(starts.length - 1);
        for (let doc = 0; doc < dense.length; doc++)
          dense[doc] = starts[doc] === starts[doc + 1] ? size : ranks[starts[doc]];
        return this.copy(holding, Int32Array.of(dense.BYTES_PER_ELEMENT, this.copy(holding, dense), 0));
      })
    ).address;
  }

  evict(reader: SegmentReader): void {
    for (const part of this.parts.get(reader) ?? []) {
      const holding = this.holdings.get(part) as Holding;
      this.holdings.delete(part);
      this.collected.unregister(holding);
      this.free(holding);
    }
    this.parts.delete(reader);
  }

  private hold(reader: SegmentReader | undefined, part: object, setUp: (holding: Holding) => number): Holding {
    const holding = new Holding();
    try {
      holding.address = setUp(holding);
    } catch (error) {
      this.free(holding);
      throw error;
    }
    this.holdings.set(part, holding);
    this.collected.register(part, holding, holding);
    if (reader) this.parts.set(reader, (this.parts.get(reader) ?? new Set()).add(part));
    return holding;
  }

  private free({ blocks, files }: Holding): void {
    for (const address of blocks) this.kernel.exports.release(address);
    for (const address of files) this.kernel.close(address);
  }

  private open({ files }: Holding, file: BitFile): number {
    return files[files.push(this.kernel.open(file)) - 1];
  }

  private fill({ blocks }: Holding, size: number, write: (bytes: Uint8Array) => void): number {
    const address = this.kernel.exports.allocate(size + PADDING);
    try {
      write(this.kernel.bytes(address, size));
    } catch (error) {
      this.kernel.exports.release(address);
      throw error;
    }
    blocks.push(address);
    return address;
  }

  private copy(holding: Holding, { buffer, byteOffset, byteLength }: ArrayBufferView): number {
    return this.fill(holding, byteLength, (bytes) => bytes.set(new Uint8Array(buffer, byteOffset, byteLength)));
  }
}
