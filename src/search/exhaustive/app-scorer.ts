// The app model, worked out in full for one document at a time. ../pruned/kernel/app/ must give the same numbers.

import { sumOf } from '../../common/arrays.js';
import { spend } from '../../common/work.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { AppWeights, WeightedWord } from '../matching/app-weights.js';
import type { SegmentTerms } from '../matching/matcher.js';
import type { WeightedPlan } from '../matching/weighted-plan.js';
import {
  coverageScore,
  fieldFrequency,
  LAST_NEAR_POSITION,
  MAX_SHIFT,
  NEAR_POSITIONS,
  NO_FIT,
  nearness,
  nearnessScore,
  TITLE_WEIGHT,
  titleLevel,
  titleScore,
  wordScore,
} from '../models/app.js';
import { onGrid } from '../models/saturation.js';
import type { ClauseScore } from '../protocol.js';
import { NO_PART } from './clause-scorer.js';
import { AnyMatches, type TermMatches, termMatches } from './matches.js';

/** One query word in one segment, and what the current document has of it. */
class WordScorer {
  readonly word: WeightedWord;
  terms: readonly TermMatches[] = [];
  private readonly matches: AnyMatches;

  constructor(word: WeightedWord, query: WeightedPlan, segment: SegmentTerms) {
    const weights = query.fieldWeights(word.clause, segment.reader);
    this.word = word;
    this.matches = new AnyMatches(termMatches(word.clause.terms, segment, weights));
  }

  seek(doc: number): boolean {
    this.terms = this.matches.seek(doc) === doc ? this.matches.current : [];
    return this.terms.length > 0;
  }

  closenessOf({ place }: TermMatches): number {
    return this.word.clause.shares[place] ?? 1;
  }

  spanOf({ place }: TermMatches): number {
    return this.word.clause.word?.spans[place] ?? 1;
  }

  positions(): number[] {
    return this.terms.flatMap((term) => [...term.positions()]).filter((position) => position <= LAST_NEAR_POSITION);
  }
}

/** How near a word stands to the one before it in the query, from 0 to 1. */
function nearnessOf(before: WordScorer, after: WordScorer): number {
  if (after.terms.length === 0) return 0;
  // A term of no span is the two words written as one.
  if (before.terms.some((term) => before.spanOf(term) === 0)) return 1;
  const expected = after.word.position - before.word.position;
  const taken = new Set(before.positions());
  let best = 0;
  for (const position of after.positions()) {
    for (let distance = -NEAR_POSITIONS; distance <= NEAR_POSITIONS && best < 1; distance++) {
      if (distance !== 0 && taken.has(position - distance)) best = Math.max(best, nearness(distance, expected));
    }
  }
  return best;
}

export class AppScorer {
  private readonly query: WeightedPlan;
  private readonly weights: AppWeights;
  private readonly reader: SegmentReader;
  private readonly scorers: Map<WeightedWord, WordScorer>;
  private readonly title: number;
  private readonly averages: readonly number[];

  constructor(query: WeightedPlan, weights: AppWeights, segment: SegmentTerms) {
    this.query = query;
    this.weights = weights;
    this.reader = segment.reader;
    this.scorers = new Map(weights.words.map((word) => [word, new WordScorer(word, query, segment)]));
    this.title = weights.titleIn(segment.reader);
    this.averages = weights.averagesIn(segment.reader);
  }

  /** A part for each of the plan's clauses, then one for each of APP_PARTS. Documents must ascend. */
  parts(doc: number): ClauseScore[] {
    const { grid, total, typed, level } = this.weights;
    const parts: ClauseScore[] = this.query.plan.clauses.map(() => NO_PART);
    let [covered, words, inTitle, titleWords, near, pairs] = [0, 0, 0, 0, 0, 0];
    let lastPaired: WordScorer | undefined;
    for (const [word, scorer] of this.scorers) {
      spend();
      const neighbour = word.isPaired ? lastPaired : undefined;
      if (word.isPaired) lastPaired = scorer;
      if (!scorer.seek(doc)) continue;
      const best = (terms: readonly TermMatches[]): number =>
        terms.reduce((most, term) => Math.max(most, scorer.closenessOf(term)), 0);
      const frequency = sumOf(scorer.terms, (term) => this.frequencyOf(term, scorer.closenessOf(term), doc));
      const score = onGrid(wordScore(word.weight, best(scorer.terms), frequency), grid);
      parts[word.index] = { score, frequency: sumOf(scorer.terms, ({ cursor }) => cursor.frequency) };
      if (word.position < 0) continue;
      covered += onGrid(word.weight * best(scorer.terms), grid);
      words++;
      const titleTerms = scorer.terms.filter((term) => this.title >= 0 && this.weightedIn(term, this.title) > 0);
      inTitle += onGrid(word.weight * best(titleTerms), grid);
      titleWords += Math.sign(titleTerms.length);
      if (!neighbour || !this.reader.layout.positions) continue;
      const nearness = nearnessOf(neighbour, scorer);
      near += onGrid(nearnessScore(word.weight, neighbour.word.weight, nearness), grid);
      pairs += Math.sign(nearness);
    }
    const titleLength = this.reader.fieldLengths(this.title)?.[doc] ?? 0;
    const start =
      titleWords > 0 && titleWords === typed.length && this.reader.layout.positions ? this.levelOf(titleLength) : 0;
    return parts.concat(
      { score: words > 0 ? onGrid(coverageScore(covered, total), grid) : 0, frequency: words },
      {
        score: titleWords > 0 ? onGrid(titleScore(inTitle, total, titleWords / titleLength), grid) : 0,
        frequency: titleWords,
      },
      { score: near, frequency: pairs },
      { score: start * level, frequency: start },
    );
  }

  private scorerOf(word: WeightedWord): WordScorer {
    return this.scorers.get(word) as WordScorer;
  }

  /** A term's frequency in a field, times the search's boost. */
  private weightedIn(term: TermMatches, field: number): number {
    const { rest, byField } = term.weights;
    if (this.reader.layout.fields > 0) return term.cursor.fieldFrequency(field) * (byField?.[field] ?? rest);
    return field === this.reader.soleField ? term.weighted : 0;
  }

  private frequencyOf(term: TermMatches, closeness: number, doc: number): number {
    const { reader } = this;
    // An imported index may have no fields at all.
    if (reader.layout.fields === 0 && reader.soleField < 0) {
      return fieldFrequency(
        closeness * term.weighted,
        reader.lengths.all()[doc],
        this.query.plan.collection.averageLength,
      );
    }
    let sum = 0;
    for (let field = 0; field < this.averages.length; field++) {
      const weighted = this.weightedIn(term, field) * (field === this.title ? TITLE_WEIGHT : 1);
      if (weighted > 0)
        sum += fieldFrequency(closeness * weighted, reader.fieldLengths(field)?.[doc] ?? 0, this.averages[field]);
    }
    return sum;
  }

  /**
   * Follows the query's words through the title, first as typed and then with worse fits. A shift is how far the title's
   * positions are ahead of the query's: after "spiderman" has matched Spider-Man it is 1.
   */
  private levelOf(titleLength: number): number {
    const { typed, length, bestFit } = this.weights;
    for (let fit = bestFit; fit > NO_FIT; fit--) {
      let shifts = new Set([0]);
      for (const word of typed) {
        const scorer = this.scorerOf(word);
        const next = new Set<number>();
        for (const term of scorer.terms.filter(({ place }) => (word.clause.word?.fits[place] ?? NO_FIT) >= fit)) {
          for (const position of term.positions()) {
            const shift = position - word.position + scorer.spanOf(term) - 1;
            if (position < titleLength && shifts.has(position - word.position) && Math.abs(shift) <= MAX_SHIFT)
              next.add(shift);
          }
        }
        shifts = next;
      }
      if (shifts.size > 0) return titleLevel(fit, shifts.has(titleLength - length));
    }
    return 0;
  }
}
