// The weights of a query's clauses: repeated words add up, and dependence adds pairs.

import { spend } from '../../common/work.js';
import type { AnalyzedQuery } from './analysis.js';
import { type Clause, newClause } from './clause.js';
import type { QueryWord } from './words.js';

/** Up to this many clauses are compared in pairs; more go through a map. */
const FEW_CLAUSES = 8;

const isSame = (a: Clause, b: Clause): boolean =>
  a.kind === 'term' && b.kind === 'term' && a.terms[0] === b.terms[0] && a.occur === b.occur && a.field === b.field;

const keyOf = (clause: Clause): string =>
  `${clause.occur} ${clause.kind} ${clause.field}\0${clause.closeness}\0${clause.terms.join('\0')}`;

function joinBy(words: readonly QueryWord[], key: (word: QueryWord) => string): Clause[] {
  const joined = new Map<string, Clause>();
  for (const word of words) {
    spend();
    const first = joined.get(key(word));
    if (first) first.weight += word.clause.weight;
    else joined.set(key(word), word.clause);
  }
  return [...joined.values()];
}

export function joinRepeats(words: readonly QueryWord[]): Clause[] {
  if (words.length > FEW_CLAUSES) return joinBy(words, ({ clause }) => keyOf(clause));
  const clauses = new Array<Clause>(words.length);
  let count = 0;
  for (let i = 0; i < words.length; i++) {
    const { clause } = words[i];
    let first = 0;
    while (first < count && !isSame(clauses[first], clause)) first++;
    if (first < count) clauses[first].weight += clause.weight;
    else clauses[count++] = clause;
  }
  return count < clauses.length ? clauses.slice(0, count) : clauses;
}

/** Terrier joins identical words anywhere, but different words with one stem only when they are neighbours. */
export function joinAsTerrier(words: readonly QueryWord[]): Clause[] {
  const clauses: Clause[] = [];
  for (const clause of joinBy(words, ({ word, clause }) => `${word}\0${keyOf(clause)}`)) {
    const last = clauses.at(-1);
    if (last && isSame(last, clause)) last.weight += clause.weight;
    else clauses.push(clause);
  }
  return clauses;
}

/** Divides the weights by the largest. */
export function normalizeWeights(clauses: readonly Clause[]): void {
  const largest = clauses.reduce((most, clause) => (clause.scores ? Math.max(most, clause.weight) : most), 0);
  if (largest > 0) for (const clause of clauses) clause.weight /= largest;
}

export interface Dependence {
  /** The weight of each neighbouring pair as a phrase, and within a window, beside 1 for a word. */
  readonly ordered: number;
  readonly unordered: number;
  readonly window: number;
}

/** Metzler and Croft's 0.85 for words, 0.1 for phrases and 0.05 for windows of 8. */
export const DEFAULT_DEPENDENCE: Dependence = { ordered: 0.1 / 0.85, unordered: 0.05 / 0.85, window: 8 };

/** Sequential dependence: optional clauses that reward neighbouring query words for standing close together. */
export function dependenceClauses(query: AnalyzedQuery, { ordered, unordered, window }: Dependence): Clause[] {
  const words = query.words.filter(
    ({ clause }) => clause.terms.length > 0 && (clause.kind === 'term' || clause.exactFirst) && clause.occur !== 'not',
  );
  return words.slice(1).flatMap(({ clause, source }, i) => {
    spend();
    const terms = [words[i].clause.terms[0], clause.terms[0]];
    // A pair must bring no document that its words do not, so it keeps to a field that both are limited to.
    const field = words[i].clause.field === undefined ? undefined : clause.field;
    if (field !== undefined && field !== words[i].clause.field) return [];
    const phrase = {
      ...newClause('phrase', 'should', terms, ordered, field),
      offsets: [0, Math.max(1, source.position - words[i].source.position)],
    };
    return [phrase, { ...newClause('window', 'should', terms, unordered, field), window }].filter(
      ({ weight }) => weight > 0,
    );
  });
}
