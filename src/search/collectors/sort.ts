import { Heap } from '../../common/heap.js';
import type { AttributeValue } from '../../index/documents/attribute-values.js';
import type { AttributeColumn } from '../../index/documents/attributes.js';
import type { SegmentSearch } from '../matching/matcher.js';
import type { SortOrder } from '../protocol.js';
import type { Collector, SegmentCollector } from './collector.js';
import { compareKeys } from './order.js';

export interface Keyed {
  readonly doc: number;
  readonly key: AttributeValue | null;
}

/** Keeps the first `limit` documents of a segment in the order of a column. Of several values, the foremost counts. */
class FirstByColumn {
  private readonly column: AttributeColumn;
  private readonly descending: boolean;
  private readonly limit: number;
  /** `place` counts along the order; the column's size stands for no value. */
  private readonly kept = new Heap<{ doc: number; place: number }>((a, b) => (a.place - b.place || a.doc - b.doc) > 0);

  constructor(column: AttributeColumn, { descending }: SortOrder, limit: number) {
    this.column = column;
    this.descending = descending;
    this.limit = limit;
  }

  add(doc: number): void {
    const { starts, ranks, size } = this.column;
    let place = size;
    for (let i = starts[doc]; i < starts[doc + 1]; i++)
      place = Math.min(place, this.descending ? size - 1 - ranks[i] : ranks[i]);
    if (this.kept.size < this.limit) this.kept.push({ doc, place });
    else if (place < this.kept.top.place) this.kept.replaceTop({ doc, place });
  }

  keyed(base: number): Keyed[] {
    const { column, descending } = this;
    return this.kept.items.map(({ doc, place }) => ({
      doc: base + doc,
      key: place === column.size ? null : column.valueAt(descending ? column.size - 1 - place : place),
    }));
  }
}

/** Keeps the first `limit` matches in the order of an attribute. */
export class SortCollector implements Collector {
  /** In order. */
  first: Keyed[] = [];
  private readonly sort: SortOrder;
  private readonly limit: number;

  constructor(sort: SortOrder, limit: number) {
    this.sort = sort;
    this.limit = limit;
  }

  forSegment({ reader, base }: SegmentSearch): SegmentCollector {
    const { sort, limit } = this;
    const kept = new FirstByColumn(reader.attribute(sort.by), sort, limit);
    const order = (a: Keyed, b: Keyed): number => compareKeys(a.key, b.key, sort.descending) || a.doc - b.doc;
    return {
      collect(docs, count) {
        for (let i = 0; i < count && limit > 0; i++) kept.add(docs[i]);
      },
      finish: () => {
        this.first = this.first.concat(kept.keyed(base)).sort(order).slice(0, limit);
      },
    };
  }
}
