import { sumOf } from '../../common/arrays.js';
import { checkKeys, integerOption, oneOf } from '../../common/options.js';
import { mapSpending, sortSpending, spend } from '../../common/work.js';
import { compareUtf8 } from '../../compression/utf8.js';
import { wordOfTerm } from '../../terms/app/terms.js';
import type { Ranked } from '../collectors/merge.js';
import { mergeOrdered, rankedIn } from '../collectors/merge.js';
import { bo1, bo2, kl } from '../expansion/divergence.js';
import type { ExpansionModel, FeedbackTerm } from '../expansion/feedback.js';
import { idfRelevance, rm3, steepRelevance } from '../expansion/relevance.js';
import { MAX_EXPANSIONS, MAX_FEEDBACK_DOCUMENTS, MAX_FEEDBACK_TERMS } from '../limits.js';
import { NO_FIT } from '../models/app.js';
import type { Steps, TermVector } from '../protocol.js';
import { type Clause, describeClause, isPositional, newClause, type Plan } from '../query/clause.js';
import { normalizeWeights } from '../query/weights.js';
import type { ExpansionName, ExpansionOptions, WeightedTerm } from '../types.js';
import { lacks, type ResultRequest } from './options.js';
import { matchWords, stemPattern } from './patterns.js';
import { countsOfForms } from './ranking.js';
import { rankingRequest } from './results.js';
import { askAll, askOwners, type Scope, statisticsOf } from './scope.js';

const MODELS: Readonly<Record<ExpansionName, ExpansionModel>> = { Bo1: bo1, Bo2: bo2, KL: kl, RM3: rm3 };

/** Hits asked for beyond those wanted: a few, and more if they all tie. Past that, the order added decides. */
const SPARE_FOR_TIES = [8, 10_000];

export function expansionOf({ settings }: Scope, option: true | ExpansionName | ExpansionOptions): ExpansionModel {
  const options = option === true ? {} : typeof option === 'string' ? { model: option } : option;
  checkKeys(options, ['model', 'documents', 'terms'], 'expand option');
  const model =
    options.model === undefined
      ? settings.preset === 'app'
        ? steepRelevance
        : idfRelevance
      : MODELS[oneOf('expansion model', options.model, Object.keys(MODELS) as ExpansionName[])];
  if (!settings.direct) throw lacks('query expansion', 'the direct file', 'direct');
  return {
    ...model,
    documents: integerOption('expand documents', options.documents ?? model.documents, 1, MAX_FEEDBACK_DOCUMENTS),
    terms: integerOption('expand terms', options.terms ?? model.terms, 1, MAX_FEEDBACK_TERMS),
  };
}

/** A term of the feedback documents. Under the app preset it is a stem, and stands for all the terms that have it. */
export interface FoundFeedback extends FeedbackTerm {
  readonly forms: readonly string[] | undefined;
}

export function clauseOf({ term, forms }: FoundFeedback, weight: number): Clause {
  if (!forms) return newClause('term', 'should', [term], weight);
  const [closeness, fits] = [1, NO_FIT].map((value) => forms.map(() => value));
  const word = {
    text: wordOfTerm(forms[0]),
    position: -1,
    isStopword: false,
    forms: forms.length,
    fits,
    spans: closeness,
  };
  return { ...newClause('variants', 'should', forms, weight), closeness, word };
}

/** What a term counts as in feedback; undefined for the app preset's stop words, pieces and joined compounds. */
const feedbackKey = ({ pipeline }: Scope, term: string): string | undefined =>
  pipeline.preset !== 'app' ? term : wordOfTerm(term) === term ? pipeline.stemsOfWord(term)[0] : undefined;

/** The terms of some documents that are fit for a query, in a fixed order, with their statistics. */
export function* feedbackTerms(
  scope: Scope,
  vectors: readonly TermVector[],
  clauses: readonly Clause[],
): Steps<FoundFeedback[]> {
  const { pipeline } = scope;
  const isApp = pipeline.preset === 'app';
  const stopTerms =
    pipeline.keepStopwords && !isApp ? [...pipeline.stopwords].flatMap((word) => pipeline.termsOfWord(word)) : [];
  const excluded = clauses.filter(
    (clause) => clause.occur === 'not' && (isApp ? !isPositional(clause) : clause.kind === 'term'),
  );
  const unfit = new Set([...stopTerms, ...excluded.map(({ terms }) => feedbackKey(scope, terms[0]))]);
  const inQuery = new Set(clauses.flatMap((clause) => clause.terms.map((term) => feedbackKey(scope, term))));
  const occurrences = new Map<string, [number, number][]>();
  for (const [rank, { terms, frequencies }] of vectors.entries()) {
    for (const [i, term] of terms.entries()) {
      spend();
      const key = feedbackKey(scope, term);
      if (key === undefined) continue;
      const last = occurrences.get(key)?.at(-1);
      if (last?.[0] === rank) last[1] += frequencies[i];
      else occurrences.get(key)?.push([rank, frequencies[i]]) ?? occurrences.set(key, [[rank, frequencies[i]]]);
    }
  }
  const fit = [...occurrences.keys()].filter((term) => !unfit.has(term));
  const keys = sortSpending(fit, (a, b) => (a < b ? -1 : 1));
  const matches = isApp ? yield* matchWords(scope, mapSpending(keys, stemPattern), MAX_EXPANSIONS, false) : undefined;
  const forms =
    matches &&
    mapSpending(matches, (found) =>
      found
        .map(({ key }) => key)
        .filter((term) => !pipeline.stopwords.has(term))
        .sort(),
    );
  const counts = yield* statisticsOf(scope, forms?.flat() ?? keys);
  let taken = 0;
  const found = mapSpending(keys, (term, i) => {
    const own = forms?.[i];
    const { documentFrequency, frequency, maxFrequency } = own
      ? countsOfForms(counts.slice(taken, taken + own.length))
      : counts[i];
    taken += own?.length ?? 0;
    return {
      term,
      forms: own,
      documentFrequency,
      frequency,
      maxFrequency,
      occurrences: occurrences.get(term) ?? [],
      isInQuery: inQuery.has(term),
    };
  });
  return found.filter(({ documentFrequency }) => documentFrequency > 0);
}

/**
 * The best `count` documents. Equal scores go by id here, not by the order added, since that order changes when a
 * collection is split, and the expanded query must not.
 */
function* feedbackDocuments(scope: Scope, plan: Plan, request: ResultRequest, count: number): Steps<Ranked[]> {
  let best: Ranked[] = [];
  for (const spare of SPARE_FOR_TIES) {
    const replies = yield* askAll(scope, 'top', rankingRequest(plan, request, count + spare));
    const merged = mergeOrdered(replies, undefined, count + spare);
    const ranked = rankedIn(merged, 0, merged.docs.length);
    best = ranked.filter(({ score }, rank) => rank < count || score === ranked[count - 1].score);
    if (best.length < count + spare) break;
  }
  if (best.every(({ score }, rank) => score !== best[rank - 1]?.score)) return best;
  const ids = (yield* askOwners(scope, 'fetch', best, (docs) => ({ docs, store: false }))).map(({ id }) => id);
  const inOrder = (a: number, b: number): number =>
    best[b].score - best[a].score || ids[a].length - ids[b].length || compareUtf8(ids[a], ids[b]);
  return [...best.keys()]
    .sort(inOrder)
    .slice(0, count)
    .map((rank) => best[rank]);
}

/** Runs `plan`, and returns `clauses`, from which it was made, with what its best documents add to them. */
export function* expand(
  scope: Scope,
  clauses: readonly Clause[],
  plan: Plan,
  request: ResultRequest,
  model: ExpansionModel,
): Steps<Clause[]> {
  const terrier = scope.settings.preset === 'terrier';
  const best = plan.matchesAll ? [] : yield* feedbackDocuments(scope, plan, request, model.documents);
  const vectors = yield* askOwners(scope, 'vectors', best, (docs) => docs);
  const terms = yield* feedbackTerms(scope, vectors, clauses);
  const expanded = clauses.map((clause) => ({ ...clause }));
  if (terms.length === 0) return expanded;
  const documents = mapSpending(best, ({ score }, rank) => ({
    score,
    length: sumOf(vectors[rank].frequencies, (frequency) => frequency),
  }));
  const queryWeights = clauses.filter((clause) => clause.scores).map((clause) => clause.weight);
  for (const [term, weight] of model.expand(
    { documents, terms, collection: scope.collection, queryWeights, terrier },
    model.terms,
  )) {
    spend(expanded.length + terms.length);
    const own = expanded.find(
      (clause) =>
        (clause.kind === 'term' || clause.word) &&
        clause.scores &&
        clause.field === undefined &&
        feedbackKey(scope, clause.terms[0]) === term,
    );
    if (own) own.weight += weight;
    // Terrier fills spare places with terms of no weight, which still bring their documents into the run.
    else if (weight > 0 || terrier)
      expanded.push(clauseOf(terms.find((found) => found.term === term) as FoundFeedback, weight));
  }
  normalizeWeights(expanded);
  return expanded;
}

export const weightedTerms = (clauses: readonly Clause[]): WeightedTerm[] =>
  clauses.filter((clause) => clause.scores).map((clause) => ({ term: describeClause(clause), weight: clause.weight }));
