import { AiredaleError } from '../../common/errors.js';
import { integerOption, invalidOption, shown } from '../../common/options.js';
import { FileSet } from '../../compression/file-set.js';
import { compareUtf8, utf8Bytes } from '../../compression/utf8.js';
import { closing } from '../../platform/directory.js';
import { MAX_DOCUMENTS } from '../limits.js';
import { ListSummary, type PostingPointer } from '../postings/postings.js';
import type { LexiconCounts, LexiconEntry, TermCounts } from './entry.js';
import { Lexicon } from './lexicon.js';
import { LexiconWriter } from './lexicon-writer.js';

/** Writes `prefix`.lexicon, .lexid and .hash, none of which may exist. Term ids are given at `close`. */
export class LexiconOutputStream implements LexiconCounts {
  private readonly files: FileSet;
  private readonly writer: LexiconWriter;
  private readonly list = new ListSummary();
  private previous: string | undefined;
  private closed = false;

  /** @throws `IO` if one of the files exists. */
  constructor(prefix: string) {
    this.files = FileSet.at(prefix);
    this.writer = new LexiconWriter((kind) => this.files.create(kind));
  }

  /** The terms written so far. */
  get terms(): number {
    return this.writer.terms;
  }

  /** The sum of their document frequencies. */
  get pointers(): number {
    return this.writer.pointers;
  }

  /** The sum of their frequencies. */
  get tokens(): number {
    return this.writer.tokens;
  }

  /**
   * Terms must come in the order of their UTF-8 bytes, and each posting list must start where the last ended.
   * @throws `INVALID_OPTION` if either does not hold.
   */
  write(term: string, counts: TermCounts, pointer?: PostingPointer): void {
    const { list, previous } = this;
    if (this.closed) throw new AiredaleError('CLOSED', 'the lexicon is closed');
    if (previous !== undefined && compareUtf8(previous, term) >= 0) {
      throw invalidOption(`terms must ascend, but ${shown(term)} follows ${shown(previous)}`);
    }
    const [offset, positionsOffset] = [list.offset + list.size, list.positionsOffset + list.positionsSize];
    if (pointer && (pointer.offset !== offset || pointer.positionsOffset !== positionsOffset)) {
      throw invalidOption(`the postings of ${shown(term)} do not start where the previous term's end`);
    }
    const count = integerOption('documentFrequency', counts.documentFrequency, 1, MAX_DOCUMENTS);
    const frequency = integerOption('frequency', counts.frequency, count);
    const maxFrequency = integerOption('maxFrequency', counts.maxFrequency, 1);
    const { size = 0, positionsSize = 0 } = pointer ?? {};
    Object.assign(list, { count, frequency, maxFrequency, offset, size, positionsOffset, positionsSize });
    const bytes = utf8Bytes(term);
    this.writer.add(bytes, 0, bytes.length, list);
    this.previous = term;
  }

  /** Gives the terms their ids, and finishes the files. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    closing(this.files, (files) => {
      this.writer.finish();
      files.finish();
    });
  }
}

/** Reads a lexicon from its first term to its last. The counts cover the entries read so far. */
export class LexiconInputStream implements LexiconCounts, Iterable<LexiconEntry> {
  terms = 0;
  pointers = 0;
  tokens = 0;
  private readonly lexicon: Lexicon;

  /** Opens the files as `Lexicon.open` does. */
  constructor(prefix: string) {
    this.lexicon = Lexicon.open(prefix);
  }

  /** The next entry, or undefined at the end. */
  read(): LexiconEntry | undefined {
    const entry = this.lexicon.byRank(this.terms);
    if (!entry) return undefined;
    this.terms++;
    this.pointers += entry.documentFrequency;
    this.tokens += entry.frequency;
    return entry;
  }

  *[Symbol.iterator](): IterableIterator<LexiconEntry> {
    for (let entry = this.read(); entry; entry = this.read()) yield entry;
  }

  /** Closes the files. */
  close(): void {
    this.lexicon.close();
  }
}
