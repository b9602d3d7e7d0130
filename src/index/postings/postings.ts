import type { BitFile } from '../../compression/bit-file.js';

/** The `doc` of a cursor that has passed its last posting. */
export const END_OF_POSTINGS = 0x7fffffff;

/** `packed` is built for speed; `gamma` is Terrier's coding, bit for bit. */
export type Codec = 'packed' | 'gamma';

/** What the postings of a file hold besides their ids. */
export interface PostingLayout {
  readonly codec: Codec;
  /** Without frequencies a list is ids alone, and every frequency reads as 1. */
  readonly frequencies: boolean;
  /** The number of fields that have a frequency of their own; 0 for none. */
  readonly fields: number;
  /** Terrier calls them blocks. */
  readonly positions: boolean;
}

/** Where a list is. `offset` and `size` count bytes under the packed codec, and bits under gamma. */
export interface PostingPointer {
  /** The number of postings. */
  readonly count: number;
  readonly offset: number;
  readonly size: number;
  /** In the packed codec's file of positions. */
  readonly positionsOffset: number;
  readonly positionsSize: number;
}

/** Walks one list. In an inverted file its ids are documents; in a direct file, terms. */
export interface PostingCursor {
  /** -1 before the first posting, and `END_OF_POSTINGS` after the last. */
  readonly doc: number;
  readonly frequency: number;
  /** Moves on, and returns `doc`. */
  next(): number;
  /** Moves to the first posting at or after `target`, never backwards, and returns `doc`. */
  seek(target: number): number;
  fieldFrequency(field: number): number;
  /** Ascending; valid until the cursor moves. */
  positions(): Uint32Array;
}

/** A cursor that can go on to another list. */
export interface ReusableCursor extends PostingCursor {
  reset(pointer: PostingPointer): this;
}

export interface PostingFiles {
  readonly postings: BitFile;
  readonly positions?: BitFile;
}

/** A list that has been written. */
export class ListSummary implements PostingPointer {
  count = 0;
  offset = 0;
  size = 0;
  positionsOffset = 0;
  positionsSize = 0;
  /** The sum of the frequencies. */
  frequency = 0;
  maxFrequency = 0;

  /** Takes the place from where the last list ended up to the given offsets. */
  follow(end: number, positionsEnd: number): void {
    this.offset += this.size;
    this.size = end - this.offset;
    this.positionsOffset += this.positionsSize;
    this.positionsSize = positionsEnd - this.positionsOffset;
  }
}

/** The lists of a segment that is being merged, and how its documents and fields are renumbered. */
export interface MergedLists {
  readonly layout: PostingLayout;
  readonly files: PostingFiles;
  /** Each document's new number, or -1 if it is deleted. Without it, the new number is the old one plus `first`. */
  readonly numbers: Int32Array | undefined;
  readonly first: number;
  readonly fieldMap: readonly number[];
  /** The new number of the field that holds all the text of postings without fields, or -1. */
  readonly impliedField: number;
  /** By new number. */
  readonly lengths: Uint32Array;
}

/** Adds the surviving postings of a list to the open one. */
export type ListCopier = (list: PostingPointer) => void;

/** Writes lists one after the other. A posting's positions and field frequencies come before its `add`. */
export interface PostingWriter {
  /** The distance from the previous position, less one; the first counts from -1. There are `frequency` of them. */
  addPositionGap(gap: number): void;
  /** A field past those of the layout is ignored. */
  addToField(field: number, frequency: number): void;
  /** `length` is the document's, from which score bounds are made. */
  add(doc: number, frequency: number, length: number): void;
  takeLists?(lists: MergedLists): ListCopier | undefined;
  /** For the lists of a direct file in the writer's own codec, whose terms get new ids. */
  takeDirectLists?(file: BitFile, newIds: Uint32Array): ListCopier;
  /** The result is valid until the next list ends. */
  endList(): ListSummary;
  finish(): void;
}
