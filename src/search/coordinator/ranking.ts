// Weighs a query's clauses with the statistics of all shards.

import { addCounts, NO_COUNTS, type TermCounts } from '../../index/lexicon/entry.js';
import { idf } from '../models/model.js';
import type { Steps } from '../protocol.js';
import { type Clause, isPositional, type Plan } from '../query/clause.js';
import type { ResultRequest } from './options.js';
import { type Scope, statisticsOf } from './scope.js';

/** Terrier's guess at a phrase's statistics: it is in one document of a hundred, twice. */
const DOCUMENTS_PER_PHRASE = 100;
const PHRASE_FREQUENCY = 2;

/**
 * Variants are scored with the statistics of the word as typed, or else of the commonest of them, so that a rare
 * misspelling cannot outscore the word. One that is commoner than the typed word counts for less by its idf.
 */
function weighVariants(clause: Clause, counts: readonly TermCounts[], documents: number): TermCounts {
  const commonest = (a: TermCounts, b: TermCounts): TermCounts => (b.documentFrequency > a.documentFrequency ? b : a);
  const model = clause.exactFirst ? counts[0] : counts.reduce(commonest);
  clause.shares = counts.map(({ documentFrequency }, i) => {
    return (
      clause.closeness[i] * Math.min(1, idf(documentFrequency, documents) / idf(model.documentFrequency, documents))
    );
  });
  return model;
}

/** Sets a clause's statistics from those of its terms. Returns whether it can match. */
function weighClause(clause: Clause, counts: readonly TermCounts[], documents: number): boolean {
  if (isPositional(clause)) {
    clause.documentFrequency = Math.max(1, Math.floor(documents / DOCUMENTS_PER_PHRASE));
    clause.frequency = clause.documentFrequency * PHRASE_FREQUENCY;
    return counts.every(({ documentFrequency }) => documentFrequency > 0);
  }
  const whole =
    clause.kind === 'variants' ? weighVariants(clause, counts, documents) : counts.reduce(addCounts, NO_COUNTS);
  clause.documentFrequency = Math.min(whole.documentFrequency, documents);
  clause.frequency = whole.frequency;
  return whole.documentFrequency > 0;
}

/** Gives the clauses their statistics over all shards, and drops those that cannot match. */
export function* planOf(
  scope: Scope,
  clauses: readonly Clause[],
  request: ResultRequest,
  matchesAll: boolean,
): Steps<Plan> {
  const { collection } = scope;
  const terms: string[] = [];
  for (const clause of clauses) for (const term of clause.terms) terms.push(term);
  const counts = yield* statisticsOf(scope, terms);
  const kept: Clause[] = [];
  let first = 0;
  let isPossible = true;
  for (const clause of clauses) {
    if (weighClause(clause, counts.slice(first, first + clause.terms.length), collection.documents)) kept.push(clause);
    else if (clause.occur === 'must') isPossible = false;
    first += clause.terms.length;
  }
  return { clauses: isPossible ? kept : [], collection, model: request.model, boosts: request.boosts, matchesAll };
}
