import { sum } from '../statistics/descriptive.js';
import { isJudged, type JudgedRanking } from './judged-ranking.js';

/** Smooths infAP's estimate where nothing above a document is judged. */
const INFERRED_SMOOTHING = 0.00001;

/** A measure is 0 where its denominator is, as for a topic with no relevant document. */
export const ratio = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);

export const precision = (ranking: JudgedRanking, depth: number): number => ratio(ranking.relevantWithin(depth), depth);

export const recall = (ranking: JudgedRanking, depth = Infinity): number =>
  ratio(ranking.relevantWithin(depth), ranking.relevantCount);

/** Precision as a share of the best that is possible at this depth. */
export const relativePrecision = (ranking: JudgedRanking, depth: number): number =>
  ratio(ranking.relevantWithin(depth), Math.min(depth, ranking.relevantCount));

export const setPrecision = (ranking: JudgedRanking): number => precision(ranking, ranking.grades.length);

export const setF = (ranking: JudgedRanking): number =>
  ratio(2 * setPrecision(ranking) * recall(ranking), setPrecision(ranking) + recall(ranking));

export function averagePrecision({ relevantRanks, relevantCount }: JudgedRanking, depth = Infinity): number {
  return ratio(sum(relevantRanks.map((rank, above) => (rank <= depth ? (above + 1) / rank : 0))), relevantCount);
}

/** The best precision at or past a recall level, which trec_eval 10 rounds to a whole number of documents. */
export function interpolatedPrecision({ relevantRanks, relevantCount }: JudgedRanking, level: number): number {
  const needed = Math.round(level * relevantCount);
  return relevantRanks.reduce(
    (best, rank, above) => (above + 1 < needed ? best : Math.max(best, (above + 1) / rank)),
    0,
  );
}

function discountedGain(grades: JudgedRanking['grades'], depth: number): number {
  return sum(grades.slice(0, depth).map((grade, at) => (isJudged(grade) ? grade / Math.log2(at + 2) : 0)));
}

/** The gain is the grade itself, whatever the relevance level. */
export const ndcg = ({ grades, idealGrades }: JudgedRanking, depth = Infinity): number =>
  ratio(discountedGain(grades, depth), discountedGain(idealGrades, depth));

export function bpref(ranking: JudgedRanking): number {
  const { grades, idealGrades, relevantCount } = ranking;
  const compared = Math.min(idealGrades.length - relevantCount, relevantCount);
  let irrelevantAbove = 0;
  let total = 0;
  for (const grade of grades.filter(isJudged)) {
    if (ranking.isRelevant(grade)) total += 1 - ratio(Math.min(irrelevantAbove, relevantCount), compared);
    else irrelevantAbove++;
  }
  return ratio(total, relevantCount);
}

/** Average precision estimated from a pool of which only a sample was judged. */
export function inferredAveragePrecision(ranking: JudgedRanking): number {
  const above = { pooled: 0, judged: 0, relevant: 0 };
  let total = 0;
  ranking.grades.forEach((grade, at) => {
    if (ranking.isRelevant(grade)) {
      const relevantShare = (above.relevant + INFERRED_SMOOTHING) / (above.judged + 2 * INFERRED_SMOOTHING);
      total += (1 + above.pooled * relevantShare) / (at + 1);
      above.relevant++;
    }
    if (isJudged(grade)) above.judged++;
    if (grade !== undefined) above.pooled++;
  });
  return ratio(total, ranking.relevantCount);
}

export const unjudgedShare = ({ grades }: JudgedRanking, depth: number): number =>
  grades.slice(0, depth).filter((grade) => !isJudged(grade)).length / depth;

export const reciprocalRank = ({ relevantRanks: [first = 0] }: JudgedRanking, depth = Infinity): number =>
  first <= depth ? ratio(1, first) : 0;

/** A short ranking is not blamed for the documents that it lacks. */
export function judgedShare({ grades }: JudgedRanking, depth: number): number {
  const top = grades.slice(0, depth);
  return ratio(top.filter(isJudged).length, top.length);
}
