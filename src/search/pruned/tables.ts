// The kernel's reading of sorted tables: terms, words near a pattern, and ids.

import { isTimed, spend } from '../../common/work.js';
import { readUtf8 } from '../../compression/utf8.js';
import type { TermPostings } from '../../index/lexicon/lexicon-cursor.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { Table } from '../../index/table/table.js';
import { platform } from '../../platform/current.js';
import type { WordMatch, WordPattern } from '../protocol.js';
import { FREQUENCY_VALUE, ID_BYTES, LEXICON_VALUE, MATCH_BYTES, SHORT_INPUT, TERMS_AT_ONCE } from './codes.js';
import type { Kernel } from './kernel.js';

const MAX_WALKED_TERMS = 4096;
/** By the number of edits: up to so many keys, testing every signature is quicker than a walk. */
const MOST_SIGNED_KEYS = [0, 1 << 17, 1 << 21];

/** V8 gives a property that has ever held a float an allocation of its own, unless it is seen to be an integer. */
const unboxed = (whole: number): number => (whole < 2 ** 30 ? whole | 0 : whole);

/** `record` is the address of one of MATCH_BYTES. */
function postingsAt(i32: Int32Array, f64: Float64Array, record: number): TermPostings {
  const count = i32[(record >>> 2) + 3];
  const at = record >>> 3;
  return {
    count,
    documentFrequency: count,
    frequency: unboxed(f64[at + 3]),
    maxFrequency: i32[(record >>> 2) + 4],
    offset: unboxed(f64[at + 4]),
    size: unboxed(f64[at + 5]),
    positionsOffset: unboxed(f64[at + 6]),
    positionsSize: unboxed(f64[at + 7]),
  };
}

/** Returns its length in bytes. */
function writeText(text: string, memory: Uint8Array, at: number): number {
  let codes = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    memory[at + i] = code;
    codes |= code;
  }
  return codes < 0x80 ? text.length : platform.writeUtf8(text, memory, at);
}

/** Where the term at `place` first occurs. */
function firstPlace(terms: readonly string[], place: number): number {
  let first = 0;
  while (terms[first] !== terms[place]) first++;
  return first;
}

/** A table of a segment in which words can be found. */
export interface WordTable {
  readonly reader: SegmentReader;
  readonly table: Table;
  /** The code for what follows each key. */
  readonly values: number;
}

export class KernelTables {
  private readonly kernel: Kernel;
  private readonly postings: number;
  private readonly output: number;
  private input: number;

  constructor(kernel: Kernel) {
    const { exports } = kernel;
    this.kernel = kernel;
    this.postings = exports.POSTINGS.value;
    this.output = exports.OUTPUT.value >>> 2;
    this.input = exports.reserveInput(0) >>> 0;
  }

  findTerms(reader: SegmentReader, terms: readonly string[]): (TermPostings | undefined)[] {
    // A short query's phrase repeats its words.
    let wanted = terms.length;
    while (wanted <= 2 * TERMS_AT_ONCE && wanted > 2 && firstPlace(terms, wanted - 1) < wanted - 1) wanted--;
    const { kernel } = this;
    const { table } = reader.lexicon;
    const found = new Array<TermPostings | undefined>(terms.length);
    try {
      const lexicon = kernel.residents.table(reader, table, LEXICON_VALUE);
      // The postings of more terms would have left the processor's cache by the time they are read.
      const file = wanted <= TERMS_AT_ONCE ? kernel.residents.postingsIfHeld(reader) : 0;
      for (let first = 0; first < wanted; first += TERMS_AT_ONCE) {
        const count = Math.min(TERMS_AT_ONCE, wanted - first);
        spend(count);
        this.writeTerms(terms, first, count);
        kernel.exports.findTerms(lexicon, count, file);
        const { i32, f64 } = kernel;
        for (let i = 0, record = this.postings; i < count; i++, record += MATCH_BYTES)
          found[first + i] = i32[(record >> 2) + 3] > 0 ? postingsAt(i32, f64, record) : undefined;
      }
      for (let i = wanted; i < terms.length; i++) found[i] = found[firstPlace(terms, i)];
      return found;
    } catch (error) {
      throw kernel.recover(error, table.file);
    }
  }

  /**
   * The `best` matches of a pattern in the order of their merit or, with 0, all of them. Unless they are very many,
   * those in a lexicon are also put in `walked`.
   */
  walk(
    { reader, table, values }: WordTable,
    { word, distance, prefix, suffix }: WordPattern,
    best: number,
    walked: Map<string, TermPostings>,
  ): WordMatch[] {
    const { kernel } = this;
    const { residents } = kernel;
    let count: number;
    try {
      const address = residents.table(reader, table, values);
      const signatures =
        !prefix && !suffix && table.count < MOST_SIGNED_KEYS[distance] ? residents.signatures(table) : 0;
      const input = this.reserve(word.length * 3);
      count = kernel.exports.walk(
        address,
        signatures,
        writeText(word, kernel.u8, input),
        distance,
        prefix ? 1 : 0,
        suffix ? 1 : 0,
        best,
        isTimed() ? 1 : 0,
      );
    } catch (error) {
      throw kernel.recover(error, table.file);
    }
    const matches = new Array<WordMatch>(count);
    if (count > 0) this.readMatches(matches, values, walked);
    return matches;
  }

  /** The ids of documents, which are numbered from `base`. */
  ids(reader: SegmentReader, docs: readonly number[], base: number): string[] {
    const { kernel } = this;
    const { table, ranks } = reader.ids;
    try {
      const file = kernel.residents.ids(reader);
      const at = this.reserve(docs.length * 4) >>> 2;
      const { i32 } = kernel;
      for (let i = 0; i < docs.length; i++) i32[at + i] = docs[i] - base;
      kernel.exports.readIds(file, table.directoryStart, ranks.offset, ranks.width, docs.length);
      return this.readKeys(docs.length, ID_BYTES);
    } catch (error) {
      throw kernel.recover(error, table.file);
    }
  }

  private readMatches(matches: WordMatch[], values: number, walked: Map<string, TermPostings>): void {
    const { i32, f64 } = this.kernel;
    const keys = this.readKeys(matches.length, MATCH_BYTES);
    const isTerm = values !== FREQUENCY_VALUE;
    const keepsPostings = values === LEXICON_VALUE && walked.size + keys.length <= MAX_WALKED_TERMS;
    for (let i = 0, record = i32[this.output + 2]; i < keys.length; i++, record += MATCH_BYTES) {
      spend();
      const key = keys[i];
      matches[i] = { key, isTerm, distance: i32[(record >>> 2) + 2], frequency: unboxed(f64[(record >>> 3) + 3]) };
      if (keepsPostings && !walked.has(key)) walked.set(key, postingsAt(i32, f64, record));
    }
  }

  /** The keys that the kernel has just output. Where all are ASCII, they are cut from one string. */
  private readKeys(count: number, recordBytes: number): string[] {
    const { output } = this;
    const { i32, u8 } = this.kernel;
    const start = i32[output] >>> 0;
    const text = readUtf8(u8, start, start + i32[output + 1]);
    const isAscii = text.length === i32[output + 1];
    const keys = new Array<string>(count);
    for (let i = 0, at = i32[output + 2] >>> 2; i < count; i++, at += recordBytes >> 2)
      keys[i] = isAscii ? text.slice(i32[at], i32[at + 1]) : readUtf8(u8, start + i32[at], start + i32[at + 1]);
    return keys;
  }

  private reserve(bytes: number): number {
    if (bytes > SHORT_INPUT) this.input = this.kernel.exports.reserveInput(bytes) >>> 0;
    return this.input;
  }

  private writeTerms(terms: readonly string[], first: number, count: number): void {
    let characters = 0;
    for (let i = 0; i < count; i++) characters += terms[first + i].length;
    const ends = this.reserve(TERMS_AT_ONCE * 4 + characters * 3);
    const { i32, u8 } = this.kernel;
    for (let i = 0, end = 0; i < count; i++) {
      end += writeText(terms[first + i], u8, ends + TERMS_AT_ONCE * 4 + end);
      i32[(ends >>> 2) + i] = end;
    }
  }
}
