// Checks a search's options, and puts them in the form that the shards take.

import { AiredaleError, messageOf } from '../../common/errors.js';
import {
  booleanOption,
  checkKeys,
  integerOption,
  invalidOption,
  isRecord,
  numberOption,
  oneOf,
  shown,
  stringList,
  unknownName,
} from '../../common/options.js';
import { type AttributeValue, attributeValue } from '../../index/documents/attribute-values.js';
import { attributeNames, type IndexSettings } from '../../index/settings.js';
import { Budget } from '../budget.js';
import { MAX_FILTER_VALUES, MAX_HITS, MAX_QUERY_LENGTH, MAX_WEIGHT } from '../limits.js';
import type { CollectionStatistics } from '../models/model.js';
import { fieldsNamedBy, type ModelOption, modelOf } from '../models/registry.js';
import type { SortOrder } from '../protocol.js';
import { resolveField } from '../query/analysis.js';
import type { Condition, QueryNode } from '../query/tree.js';
import { allOf, EVERYTHING } from '../query/tree.js';
import type { SnippetRequest } from '../snippets/passage.js';
import type { ResultOptions } from '../types.js';
import type { Scope } from './scope.js';

export const RESULT_OPTIONS = [
  'limit',
  'offset',
  'model',
  'boost',
  'filter',
  'sort',
  'facets',
  'count',
  'snippet',
  'explain',
  'store',
  'timeout',
  'exhaustive',
] as const;

const DEFAULT_LIMIT = 10;
const DEFAULT_SNIPPET_LENGTH = 200;
const BOUNDS = ['gte', 'gt', 'lte', 'lt'];
const NONE: readonly never[] = [];

export function checkQuery(query: unknown): asserts query is string {
  if (typeof query !== 'string') throw invalidOption(`a query must be a string, not ${shown(query)}`);
  if (query.length > MAX_QUERY_LENGTH)
    throw new AiredaleError('LIMIT_EXCEEDED', `the query is longer than ${MAX_QUERY_LENGTH} characters`);
}

export const lacks = (what: string, structure: string, option: string): AiredaleError =>
  new AiredaleError('UNSUPPORTED', `${what} needs ${structure}, and this index was made without (${option}: false)`);

function attributeNamed(settings: IndexSettings, name: unknown): string {
  if (typeof name === 'string' && Object.hasOwn(settings.attributes, name)) return name;
  throw unknownName('attribute', name, attributeNames(settings));
}

function conditionOf(settings: IndexSettings, attribute: string, wanted: unknown): Condition {
  const convert = (value: unknown): AttributeValue => {
    try {
      return attributeValue(settings.attributes[attribute], value);
    } catch (error) {
      throw invalidOption(`filter on ${shown(attribute)}: ${messageOf(error)}`);
    }
  };
  if (isRecord(wanted) && !(wanted instanceof Date)) {
    checkKeys(wanted, BOUNDS, 'bound');
    const bounds = BOUNDS.filter((bound) => wanted[bound] !== undefined).map((bound) => [
      bound,
      convert(wanted[bound]),
    ]);
    return { kind: 'attribute', attribute, ...Object.fromEntries(bounds) };
  }
  const values = Array.isArray(wanted) ? wanted : [wanted];
  integerOption('the number of values in a filter', values.length, 0, MAX_FILTER_VALUES);
  return { kind: 'attribute', attribute, values: values.map(convert) };
}

function filterOf(settings: IndexSettings, filter: unknown): QueryNode {
  if (!isRecord(filter)) throw invalidOption(`filter must map attributes to values, not be ${shown(filter)}`);
  return allOf(
    Object.entries(filter)
      .filter(([name, wanted]) => attributeNamed(settings, name) && wanted !== undefined)
      .map(([name, wanted]) => conditionOf(settings, name, wanted))
      .filter((condition) => Object.keys(condition).length > 2),
  );
}

function sortOf(settings: IndexSettings, sort: NonNullable<ResultOptions['sort']>): SortOrder {
  checkKeys(sort, ['by', 'order'], 'sort option');
  return {
    by: attributeNamed(settings, sort.by),
    descending: oneOf('order', sort.order ?? 'asc', ['asc', 'desc']) === 'desc',
  };
}

function boostsOf(collection: CollectionStatistics, boost: unknown): number[] | undefined {
  if (!isRecord(boost)) throw invalidOption(`boost must map fields to weights, not be ${shown(boost)}`);
  const byName = new Map<string, number>();
  for (const [name, weight] of Object.entries(boost)) {
    byName.set(resolveField(name, collection), numberOption(`the boost of ${shown(name)}`, weight ?? 1, 0, MAX_WEIGHT));
  }
  const boosts = collection.fields.map(({ name }) => byName.get(name) ?? 1);
  return boosts.some((weight) => weight !== 1) ? boosts : undefined;
}

function snippetOf(
  { settings, collection }: Scope,
  snippet: true | Exclude<ResultOptions['snippet'], boolean | undefined>,
): SnippetRequest {
  if (!settings.store) throw lacks('a snippet', 'stored documents', 'store');
  const options = snippet === true ? {} : snippet;
  checkKeys(options, ['length', 'fields'], 'snippet option');
  const fields =
    options.fields && stringList('snippet fields', options.fields).map((name) => resolveField(name, collection));
  return { length: integerOption('snippet length', options.length ?? DEFAULT_SNIPPET_LENGTH, 1), fields };
}

/** `ResultOptions`, checked and with their defaults. */
export class ResultRequest {
  readonly limit: number;
  readonly offset: number;
  readonly model: ModelOption | undefined;
  readonly boosts: readonly number[] | undefined;
  readonly filter: QueryNode;
  readonly sort: SortOrder | undefined;
  readonly facets: readonly string[];
  readonly count: boolean;
  readonly snippet: SnippetRequest | undefined;
  readonly explain: boolean;
  readonly store: boolean;
  readonly exhaustive: boolean;
  readonly budget: Budget;
  /** Whether a query with no words stands for every document. */
  readonly browses: boolean;

  constructor(scope: Scope, options: ResultOptions) {
    const { settings, collection } = scope;
    const { model, boost, filter, sort, facets, snippet, timeout } = options;
    this.limit = integerOption('limit', options.limit ?? DEFAULT_LIMIT, 0, MAX_HITS);
    this.offset = integerOption('offset', options.offset ?? 0, 0, MAX_HITS - this.limit);
    if (model !== undefined) {
      modelOf(model, false);
      for (const name of fieldsNamedBy(model)) {
        if (resolveField(name, collection) !== name)
          throw unknownName(
            'field',
            name,
            collection.fields.map((field) => field.name),
          );
      }
    }
    this.model = model;
    this.boosts = boost === undefined ? undefined : boostsOf(collection, boost);
    this.filter = filter === undefined ? EVERYTHING : filterOf(settings, filter);
    this.sort = sort === undefined ? undefined : sortOf(settings, sort);
    this.facets =
      facets === undefined
        ? NONE
        : [...new Set(stringList('facets', facets))].map((name) => attributeNamed(settings, name));
    this.count = booleanOption('count', options.count, false);
    this.snippet = snippet === undefined || snippet === false ? undefined : snippetOf(scope, snippet);
    this.explain = booleanOption('explain', options.explain, false);
    this.store = booleanOption('store', options.store, true) && settings.store;
    this.exhaustive = booleanOption('exhaustive', options.exhaustive, false);
    this.budget = new Budget(timeout === undefined ? undefined : numberOption('timeout', timeout, 0, Infinity));
    this.browses = filter !== undefined || sort !== undefined || this.facets.length > 0;
  }
}
