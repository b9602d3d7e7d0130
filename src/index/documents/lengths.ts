// Exact document lengths as the kernel reads them, then an array for each field:
//
//   a byte for each document | for each group of 32, u32 index of its first long length | u32 long lengths
//
// A byte under 224 is the length. From 224 up it says which of its group's long lengths is the document's.

import type { BitFile } from '../../compression/bit-file.js';
import type { ByteOutput } from '../../compression/file-output.js';
import { NumberList, readArray, readTrailer, writeArray, writeTrailer } from '../table/arrays.js';
import type { Opener } from '../table/segment-files.js';
import { FIRST_LONG, LENGTH_GROUP } from './lengths-format.js';

const groupsIn = (documents: number): number => Math.ceil(documents / LENGTH_GROUP);

export function writeLengths(out: ByteOutput, lengths: Uint32Array, fieldLengths: Iterable<Uint32Array>): void {
  const bytes = new Uint8Array(groupsIn(lengths.length) * LENGTH_GROUP);
  const firsts = new Uint32Array(groupsIn(lengths.length));
  const long = new NumberList();
  for (let doc = 0; doc < lengths.length; doc++) {
    if (doc % LENGTH_GROUP === 0) firsts[doc / LENGTH_GROUP] = long.length;
    bytes[doc] =
      lengths[doc] < FIRST_LONG ? lengths[doc] : FIRST_LONG + long.length - firsts[Math.floor(doc / LENGTH_GROUP)];
    if (lengths[doc] >= FIRST_LONG) long.push(lengths[doc]);
  }
  for (const part of [bytes, firsts, long.view()]) out.write(new Uint8Array(part.buffer, 0, part.byteLength));
  const trailer = [out.position];
  for (const field of fieldLengths) trailer.push(writeArray(out, field));
  writeTrailer(out, trailer);
}

export class Lengths {
  /** The bytes that the totals take, from the start of the file. */
  readonly size: number;
  readonly file: BitFile;
  private readonly documents: number;
  private readonly fieldOffsets: readonly number[];
  private totals: Uint32Array | undefined;
  private readonly fields: (Uint32Array | undefined)[] = [];

  constructor(file: BitFile, documents: number) {
    const [size, ...fieldOffsets] = readTrailer(file);
    this.file = file;
    this.documents = documents;
    this.size = size;
    this.fieldOffsets = fieldOffsets;
  }

  all(): Uint32Array {
    this.totals ??= this.readAll();
    return this.totals;
  }

  /** Reads the lengths without keeping them. */
  readAll(): Uint32Array {
    const groups = groupsIn(this.documents);
    const bytes = this.file.copy(0, this.size);
    const firsts = new Uint32Array(bytes.buffer, groups * LENGTH_GROUP, groups);
    const long = new Uint32Array(bytes.buffer, groups * (LENGTH_GROUP + 4));
    const lengths = new Uint32Array(this.documents);
    for (let doc = 0; doc < lengths.length; doc++) {
      lengths[doc] =
        bytes[doc] < FIRST_LONG ? bytes[doc] : long[firsts[Math.floor(doc / LENGTH_GROUP)] + bytes[doc] - FIRST_LONG];
    }
    return lengths;
  }

  /** Reads a field's lengths without keeping them. Only a segment whose postings have fields has these. */
  readField(field: number): Uint32Array {
    return readArray(this.file, this.fieldOffsets[field]);
  }

  ofField(field: number): Uint32Array {
    this.fields[field] ??= this.readField(field);
    return this.fields[field];
  }
}

export const openLengths: Opener<Lengths> = (segment) => new Lengths(segment.file('lengths'), segment.documents);
