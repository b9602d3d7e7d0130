import searchKernel from '#built/kernels/search';
import { AiredaleError, corrupt, messageOf } from '../../common/errors.js';
import { type PagedExports, PagedKernel } from '../../index/postings/paged-kernel.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { Budget } from '../budget.js';
import type { DocumentFilter } from '../matching/filter.js';

/** What kernel/search.main.ts exports. */
interface KernelExports extends PagedExports {
  recover(): void;
  beginQuery(
    limit: number,
    documents: number,
    floor: number,
    base: number,
    slope: number,
    grid: number,
    isTimed: number,
  ): void;
  beginSegment(
    postings: number,
    positions: number,
    lengths: number,
    documents: number,
    base: number,
    clauses: number,
    isFiltered: number,
  ): void;
  weighFields(highest: number, count: number): number;
  addTerm(occur: number, weight: number, offset: number, size: number, count: number): void;
  addMember(weight: number, scale: number, bonus: number, offset: number, size: number, count: number): void;
  addGroup(occur: number, weight: number, addsFrequencies: number): void;
  addWord(shift: number, offset: number, size: number, count: number, positions: number, maxFrequency: number): void;
  addPhrase(occur: number, weight: number): void;
  rankMatches(): void;
  markMatches(): number;
  sortHits(): number;
  hitsAddress(): number;
}

/** A segment's addresses in the kernel's memory. */
interface Resident {
  readonly postings: number;
  readonly positions: number;
  readonly lengths: number;
}

/** An instance of the search kernel, with the segments that it holds and the calls that it makes back. */
export class Kernel extends PagedKernel<KernelExports> {
  /** Consulted by the kernel during a query. */
  filter: DocumentFilter | undefined;
  budget: Budget | undefined;
  private readonly residents = new Map<SegmentReader, Resident>();

  constructor(cacheBytes: number) {
    super(searchKernel, cacheBytes, {
      accepts: (doc: number): number => (this.filter?.accepts(doc) ? 1 : 0),
      checkTime: (): void => this.budget?.check(),
    });
  }

  /** Loads a segment's lengths and registers its files, the first time. */
  resident(reader: SegmentReader): Resident {
    let resident = this.residents.get(reader);
    if (!resident) {
      const { file, size } = reader.lengths;
      const lengths = this.exports.allocate(size);
      try {
        file.read(this.bytes(lengths, size), 0);
      } catch (error) {
        this.exports.release(lengths);
        throw error;
      }
      const { postings, positions } = reader.postingFiles;
      resident = { postings: this.open(postings), positions: positions ? this.open(positions) : 0, lengths };
      this.residents.set(reader, resident);
    }
    return resident;
  }

  evict(reader: SegmentReader): void {
    const resident = this.residents.get(reader);
    if (!resident) return;
    this.residents.delete(reader);
    this.exports.release(resident.lengths);
    for (const file of [resident.postings, resident.positions]) if (file !== 0) this.close(file);
  }

  /** Tidies up after a query that threw, and returns the error to report. */
  recover(error: unknown, reader: SegmentReader): unknown {
    this.exports.recover();
    if (!(error instanceof WebAssembly.RuntimeError)) return error;
    // The kernel reaches `unreachable` only when its memory cannot grow.
    if (error.message === 'unreachable')
      return new AiredaleError('LIMIT_EXCEEDED', 'the search needs more memory than there is');
    return corrupt(reader.file('inverted').name, `the postings cannot be decoded: ${messageOf(error)}`);
  }
}
