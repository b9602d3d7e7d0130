import type { BitFile } from '../../compression/bit-file.js';
import { ByteReader, ByteWriter, copyBytes, grown, uint32At } from '../../compression/bytes.js';
import { readUtf8, writeUtf8 } from '../../compression/utf8.js';
import { compareBytes, keyDigits } from './keys.js';
import { BLOCK_KEYS, DIRECTORY_WORDS, LONG_COUNT } from './table-format.js';

const COUNT_BYTES = 8;
const ENTRY_BYTES = DIRECTORY_WORDS * 4;

const offsetFrom = (high: number, low: number): number =>
  (high & 0xffff) === 0 ? low : (high & 0xffff) * 2 ** 32 + low;

/** What `TableWriter` wrote. Blocks are read as needed, and their directory at the first look-up by key. */
export class Table {
  readonly count: number;
  readonly blocks: number;
  readonly file: BitFile;
  private readonly directoryFile: BitFile;
  readonly directoryStart: number;
  private loaded: Uint32Array | undefined;

  constructor(file: BitFile, directoryOffset: number, directoryFile: BitFile = file) {
    this.file = file;
    this.count = directoryFile.load(new ByteReader(), directoryOffset, COUNT_BYTES).uint64();
    this.blocks = Math.ceil(this.count / BLOCK_KEYS);
    this.directoryFile = directoryFile;
    this.directoryStart = directoryOffset + COUNT_BYTES;
  }

  private get directory(): Uint32Array {
    this.loaded ??= new Uint32Array(this.directoryFile.copy(this.directoryStart, this.directorySize).buffer);
    return this.loaded;
  }

  get directorySize(): number {
    return (this.blocks + 1) * ENTRY_BYTES;
  }

  readDirectory(target: Uint8Array): void {
    this.directoryFile.read(target, this.directoryStart);
  }

  loadBlock(reader: ByteReader, block: number): void {
    const { loaded } = this;
    if (loaded) {
      const at = block * DIRECTORY_WORDS;
      const start = offsetFrom(loaded[at + 1], loaded[at + 2]);
      this.file.load(reader, start, offsetFrom(loaded[at + 4], loaded[at + 5]) - start);
    } else {
      const { bytes, at } = this.directoryFile.load(reader, this.directoryStart + block * ENTRY_BYTES, 2 * ENTRY_BYTES);
      const start = offsetFrom(uint32At(bytes, at + 4), uint32At(bytes, at + 8));
      this.file.load(reader, start, offsetFrom(uint32At(bytes, at + 16), uint32At(bytes, at + 20)) - start);
    }
  }

  /** The last block whose first key is below `key`, or else block 0. `reader` is used as scratch. */
  blockBefore(key: Uint8Array, length: number, reader: ByteReader): number {
    const { directory } = this;
    const head = keyDigits(key, 0, length, 4);
    const tail = keyDigits(key, 4, length, 2);
    let low = 0;
    for (let high = this.blocks; high - low > 1; ) {
      const middle = (low + high) >>> 1;
      const at = middle * DIRECTORY_WORDS;
      let below = directory[at] < head;
      if (directory[at] === head) {
        const order = (directory[at + 1] >>> 16) - tail;
        below = order < 0 || (order === 0 && this.compareFirstKey(middle, key, length, reader) < 0);
      }
      if (below) low = middle;
      else high = middle;
    }
    return low;
  }

  /** True when the directory alone shows that the block after this one starts above `key`. */
  endsAfter(block: number, key: Uint8Array, length: number): boolean {
    return this.directory[(block + 1) * DIRECTORY_WORDS] > keyDigits(key, 0, length, 4);
  }

  private compareFirstKey(block: number, key: Uint8Array, length: number, reader: ByteReader): number {
    this.loadBlock(reader, block);
    const short = reader.byte();
    const size = short === LONG_COUNT ? reader.varint() : short;
    return compareBytes(reader.bytes, reader.at, reader.at + size, key, 0, length);
  }
}

const sought = new ByteWriter();

/**
 * A position in a table. A subclass reads the values; this class serves tables that have none.
 * When a read fails, `next` leaves the cursor where it was, and a seek leaves it before the first key.
 */
export class TableCursor {
  /** The current key is `key[0..length)`. */
  key = new Uint8Array(64);
  length = 0;
  /** -1 before the first key, and the table's count after the last. */
  rank = -1;
  protected readonly reader = new ByteReader();
  private readonly table: Table;
  /** How many bytes the current key has in common with the one before it in its block. */
  private shared = 0;

  constructor(table: Table) {
    this.table = table;
  }

  protected readValue(_beginsBlock: boolean): void {}

  get ended(): boolean {
    return this.rank >= this.table.count;
  }

  text(): string {
    return readUtf8(this.key, 0, this.length);
  }

  next(): boolean {
    if (this.rank + 1 >= this.table.count) {
      this.rank = this.table.count;
      return false;
    }
    return this.readKey(this.rank + 1);
  }

  /** `rank` is the next one, or the first of any block. */
  private readKey(rank: number): true {
    const { reader } = this;
    const beginsBlock = rank % BLOCK_KEYS === 0;
    if (beginsBlock) this.table.loadBlock(reader, rank / BLOCK_KEYS);
    this.rank = rank;
    const counts = reader.byte();
    const shared = counts >> 4 === LONG_COUNT ? reader.varint() : counts >> 4;
    const rest = (counts & LONG_COUNT) === LONG_COUNT ? reader.varint() : counts & LONG_COUNT;
    this.shared = shared;
    this.length = shared + rest;
    if (this.length > this.key.length) this.key = grown(this.key, this.length);
    copyBytes(reader.bytes, reader.at, reader.at + rest, this.key, shared);
    reader.at += rest;
    this.readValue(beginsBlock);
    return true;
  }

  /** `rank` must be in the table. */
  seekRank(rank: number): this {
    const blockStart = rank - (rank % BLOCK_KEYS);
    if (this.rank > rank || this.rank < blockStart) {
      this.rank = -1;
      this.readKey(blockStart);
    }
    while (this.rank < rank && this.next());
    return this;
  }

  /** Moves to the first key not below `key[0..length)`: 0 if it is equal, 1 if above, -1 if there is none. */
  seek(key: Uint8Array, length: number): number {
    this.rank = -1;
    const first = this.table.blockBefore(key, length, this.reader) * BLOCK_KEYS;
    for (let matched = 0, more = first === 0 ? this.next() : this.readKey(first); more; more = this.next()) {
      // Front coding: the previous key matched `matched` bytes of the target and was smaller at the next one. A key
      // that shares more than `matched` bytes with it has that same smaller byte, so it needs no comparison.
      if (this.shared > matched) continue;
      const most = Math.min(length, this.length);
      for (matched = this.shared; matched < most && this.key[matched] === key[matched]; ) matched++;
      const order = matched < most ? this.key[matched] - key[matched] : this.length - length;
      if (order >= 0) return Math.sign(order);
    }
    return -1;
  }

  /** Like `seek`, for a key above the current one and often near it. Returns whether there is such a key. */
  seekAhead(key: Uint8Array, length: number): boolean {
    const block = Math.floor(this.rank / BLOCK_KEYS);
    if (!this.table.endsAfter(block, key, length)) return this.seek(key, length) >= 0;
    while (this.next()) if (compareBytes(this.key, 0, this.length, key, 0, length) >= 0) return true;
    return false;
  }

  seekText(text: string): number {
    sought.length = 0;
    const length = writeUtf8(sought, text);
    return this.seek(sought.bytes, length);
  }
}
