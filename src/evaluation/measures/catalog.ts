import { mean } from '../statistics/descriptive.js';
import {
  averagePrecision,
  bpref,
  inferredAveragePrecision,
  interpolatedPrecision,
  judgedShare,
  ndcg,
  precision,
  recall,
  reciprocalRank,
  relativePrecision,
  setF,
  setPrecision,
  unjudgedShare,
} from './formulas.js';
import { isJudged, type JudgedRanking } from './judged-ranking.js';

/** A measure, or a row of them that differ in one parameter. */
export interface MeasureFamily {
  readonly name: string;
  readonly score: (ranking: JudgedRanking, parameter: number) => number;
  /** How topics combine; by the mean unless stated. */
  readonly summary?: 'sum' | 'geometric';
  /** trec_eval prints it for the whole run only. */
  readonly summaryOnly?: boolean;
  /** The default cut-offs, in documents. */
  readonly depths?: readonly number[];
  /** The default parameters, as multiples of the number of relevant documents. */
  readonly levels?: readonly number[];
}

const DEPTHS = [5, 10, 15, 20, 30, 100, 200, 500, 1000];
export const RECALL_LEVELS = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1];

/** What trec_eval prints when no measure is named. */
export const OFFICIAL: readonly MeasureFamily[] = [
  { name: 'num_q', score: () => 1, summary: 'sum', summaryOnly: true },
  { name: 'num_ret', score: (ranking) => ranking.grades.length, summary: 'sum' },
  { name: 'num_rel', score: (ranking) => ranking.relevantCount, summary: 'sum' },
  { name: 'num_rel_ret', score: (ranking) => ranking.relevantRanks.length, summary: 'sum' },
  { name: 'map', score: (ranking) => averagePrecision(ranking) },
  { name: 'gm_map', score: (ranking) => averagePrecision(ranking), summary: 'geometric', summaryOnly: true },
  { name: 'Rprec', score: (ranking) => precision(ranking, ranking.relevantCount) },
  { name: 'bpref', score: bpref },
  { name: 'recip_rank', score: (ranking) => reciprocalRank(ranking) },
  { name: 'iprec_at_recall', score: interpolatedPrecision, levels: RECALL_LEVELS },
  { name: 'P', score: precision, depths: DEPTHS },
];

/** The measures of trec_eval, in the order of its output. */
export const ALL_TREC: readonly MeasureFamily[] = [
  ...OFFICIAL,
  { name: 'recall', score: recall, depths: DEPTHS },
  { name: 'infAP', score: inferredAveragePrecision },
  { name: 'gm_bpref', score: bpref, summary: 'geometric', summaryOnly: true },
  {
    name: 'Rprec_mult',
    score: (ranking, multiple) => precision(ranking, Math.floor(multiple * ranking.relevantCount + 0.9)),
    levels: [0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.4, 1.6, 1.8, 2],
  },
  { name: '11pt_avg', score: (ranking) => mean(RECALL_LEVELS.map((level) => interpolatedPrecision(ranking, level))) },
  { name: 'ndcg', score: (ranking) => ndcg(ranking) },
  { name: 'ndcg_cut', score: ndcg, depths: DEPTHS },
  { name: 'map_cut', score: averagePrecision, depths: DEPTHS },
  { name: 'relative_P', score: relativePrecision, depths: DEPTHS },
  { name: 'success', score: (ranking, depth) => Math.min(1, ranking.relevantWithin(depth)), depths: [1, 5, 10] },
  { name: 'set_P', score: setPrecision },
  { name: 'set_relative_P', score: (ranking) => relativePrecision(ranking, ranking.grades.length) },
  { name: 'set_recall', score: (ranking) => recall(ranking) },
  { name: 'set_map', score: (ranking) => setPrecision(ranking) * recall(ranking) },
  { name: 'set_F', score: setF },
  {
    name: 'num_nonrel_judged_ret',
    score: (ranking) => ranking.grades.filter(isJudged).length - ranking.relevantRanks.length,
    summary: 'sum',
  },
  { name: 'unj', score: unjudgedShare, depths: [5, 10, 20] },
];

/** Every measure: trec_eval's, and then those that it lacks. */
export const FAMILIES: readonly MeasureFamily[] = [
  ...ALL_TREC,
  { name: 'recip_rank_cut', score: reciprocalRank, depths: [10] },
  { name: 'judged', score: judgedShare, depths: [10] },
];
