// The ids of a segment: a table from id to document number, then each document's rank in that table.

import type { BitFile } from '../../compression/bit-file.js';
import type { ByteOutput } from '../../compression/file-output.js';
import { Permutation, readTrailer, writePermutation, writeTrailer } from '../table/arrays.js';
import type { Opener } from '../table/segment-files.js';
import { Table, TableCursor } from '../table/table.js';
import { TableWriter } from '../table/table-writer.js';

/** Ends a file whose table is written, with its directory at the given offset. */
export function endIds(out: ByteOutput, directory: number, ranks: Uint32Array): void {
  const offsets = [directory, out.position];
  writePermutation(out, ranks);
  writeTrailer(out, offsets);
}

export class IdsWriter {
  private readonly out: ByteOutput;
  private readonly table: TableWriter;
  private readonly ranks: Uint32Array;
  private previousDoc = 0;

  constructor(out: ByteOutput, documents: number) {
    this.out = out;
    this.table = new TableWriter(out);
    this.ranks = new Uint32Array(documents);
  }

  /** In the order of the ids. Until a commit settles which one stays, several documents may have the same. */
  add(bytes: Uint8Array, start: number, end: number, doc: number): void {
    this.ranks[doc] = this.table.count;
    // Neighbouring ids were often added together, so the step between their numbers is short. Its sign is bit 0.
    const step = doc - (this.table.add(bytes, start, end) ? 0 : this.previousDoc);
    this.out.varint(step < 0 ? -2 * step - 1 : 2 * step);
    this.previousDoc = doc;
  }

  finish(): void {
    endIds(this.out, this.table.finish(), this.ranks);
  }
}

export class IdCursor extends TableCursor {
  doc = 0;

  protected override readValue(beginsBlock: boolean): void {
    const step = this.reader.varint();
    this.doc = (beginsBlock ? 0 : this.doc) + ((step >>> 1) ^ -(step & 1));
  }
}

export class Ids {
  readonly table: Table;
  readonly ranks: Permutation;
  private readonly finder: IdCursor;

  constructor(file: BitFile) {
    const [directory, ranks] = readTrailer(file);
    this.table = new Table(file, directory);
    this.ranks = new Permutation(file, ranks, this.table.count);
    this.finder = this.cursor();
  }

  cursor(): IdCursor {
    return new IdCursor(this.table);
  }

  idOf(doc: number): string {
    return this.finder.seekRank(this.ranks.at(doc)).text();
  }

  /** The document with this id, deleted or not, or -1. */
  docOf(id: string): number {
    return this.finder.seekText(id) === 0 ? this.finder.doc : -1;
  }

  /** All the documents with this id, in order. Only a temporary segment can have several. */
  docsOf(id: string): number[] {
    const { finder } = this;
    if (finder.seekText(id) !== 0) return [];
    // The search may have skipped an earlier block that ends with the same id.
    let first = finder.rank;
    while (first > 0 && finder.seekRank(first - 1).text() === id) first--;
    const docs = [finder.seekRank(first).doc];
    while (finder.next() && finder.text() === id) docs.push(finder.doc);
    return docs.sort((a, b) => a - b);
  }

  /** Like `docOf`, for the id in `bytes[0..length)`. */
  find(bytes: Uint8Array, length: number): number {
    return this.finder.seek(bytes, length) === 0 ? this.finder.doc : -1;
  }
}

export const openIds: Opener<Ids> = (segment) => new Ids(segment.file('ids'));
