import { hasBit } from '../../common/bitset.js';
import type { LiveSegment, SegmentReader } from './segment-reader.js';

/** A segment that is being merged, with the numbers that its documents get. */
export class MergeInput {
  readonly reader: SegmentReader;
  /** The number of its first surviving document, and how many survive. */
  readonly first: number;
  readonly survivors: number;
  /** Each document's new number or -1; undefined when none is deleted. */
  readonly numbers: Int32Array | undefined;

  constructor({ reader, deleted }: LiveSegment, first: number) {
    const { documents } = reader.info;
    let next = first;
    this.reader = reader;
    this.first = first;
    this.numbers = deleted && new Int32Array(documents).map((_, doc) => (hasBit(deleted, doc) ? -1 : next++));
    this.survivors = deleted ? next - first : documents;
  }

  /** The document's number in the merged segment, or -1 if it is deleted. */
  renumber(doc: number): number {
    return this.numbers === undefined ? this.first + doc : this.numbers[doc];
  }

  /** Like `copyValues`, for the lengths of a field that the segment may lack. */
  copyFieldLengths(name: string, target: Uint32Array): number {
    return this.copyValues(this.reader.fieldLengths(this.reader.fieldNumber(name), false), target);
  }

  /** Copies the survivors' values to their new places in `target`, if there is one, and returns their sum. */
  copyValues(values: Uint32Array | undefined, target?: Uint32Array): number {
    let sum = 0;
    for (let doc = 0; values && doc < values.length; doc++) {
      const number = this.renumber(doc);
      if (number < 0) continue;
      if (target) target[number] = values[doc];
      sum += values[doc];
    }
    return sum;
  }
}

/** Numbers the surviving documents of the segments in order. */
export function mergeInputs(segments: readonly LiveSegment[]): MergeInput[] {
  let first = 0;
  return segments.map((segment) => {
    const input = new MergeInput(segment, first);
    first += input.survivors;
    return input;
  });
}
