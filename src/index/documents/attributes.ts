// For each attribute: a table of its distinct values, the number of values in each document, and their ranks in the
// table, document after document. Filters, facets and sorting all work on ranks.

import type { BitFile } from '../../compression/bit-file.js';
import { ByteWriter } from '../../compression/bytes.js';
import type { ByteOutput } from '../../compression/file-output.js';
import { readArray, readTrailer, writeArray, writeTrailer } from '../table/arrays.js';
import type { Opener } from '../table/segment-files.js';
import { Table, TableCursor } from '../table/table.js';
import { TableWriter } from '../table/table-writer.js';
import { type AttributeType, type AttributeValue, readAttributeKey, writeAttributeKey } from './attribute-values.js';

const PARTS_PER_ATTRIBUTE = 3;

export class AttributesWriter {
  /** Takes the current attribute's distinct values, in order. */
  values: TableWriter;
  private readonly out: ByteOutput;
  private readonly offsets: number[] = [];

  constructor(out: ByteOutput) {
    this.out = out;
    this.values = new TableWriter(out);
  }

  /** No document may list a rank twice. */
  endAttribute(counts: Uint32Array, ranks: Uint32Array): void {
    this.offsets.push(this.values.finish(), writeArray(this.out, counts), writeArray(this.out, ranks));
    this.values = new TableWriter(this.out);
  }

  finish(): void {
    writeTrailer(this.out, this.offsets);
  }
}

const sought = new ByteWriter();

/** One attribute of one segment. Its ranks are held in memory. */
export class AttributeColumn {
  /** The number of distinct values. */
  readonly size: number;
  /** A document's values are `ranks[starts[doc]..starts[doc + 1])`. */
  readonly starts: Uint32Array;
  readonly ranks: Uint32Array;
  /** Whether any document has several values. */
  readonly hasLists: boolean;
  private readonly type: AttributeType;
  private readonly table: Table;
  private readonly finder: TableCursor;

  constructor(type: AttributeType, file: BitFile, [directory, countsOffset, ranksOffset]: readonly number[]) {
    const counts = readArray(file, countsOffset);
    this.type = type;
    this.table = new Table(file, directory);
    this.size = this.table.count;
    this.finder = this.cursor();
    this.ranks = readArray(file, ranksOffset);
    this.hasLists = counts.some((count) => count > 1);
    this.starts = new Uint32Array(counts.length + 1);
    for (let doc = 0; doc < counts.length; doc++) this.starts[doc + 1] = this.starts[doc] + counts[doc];
  }

  cursor(): TableCursor {
    return new TableCursor(this.table);
  }

  valueAt(rank: number): AttributeValue {
    const { key, length } = this.finder.seekRank(rank);
    return readAttributeKey(this.type, key, length);
  }

  /** The value's rank, or -1. */
  rankOf(value: AttributeValue): number {
    sought.length = 0;
    writeAttributeKey(sought, value);
    return this.finder.seek(sought.bytes, sought.length) === 0 ? this.finder.rank : -1;
  }

  /** The number of distinct values below `value`, or with `inclusive`, not above it. */
  countBelow(value: AttributeValue, inclusive: boolean): number {
    const found = this.rankOf(value) >= 0;
    return this.finder.rank + (found && inclusive ? 1 : 0);
  }
}

/** The attributes of one segment. Each is read at its first use. */
export class Attributes {
  private readonly file: BitFile;
  private readonly columns = new Map<string, AttributeColumn>();

  constructor(file: BitFile) {
    this.file = file;
  }

  /** `types` are all the attributes of the index, which the file has in the order of their names. */
  column(name: string, types: Readonly<Record<string, AttributeType>>): AttributeColumn {
    let column = this.columns.get(name);
    if (!column) {
      const first = Object.keys(types).sort().indexOf(name) * PARTS_PER_ATTRIBUTE;
      column = new AttributeColumn(types[name], this.file, readTrailer(this.file).slice(first));
      this.columns.set(name, column);
    }
    return column;
  }
}

export const openAttributes: Opener<Attributes> = (segment) => new Attributes(segment.file('attributes'));
