// The field frequencies of one packed block: a varint length, then for each field that occurs in the block its
// number, a width and the packed frequencies. One field, listed last, may be left to be worked out.
import type { ByteReader } from '../../compression/bytes.js';
import { unpack } from '../../compression/packing.js';
import { REMAINDER } from './packed-format.js';

export class FieldBlock {
  private readonly columns: Uint32Array[] = [];
  /** For each field, the count of reads at which it last occurred. */
  private readonly lastRead: number[] = [];
  private reads = 0;

  frequency(field: number, index: number): number {
    return this.lastRead[field] === this.reads ? this.columns[field][index] : 0;
  }

  /** Reads the `size` bytes that follow the length. `extra` holds each posting's total frequency less one. */
  read(reader: ByteReader, size: number, extra: Uint32Array, count: number): void {
    const earlier: Uint32Array[] = [];
    this.reads++;
    for (const end = reader.at + size; reader.at < end; ) {
      const field = reader.varint();
      const width = reader.byte();
      if (this.columns[field]?.length !== extra.length) this.columns[field] = new Uint32Array(extra.length);
      this.lastRead[field] = this.reads;
      const column = this.columns[field];
      if (width === REMAINDER) {
        for (let i = 0; i < count; i++) column[i] = extra[i] + 1;
        for (const other of earlier) for (let i = 0; i < count; i++) column[i] -= other[i];
      } else {
        reader.at = unpack(reader.bytes, reader.at, count, width, column, 0);
        earlier.push(column);
      }
    }
  }
}
