// The words of a segment as they were written. They serve prefixes, typos and completions, as stems cannot.
// A key is the word without accents and, where that differs from the word, a zero byte and the word. Its value is
// how often the word occurs. An index that does not stem lists only accented words: its lexicon has the rest.

import type { ByteOutput } from '../../compression/file-output.js';
import { foldAccents } from '../../terms/fold.js';
import { readTrailer, writeTrailer } from '../table/arrays.js';
import type { Opener } from '../table/segment-files.js';
import { Table, TableCursor } from '../table/table.js';
import { TableWriter } from '../table/table-writer.js';

export const WORD_SEPARATOR = '\0';

export function wordKey(word: string): string {
  const folded = foldAccents(word);
  return folded === word ? word : folded + WORD_SEPARATOR + word;
}

export const wordOfKey = (key: string): string => key.slice(key.indexOf(WORD_SEPARATOR) + 1);

export class WordsWriter {
  private readonly out: ByteOutput;
  private readonly table: TableWriter;

  constructor(out: ByteOutput) {
    this.out = out;
    this.table = new TableWriter(out);
  }

  add(bytes: Uint8Array, start: number, end: number, frequency: number): void {
    this.table.add(bytes, start, end);
    this.out.varint(frequency);
  }

  finish(): void {
    writeTrailer(this.out, [this.table.finish()]);
  }
}

export class WordCursor extends TableCursor {
  frequency = 0;

  protected override readValue(): void {
    this.frequency = this.reader.varint();
  }
}

export const openWords: Opener<Table> = (segment) =>
  new Table(segment.file('words'), readTrailer(segment.file('words'))[0]);
