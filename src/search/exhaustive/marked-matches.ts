import { countBits, listBits } from '../../common/bitset.js';
import { checkTime } from '../../common/work.js';
import type { AttributeColumn } from '../../index/documents/attributes.js';
import type { DocumentFilter } from '../matching/filter.js';
import type { MatchSet, MatchVisitor } from '../matching/matcher.js';
import { NO_MORE } from '../matching/matcher.js';

/** Matches are visited among so many neighbouring documents at a time. */
const CHUNK = 8192;

export class MarkedMatches implements MatchSet {
  private readonly bits: Uint8Array;

  /** Takes over `marks`. */
  constructor(marks: Uint8Array, filter: DocumentFilter) {
    this.bits = marks;
    if (filter.acceptsAll) return;
    this.visit((docs, count) => {
      for (let i = 0; i < count; i++) {
        if (i % 512 === 0) checkTime();
        if (!filter.accepts(docs[i])) marks[docs[i] >> 3] &= ~(1 << (docs[i] & 7));
      }
    });
  }

  get count(): number {
    return countBits(this.bits);
  }

  tally({ starts, ranks, size }: AttributeColumn): Uint32Array {
    const counts = new Uint32Array(size);
    this.visit((docs, count) => {
      for (let i = 0; i < count; i++)
        for (let at = starts[docs[i]]; at < starts[docs[i] + 1]; at++) counts[ranks[at]]++;
    });
    return counts;
  }

  visit(visitor: MatchVisitor): void {
    const docs = new Uint32Array(Math.min(CHUNK, this.bits.length * 8));
    for (let first = 0; first < this.bits.length * 8; first += CHUNK) {
      checkTime();
      const count = listBits(this.bits.subarray(first / 8, (first + CHUNK) / 8), docs);
      for (let i = 0; i < count; i++) docs[i] += first;
      if (visitor(docs, count) === NO_MORE) return;
    }
  }
}
