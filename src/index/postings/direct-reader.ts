// The direct file: for each document a posting list of its term ids with their frequencies, then the lists' lengths
// and sizes as two arrays.
import type { BitFile } from '../../compression/bit-file.js';
import { readArray, readTrailer } from '../table/arrays.js';
import { newPostingCursor } from './codecs.js';
import { type Codec, ListSummary, type PostingLayout, type PostingPointer, type ReusableCursor } from './postings.js';

export const directLayout = (codec: Codec): PostingLayout => ({
  codec,
  frequencies: true,
  fields: 0,
  positions: false,
});

export class DirectReader {
  readonly codec: Codec;
  readonly file: BitFile;
  private readonly counts: Uint32Array;
  private readonly offsets: Float64Array;
  private readonly pointer = new ListSummary();

  constructor(codec: Codec, file: BitFile) {
    const [counts, sizes] = readTrailer(file).map((offset) => readArray(file, offset));
    this.codec = codec;
    this.file = file;
    this.counts = counts;
    this.offsets = new Float64Array(sizes.length + 1);
    for (let doc = 0; doc < sizes.length; doc++) this.offsets[doc + 1] = this.offsets[doc] + sizes[doc];
  }

  newCursor(): ReusableCursor {
    return newPostingCursor(directLayout(this.codec), { postings: this.file });
  }

  /** Sets a cursor before the first of a document's terms. */
  terms(doc: number, cursor: ReusableCursor = this.newCursor()): ReusableCursor {
    return cursor.reset(this.pointerTo(doc));
  }

  /** Valid until the next call. */
  pointerTo(doc: number): PostingPointer {
    this.pointer.count = this.counts[doc];
    this.pointer.offset = this.offsets[doc];
    this.pointer.size = this.offsets[doc + 1] - this.offsets[doc];
    return this.pointer;
  }
}
