import type { BitFile } from '../../compression/bit-file.js';
import { BitFileBuffered } from '../../compression/bit-file-buffered.js';
import { PageCache } from '../../compression/page-cache.js';
import { compareUtf8 } from '../../compression/utf8.js';
import { platform } from '../../platform/current.js';
import { CheckedFile } from '../../store/checked-file.js';
import { Permutation, readTrailer } from '../table/arrays.js';
import type { Opener } from '../table/segment-files.js';
import { Table } from '../table/table.js';
import { type LexiconCounts, LexiconEntry } from './entry.js';
import { LexiconCursor, type TermPostings } from './lexicon-cursor.js';

export const LEXICON_FILES = ['lexicon', 'lexid', 'hash'] as const;
export type LexiconFile = (typeof LEXICON_FILES)[number];

const CACHE_BYTES = 4 << 20;

const isIndexBelow = (index: number, count: number): boolean => Number.isInteger(index) && index >= 0 && index < count;

/** Terms in the order of their UTF-8 bytes, each with its statistics. */
export class Lexicon implements LexiconCounts, Iterable<LexiconEntry> {
  readonly terms: number;
  readonly pointers: number;
  readonly tokens: number;
  /** @internal */
  readonly table: Table;
  private readonly ranks: Permutation;
  private readonly finder: LexiconCursor;
  private readonly owned: BitFile[] = [];
  private ids: Uint32Array | undefined;

  /** @internal */
  constructor(file: (kind: LexiconFile) => BitFile) {
    const [directory, pointers, tokens] = readTrailer(file('hash'));
    this.table = new Table(file('lexicon'), directory, file('hash'));
    this.terms = this.table.count;
    this.pointers = pointers;
    this.tokens = tokens;
    this.ranks = new Permutation(file('lexid'), 0, this.terms);
    this.finder = this.cursor();
  }

  /**
   * Opens `prefix`.lexicon, .lexid and .hash.
   * @throws `NOT_FOUND`, `CORRUPT` or `NEWER_FORMAT`.
   */
  static open(prefix: string): Lexicon {
    const cache = new PageCache(CACHE_BYTES);
    const files: BitFile[] = [];
    try {
      for (const kind of LEXICON_FILES) {
        files.push(new BitFileBuffered(new CheckedFile(platform.openFile(`${prefix}.${kind}`)), {}, cache));
      }
      const lexicon = new Lexicon((kind) => files[LEXICON_FILES.indexOf(kind)]);
      lexicon.owned.push(...files);
      return lexicon;
    } catch (error) {
      for (const file of files) file.close();
      throw error;
    }
  }

  /** The entry of a term, or undefined. */
  get(term: string): LexiconEntry | undefined {
    return this.finder.seekText(term) === 0 ? this.entryAt(this.finder) : undefined;
  }

  /** The entry that has this id, or undefined. */
  byId(id: number): LexiconEntry | undefined {
    return isIndexBelow(id, this.terms) ? this.entryAt(this.seekId(id)) : undefined;
  }

  /** The entry that has `rank` terms before it. */
  byRank(rank: number): LexiconEntry | undefined {
    return isIndexBelow(rank, this.terms) ? this.entryAt(this.finder.seekRank(rank)) : undefined;
  }

  /** The entries from `from`, inclusive, up to `to`, exclusive. */
  *range(from = '', to?: string): IterableIterator<LexiconEntry> {
    const cursor = this.cursor();
    for (let more = cursor.seekText(from) >= 0; more; more = cursor.next()) {
      const entry = this.entryAt(cursor);
      if (to !== undefined && compareUtf8(entry.term, to) >= 0) return;
      yield entry;
    }
  }

  [Symbol.iterator](): IterableIterator<LexiconEntry> {
    return this.range();
  }

  /** The lexicon of a segment is closed with its index. */
  close(): void {
    for (const file of this.owned) file.close();
  }

  /** @internal */
  cursor(): LexiconCursor {
    return new LexiconCursor(this.table);
  }

  /** @internal */
  find(term: string): TermPostings | undefined {
    return this.finder.seekText(term) === 0 ? this.finder.snapshot() : undefined;
  }

  /** @internal */
  rankOfId(id: number): number {
    return this.ranks.at(id);
  }

  /**
   * The result is valid until the next look-up.
   * @internal
   */
  seekId(id: number): LexiconCursor {
    return this.finder.seekRank(this.ranks.at(id));
  }

  /**
   * Only ranks by id are stored, since a search needs no ids. The inverse is worked out on first use.
   * @internal
   */
  idsByRank(): Uint32Array {
    this.ids ??= this.ranks.inverse();
    return this.ids;
  }

  private entryAt(cursor: LexiconCursor): LexiconEntry {
    const { count, offset, size, positionsOffset, positionsSize } = cursor;
    const pointer = { count, offset, size, positionsOffset, positionsSize };
    return new LexiconEntry(cursor.text(), this.idsByRank()[cursor.rank], cursor, pointer);
  }
}

/** @internal */
export const openLexicon: Opener<Lexicon> = (segment) => new Lexicon((kind) => segment.file(kind));
