import { sumOf } from '../../common/arrays.js';
import { FieldView } from '../matching/field-view.js';
import type { SegmentTerms } from '../matching/matcher.js';
import type { WeightedPlan } from '../matching/weighted-plan.js';
import type { TermScorer } from '../models/model.js';
import { finalScore, onGrid } from '../models/saturation.js';
import type { ClauseScore } from '../protocol.js';
import { type Clause, isPositional } from '../query/clause.js';
import { AnyMatches, type Matches, type TermMatches, termMatches } from './matches.js';
import { ProximityMatches } from './proximity.js';

/** The part of a clause that does not match. */
export const NO_PART: ClauseScore = { score: 0, frequency: 0 };

/** Shows a model the fields of the terms that are being scored. */
class TermFields extends FieldView {
  terms: readonly TermMatches[] = [];

  protected frequencyIn(field: number): number {
    return sumOf(this.terms, ({ cursor }) =>
      field === this.reader.soleField ? cursor.frequency : cursor.fieldFrequency(field),
    );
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
  private readonly fields: TermFields | undefined;
  private readonly exactBonus: number;

  constructor(query: WeightedPlan, index: number, segment: SegmentTerms) {
    const { reader } = segment;
    const clause = query.plan.clauses[index];
    const weights = query.fieldWeights(clause, reader);
    const wanted = isPositional(clause) ? [...new Set(clause.terms)] : clause.terms;
    const terms = termMatches(wanted, segment, weights);
    if (!isPositional(clause)) this.matches = new AnyMatches(terms);
    else this.matches = terms.length < wanted.length ? new AnyMatches([]) : new ProximityMatches(clause, terms);
    this.clause = clause;
    this.cost = sumOf(wanted, (term) => segment.find(term)?.count ?? 0);
    this.query = query;
    this.scorer = query.scorer(index);
    this.lengths =
      (query.usesFieldLength(clause) && reader.fieldLengths(reader.fieldNumber(clause.field))) || reader.lengths.all();
    this.fields =
      query.plan.collection.fields.length > 0 && !query.model.saturation
        ? new TermFields(query.plan, clause, reader)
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
      return finalScore(this.scorer(matches.frequency, this.lengths[matches.doc], undefined), grid);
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
    if (this.fields) {
      this.fields.terms = terms;
      this.fields.doc = terms[0].doc;
    }
    // Models that take the term's share of the document need a boosted term to lengthen it too.
    const growth = this.query.model.saturation ? 0 : Math.max(0, weighted - plain);
    return finalScore(this.scorer(weighted, this.lengths[terms[0].doc] + growth, this.fields), this.query.grid);
  }
}
