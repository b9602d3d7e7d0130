import { countBits, listBits } from '../../common/bitset.js';
import type { Budget } from '../budget.js';
import type { SegmentSearch } from '../matching/matcher.js';

/** Takes some of one segment's matches: the first `count` of `docs`, which ascend. */
export interface SegmentCollector {
  collect(docs: Uint32Array, count: number): void;
  finish(): void;
}

/** Something that needs every match of a query. All the collectors of a search share one pass over the matches. */
export interface Collector {
  forSegment(segment: SegmentSearch): SegmentCollector;
}

/** The matches that are being collected: those among so many neighbouring documents. */
const docs = new Uint32Array(8192);
const DOCUMENTS_PER_TIME_CHECK = 512;

/** Gives the collectors the documents in `marks` that pass the segment's filter, and returns how many there are. */
export function collectMatches(
  segment: SegmentSearch,
  marks: Uint8Array,
  collectors: readonly Collector[],
  budget: Budget,
): number {
  const { filter } = segment;
  if (filter.acceptsAll && collectors.length === 0) return countBits(marks);
  const own = collectors.map((collector) => collector.forSegment(segment));
  let total = 0;
  for (let start = 0; start < marks.length; start += docs.length / 8) {
    const listed = listBits(marks.subarray(start, start + docs.length / 8), docs);
    let count = 0;
    for (let i = 0; i < listed; i++) {
      if (i % DOCUMENTS_PER_TIME_CHECK === 0) budget.check();
      docs[count] = docs[i] + start * 8;
      if (filter.accepts(docs[count])) count++;
    }
    total += count;
    for (const collector of own) collector.collect(docs, count);
  }
  for (const collector of own) collector.finish();
  return total;
}
