import type { ByteOutput } from '../../compression/file-output.js';
import { NumberList, writeArray, writeTrailer } from '../table/arrays.js';
import { type DirectReader, directLayout } from './direct-reader.js';
import { type Codec, END_OF_POSTINGS, type PostingWriter } from './postings.js';
import { newPostingWriter } from './writing.js';

/** Shorter lists are sorted by insertion. */
const SHORT_LIST = 40;

function sortIds({ values, length }: NumberList): void {
  if (length > SHORT_LIST) {
    values.subarray(0, length).sort();
    return;
  }
  for (let i = 1; i < length; i++) {
    const id = values[i];
    let at = i;
    for (; at > 0 && values[at - 1] > id; at--) values[at] = values[at - 1];
    values[at] = id;
  }
}

/** Ends a file whose lists are written, with their lengths and their sizes. */
export function endDirect(out: ByteOutput, counts: Uint32Array, sizes: Uint32Array): void {
  writeTrailer(out, [writeArray(out, counts), writeArray(out, sizes)]);
}

export class DirectWriter {
  private readonly codec: Codec;
  private readonly out: ByteOutput;
  private readonly writer: PostingWriter;
  private readonly ids = new NumberList();
  private readonly frequencyById: Uint32Array;
  private readonly counts = new NumberList();
  private readonly sizes = new NumberList();

  constructor(codec: Codec, out: ByteOutput, terms: number) {
    this.codec = codec;
    this.out = out;
    this.writer = newPostingWriter(directLayout(codec), out);
    this.frequencyById = new Uint32Array(terms);
  }

  /** Terms may come in any order, and more than once. */
  add(id: number, frequency: number): void {
    if (this.frequencyById[id] === 0) this.ids.push(id);
    this.frequencyById[id] += frequency;
  }

  /** Returns a function that adds the terms of one of the source's documents, under their new ids, as a whole document's. */
  copierOf(source: DirectReader, newIds: Uint32Array): (doc: number) => void {
    const copy = source.codec === this.codec ? this.writer.takeDirectLists?.(source.file, newIds) : undefined;
    if (copy) return (doc) => copy(source.pointerTo(doc));
    const cursor = source.newCursor();
    return (doc) => {
      source.terms(doc, cursor);
      for (let id = cursor.next(); id !== END_OF_POSTINGS; id = cursor.next()) this.add(newIds[id], cursor.frequency);
    };
  }

  /** Returns the number of distinct terms in the document. */
  endDocument(): number {
    const { ids, frequencyById, writer } = this;
    sortIds(ids);
    for (let i = 0; i < ids.length; i++) {
      writer.add(ids.values[i], frequencyById[ids.values[i]], 1);
      frequencyById[ids.values[i]] = 0;
    }
    ids.length = 0;
    const { count, size } = writer.endList();
    this.counts.push(count);
    this.sizes.push(size);
    return count;
  }

  finish(): void {
    this.writer.finish();
    endDirect(this.out, this.counts.view(), this.sizes.view());
  }
}
