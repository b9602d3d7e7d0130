// The direct file: for each document a posting list of its term ids with their frequencies, then the lists' lengths
// and sizes as two arrays.
import { checkTime } from '../../common/work.js';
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

/** Only every so many lists' offsets are kept; the others are found by adding sizes. */
const LISTS_PER_OFFSET = 16;

function offsetsOf(sizes: Uint32Array): Float64Array {
  const offsets = new Float64Array(Math.ceil(sizes.length / LISTS_PER_OFFSET));
  for (let doc = 0, offset = 0; doc < sizes.length; offset += sizes[doc++])
    if (doc % LISTS_PER_OFFSET === 0) offsets[doc / LISTS_PER_OFFSET] = offset;
  return offsets;
}

export class DirectReader {
  readonly codec: Codec;
  readonly file: BitFile;
  /** Each is read at the first use, so a search that runs out of time in between leaves less for the next. */
  private counts: Uint32Array | undefined = undefined;
  private sizes: Uint32Array | undefined = undefined;
  private offsets: Float64Array | undefined = undefined;
  private readonly pointer = new ListSummary();

  constructor(codec: Codec, file: BitFile) {
    this.codec = codec;
    this.file = file;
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
    const { pointer } = this;
    this.counts ??= this.readArray(0);
    this.sizes ??= this.readArray(1);
    this.offsets ??= offsetsOf(this.sizes);
    pointer.count = this.counts[doc];
    pointer.size = this.sizes[doc];
    pointer.offset = this.offsets[Math.floor(doc / LISTS_PER_OFFSET)];
    for (let before = doc - (doc % LISTS_PER_OFFSET); before < doc; before++) pointer.offset += this.sizes[before];
    return pointer;
  }

  private readArray(place: number): Uint32Array {
    checkTime();
    return readArray(this.file, readTrailer(this.file)[place]);
  }
}
