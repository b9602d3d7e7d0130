import { lastAtMost } from '../../common/arrays.js';
import { mapSpending, sortSpending, spend } from '../../common/work.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { MatchSet, RankRange, SegmentSearch } from '../matching/matcher.js';
import type { DistinctRequest, KeyValue, LiftRequest, Ranking, SortKey } from '../protocol.js';
import type { Collector } from './collector.js';
import { ColumnOrder } from './column-order.js';
import { groupingBy } from './distinct.js';
import { Lift } from './lift.js';
import { compareKeys, firstOfEach } from './order.js';

/** What decides the first hits of a shard. */
export interface Ordering {
  readonly sort: readonly SortKey[];
  readonly lift: LiftRequest | undefined;
  readonly distinct: DistinctRequest | undefined;
  /** At least 1. */
  readonly limit: number;
}

/** The scores of some documents of a segment, which ascend, before any lift. */
export type Scoring = (segment: SegmentSearch, docs: readonly number[]) => number[];

/** A hit in terms that hold across segments. */
export interface Keyed {
  readonly doc: number;
  readonly score: number;
  readonly keys: KeyValue[];
  readonly group: KeyValue;
}

/** A document of one segment. `places` has one for each key, the lower first; `group` is a place too. */
interface Candidate {
  readonly doc: number;
  readonly score: number;
  readonly places: number[];
  readonly group: number | null;
}

/** Candidates gather up to twice the limit and this many more, and are then cut back to the limit. */
const SPARE_CANDIDATES = 32;

function compareCandidates(a: Candidate, b: Candidate): number {
  for (let i = 0; i < a.places.length; i++) if (a.places[i] !== b.places[i]) return a.places[i] < b.places[i] ? -1 : 1;
  return a.doc - b.doc;
}

/** Keeps the first documents of one segment, working on ranks. */
class FirstInSegment {
  private readonly ordering: Ordering;
  /** For each key; undefined for the score. */
  private readonly orders: readonly (ColumnOrder | undefined)[];
  private readonly grouping: ColumnOrder | undefined;
  private readonly lift: Lift | undefined;
  private kept: Candidate[] = [];
  private readonly bestOfGroup = new Map<number, Candidate>();
  /** The last that was kept, once there are enough. */
  private last: Candidate | undefined;

  constructor(ordering: Ordering, reader: SegmentReader) {
    const { sort, lift, distinct } = ordering;
    this.ordering = ordering;
    this.orders = sort.map(({ by, descending, locale }) =>
      by === undefined ? undefined : new ColumnOrder(reader.attribute(by), descending, locale),
    );
    this.grouping = distinct && groupingBy(reader, distinct.by);
    this.lift = lift && new Lift(lift, reader);
  }

  /** False if the keys before the score already rule out a document, which must follow all that were added. */
  mayEnter(doc: number): boolean {
    const rival = (this.grouping && this.bestOfGroup.get(this.grouping.placeOf(doc))) ?? this.last;
    if (!rival) return true;
    for (let i = 0; i < this.orders.length; i++) {
      const order = this.orders[i];
      if (!order) return true;
      const place = order.placeOf(doc);
      if (place !== rival.places[i]) return place < rival.places[i];
    }
    return false;
  }

  /** The values of the first key that a later document needs, to be among the first. */
  contenders(): RankRange | undefined {
    const { last, orders } = this;
    return last && orders[0]?.ranksBefore(last.places[0] + (orders.length > 1 ? 1 : 0));
  }

  add(doc: number, unlifted: number): void {
    spend();
    const { grouping, ordering } = this;
    const score = this.lift ? this.lift.of(doc, unlifted) : unlifted;
    const places = this.orders.map((order, i) => order?.placeOf(doc) ?? (ordering.sort[i].descending ? -score : score));
    const place = grouping?.placeOf(doc);
    const group = place === undefined || place === grouping?.missing ? null : place;
    const candidate = { doc, score, places, group };
    const rival = (group === null ? undefined : this.bestOfGroup.get(group)) ?? this.last;
    if (rival && compareCandidates(candidate, rival) > 0) return;
    if (group !== null) this.bestOfGroup.set(group, candidate);
    if (this.kept.push(candidate) >= 2 * ordering.limit + SPARE_CANDIDATES) this.cutBack();
  }

  keyed(base: number): Keyed[] {
    this.cutBack();
    return mapSpending(this.kept, ({ doc, score, places, group }) => ({
      doc: base + doc,
      score,
      keys: this.orders.map((order, i) => (order ? order.valueAt(places[i]) : score)),
      group: group === null || !this.grouping ? null : this.grouping.valueAt(group),
    }));
  }

  private cutBack(): void {
    const { limit } = this.ordering;
    this.kept = firstOfEach(sortSpending(this.kept, compareCandidates), limit);
    this.last = this.kept.at(limit - 1);
    this.bestOfGroup.clear();
    for (const candidate of this.kept) {
      spend();
      if (candidate.group !== null) this.bestOfGroup.set(candidate.group, candidate);
    }
  }
}

/** Keeps the first matches in the order of some keys, and under `distinct` only the first of each value. */
export class SortCollector implements Collector {
  /** In order. Their scores mean nothing unless `needsScores`. */
  first: Keyed[] = [];
  readonly needsScores: boolean;
  private readonly ordering: Ordering;
  private readonly scoring: Scoring;

  constructor(ordering: Ordering, scoring: Scoring) {
    this.needsScores = ordering.sort.some(({ by }) => by === undefined);
    this.ordering = ordering;
    this.scoring = scoring;
  }

  collect(segment: SegmentSearch, matches: MatchSet): void {
    const own = new FirstInSegment(this.ordering, segment.reader);
    matches.visit((docs, count) => {
      const unscored: number[] = [];
      for (let i = 0; i < count; i++) {
        if (!own.mayEnter(docs[i])) continue;
        if (this.needsScores) unscored.push(docs[i]);
        else own.add(docs[i], 0);
      }
      if (unscored.length > 0)
        for (const [i, score] of this.scoring(segment, unscored).entries()) own.add(unscored[i], score);
      return own.contenders();
    });
    this.join(own.keyed(segment.base));
  }

  /** Takes the documents of a ranking instead of all matches. */
  takeRanking(segments: readonly SegmentSearch[], { docs, scores }: Ranking): void {
    const bases = segments.map(({ base }) => base);
    const owners = new Map<number, FirstInSegment>();
    for (let i = 0; i < docs.length; i++) {
      const index = lastAtMost(bases, docs[i]);
      const own = owners.get(index) ?? new FirstInSegment(this.ordering, segments[index].reader);
      owners.set(index, own);
      own.add(docs[i] - bases[index], scores[i]);
    }
    for (const [index, own] of owners) this.join(own.keyed(bases[index]));
  }

  private join(more: readonly Keyed[]): void {
    const { sort, limit } = this.ordering;
    const all = sortSpending(this.first.concat(more), (a, b) => compareKeys(sort, a.keys, b.keys) || a.doc - b.doc);
    this.first = firstOfEach(all, limit);
  }
}
