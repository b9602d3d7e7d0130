import { spend } from '../../common/work.js';
import { MAX_IMPACT } from '../../index/postings/packed-format.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { ScoreBound, TermScorer, WeightingModel } from '../models/model.js';
import { modelOf } from '../models/registry.js';
import { gridAbove } from '../models/saturation.js';
import type { Clause, Plan } from '../query/clause.js';
import { AppWeights } from './app-weights.js';

/** For a model with no known ceiling, the best score is taken as this many times that of a single occurrence. */
const ASSUMED_CEILING = 4;
/** To choose a grid: more than a model's few logarithms can be below 0. */
const LOGARITHMS_CEILING = 128;
/** Boosts are multiples of this, which makes a weighted sum of frequencies exact in any order. */
const BOOST_STEP = 2 ** -24;

/** How a clause weighs the fields of one segment. */
export interface FieldWeights {
  /** For text in no field; in a segment whose postings have no fields, for all text. */
  readonly rest: number;
  /** By the segment's field numbers. Undefined when `rest` says it all. */
  readonly byField: readonly number[] | undefined;
}

const UNWEIGHTED: FieldWeights = { rest: 1, byField: undefined };
const NO_SCORE: TermScorer = () => 0;

/** A plan with its model applied to each clause: what the exhaustive and the pruned path both start from. */
export class WeightedPlan {
  readonly plan: Plan;
  readonly model: WeightingModel;
  /** For each clause under a saturating model, the score that it approaches; otherwise empty. */
  readonly ceilings: readonly number[];
  /** What scores are rounded to; see models/saturation.ts. */
  readonly grid: number;
  /** Set when the app model ranks; the members above then serve only to match. */
  readonly app: AppWeights | undefined;
  /** Whether a clause may score below 0. */
  readonly hasPenalties: boolean;
  private readonly terrier: boolean;
  private boostsByName: ReadonlyMap<string, number> | undefined;

  constructor(plan: Plan, terrier: boolean) {
    const { clauses, collection } = plan;
    this.plan = plan;
    this.terrier = terrier;
    this.app = plan.app && new AppWeights(plan, plan.app);
    this.model = modelOf(plan.model, terrier);
    const { saturation } = this.model;
    const ceilings = new Array<number>(saturation ? clauses.length : 0);
    let total = 0;
    let hasPenalties = !saturation && !this.model.traits?.isNeverNegative;
    for (let i = 0; saturation && i < clauses.length; i++) {
      ceilings[i] = clauses[i].scores ? saturation.weight(clauses[i], collection) : 0;
      total += Math.abs(ceilings[i]);
      hasPenalties ||= ceilings[i] < 0;
    }
    this.ceilings = ceilings;
    this.hasPenalties = hasPenalties;
    // Only the pruned path needs exact sums, and it takes no term with a frequency above MAX_IMPACT.
    const mostFrequent = MAX_IMPACT * (plan.boosts ? Math.max(1, ...plan.boosts) : 1);
    for (let i = 0; this.model.bound && i < clauses.length; i++) {
      spend();
      const highest = this.bound(i)(mostFrequent * clauses[i].terms.length, 1);
      total += LOGARITHMS_CEILING * Math.max(1, clauses[i].weight) + (Number.isFinite(highest) ? Math.abs(highest) : 0);
    }
    this.grid = saturation || this.model.bound ? gridAbove(total) : 0;
  }

  scorer(index: number): TermScorer {
    const { scores, documentFrequency, frequency, weight } = this.plan.clauses[index];
    return scores ? this.model.scorer({ documentFrequency, frequency, weight }, this.plan.collection) : NO_SCORE;
  }

  /** For a model that has no bound, or a clause that cannot score above 0, it is 0. */
  bound(index: number): ScoreBound {
    const { scores, documentFrequency, frequency, weight } = this.plan.clauses[index];
    return (scores && this.model.bound?.({ documentFrequency, frequency, weight }, this.plan.collection)) || (() => 0);
  }

  /** Terrier scores a term that is limited to a field as if the field were the whole document. */
  usesFieldLength(clause: Clause): clause is Clause & { readonly field: string } {
    return this.terrier && clause.field !== undefined;
  }

  /**
   * A constant added to the score of the word as typed, so that no typo can outscore it. With a closeness of 0.5, the
   * typed word scores half of its usual score plus half of the clause's ceiling; a typo scores under half the ceiling.
   */
  exactBonus(index: number): number {
    const { exactFirst, closeness } = this.plan.clauses[index];
    if (!exactFirst) return 0;
    const length = Math.max(2, this.plan.collection.averageLength);
    const ceiling = this.ceilings[index] ?? ASSUMED_CEILING * this.scorer(index)(1, length, undefined);
    return Number.isFinite(ceiling) ? (1 - closeness[0]) * Math.abs(ceiling) : 0;
  }

  /** Boosts apply to clauses that score; an exclusion holds in a field of any weight. */
  fieldWeights(clause: Clause, reader: SegmentReader): FieldWeights {
    const { collection } = this.plan;
    const boosts = clause.occur === 'not' ? undefined : this.plan.boosts;
    if (!boosts && clause.field === undefined) return UNWEIGHTED;
    if (boosts) this.boostsByName ??= new Map(collection.fields.map(({ name }, field) => [name, boosts[field]]));
    const rest = clause.field === undefined ? 1 : 0;
    const weightOf = (name: string): number => {
      if (clause.field !== undefined && name !== clause.field) return 0;
      const boost = (boosts && this.boostsByName?.get(name)) ?? 1;
      return Math.ceil(boost / BOOST_STEP) * BOOST_STEP;
    };
    const { fields } = reader.info;
    if (reader.layout.fields > 0) return { rest, byField: fields.map(({ name }) => weightOf(name)) };
    return { rest: reader.soleField >= 0 ? weightOf(fields[reader.soleField].name) : rest, byField: undefined };
  }
}
