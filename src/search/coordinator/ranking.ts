// Weighs a query's clauses with the statistics of all shards.

import { mapped } from '../../common/arrays.js';
import { AiredaleError } from '../../common/errors.js';
import { spend } from '../../common/work.js';
import { NO_COUNTS, plusCounts, sumCounts, type TermCounts } from '../../index/lexicon/entry.js';
import { startsWithTitle } from '../../index/title-field.js';
import { MAX_TERMS } from '../limits.js';
import { idf } from '../models/model.js';
import type { Step, Steps } from '../protocol.js';
import { type Clause, isPositional, type Plan } from '../query/clause.js';
import type { CompiledQuery } from '../query/compile.js';
import type { ResultRequest } from './options.js';
import { everyShard, type Scope, summed } from './scope.js';

/** Terrier's guess at a phrase's statistics: it is in one document of a hundred, twice. */
const DOCUMENTS_PER_PHRASE = 100;
const PHRASE_FREQUENCY = 2;
const OWN_DOCUMENTS_SHARE = 0.85;

/**
 * Variants are scored with the statistics of the word as typed, or else of the commonest of them, so that a rare
 * misspelling cannot outscore the word. One that is commoner than the typed word counts for less by its idf.
 */
function weighVariants(clause: Clause, counts: readonly TermCounts[], documents: number): TermCounts {
  const forms = clause.word?.forms ?? 0;
  let model = forms > 0 ? countsOfForms(counts.slice(0, forms)) : counts[0];
  for (let i = 1; forms === 0 && !clause.exactFirst && i < counts.length; i++)
    if (counts[i].documentFrequency > model.documentFrequency) model = counts[i];
  const modelFrequency = Math.min(model.documentFrequency, documents);
  const modelIdf = idf(modelFrequency, documents);
  clause.shares = mapped(clause.closeness, (closeness, i) => {
    const { documentFrequency } = counts[i];
    return documentFrequency > modelFrequency ? closeness * (idf(documentFrequency, documents) / modelIdf) : closeness;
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

/** Sets a clause's statistics from those of its terms, which start at `first`. Returns whether it can match. */
function weighClause(clause: Clause, counts: readonly TermCounts[], first: number, documents: number): boolean {
  const end = first + clause.terms.length;
  if (isPositional(clause)) {
    clause.documentFrequency = Math.max(1, Math.floor(documents / DOCUMENTS_PER_PHRASE));
    clause.frequency = clause.documentFrequency * PHRASE_FREQUENCY;
    for (let i = first; i < end; i++) if (counts[i].documentFrequency === 0) return false;
    return true;
  }
  let whole = NO_COUNTS;
  if (clause.kind === 'variants') whole = weighVariants(clause, counts.slice(first, end), documents);
  else for (let i = first; i < end; i++) whole = plusCounts(whole, counts[i]);
  clause.documentFrequency = Math.min(whole.documentFrequency, documents);
  clause.frequency = whole.frequency;
  return whole.documentFrequency > 0;
}

/** The app preset has a model of its own, unless a search names another. */
export const ranksAsApp = ({ settings }: Scope, { model }: ResultRequest): boolean =>
  settings.preset === 'app' && model === undefined;

/** The step that asks for the statistics of the clauses' terms. */
export function statisticsStep(scope: Scope, { clauses }: CompiledQuery): Step<'statistics'> {
  let count = 0;
  for (const clause of clauses) count += clause.terms.length;
  if (count > MAX_TERMS) throw new AiredaleError('LIMIT_EXCEEDED', `the query stands for more than ${MAX_TERMS} terms`);
  const terms = new Array<string>(count);
  let at = 0;
  for (const clause of clauses) for (let i = 0; i < clause.terms.length; i++) terms[at++] = clause.terms[i];
  return everyShard(scope, 'statistics', terms);
}

/** Gives the clauses their statistics, from the replies to `statisticsStep`, and drops those that cannot match. */
export function planFrom(
  scope: Scope,
  { clauses, condition, matchesAll, length }: CompiledQuery,
  request: ResultRequest,
  replies: unknown,
): Plan {
  const { collection } = scope;
  const counts = summed(replies as TermCounts[][]);
  const kept = new Array<Clause>(clauses.length);
  let count = 0;
  let first = 0;
  let isPossible = true;
  for (const clause of clauses) {
    spend();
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
  return planFrom(scope, query, request, yield statisticsStep(scope, query));
}
