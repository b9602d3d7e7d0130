// Arrays of numbers in files, and the list of offsets that ends a file made of several parts.
import type { BitFile } from '../../compression/bit-file.js';
import { pack, packBlocks, unpackBlocks } from '../../compression/blocks.js';
import { ByteReader, grown } from '../../compression/bytes.js';
import type { ByteOutput } from '../../compression/file-output.js';
import { bitsAt, bitWidth, packedBytes } from '../../compression/packing.js';

/** A multiple of eight, so that each slice ends on a byte. */
const SLICE_VALUES = 1 << 14;

/** A growing list of unsigned 32-bit numbers. */
export class NumberList {
  values = new Uint32Array(16);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) this.values = grown(this.values, this.length + 1);
    this.values[this.length++] = value;
  }

  view(): Uint32Array {
    return this.values.subarray(0, this.length);
  }
}

/** Writes a permutation of 0 up to its length at one width, so that any value can be read alone. */
export function writePermutation(out: ByteOutput, values: Uint32Array): void {
  for (let start = 0; start < values.length; start += SLICE_VALUES) {
    pack(out, values.subarray(start, start + SLICE_VALUES), bitWidth(values.length));
    out.drain();
  }
}

export class Permutation {
  private readonly file: BitFile;
  readonly offset: number;
  private readonly length: number;
  readonly width: number;
  private readonly reader = new ByteReader();

  constructor(file: BitFile, offset: number, length: number) {
    this.file = file;
    this.offset = offset;
    this.length = length;
    this.width = bitWidth(length);
  }

  at(index: number): number {
    const { width } = this;
    const bit = ((index & 7) * width) & 7;
    const start = this.offset + (index >> 3) * width + (((index & 7) * width) >> 3);
    const reader = this.file.load(this.reader, start, packedBytes(1, bit + width));
    return bitsAt(reader.bytes, reader.at, bit, width);
  }

  /** For each value, its index. */
  inverse(): Uint32Array {
    const indexes = new Uint32Array(this.length);
    for (let index = 0; index < this.length; index++) indexes[this.at(index)] = index;
    return indexes;
  }
}

/** Writes numbers that are only ever read all together, and returns their offset. */
export function writeArray(out: ByteOutput, values: Uint32Array): number {
  const offset = out.position;
  const packed = packBlocks(values);
  out.uint64(values.length);
  out.uint64(packed.length);
  out.write(packed);
  out.drain();
  return offset;
}

export function readArray(file: BitFile, offset: number): Uint32Array {
  const header = file.load(new ByteReader(), offset, 16);
  const count = header.uint64();
  return unpackBlocks(file.copy(offset + 16, header.uint64()), count);
}

/** Ends a file with numbers, mostly the offsets of its parts. */
export function writeTrailer(out: ByteOutput, numbers: readonly number[]): void {
  for (const number of numbers) out.uint64(number);
  out.uint32(numbers.length);
}

export function readTrailer(file: BitFile): number[] {
  const count = file.load(new ByteReader(), file.size - 4, 4).uint32();
  const reader = file.load(new ByteReader(), file.size - 4 - count * 8, count * 8);
  return Array.from({ length: count }, () => reader.uint64());
}
