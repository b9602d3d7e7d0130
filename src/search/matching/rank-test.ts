import type { AttributeColumn } from '../../index/documents/attributes.js';
import type { Condition } from '../query/tree.js';

/** A condition in terms of one column's ranks: from `low` up to `high`, and flagged in `wanted` if that is set. */
export class RankTest {
  private readonly starts: Uint32Array;
  private readonly ranks: Uint32Array;
  private readonly low: number;
  private readonly high: number;
  private readonly wanted: Uint8Array | undefined;

  constructor(column: AttributeColumn, { values, gte, gt, lte, lt }: Condition) {
    this.starts = column.starts;
    this.ranks = column.ranks;
    const low = Math.max(
      gte === undefined ? 0 : column.countBelow(gte, false),
      gt === undefined ? 0 : column.countBelow(gt, true),
    );
    const high = Math.min(
      lte === undefined ? column.size : column.countBelow(lte, true),
      lt === undefined ? column.size : column.countBelow(lt, false),
    );
    const ranks = values?.map((value) => column.rankOf(value)).filter((rank) => rank >= 0);
    this.low = ranks?.reduce((a, b) => Math.min(a, b), high) ?? low;
    this.high = ranks?.reduce((a, b) => Math.max(a, b + 1), 0) ?? high;
    const wanted = ranks && ranks.length > 1 ? new Uint8Array(this.high - this.low) : undefined;
    if (wanted) for (const rank of ranks ?? []) wanted[rank - this.low] = 1;
    this.wanted = wanted;
  }

  get isEmpty(): boolean {
    return this.low >= this.high;
  }

  accepts(doc: number): boolean {
    for (let i = this.starts[doc], end = this.starts[doc + 1]; i < end; i++) {
      const rank = this.ranks[i];
      if (rank >= this.low && rank < this.high && (this.wanted === undefined || this.wanted[rank - this.low] === 1))
        return true;
    }
    return false;
  }
}
