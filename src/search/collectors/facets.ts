import { lastAtMost } from '../../common/arrays.js';
import { spend } from '../../common/work.js';
import type { AttributeValue } from '../../index/documents/attribute-values.js';
import type { AttributeColumn } from '../../index/documents/attributes.js';
import type { MatchSet, MatchVisitor, SegmentSearch } from '../matching/matcher.js';
import type { FacetCounts, FacetReply, FacetRequest } from '../protocol.js';
import type { Collector } from './collector.js';
import { addFacetCounts, mostFrequent } from './merge.js';
import { extremesOf } from './order.js';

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
  private byValue: FacetCounts = { values: [], counts: [] };
  private readonly byRange: number[];
  private extremes: AttributeValue[] = [];

  constructor(request: FacetRequest) {
    this.request = request;
    this.byRange = request.ranges ? new Array(request.ranges.length + 1).fill(0) : [];
  }

  get reply(): FacetReply {
    const { ranges, limit } = this.request;
    const { byValue, byRange, extremes } = this;
    if (ranges) return { values: [], counts: byRange, extremes };
    return { ...(limit === undefined ? byValue : mostFrequent(byValue, limit)), extremes };
  }

  collect({ reader }: SegmentSearch, matches: MatchSet): void {
    const { attribute, ranges } = this.request;
    const column = reader.attribute(attribute);
    const counts = matches.tally(column);
    if (ranges && column.hasLists) matches.visit(rangeCounter(column, ranges, this.byRange));
    else if (ranges) {
      const firsts = firstRanksOf(column, ranges);
      for (let range = 0; range < firsts.length; range++) {
        const end = firsts[range + 1] ?? counts.length;
        spend((end - firsts[range]) >> 6);
        for (let rank = firsts[range]; rank < end; rank++) this.byRange[range] += counts[rank];
      }
    }
    this.add(column, counts);
  }

  /** `counts` are one segment's, by rank. */
  private add(column: AttributeColumn, counts: Uint32Array): void {
    const listsValues = !this.request.ranges && this.request.limit !== 0;
    const own: FacetCounts = { values: [], counts: [] };
    let [least, greatest] = [-1, -1];
    for (let rank = 0; rank < counts.length; rank++) {
      if (counts[rank] === 0) continue;
      if (least < 0) least = rank;
      greatest = rank;
      if (!listsValues) continue;
      spend();
      own.values.push(column.valueAt(rank));
      own.counts.push(counts[rank]);
    }
    this.byValue = addFacetCounts(this.byValue, own);
    if (least >= 0) this.extremes = extremesOf([...this.extremes, column.valueAt(least), column.valueAt(greatest)]);
  }
}
