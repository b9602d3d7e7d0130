// A sorted table: keys in byte order, front-coded in blocks, each followed by a value that its user defines.
// The lexicon, the words, the ids and the values of an attribute are all tables. docs/format.md draws the layout.

import { ByteWriter } from '../../compression/bytes.js';
import type { ByteOutput } from '../../compression/file-output.js';
import { keyDigits } from './keys.js';
import { BLOCK_KEYS, LONG_COUNT } from './table-format.js';

export class TableWriter {
  count = 0;
  private readonly out: ByteOutput;
  private readonly previous = new ByteWriter();
  private readonly directory = new ByteWriter();

  constructor(out: ByteOutput) {
    this.out = out;
  }

  /** Writes a key that is not below the last; the caller then writes its value. Returns whether a block began. */
  add(bytes: Uint8Array, start: number, end: number): boolean {
    const { out, previous } = this;
    const beginsBlock = this.count++ % BLOCK_KEYS === 0;
    if (beginsBlock) {
      out.drain();
      this.addToDirectory(keyDigits(bytes, start, end, 4), keyDigits(bytes, start + 4, end, 2));
      previous.length = 0;
    }
    const most = Math.min(previous.length, end - start);
    let shared = 0;
    while (shared < most && previous.bytes[shared] === bytes[start + shared]) shared++;
    const rest = end - start - shared;
    out.byte((Math.min(shared, LONG_COUNT) << 4) | Math.min(rest, LONG_COUNT));
    if (shared >= LONG_COUNT) out.varint(shared);
    if (rest >= LONG_COUNT) out.varint(rest);
    out.write(bytes, start + shared, end);
    previous.length = shared;
    previous.write(bytes, start + shared, end);
    return beginsBlock;
  }

  /** Writes the directory of blocks, by default after the keys, and returns its offset. */
  finish(target: ByteOutput = this.out): number {
    this.addToDirectory(0, 0);
    const offset = target.position;
    target.uint64(this.count);
    target.write(this.directory.view());
    return offset;
  }

  private addToDirectory(head: number, tail: number): void {
    const { position } = this.out;
    this.directory.uint32(head);
    this.directory.uint32((tail << 16) | Math.floor(position / 2 ** 32));
    this.directory.uint32(position >>> 0);
  }
}
