import { AiredaleError } from '../../common/errors.js';
import { BitInputStream } from '../../compression/bit-input.js';
import { NO_BYTES } from '../../compression/bytes.js';
import { NumberList } from '../table/arrays.js';
import {
  END_OF_POSTINGS,
  type PostingFiles,
  type PostingLayout,
  type PostingPointer,
  type ReusableCursor,
} from './postings.js';

/** Reads what gamma-writer.ts writes. */
export class GammaCursor implements ReusableCursor {
  doc = -1;
  frequency = 1;
  private readonly layout: PostingLayout;
  private readonly files: PostingFiles;
  private readonly fields: Uint32Array;
  private readonly decoded = new NumberList();
  private bits = new BitInputStream(NO_BYTES);
  private left = 0;
  private end = 0;

  constructor(layout: PostingLayout, files: PostingFiles) {
    this.layout = layout;
    this.files = files;
    this.fields = new Uint32Array(layout.fields);
  }

  reset(pointer: PostingPointer): this {
    this.end = pointer.offset + pointer.size;
    this.bits = BitInputStream.over(this.files.postings, pointer.offset, this.end);
    this.left = pointer.count;
    this.doc = -1;
    return this;
  }

  next(): number {
    if (this.left === 0) {
      this.doc = END_OF_POSTINGS;
      return this.doc;
    }
    const { byteOffset, bitOffset } = this.bits;
    try {
      this.doc += this.readPosting();
    } catch (error) {
      this.bits = BitInputStream.over(this.files.postings, byteOffset * 8 + bitOffset, this.end);
      throw error;
    }
    this.left--;
    return this.doc;
  }

  /** Returns the gap to the posting's document. */
  private readPosting(): number {
    const { bits, fields, decoded } = this;
    const gap = bits.readGamma();
    if (this.layout.frequencies) this.frequency = bits.readUnary();
    for (let field = 0; field < fields.length; field++) fields[field] = bits.readUnary() - 1;
    decoded.length = 0;
    for (let left = this.layout.positions ? bits.readUnary() - 1 : 0, position = -1; left > 0; left--) {
      position += bits.readGamma();
      decoded.push(position);
    }
    return gap;
  }

  seek(target: number): number {
    while (this.doc < Math.min(target, END_OF_POSTINGS)) this.next();
    return this.doc;
  }

  fieldFrequency(field: number): number {
    return this.fields[field] ?? 0;
  }

  positions(): Uint32Array {
    if (!this.layout.positions) throw new AiredaleError('UNSUPPORTED', 'these postings have no positions');
    return this.decoded.view();
  }
}
