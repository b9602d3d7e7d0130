// The kernel's reading of sorted tables: terms, words near a pattern, and ids.

import { spend } from '../../common/work.js';
import { readUtf8 } from '../../compression/utf8.js';
import type { TermPostings } from '../../index/lexicon/lexicon-cursor.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { Table } from '../../index/table/table.js';
import { platform } from '../../platform/current.js';
import type { Budget } from '../budget.js';
import type { WordPattern } from '../protocol.js';
import { LEXICON_VALUE, POSTINGS_NUMBERS, SHORT_INPUT, TERMS_AT_ONCE } from './codes.js';
import type { Kernel } from './kernel.js';

/** The numbers in the record of a match, as kernel/tables/walk.ts writes it. */
const MATCH_NUMBERS = 2 + POSTINGS_NUMBERS;

/** By the number of edits: up to so many keys, testing every signature is quicker than a walk. */
const MOST_SIGNED_KEYS = [0, 1 << 17, 1 << 21];

function postingsAt(numbers: Float64Array, at: number): TermPostings {
  const count = numbers[at] | 0;
  return {
    count,
    documentFrequency: count,
    frequency: numbers[at + 1],
    maxFrequency: numbers[at + 2] | 0,
    offset: numbers[at + 3],
    size: numbers[at + 4],
    positionsOffset: numbers[at + 5],
    positionsSize: numbers[at + 6],
  };
}

/** Keys that the kernel has output, each with a record of numbers. They are valid until its next call. */
export class Keys {
  readonly count: number;
  private readonly numbers: Float64Array;
  private readonly first: number;
  private readonly stride: number;
  private readonly bytes: Uint8Array;
  private readonly start: number;
  /** All the keys in one string, if that has a character for each byte. */
  private readonly ascii: string | undefined;

  constructor({ i32, f64, u8 }: Kernel, output: number, count: number, stride: number) {
    const length = i32[output + 1];
    this.count = count;
    this.numbers = f64;
    this.first = i32[output + 2] >>> 3;
    this.stride = stride;
    this.bytes = u8;
    this.start = i32[output] >>> 0;
    const text = length === 0 ? '' : readUtf8(u8, this.start, this.start + length);
    this.ascii = text.length === length ? text : undefined;
  }

  text(index: number): string {
    const at = this.first + index * this.stride;
    const from = index === 0 ? 0 : this.numbers[at - this.stride] | 0;
    const to = this.numbers[at] | 0;
    return this.ascii === undefined
      ? readUtf8(this.bytes, this.start + from, this.start + to)
      : this.ascii.slice(from, to);
  }

  distance(index: number): number {
    return this.numbers[this.first + index * this.stride + 1] | 0;
  }

  frequency(index: number): number {
    return this.numbers[this.first + index * this.stride + 3];
  }

  /** For a match in a lexicon. */
  postings(index: number): TermPostings {
    return postingsAt(this.numbers, this.first + index * this.stride + 2);
  }
}

export class KernelTables {
  private readonly kernel: Kernel;
  private readonly postings: number;
  private readonly output: number;
  private input: number;

  constructor(kernel: Kernel) {
    const { exports } = kernel;
    this.kernel = kernel;
    this.postings = exports.POSTINGS.value >>> 3;
    this.output = exports.OUTPUT.value >>> 2;
    this.input = exports.reserveInput(0) >>> 0;
  }

  findTerms(reader: SegmentReader, terms: readonly string[]): (TermPostings | undefined)[] {
    // A short query's phrase repeats its words.
    let distinct = terms.length;
    while (distinct <= 2 * TERMS_AT_ONCE && distinct > 1 && terms.indexOf(terms[distinct - 1]) < distinct - 1)
      distinct--;
    const found = this.findFirst(reader, terms, distinct);
    for (let i = distinct; i < terms.length; i++) found[i] = found[terms.indexOf(terms[i])];
    return found;
  }

  private findFirst(reader: SegmentReader, terms: readonly string[], wanted: number): (TermPostings | undefined)[] {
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
        const { f64 } = kernel;
        for (let i = 0, at = this.postings; i < count; i++, at += POSTINGS_NUMBERS)
          found[first + i] = f64[at] > 0 ? postingsAt(f64, at) : undefined;
      }
      return found;
    } catch (error) {
      throw kernel.recover(error, table.file);
    }
  }

  /** The keys that match a pattern, in order. `values` is one of the codes for what follows each key. */
  walk(
    reader: SegmentReader,
    table: Table,
    values: number,
    { word, distance, prefix, suffix }: WordPattern,
    budget: Budget,
  ): Keys {
    const { kernel } = this;
    try {
      const address = kernel.residents.table(reader, table, values);
      kernel.budget = budget;
      const bySignatures = !prefix && !suffix && table.count < MOST_SIGNED_KEYS[distance];
      const count = kernel.exports.walk(
        address,
        bySignatures ? kernel.residents.signatures(table) : 0,
        this.writeText(word, this.reserve(word.length * 3)),
        distance,
        Number(prefix),
        Number(suffix),
        Number(budget.isTimed),
      );
      return new Keys(kernel, this.output, count, MATCH_NUMBERS);
    } catch (error) {
      throw kernel.recover(error, table.file);
    }
  }

  /** The ids of documents, which are numbered from `base`. */
  ids(reader: SegmentReader, docs: readonly number[], base: number): Keys {
    const { kernel } = this;
    const { table, ranks } = reader.ids;
    try {
      const file = kernel.residents.ids(reader);
      const at = this.reserve(docs.length * 4) >>> 2;
      const { i32 } = kernel;
      for (let i = 0; i < docs.length; i++) i32[at + i] = docs[i] - base;
      kernel.exports.readIds(file, table.directoryStart, ranks.offset, ranks.width, docs.length);
      return new Keys(kernel, this.output, docs.length, 1);
    } catch (error) {
      throw kernel.recover(error, table.file);
    }
  }

  private reserve(bytes: number): number {
    if (bytes > SHORT_INPUT) this.input = this.kernel.exports.reserveInput(bytes) >>> 0;
    return this.input;
  }

  private writeTerms(terms: readonly string[], first: number, count: number): void {
    let characters = 0;
    for (let i = 0; i < count; i++) characters += terms[first + i].length;
    const ends = this.reserve(TERMS_AT_ONCE * 4 + characters * 3);
    const { i32 } = this.kernel;
    for (let i = 0, end = 0; i < count; i++) {
      end += this.writeText(terms[first + i], ends + TERMS_AT_ONCE * 4 + end);
      i32[(ends >>> 2) + i] = end;
    }
  }

  /** Returns its length in bytes. */
  private writeText(text: string, at: number): number {
    const { u8 } = this.kernel;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code >= 0x80) return platform.writeUtf8(text, this.kernel.bytes(at, text.length * 3), 0);
      u8[at + i] = code;
    }
    return text.length;
  }
}
