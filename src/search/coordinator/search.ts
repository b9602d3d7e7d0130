import { AiredaleError } from '../../common/errors.js';
import { checkKeys, integerOption, invalidOption, isOff, numberOption, oneOf, shown } from '../../common/options.js';
import { possibleId } from '../../index/building/document-values.js';
import { strongest } from '../expansion/feedback.js';
import { MAX_WEIGHT } from '../limits.js';
import { idf } from '../models/model.js';
import type { Located, Steps } from '../protocol.js';
import { type AnalyzedQuery, needsPositions } from '../query/analysis.js';
import type { Clause } from '../query/clause.js';
import { checkClauseCount } from '../query/clause.js';
import type { CompiledQuery } from '../query/compile.js';
import { compile } from '../query/compile.js';
import type { TermWeights } from '../query/term-weights.js';
import { isTermWeights, weightedClauses } from '../query/term-weights.js';
import { DEFAULT_DEPENDENCE, type Dependence, dependenceClauses, normalizeWeights } from '../query/weights.js';
import type { AnyDocument, ResultOptions, SearchOptions, SearchResult } from '../types.js';
import type { FoundFeedback } from './expansion.js';
import { clauseOf, expand, expansionOf, feedbackTerms, weightedTerms } from './expansion.js';
import { checkQuery, lacks, RESULT_OPTIONS, ResultRequest } from './options.js';
import { planFrom, planOf, ranksAsApp, termsOf } from './ranking.js';
import { resultOf } from './results.js';
import { askAll, askOwners, type Scope, statisticsOf } from './scope.js';
import { understand } from './understand.js';

export const SEARCH_OPTIONS = [
  'syntax',
  'operator',
  'prefix',
  'fuzzy',
  ...RESULT_OPTIONS,
  'maxExpansions',
  'expand',
  'dependence',
  'synonyms',
];
const WORD_OPTIONS = ['prefix', 'fuzzy', 'dependence', 'synonyms'] as const;
/** How many of a document's terms stand for it in `similar`. */
const SIMILAR_TERMS = 25;

function dependenceOf({ settings }: Scope, option: true | Partial<Dependence>): Dependence {
  const given = option === true ? {} : option;
  checkKeys(given, Object.keys(DEFAULT_DEPENDENCE), 'dependence option');
  if (!settings.positions) throw needsPositions('dependence');
  return {
    ordered: numberOption('ordered', given.ordered ?? DEFAULT_DEPENDENCE.ordered, 0, MAX_WEIGHT),
    unordered: numberOption('unordered', given.unordered ?? DEFAULT_DEPENDENCE.unordered, 0, MAX_WEIGHT),
    window: integerOption('window', given.window ?? DEFAULT_DEPENDENCE.window, 2),
  };
}

/** Terms are searched as they are given, so the options that act on words do not apply. */
function* searchWeights(scope: Scope, weights: TermWeights, options: SearchOptions): Steps<SearchResult> {
  checkKeys(options, SEARCH_OPTIONS);
  const unfit = WORD_OPTIONS.find((name) => options[name]);
  if (unfit) throw invalidOption(`${unfit} applies to a query that is text, not to one of terms and weights`);
  const request = new ResultRequest(scope, options);
  const requiresAll = oneOf('operator', options.operator ?? 'or', ['or', 'and']) === 'and';
  const clauses = weightedClauses(weights, requiresAll ? 'must' : 'should');
  const query = { clauses, condition: undefined, matchesAll: request.browses && clauses.length === 0, length: 0 };
  const plan = yield* planOf(scope, query, request);
  if (isOff(options.expand)) return yield* resultOf(scope, plan, request, []);
  const expanded = yield* expand(scope, clauses, plan, request, expansionOf(scope, options.expand));
  const result = yield* resultOf(scope, yield* planOf(scope, { ...query, clauses: expanded }, request), request, []);
  return { ...result, expanded: weightedTerms(expanded) };
}

export const search = (scope: Scope, query: string | TermWeights, options: SearchOptions): Steps<SearchResult> =>
  typeof query !== 'string' && isTermWeights(query)
    ? searchWeights(scope, query, options)
    : searchText(scope, query, options);

const withPairs = (query: CompiledQuery, pairs: readonly Clause[] | undefined): CompiledQuery =>
  pairs ? { ...query, clauses: query.clauses.concat(pairs) } : query;

/** The words that the search leaves out. */
function ignoredIn(query: AnalyzedQuery): string[] {
  const ignored = query.ignored.length > 1 ? [...new Set(query.ignored)] : query.ignored;
  for (let i = 0; i < query.words.length; i++) {
    const { source, clause } = query.words[i];
    if (clause.terms.length === 0 && !ignored.includes(source.word)) ignored.push(source.word);
  }
  return ignored;
}

/** A query that asks for no word stands for every document. Under the app preset, symbols alone ask for something. */
function whenBrowsing(compiled: CompiledQuery, text: string, query: AnalyzedQuery, ignored: string[]): CompiledQuery {
  const isSymbols = query.context.settings.preset === 'app' && query.words.length === 0;
  const isEmpty = isSymbols ? text.trim() === '' : ignored.length === 0;
  return isEmpty && compiled.clauses.every(({ occur }) => occur === 'not')
    ? { ...compiled, matchesAll: true }
    : compiled;
}

function* searchText(scope: Scope, text: string, options: SearchOptions): Steps<SearchResult> {
  checkQuery(text);
  checkKeys(options, SEARCH_OPTIONS);
  const request = new ResultRequest(scope, options);
  const expansion = isOff(options.expand) ? undefined : expansionOf(scope, options.expand);
  const dependence = isOff(options.dependence) ? undefined : dependenceOf(scope, options.dependence);
  const { query, widening } = understand(scope, text, options, request);
  if (widening) yield* widening;
  const pairs = dependence ? dependenceClauses(query, dependence) : undefined;
  let compiled = compile(query, ranksAsApp(scope, request));
  if (pairs) checkClauseCount(compiled.clauses.length + pairs.length);
  const ignored = ignoredIn(query);
  if (request.browses) compiled = whenBrowsing(compiled, text, query, ignored);

  const paired = withPairs(compiled, pairs);
  const terms = termsOf(paired);
  let plan = planFrom(scope, paired, request, scope.lone?.statistics(terms) ?? (yield* statisticsOf(scope, terms)));
  if (expansion) {
    compiled = { ...compiled, clauses: yield* expand(scope, compiled.clauses, plan, request, expansion) };
    plan = yield* planOf(scope, withPairs(compiled, pairs), request);
  }
  const result = yield* resultOf(scope, plan, request, ignored, query);
  if (expansion) result.expanded = weightedTerms(compiled.clauses);
  if (query.truncated) result.truncated = [...query.truncated];
  return result;
}

function* locate(scope: Scope, id: string | number): Steps<Located | undefined> {
  const text = possibleId(id);
  const docs = text === undefined ? [] : yield* askAll(scope, 'locate', text);
  const shard = docs.findIndex((doc) => doc >= 0);
  return shard < 0 ? undefined : { shard, doc: docs[shard] };
}

export function* get(scope: Scope, id: string | number): Steps<AnyDocument | undefined> {
  if (!scope.settings.store) throw lacks('get', 'stored documents', 'store');
  const found = yield* locate(scope, id);
  return found && (yield* askOwners(scope, 'fetch', [found], (docs) => ({ docs, store: true })))[0].document;
}

export function* has(scope: Scope, id: string | number): Steps<boolean> {
  return (yield* locate(scope, id)) !== undefined;
}

/** Searches for a document's most telling terms, by tf-idf, of those that some other document has. */
export function* similar(scope: Scope, id: string | number, options: ResultOptions): Steps<SearchResult> {
  checkKeys(options, RESULT_OPTIONS);
  const request = new ResultRequest(scope, options);
  if (!scope.settings.direct) throw lacks('similar', 'the direct file', 'direct');
  const found = yield* locate(scope, id);
  if (!found) throw new AiredaleError('NOT_FOUND', `no document has the id ${shown(id)}`);
  const terms = yield* feedbackTerms(scope, yield* askOwners(scope, 'vectors', [found], (docs) => docs), []);
  const shared = terms.filter((term) => term.documentFrequency > 1);
  const strength = new Map(shared.map(({ term, occurrences }) => [term, 1 + Math.log(occurrences[0][1])]));
  const best = strongest(
    shared.map(({ term, documentFrequency }) => [
      term,
      (strength.get(term) ?? 0) * idf(documentFrequency, scope.collection.documents),
    ]),
    SIMILAR_TERMS,
  );
  // The model brings in the idf, so the weight is the frequency's part alone.
  const clauses = best.map(([term]) =>
    clauseOf(shared.find((found) => found.term === term) as FoundFeedback, strength.get(term) ?? 0),
  );
  normalizeWeights(clauses);
  const result = yield* resultOf(
    scope,
    yield* planOf(scope, { clauses, condition: undefined, matchesAll: false, length: 0 }, request),
    request,
    [],
    undefined,
    found,
  );
  return { ...result, expanded: weightedTerms(clauses) };
}
