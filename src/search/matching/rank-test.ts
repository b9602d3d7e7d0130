import { hasBit, newBitset, setBit } from '../../common/bitset.js';
import { spend } from '../../common/work.js';
import type { AttributeColumn } from '../../index/documents/attributes.js';
import type { Condition } from '../query/tree.js';

/** Up to this many flags for each wanted value; a wider span of ranks is kept as a set. */
const FLAGS_PER_VALUE = 1024;

/** A condition in terms of one column's ranks: from `low` up to `high`, and among `wanted` if that is set. */
export class RankTest {
  readonly column: AttributeColumn;
  readonly low: number;
  readonly high: number;
  /** A bitset that starts at `low`, or the ranks themselves. */
  readonly wanted: Uint8Array | Set<number> | undefined;

  constructor(column: AttributeColumn, { values, gte, gt, lte, lt }: Condition) {
    this.column = column;
    const low = Math.max(
      gte === undefined ? 0 : column.countBelow(gte, false),
      gt === undefined ? 0 : column.countBelow(gt, true),
    );
    const high = Math.min(
      lte === undefined ? column.size : column.countBelow(lte, true),
      lt === undefined ? column.size : column.countBelow(lt, false),
    );
    const ranks: number[] | undefined = values && [];
    [this.low, this.high] = ranks ? [high, 0] : [low, high];
    for (const value of values ?? []) {
      spend();
      const rank = column.rankOf(value);
      if (rank < 0) continue;
      ranks?.push(rank);
      this.low = Math.min(this.low, rank);
      this.high = Math.max(this.high, rank + 1);
    }
    if (!ranks || ranks.length < 2) return;
    const span = this.high - this.low;
    this.wanted = span > ranks.length * FLAGS_PER_VALUE ? new Set(ranks) : newBitset(span);
    if (this.wanted instanceof Uint8Array) for (const rank of ranks) setBit(this.wanted, rank - this.low);
  }

  get isEmpty(): boolean {
    return this.low >= this.high;
  }

  accepts(doc: number): boolean {
    const { starts, ranks } = this.column;
    for (let i = starts[doc], end = starts[doc + 1]; i < end; i++) {
      const rank = ranks[i];
      if (rank < this.low || rank >= this.high) continue;
      const { wanted } = this;
      if (!wanted || (wanted instanceof Uint8Array ? hasBit(wanted, rank - this.low) : wanted.has(rank))) return true;
    }
    return false;
  }
}
