// Gives the kernel a segment's filter.

import { newBitset, setBit } from '../../common/bitset.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { DocumentTest } from '../matching/filter.js';
import { BitsTest, type DocumentFilter } from '../matching/filter.js';
import { RankTest } from '../matching/rank-test.js';
import { ALL, ANY, BITS, NONE, RANKS } from './codes.js';
import type { Kernel } from './kernel.js';

const COMBINED = { all: ALL, any: ANY, none: NONE };

/** Bitsets are read eight bytes at a time. */
function place(kernel: Kernel, bits: Uint8Array): number {
  const address = kernel.exports.allocateForSegment(bits.length + 8);
  kernel.u8.set(bits, address >>> 0);
  return address;
}

function wantedRanks({ wanted, low, high }: RankTest): Uint8Array | undefined {
  if (!(wanted instanceof Set)) return wanted;
  const bits = newBitset(high - low);
  for (const rank of wanted) setBit(bits, rank - low);
  return bits;
}

function addTest(kernel: Kernel, reader: SegmentReader, test: DocumentTest, next: number): number {
  const { exports } = kernel;
  if (test instanceof BitsTest) return exports.newTest(BITS, next, 0, 0, 0, 0, place(kernel, test.bits));
  if (test instanceof RankTest) {
    const wanted = wantedRanks(test);
    const column = kernel.residents.column(reader, test.column);
    return exports.newTest(RANKS, next, 0, column, test.low, test.high - test.low, wanted ? place(kernel, wanted) : 0);
  }
  const first = test.tests.reduceRight((after, child) => addTest(kernel, reader, child, after), 0);
  return exports.newTest(COMBINED[test.kind], next, first, 0, 0, 0, 0);
}

/** The filter must accept some documents. */
export function setFilter(kernel: Kernel, reader: SegmentReader, { test, deleted, without }: DocumentFilter): void {
  const root = typeof test === 'boolean' ? 0 : addTest(kernel, reader, test, 0);
  kernel.exports.setFilter(root, deleted ? kernel.residents.array(undefined, deleted) : 0, without);
}
