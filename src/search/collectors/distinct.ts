import { spend } from '../../common/work.js';
import type { AttributeValue } from '../../index/documents/attribute-values.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { MatchSet, SegmentSearch } from '../matching/matcher.js';
import type { DistinctRequest, TopReply } from '../protocol.js';
import type { Collector } from './collector.js';
import { ColumnOrder } from './column-order.js';

/** Orders documents by the value that groups them under `distinct`: of several, the least. */
export const groupingBy = (reader: SegmentReader, attribute: string): ColumnOrder =>
  new ColumnOrder(reader.attribute(attribute), false);

/** Counts the hits that `distinct` leaves: one for each value, and each match that has none. */
export class DistinctCollector implements Collector {
  private readonly request: DistinctRequest;
  private readonly values = new Set<AttributeValue>();
  private withoutValue = 0;

  constructor(request: DistinctRequest) {
    this.request = request;
  }

  get reply(): Pick<TopReply, 'total' | 'values'> {
    const { values, withoutValue } = this;
    return this.request.listsValues
      ? { total: withoutValue, values: [...values] }
      : { total: withoutValue + values.size };
  }

  collect({ reader }: SegmentSearch, matches: MatchSet): void {
    const grouping = groupingBy(reader, this.request.by);
    const counts = new Uint32Array(grouping.missing + 1);
    matches.visit((docs, count) => {
      for (let i = 0; i < count; i++) counts[grouping.placeOf(docs[i])]++;
    });
    this.withoutValue += counts[grouping.missing];
    for (let place = 0; place < grouping.missing; place++) {
      if (counts[place] === 0) continue;
      spend();
      this.values.add(grouping.valueAt(place) as AttributeValue);
    }
  }
}
