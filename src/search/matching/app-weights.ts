import { mapped } from '../../common/arrays.js';
import { spend } from '../../common/work.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import { isUnspaced } from '../../terms/characters.js';
import { AS_TYPED, levelScore, STANDS_IN, TOP_LEVEL, wordCeiling } from '../models/app.js';
import { idf } from '../models/model.js';
import { gridAbove, onGrid } from '../models/saturation.js';
import type { AppQuery, Clause, Plan } from '../query/clause.js';
import { isPositional } from '../query/clause.js';

/** What `explain` calls the parts of a score that follow those of the clauses. */
export const APP_PARTS = ['(coverage)', '(title)', '(nearness)', '(title start)'] as const;

/** A clause that the app model scores. */
export interface WeightedWord {
  /** Its place among the plan's clauses. */
  readonly index: number;
  readonly clause: Clause;
  weight: number;
  /** In the query; -1 for a word that was not typed, which has no share in the parts of the whole query. */
  position: number;
  /** Each such word and the one before it score for being near each other. */
  isPaired: boolean;
}

/** The numbers of one query under the app model, from which both paths score. */
export class AppWeights {
  readonly words: readonly WeightedWord[];
  /** Those that were typed, in order. */
  readonly typed: WeightedWord[];
  /** The weight of the typed words. */
  readonly total: number;
  readonly level: number;
  readonly grid: number;
  readonly length: number;
  /** The best fit that a title's start can have: a typed word that no document has is passed over, at a price. */
  readonly bestFit: number;
  private readonly plan: Plan;

  constructor(plan: Plan, { length }: AppQuery) {
    const { clauses, collection } = plan;
    const words: WeightedWord[] = [];
    let ceilings = 0;
    for (let index = 0; index < clauses.length; index++) {
      spend();
      const clause = clauses[index];
      if (!clause.scores || isPositional(clause)) continue;
      const weight = Math.max(0, clause.weight) * idf(clause.documentFrequency, collection.documents);
      ceilings += wordCeiling(weight);
      words.push({ index, clause, weight, position: -1, isPaired: false });
    }
    this.grid = gridAbove(levelScore(ceilings, ceilings) * (TOP_LEVEL + 1));
    let total = 0;
    let covered = 0;
    let telling = 0;
    const typed: WeightedWord[] = [];
    for (let i = 0; i < words.length; i++) {
      const word = words[i];
      word.weight = onGrid(word.weight, this.grid);
      if (word.weight > 0 && word.clause.word) word.position = word.clause.word.position;
      if (word.position < 0) continue;
      typed.push(word);
      word.isPaired = !word.clause.word?.isStopword;
      if (word.isPaired) telling++;
      total += word.weight;
      covered += isUnspaced(word.clause.terms[0]) ? 2 : 1;
    }
    this.plan = plan;
    this.length = length;
    this.words = words;
    this.typed = typed;
    this.total = total;
    this.level = onGrid(levelScore(ceilings, total), this.grid);
    this.bestFit = covered < length ? STANDS_IN : AS_TYPED;
    // Stop words are passed over, unless that leaves no pair.
    for (let i = 0; telling < 2 && i < typed.length; i++) typed[i].isPaired = true;
  }

  /** The title's number in a segment, or -1. */
  titleIn(reader: SegmentReader): number {
    if (!this.plan.app?.hasTitle) return -1;
    const { fields } = reader.info;
    const { name } = this.plan.collection.fields[0];
    const field = fields.length > 0 && fields[0].name === name ? 0 : reader.fieldNumber(name);
    return field >= 0 && fields[field].tokens > 0 ? field : -1;
  }

  /** The average length of each of a segment's fields over the whole collection. */
  averagesIn(reader: SegmentReader): number[] {
    const { fields } = this.plan.collection;
    // A segment's fields are mostly in the collection's order.
    return mapped(
      reader.info.fields,
      ({ name }, i) =>
        (fields[i]?.name === name ? fields[i] : fields.find((field) => field.name === name))?.averageLength || 1,
    );
  }
}
