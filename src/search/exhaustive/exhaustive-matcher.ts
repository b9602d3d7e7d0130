// The exhaustive path: it scores every match, under any model and codec.

import { sumOf } from '../../common/arrays.js';
import { listBits, newBitset, setBit } from '../../common/bitset.js';
import { Heap } from '../../common/heap.js';
import { checkTime, sortSpending, spend } from '../../common/work.js';
import { END_OF_POSTINGS } from '../../index/postings/postings.js';
import type { Matcher, MatchSet, SegmentTerms } from '../matching/matcher.js';
import type { WeightedPlan } from '../matching/weighted-plan.js';
import type { ClauseScore, Ranking } from '../protocol.js';
import { AppScorer } from './app-scorer.js';
import { ClauseScorer, NO_PART } from './clause-scorer.js';
import { MarkedMatches } from './marked-matches.js';
import { seekAll } from './matches.js';

const WINDOW = 4096;
const DOCUMENTS_PER_TIME_CHECK = 256;

type MatchSink = (doc: number, score: number) => void;

const scorersOf = (query: WeightedPlan, segment: SegmentTerms): ClauseScorer[] =>
  query.plan.clauses.map((_, index) => new ClauseScorer(query, index, segment));

const scoreOf = (scorers: readonly ClauseScorer[], doc: number): number =>
  sumOf(scorers, (scorer) => (scorer.matches.seek(doc) === doc ? scorer.score() : 0));

/** Follows the required clauses, and asks the others about each document that they share. */
function intersect(positive: readonly ClauseScorer[], collect: MatchSink): void {
  const required = positive.filter(({ clause }) => clause.occur === 'must').sort((a, b) => a.cost - b.cost);
  const cursors = required.map(({ matches }) => matches);
  for (let doc = seekAll(cursors, 0), seen = 0; doc !== END_OF_POSTINGS; doc = seekAll(cursors, doc + 1)) {
    if (++seen % DOCUMENTS_PER_TIME_CHECK === 0) checkTime();
    collect(doc, scoreOf(positive, doc));
  }
}

/** Adds the clauses up, one after the other, over a window of documents at a time. */
function unite(positive: readonly ClauseScorer[], collect: MatchSink): void {
  const scores = new Float64Array(WINDOW);
  const slots = new Uint32Array(WINDOW);
  const touched = newBitset(WINDOW);
  for (let start = 0; start !== END_OF_POSTINGS; ) {
    let next = END_OF_POSTINGS;
    for (const scorer of positive) {
      const { matches } = scorer;
      for (let doc = matches.seek(start); doc < start + WINDOW; doc = matches.seek(doc + 1)) {
        scores[doc - start] += scorer.score();
        setBit(touched, doc - start);
      }
      next = Math.min(next, matches.doc);
      checkTime();
    }
    for (let i = 0, count = listBits(touched, slots); i < count; i++) {
      collect(start + slots[i], scores[slots[i]]);
      scores[slots[i]] = 0;
    }
    touched.fill(0);
    start = next;
  }
}

/** Gives `collect` every match with its score, in the order of the documents, until `isDone` says to stop. */
function eachMatch(query: WeightedPlan, segment: SegmentTerms, collect: MatchSink, isDone: () => boolean): void {
  const scorers = scorersOf(query, segment);
  const excluded = scorers.filter(({ clause }) => clause.occur === 'not');
  const positive = scorers.filter(({ clause }) => clause.occur !== 'not');
  const unlessExcluded: MatchSink = (doc, score) => {
    if (!excluded.some(({ matches }) => matches.seek(doc) === doc)) collect(doc, score);
  };
  const target = excluded.length > 0 ? unlessExcluded : collect;
  if (positive.some(({ clause }) => clause.occur === 'must')) intersect(positive, target);
  else if (!query.plan.matchesAll) unite(positive, target);
  else {
    for (let doc = 0; doc < segment.reader.info.documents && (positive.length > 0 || !isDone()); doc++) {
      if (doc % DOCUMENTS_PER_TIME_CHECK === 0) checkTime();
      target(doc, scoreOf(positive, doc));
    }
  }
}

interface Scored {
  readonly doc: number;
  readonly score: number;
}

const isWorse = (a: Scored, b: Scored): boolean => a.score < b.score || (a.score === b.score && a.doc > b.doc);

export const exhaustiveMatcher: Matcher = {
  rank(query, segments, limit, _floor): Ranking {
    const best = new Heap<Scored>(isWorse);
    for (const segment of segments) {
      const app = query.app && new AppScorer(query, query.app, segment);
      const collect: MatchSink = (doc, clauseSum) => {
        if (!segment.filter.accepts(doc)) return;
        if (app) checkTime();
        const score = app ? sumOf(app.parts(doc), (part) => part.score) : clauseSum;
        if (best.size === limit && score <= best.top.score) return;
        if (best.size < limit) best.push({ doc: segment.base + doc, score });
        else best.replaceTop({ doc: segment.base + doc, score });
      };
      eachMatch(query, segment, collect, () => best.size === limit);
    }
    const ranked = sortSpending(best.items, (a, b) => (isWorse(a, b) ? 1 : -1));
    return { docs: ranked.map(({ doc }) => doc), scores: ranked.map(({ score }) => score) };
  },

  mark(query, segment): Uint8Array {
    const marks = newBitset(segment.reader.info.documents);
    eachMatch(
      query,
      segment,
      (doc) => setBit(marks, doc),
      () => false,
    );
    return marks;
  },

  select(query, segment): MatchSet {
    return new MarkedMatches(this.mark(query, segment), segment.filter);
  },
};

/** Each clause's part in the scores of some documents of a segment, which must ascend. */
export function scoreClauses(query: WeightedPlan, segment: SegmentTerms, docs: readonly number[]): ClauseScore[][] {
  if (query.app) {
    const scorer = new AppScorer(query, query.app, segment);
    return docs.map((doc) => {
      checkTime();
      return scorer.parts(doc);
    });
  }
  // Clause by clause, so that the cursors of a long query are never all in memory.
  const parts = docs.map(() => {
    spend(query.plan.clauses.length / 8);
    return new Array<ClauseScore>(query.plan.clauses.length).fill(NO_PART);
  });
  for (let index = 0; index < query.plan.clauses.length; index++) {
    const scorer = new ClauseScorer(query, index, segment);
    for (let i = 0; i < docs.length && scorer.matches.doc !== END_OF_POSTINGS; i++) {
      spend();
      if (scorer.matches.seek(docs[i]) === docs[i])
        parts[i][index] = { score: scorer.score(), frequency: scorer.frequency() };
    }
  }
  return parts;
}
