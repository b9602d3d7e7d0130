// Weighs a query's clauses with the statistics of all shards.
import { AiredaleError } from '../../common/errors.js';
import { addCounts, NO_COUNTS, sumCounts, type TermCounts } from '../../index/lexicon/entry.js';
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
const OWN_DOCUMENTS_SHARE = 0.7;

/**
 * Variants are scored with the statistics of the word as typed, or else of the commonest of them, so that a rare
 * misspelling cannot outscore the word. One that is commoner than the typed word counts for less by its idf.
 */
function weighVariants(clause: Clause, counts: readonly TermCounts[], documents: number): TermCounts {
  const commonest = (a: TermCounts, b: TermCounts): TermCounts => (b.documentFrequency > a.documentFrequency ? b : a);
  const forms = clause.word?.forms ?? 0;
  const model =
    forms > 0 ? countsOfForms(counts.slice(0, forms)) : clause.exactFirst ? counts[0] : counts.reduce(commonest);
  const modelIdf = idf(Math.min(model.documentFrequency, documents), documents);
  clause.shares = counts.map(({ documentFrequency }, i) => {
    return clause.closeness[i] * Math.min(1, idf(documentFrequency, documents) / modelIdf);
  });
  return model;
}

/**
 * The statistics of a word under the app preset, from those of its forms. Forms tend to share documents, so those
 * beyond the commonest count only in part.
 */
export function countsOfForms(forms: readonly TermCounts[]): TermCounts {
  const sum = sumCounts(forms);
  const most = forms.reduce((best, { documentFrequency }) => Math.max(best, documentFrequency), 0);
  return { ...sum, documentFrequency: most + Math.round((sum.documentFrequency - most) * OWN_DOCUMENTS_SHARE) };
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

/** The app preset has a model of its own, unless a search names another. */
export const ranksAsApp = ({ settings }: Scope, { model }: ResultRequest): boolean =>
  settings.preset === 'app' && model === undefined;

/** Gives the clauses their statistics over all shards, and drops those that cannot match. */
export function* planOf(
  scope: Scope,
  { clauses, condition, matchesAll, length }: CompiledQuery,
  request: ResultRequest,
): Steps<Plan> {
  const { collection } = scope;
  const terms: string[] = [];
  for (const clause of clauses) for (const term of clause.terms) terms.push(term);
  if (terms.length > MAX_TERMS)
    throw new AiredaleError('LIMIT_EXCEEDED', `the query stands for more than ${MAX_TERMS} terms`);
  const counts = yield* statisticsOf(scope, terms);
  const kept: Clause[] = [];
  let first = 0;
  let isPossible = true;
  for (const clause of clauses) {
    if (weighClause(clause, counts.slice(first, first + clause.terms.length), collection.documents)) kept.push(clause);
    else if (clause.occur === 'must') isPossible = false;
    first += clause.terms.length;
  }
  const app = ranksAsApp(scope, request)
    ? { hasTitle: startsWithTitle(scope.settings, collection.fields), length }
    : undefined;
  return {
    clauses: isPossible ? kept : [],
    collection,
    model: request.model,
    boosts: request.boosts,
    condition,
    app,
    matchesAll: matchesAll && isPossible,
  };
}
