import { AiredaleError } from '../../common/errors.js';
import { booleanOption, checkKeys, integerOption, isOff, numberOption, oneOf, shown } from '../../common/options.js';
import { possibleId } from '../../index/building/document-values.js';
import { strongest } from '../expansion/feedback.js';
import { DEFAULT_EXPANSIONS, MAX_EXPANSIONS, MAX_WEIGHT } from '../limits.js';
import { idf } from '../models/model.js';
import type { Located, Steps } from '../protocol.js';
import { AnalyzedQuery, checkClauseCount, needsPositions } from '../query/analysis.js';
import { newClause } from '../query/clause.js';
import { newItem, parseQuery } from '../query/parser.js';
import {
  clausesOf,
  DEFAULT_DEPENDENCE,
  type Dependence,
  dependenceClauses,
  normalizeWeights,
} from '../query/weights.js';
import type { AnyDocument, ResultOptions, SearchOptions, SearchResult } from '../types.js';
import { expand, expansionOf, feedbackTerms, weightedTerms } from './expansion.js';
import { checkQuery, lacks, RESULT_OPTIONS, ResultRequest } from './options.js';
import { planOf } from './ranking.js';
import { resultOf } from './results.js';
import { askAll, askOwners, type Scope } from './scope.js';
import { accentsMatter, addVariants, fuzzyOption } from './variants.js';

export const SEARCH_OPTIONS = [
  ...RESULT_OPTIONS,
  'syntax',
  'operator',
  'prefix',
  'fuzzy',
  'maxExpansions',
  'expand',
  'dependence',
];
const SYNTAXES = ['text', 'query'] as const;
const OPERATORS = ['or', 'and'] as const;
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

export function* search(scope: Scope, text: string, options: SearchOptions): Steps<SearchResult> {
  checkQuery(text);
  checkKeys(options, SEARCH_OPTIONS);
  const { pipeline, collection, settings } = scope;
  const request = new ResultRequest(scope, options);
  const fuzzy = fuzzyOption(options.fuzzy);
  const prefix = booleanOption('prefix', options.prefix, false);
  const most = integerOption('maxExpansions', options.maxExpansions ?? DEFAULT_EXPANSIONS, 1, MAX_EXPANSIONS);
  const expansion = isOff(options.expand) ? undefined : expansionOf(scope, options.expand);
  const items =
    oneOf('syntax', options.syntax ?? 'text', SYNTAXES) === 'query' ? parseQuery(text) : [newItem('text', text)];
  const requiresAll = oneOf('operator', options.operator ?? 'or', OPERATORS) === 'and';
  const query = new AnalyzedQuery(items, {
    pipeline,
    collection,
    hasPositions: settings.positions,
    requiresAll,
    lastIsPrefix: prefix,
  });

  const pairs = isOff(options.dependence)
    ? undefined
    : dependenceClauses(query, dependenceOf(scope, options.dependence));
  const isWidened = prefix || fuzzy > 0 || accentsMatter(pipeline);
  const truncated = isWidened ? yield* addVariants(scope, query.words, fuzzy, most, request.budget) : undefined;
  let clauses = clausesOf(query, settings.preset === 'terrier');
  if (pairs) checkClauseCount(clauses.length + pairs.length);
  const ignored = query.ignored.length > 1 ? [...new Set(query.ignored)] : query.ignored;
  for (const { word, clause } of query.words)
    if (clause.terms.length === 0 && !ignored.includes(word)) ignored.push(word);
  const matchesAll = request.browses && ignored.length === 0 && clauses.every((clause) => clause.occur === 'not');

  let plan = yield* planOf(scope, pairs ? clauses.concat(pairs) : clauses, request, matchesAll);
  if (expansion) {
    clauses = yield* expand(scope, clauses, plan, request, expansion);
    plan = yield* planOf(scope, pairs ? clauses.concat(pairs) : clauses, request, matchesAll);
  }
  const result = yield* resultOf(scope, plan, request, ignored);
  if (expansion) result.expanded = weightedTerms(clauses);
  if (truncated && truncated.length > 0) result.truncated = truncated;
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
  const clauses = best.map(([term]) => newClause('term', 'should', [term], strength.get(term) ?? 0));
  normalizeWeights(clauses);
  const result = yield* resultOf(scope, yield* planOf(scope, clauses, request, false), request, [], found);
  return { ...result, expanded: weightedTerms(clauses) };
}
