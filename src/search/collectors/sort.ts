import { lastAtMost } from '../../common/arrays.js';
import type { MatchSet, SegmentSearch } from '../matching/matcher.js';
import type { OrderedRanking, Ranking } from '../protocol.js';
import type { Collector } from './collector.js';
import { FirstInSegment, type Ordering } from './first-in-segment.js';
import { mergeOrdered } from './merge.js';

/** The scores of some documents of a segment, which ascend, before any lift. */
export type Scoring = (segment: SegmentSearch, docs: readonly number[]) => number[];

/** Keeps the first matches in the order of some keys, and under `distinct` only the first of each value. */
export class SortCollector implements Collector {
  readonly needsScores: boolean;
  private readonly ordering: Ordering;
  private readonly scoring: Scoring;
  private readonly bySegment: OrderedRanking[] = [];

  constructor(ordering: Ordering, scoring: Scoring) {
    this.needsScores = ordering.sort.some(({ by }) => by === undefined);
    this.ordering = ordering;
    this.scoring = scoring;
  }

  /** Their scores mean nothing unless `needsScores`. */
  first(): OrderedRanking {
    return mergeOrdered(this.bySegment, this.ordering.sort, this.ordering.limit);
  }

  collect(segment: SegmentSearch, matches: MatchSet): void {
    const own = new FirstInSegment(this.ordering, segment.reader, matches.count);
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
    this.bySegment.push(own.ranking(segment.base));
  }

  /** Takes the documents of a ranking instead of all matches. */
  takeRanking(segments: readonly SegmentSearch[], { docs, scores }: Ranking): void {
    const bases = segments.map(({ base }) => base);
    const owners = segments.map(({ reader }) => new FirstInSegment(this.ordering, reader, docs.length));
    for (let i = 0; i < docs.length; i++) {
      const index = lastAtMost(bases, docs[i]);
      owners[index].add(docs[i] - bases[index], scores[i]);
    }
    for (const [index, own] of owners.entries()) this.bySegment.push(own.ranking(bases[index]));
  }
}
