// The `boostBy` option. A lift depends on the document's value alone, so every shard gives the same.
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { LiftRequest } from '../protocol.js';
import { ColumnOrder } from './column-order.js';

/** From 0 to 1, and a half at the pivot. It never falls as the value grows, even by rounding. */
function shareOf({ pivot, now }: LiftRequest, value: number): number {
  if (now !== undefined) return pivot / (pivot + Math.max(0, now - value));
  return 1 - Math.log1p(pivot) / (Math.log1p(pivot) + Math.log1p(Math.max(0, value)));
}

/** Lifts the scores of one segment's documents. Of several values, the greatest counts. */
export class Lift {
  private readonly request: LiftRequest;
  private readonly order: ColumnOrder;
  /** By place in `order`. */
  private readonly factors = new Map<number, number>();

  constructor(request: LiftRequest, reader: SegmentReader) {
    this.request = request;
    this.order = new ColumnOrder(reader.attribute(request.by), true);
  }

  of(doc: number, score: number): number {
    return this.lifted(this.order.placeOf(doc), score);
  }

  /** The most that any document can make of a score. */
  most(score: number): number {
    return this.lifted(0, score);
  }

  private lifted(place: number, score: number): number {
    let factor = this.factors.get(place);
    if (factor === undefined) {
      const value = this.order.valueAt(place);
      factor = value === null ? 1 : 1 + this.request.weight * shareOf(this.request, value as number);
      this.factors.set(place, factor);
    }
    // Some models give scores below zero, which rise by shrinking.
    return score < 0 ? score / factor : score * factor;
  }
}
