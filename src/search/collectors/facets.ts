import { lastAtMost } from '../../common/arrays.js';
import { sortSpending, spend } from '../../common/work.js';
import type { AttributeValue } from '../../index/documents/attribute-values.js';
import type { AttributeColumn } from '../../index/documents/attributes.js';
import type { MatchSet, MatchVisitor, SegmentSearch } from '../matching/matcher.js';
import type { FacetReply, FacetRequest } from '../protocol.js';
import type { Collector } from './collector.js';
import { compareCounts, compareValues, extremesOf } from './order.js';

/** In the order of the values. */
type ValueCounts = [AttributeValue, number][];

function addCounts(a: ValueCounts, b: ValueCounts): ValueCounts {
  const sum: ValueCounts = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    spend();
    const order = i === a.length ? 1 : j === b.length ? -1 : compareValues(a[i][0], b[j][0]);
    sum.push(order < 0 ? a[i++] : order > 0 ? b[j++] : [a[i][0], a[i++][1] + b[j++][1]]);
  }
  return sum;
}

const firstRanksOf = (column: AttributeColumn, bounds: readonly number[]): number[] => [
  0,
  ...bounds.map((bound) => column.countBelow(bound, false)),
];

/** Counts the documents that have a value in each range. One with two values in a range counts once. */
function rangeCounter(column: AttributeColumn, bounds: readonly number[], counts: number[]): MatchVisitor {
  const { starts, ranks } = column;
  const firstRanks = firstRanksOf(column, bounds);
  const lastCounted = new Int32Array(firstRanks.length).fill(-1);
  return (docs, count) => {
    for (let i = 0; i < count; i++) {
      for (let at = starts[docs[i]], end = starts[docs[i] + 1]; at < end; at++) {
        const range = lastAtMost(firstRanks, ranks[at]);
        if (lastCounted[range] !== docs[i]) counts[range]++;
        lastCounted[range] = docs[i];
      }
    }
  };
}

/** Counts how many matches have each value of an attribute, or a value in each range. */
export class FacetCollector implements Collector {
  readonly request: FacetRequest;
  private byValue: ValueCounts = [];
  private readonly byRange: number[];
  private extremes: AttributeValue[] = [];

  constructor(request: FacetRequest) {
    this.request = request;
    this.byRange = request.ranges ? new Array(request.ranges.length + 1).fill(0) : [];
  }

  get reply(): FacetReply {
    const { ranges, limit } = this.request;
    const counts: FacetReply['counts'] = ranges ? [...this.byRange.entries()] : this.byValue;
    return {
      counts: limit === undefined ? counts : sortSpending(counts, compareCounts).slice(0, limit),
      extremes: this.extremes,
    };
  }

  collect({ reader }: SegmentSearch, matches: MatchSet): void {
    const { attribute, ranges } = this.request;
    const column = reader.attribute(attribute);
    const counts = matches.tally(column);
    if (ranges && column.hasLists) matches.visit(rangeCounter(column, ranges, this.byRange));
    else if (ranges) {
      const firsts = firstRanksOf(column, ranges);
      for (let rank = 0; rank < counts.length; rank++)
        if (counts[rank] > 0) this.byRange[lastAtMost(firsts, rank)] += counts[rank];
    }
    this.add(column, counts);
  }

  /** `counts` are one segment's, by rank. */
  private add(column: AttributeColumn, counts: Uint32Array): void {
    const listsValues = !this.request.ranges && this.request.limit !== 0;
    const own: ValueCounts = [];
    let [least, greatest] = [-1, -1];
    for (let rank = 0; rank < counts.length; rank++) {
      if (counts[rank] === 0) continue;
      if (least < 0) least = rank;
      greatest = rank;
      if (!listsValues) continue;
      spend();
      own.push([column.valueAt(rank), counts[rank]]);
    }
    this.byValue = this.byValue.length === 0 ? own : addCounts(this.byValue, own);
    if (least >= 0) this.extremes = extremesOf([...this.extremes, column.valueAt(least), column.valueAt(greatest)]);
  }
}
