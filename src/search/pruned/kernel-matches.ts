import { checkTime } from '../../common/work.js';
import type { AttributeColumn } from '../../index/documents/attributes.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { MatchSet, MatchVisitor, RankRange } from '../matching/matcher.js';
import { NO_MORE } from '../matching/matcher.js';
import type { Kernel } from './kernel.js';

/** The first documents are listed few at a time, so that a range is soon known, and then more. */
const FIRST_LISTED = 64;

/** The marks that the kernel has just made. */
export class KernelMatches implements MatchSet {
  readonly count: number;
  private readonly kernel: Kernel;
  private readonly reader: SegmentReader;

  constructor(kernel: Kernel, reader: SegmentReader, count: number) {
    this.kernel = kernel;
    this.reader = reader;
    this.count = count;
  }

  tally(column: AttributeColumn): Uint32Array {
    const { kernel } = this;
    if (this.count === 0) return new Uint32Array(column.size);
    const address = kernel.exports.tallyMarks(kernel.residents.column(this.reader, column), column.size);
    return new Uint32Array(kernel.u8.buffer, address >>> 0, column.size).slice();
  }

  visit(visitor: MatchVisitor): void {
    const { kernel, reader } = this;
    const { exports } = kernel;
    const [listed, upTo] = [exports.LISTED.value >>> 2, exports.LISTED_UP_TO.value >>> 2];
    let range: RankRange | undefined;
    for (
      let from = 0, wanted = FIRST_LISTED;
      from < reader.documents && this.count > 0;
      wanted = Math.min(wanted * 2, reader.documents)
    ) {
      checkTime();
      const count = range
        ? exports.listMarks(
            from,
            wanted,
            kernel.residents.column(reader, range.column),
            range.low,
            range.high - range.low,
          )
        : exports.listMarks(from, wanted, 0, 0, 0);
      from = kernel.i32[upTo];
      const next = visitor(kernel.i32.slice(listed, listed + count), count);
      if (next === NO_MORE) return;
      range = next;
    }
  }
}
