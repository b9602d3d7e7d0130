import { mapSpending, sortSpending, spend } from '../../common/work.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { RankRange } from '../matching/matcher.js';
import type { DistinctRequest, LiftRequest, OrderedRanking, SortKey } from '../protocol.js';
import { ColumnOrder } from './column-order.js';
import { groupingBy } from './distinct.js';
import { Lift } from './lift.js';

/** What decides the first hits of a shard. */
export interface Ordering {
  readonly sort: readonly SortKey[];
  readonly lift: LiftRequest | undefined;
  readonly distinct: DistinctRequest | undefined;
  /** At least 1. */
  readonly limit: number;
}

/** Candidates gather up to twice the limit and this many more, and are then cut back to the limit. */
const SPARE_CANDIDATES = 32;
/** A candidate is a row of numbers: these three, and its place for each key. A lower place comes first. */
const DOC = 0;
const SCORE = 1;
const GROUP = 2;
const PLACES = 3;
const NO_ROW = -1;
const NO_GROUP = -1;

/** Keeps the first documents of one segment, working on ranks. */
export class FirstInSegment {
  private readonly ordering: Ordering;
  /** For each key; undefined for the score. */
  private readonly orders: readonly (ColumnOrder | undefined)[];
  private readonly grouping: ColumnOrder | undefined;
  private readonly lift: Lift | undefined;
  private readonly rows: Float64Array;
  /** Rows go by the index of their first number. */
  private kept: number[] = [];
  private readonly freed: number[] = [];
  /** The row for the next candidate. */
  private next = 0;
  /** A hash table of each group's best row, with linear probing. */
  private readonly bestOfGroup: Int32Array;
  /** The last that was kept, once there are enough. */
  private last = NO_ROW;

  /** At most `documents` will be added. */
  constructor(ordering: Ordering, reader: SegmentReader, documents: number) {
    const { sort, lift, distinct, limit } = ordering;
    const capacity = Math.min(documents, 2 * limit + SPARE_CANDIDATES) + 1;
    this.ordering = ordering;
    this.orders = sort.map(({ by, descending, locale }) =>
      by === undefined ? undefined : new ColumnOrder(reader.attribute(by), descending, locale),
    );
    this.grouping = distinct && groupingBy(reader, distinct.by);
    this.lift = lift && new Lift(lift, reader);
    this.rows = new Float64Array(capacity * (PLACES + sort.length));
    this.bestOfGroup = new Int32Array(distinct ? 2 * capacity : 0).fill(NO_ROW);
  }

  /** False if the keys before the score already rule out a document, which must follow all that were added. */
  mayEnter(doc: number): boolean {
    const rival = this.rivalIn(this.groupOf(doc));
    if (rival === NO_ROW) return true;
    for (let i = 0; i < this.orders.length; i++) {
      const order = this.orders[i];
      if (!order) return true;
      const difference = order.placeOf(doc) - this.rows[rival + PLACES + i];
      if (difference !== 0) return difference < 0;
    }
    return false;
  }

  /** The values of the first key that a later document needs, to be among the first. */
  contenders(): RankRange | undefined {
    const { last, orders, rows } = this;
    return last === NO_ROW ? undefined : orders[0]?.ranksBefore(rows[last + PLACES] + (orders.length > 1 ? 1 : 0));
  }

  add(doc: number, unlifted: number): void {
    spend();
    const { ordering, orders, rows, kept, next: row } = this;
    const score = this.lift ? this.lift.of(doc, unlifted) : unlifted;
    const group = this.groupOf(doc);
    rows[row + DOC] = doc;
    rows[row + SCORE] = score;
    rows[row + GROUP] = group;
    for (let i = 0; i < orders.length; i++)
      rows[row + PLACES + i] = orders[i]?.placeOf(doc) ?? (ordering.sort[i].descending ? -score : score);
    const rival = this.rivalIn(group);
    if (rival !== NO_ROW && this.compare(row, rival) > 0) return;
    if (group !== NO_GROUP) this.bestOfGroup[this.slotOf(group)] = row;
    kept.push(row);
    this.next = this.freed.pop() ?? kept.length * (PLACES + orders.length);
    if (kept.length >= 2 * ordering.limit + SPARE_CANDIDATES) this.cutBack();
  }

  /** The first documents, numbered from `base`, with values in place of ranks. */
  ranking(base: number): OrderedRanking {
    this.cutBack();
    const { kept, rows, grouping } = this;
    const column = (at: number): number[] => mapSpending(kept, (row) => rows[row + at]);
    const scores = column(SCORE);
    return {
      docs: mapSpending(kept, (row) => base + rows[row + DOC]),
      scores,
      keys: this.orders.map((order, i) => (order ? order.valuesAt(column(PLACES + i)) : scores)),
      groups: grouping?.valuesAt(column(GROUP).map((group) => (group === NO_GROUP ? grouping.missing : group))),
    };
  }

  private groupOf(doc: number): number {
    const place = this.grouping?.placeOf(doc);
    return place === undefined || place === this.grouping?.missing ? NO_GROUP : place;
  }

  private slotOf(group: number): number {
    const { bestOfGroup, rows } = this;
    let slot = (Math.imul(group, 0x9e3779b1) >>> 1) % bestOfGroup.length;
    while (bestOfGroup[slot] !== NO_ROW && rows[bestOfGroup[slot] + GROUP] !== group)
      slot = (slot + 1) % bestOfGroup.length;
    return slot;
  }

  /** The row that a document of a group must beat. */
  private rivalIn(group: number): number {
    const best = group === NO_GROUP ? NO_ROW : this.bestOfGroup[this.slotOf(group)];
    return best === NO_ROW ? this.last : best;
  }

  private compare(a: number, b: number): number {
    const { rows } = this;
    for (let at = PLACES; at < PLACES + this.orders.length; at++)
      if (rows[a + at] !== rows[b + at]) return rows[a + at] < rows[b + at] ? -1 : 1;
    return rows[a + DOC] - rows[b + DOC];
  }

  private cutBack(): void {
    const { rows, bestOfGroup } = this;
    const { limit } = this.ordering;
    const ordered = sortSpending(this.kept, (a, b) => this.compare(a, b));
    this.kept = [];
    bestOfGroup.fill(NO_ROW);
    for (const row of ordered) {
      spend();
      const slot = rows[row + GROUP] === NO_GROUP ? -1 : this.slotOf(rows[row + GROUP]);
      const isKept = this.kept.length < limit && (slot < 0 || bestOfGroup[slot] === NO_ROW);
      (isKept ? this.kept : this.freed).push(row);
      if (isKept && slot >= 0) bestOfGroup[slot] = row;
    }
    this.last = this.kept.at(limit - 1) ?? NO_ROW;
  }
}
