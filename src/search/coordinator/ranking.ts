// Weighs a query's clauses with the statistics of all shards.

import { AiredaleError } from '../../common/errors.js';
import { spend } from '../../common/work.js';
import { sumCounts, type TermCounts } from '../../index/lexicon/entry.js';
import { startsWithTitle } from '../../index/title-field.js';
import { MAX_TERMS } from '../limits.js';
import { idf } from '../models/model.js';
import type { Steps } from '../protocol.js';
import { type Clause, isPositional, type Plan } from '../query/clause.js';
import type { CompiledQuery } from '../query/compile.js';
import type { ResultRequest } from './options.js';
import { type Scope, statisticsOf } from './scope.js';

/** Terrier's guess at a phrase's statistics: it is in one document of a hundred, twice. */
const DOCUMENTS_PER_PHRASE = 100;
const PHRASE_FREQUENCY = 2;
const OWN_DOCUMENTS_SHARE = 0.85;

type Frequencies = Pick<Clause, 'documentFrequency' | 'frequency'>;

/**
 * Variants are scored with the statistics of the word as typed, or else of the commonest of them, so that a rare
 * misspelling cannot outscore the word. One that is commoner than the typed word counts for less by its idf.
 */
function weighVariants(clause: Clause, counts: readonly TermCounts[], first: number, documents: number): void {
  const { closeness, word } = clause;
  if (word && word.forms > 0) {
    addUp(clause, counts, first, word.forms, OWN_DOCUMENTS_SHARE);
  } else {
    let model = first;
    for (let i = first + 1; !clause.exactFirst && i < first + closeness.length; i++)
      if (counts[i].documentFrequency > counts[model].documentFrequency) model = i;
    addUp(clause, counts, model, 1, 1);
  }
  const modelFrequency = Math.min(clause.documentFrequency, documents);
  const shares = closeness.slice();
  for (let i = 0; i < shares.length; i++) {
    const { documentFrequency } = counts[first + i];
    if (documentFrequency > modelFrequency)
      shares[i] *= idf(documentFrequency, documents) / idf(modelFrequency, documents);
  }
  clause.shares = shares;
}

/** Sums `count` terms' statistics. Of the documents of all but the commonest, only a share are taken to be their own. */
function addUp(sum: Frequencies, counts: readonly TermCounts[], first: number, count: number, share: number): void {
  let documents = 0;
  let most = 0;
  sum.frequency = 0;
  for (let i = first; i < first + count; i++) {
    const { documentFrequency, frequency } = counts[i];
    documents += documentFrequency;
    sum.frequency += frequency;
    if (documentFrequency > most) most = documentFrequency;
  }
  sum.documentFrequency = most + Math.round((documents - most) * share);
}

/** The statistics of a word under the app preset, from those of its forms, which tend to share documents. */
export function countsOfForms(forms: readonly TermCounts[]): TermCounts {
  const sum = { ...sumCounts(forms) };
  addUp(sum, forms, 0, forms.length, OWN_DOCUMENTS_SHARE);
  return sum;
}

/** Sets a clause's statistics from those of its terms, which start at `first`. Returns whether it can match. */
function weighClause(clause: Clause, counts: readonly TermCounts[], first: number, documents: number): boolean {
  const { length } = clause.terms;
  if (isPositional(clause)) {
    clause.documentFrequency = Math.max(1, Math.floor(documents / DOCUMENTS_PER_PHRASE));
    clause.frequency = clause.documentFrequency * PHRASE_FREQUENCY;
    for (let i = first; i < first + length; i++) if (counts[i].documentFrequency === 0) return false;
    return true;
  }
  if (clause.kind === 'variants') weighVariants(clause, counts, first, documents);
  else addUp(clause, counts, first, length, 1);
  const canMatch = clause.documentFrequency > 0;
  clause.documentFrequency = Math.min(clause.documentFrequency, documents);
  return canMatch;
}

/** The app preset has a model of its own, unless a search names another. */
export const ranksAsApp = ({ settings }: Scope, { model }: ResultRequest): boolean =>
  settings.preset === 'app' && model === undefined;

/** The terms of all the clauses in a row. */
export function termsOf({ clauses }: CompiledQuery): string[] {
  let count = 0;
  for (let i = 0; i < clauses.length; i++) count += clauses[i].terms.length;
  if (count > MAX_TERMS) throw new AiredaleError('LIMIT_EXCEEDED', `the query stands for more than ${MAX_TERMS} terms`);
  const terms = new Array<string>(count);
  for (let i = 0, at = 0; i < clauses.length; i++) {
    const own = clauses[i].terms;
    spend(own.length >> 3);
    for (let j = 0; j < own.length; j++) terms[at++] = own[j];
  }
  return terms;
}

/** Gives the clauses their statistics, from those of `termsOf`, and drops those that cannot match. */
export function planFrom(
  scope: Scope,
  { clauses, condition, matchesAll, length }: CompiledQuery,
  request: ResultRequest,
  counts: readonly TermCounts[],
): Plan {
  const { collection } = scope;
  const kept = new Array<Clause>(clauses.length);
  let count = 0;
  let first = 0;
  let isPossible = true;
  for (let i = 0; i < clauses.length; i++) {
    const clause = clauses[i];
    spend(1 + (clause.terms.length >> 3));
    if (weighClause(clause, counts, first, collection.documents)) kept[count++] = clause;
    else if (clause.occur === 'must') isPossible = false;
    first += clause.terms.length;
  }
  const app = ranksAsApp(scope, request)
    ? { hasTitle: startsWithTitle(scope.settings, collection.fields), length }
    : undefined;
  return {
    clauses: isPossible && count === kept.length ? kept : kept.slice(0, isPossible ? count : 0),
    collection,
    model: request.model,
    boosts: request.boosts,
    condition,
    app,
    matchesAll: matchesAll && isPossible,
  };
}

export function* planOf(scope: Scope, query: CompiledQuery, request: ResultRequest): Steps<Plan> {
  return planFrom(scope, query, request, yield* statisticsOf(scope, termsOf(query)));
}
