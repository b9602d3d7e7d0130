import type { AttributeValue } from '../../index/documents/attribute-values.js';
import type { SegmentSearch } from '../matching/matcher.js';
import type { Collector, SegmentCollector } from './collector.js';

/** Counts how many matches have each value of an attribute. */
export class FacetCollector implements Collector {
  readonly totals = new Map<AttributeValue, number>();
  private readonly attribute: string;

  constructor(attribute: string) {
    this.attribute = attribute;
  }

  forSegment({ reader }: SegmentSearch): SegmentCollector {
    const column = reader.attribute(this.attribute);
    const { starts, ranks } = column;
    const counts = new Uint32Array(column.size);
    return {
      collect(docs, count) {
        for (let i = 0; i < count; i++) {
          for (let at = starts[docs[i]], end = starts[docs[i] + 1]; at < end; at++) counts[ranks[at]]++;
        }
      },
      finish: () => {
        for (let rank = 0; rank < counts.length; rank++) {
          if (counts[rank] === 0) continue;
          const value = column.valueAt(rank);
          this.totals.set(value, (this.totals.get(value) ?? 0) + counts[rank]);
        }
      },
    };
  }
}
