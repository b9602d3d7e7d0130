import { sumOf } from '../../common/arrays.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { Budget } from '../budget.js';
import type { SegmentTerms } from '../matching/matcher.js';
import type { WeightedPlan } from '../matching/weighted-plan.js';
import type { FieldMatch, TermScorer } from '../models/model.js';
import { onGrid } from '../models/saturation.js';
import { type Clause, isPositional } from '../query/clause.js';
import { AnyMatches, type Matches, type TermMatches, termMatches } from './matches.js';
import { ProximityMatches } from './proximity.js';

/** Shows a model the fields of the terms that are being scored, under the collection's field numbers. */
class FieldView implements FieldMatch {
  terms: readonly TermMatches[] = [];
  private readonly reader: SegmentReader;
  private readonly boosts: readonly number[] | undefined;
  /** The segment's number for each field, and -1 for one that it lacks or that the clause leaves out. */
  private readonly numbers: readonly number[];

  constructor({ plan }: WeightedPlan, clause: Clause, reader: SegmentReader) {
    this.reader = reader;
    this.boosts = plan.boosts;
    this.numbers = plan.collection.fields.map(({ name }) =>
      (clause.field ?? name) === name ? reader.fieldNumber(name) : -1,
    );
  }

  frequency(field: number): number {
    const number = this.numbers[field];
    if (number < 0) return 0;
    return sumOf(this.terms, ({ cursor }) =>
      number === this.reader.soleField ? cursor.frequency : cursor.fieldFrequency(number),
    );
  }

  length(field: number): number {
    return this.reader.fieldLengths(this.numbers[field])?.[this.terms[0].doc] ?? 0;
  }

  boost(field: number): number {
    return this.boosts?.[field] ?? 1;
  }
}

/** One clause in one segment: where it matches, and what it scores there. */
export class ClauseScorer {
  readonly clause: Clause;
  readonly matches: Matches;
  /** The most documents that it can match. */
  readonly cost: number;
  private readonly query: WeightedPlan;
  private readonly scorer: TermScorer;
  private readonly lengths: Uint32Array;
  private readonly fields: FieldView | undefined;
  private readonly exactBonus: number;

  constructor(query: WeightedPlan, index: number, segment: SegmentTerms, budget: Budget) {
    const { reader } = segment;
    const clause = query.plan.clauses[index];
    const weights = query.fieldWeights(clause, reader);
    const wanted = isPositional(clause) ? [...new Set(clause.terms)] : clause.terms;
    const terms = termMatches(wanted, segment, weights);
    if (!isPositional(clause)) this.matches = new AnyMatches(terms);
    else this.matches = terms.length < wanted.length ? new AnyMatches([]) : new ProximityMatches(clause, terms, budget);
    this.clause = clause;
    this.cost = sumOf(wanted, (term) => segment.find(term)?.count ?? 0);
    this.query = query;
    this.scorer = query.scorer(index);
    this.lengths =
      (query.usesFieldLength(clause) && reader.fieldLengths(reader.fieldNumber(clause.field))) || reader.lengths.all();
    this.fields =
      query.plan.collection.fields.length > 0 && !query.model.saturation
        ? new FieldView(query, clause, reader)
        : undefined;
    this.exactBonus = query.exactBonus(index);
  }

  /** How often the clause matches the current document. */
  frequency(): number {
    const { matches } = this;
    if (matches instanceof ProximityMatches) return matches.frequency;
    return sumOf((matches as AnyMatches).current, ({ cursor }) => cursor.frequency);
  }

  score(): number {
    const { matches, clause } = this;
    const { grid } = this.query;
    if (matches instanceof ProximityMatches) {
      return onGrid(finite(this.scorer(matches.frequency, this.lengths[matches.doc], undefined)), grid);
    }
    const { current } = matches as AnyMatches;
    if (clause.kind !== 'variants') return this.scoreTerms(current);
    let best = -Infinity;
    for (const term of current) {
      const bonus = term.place === 0 ? this.exactBonus : 0;
      best = Math.max(best, onGrid(clause.shares[term.place] * this.scoreTerms([term]) + bonus, grid));
    }
    return best;
  }

  private scoreTerms(terms: readonly TermMatches[]): number {
    let [weighted, plain] = [0, 0];
    for (let i = 0; i < terms.length; i++) {
      weighted += terms[i].weighted;
      plain += terms[i].cursor.frequency;
    }
    if (this.fields) this.fields.terms = terms;
    // Models that take the term's share of the document need a boosted term to lengthen it too.
    const growth = this.query.model.saturation ? 0 : Math.max(0, weighted - plain);
    return onGrid(finite(this.scorer(weighted, this.lengths[terms[0].doc] + growth, this.fields)), this.query.grid);
  }
}

const finite = (score: number): number => (Number.isFinite(score) ? score : 0);
