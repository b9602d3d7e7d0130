// Checks a search's options, and puts them in the form that the shards take.

import { AiredaleError } from '../../common/errors.js';
import {
  booleanOption,
  checkKeys,
  entriesOf,
  integerOption,
  invalidOption,
  isOptions,
  isRecord,
  numberOption,
  shown,
  stringList,
  unknownName,
} from '../../common/options.js';
import { MAX_HITS, MAX_QUERY_LENGTH, MAX_WEIGHT } from '../limits.js';
import { fieldsNamedBy, isOwnModel, type ModelOption, modelOf } from '../models/registry.js';
import type { DistinctRequest, FacetRequest, LiftRequest, SortKey } from '../protocol.js';
import { resolveField } from '../query/analysis.js';
import type { QueryNode } from '../query/tree.js';
import { EVERYTHING } from '../query/tree.js';
import type { SnippetRequest } from '../snippets/passage.js';
import type { ResultOptions } from '../types.js';
import { attributeNamed } from './attribute-options.js';
import type { Facet } from './facet-option.js';
import { facetAmongShards, facetsOf } from './facet-option.js';
import { filterOf } from './filter-option.js';
import { liftOf, sortOf } from './order-options.js';
import type { Scope } from './scope.js';

export const RESULT_OPTIONS = [
  'limit',
  'offset',
  'model',
  'boost',
  'filter',
  'sort',
  'boostBy',
  'distinct',
  'facets',
  'count',
  'snippet',
  'highlight',
  'explain',
  'store',
  'timeout',
  'exhaustive',
] as const;

const DEFAULT_LIMIT = 10;
const DEFAULT_SNIPPET_LENGTH = 200;
const NONE: readonly never[] = [];

export function checkQuery(query: unknown): asserts query is string {
  if (typeof query !== 'string') throw invalidOption(`a query must be a string, not ${shown(query)}`);
  if (query.length > MAX_QUERY_LENGTH)
    throw new AiredaleError('LIMIT_EXCEEDED', `the query is longer than ${MAX_QUERY_LENGTH} characters`);
}

export const lacks = (what: string, structure: string, option: string): AiredaleError =>
  new AiredaleError('UNSUPPORTED', `${what} needs ${structure}, and this index was made without (${option}: false)`);

function boostsOf({ collection, settings }: Scope, boost: unknown): number[] | undefined {
  const byName = new Map<string, number>();
  for (const [name, weight] of entriesOf('boost must map fields to weights', boost)) {
    byName.set(
      resolveField(name, collection, settings),
      numberOption(`the boost of ${shown(name)}`, weight ?? 1, 0, MAX_WEIGHT),
    );
  }
  const boosts = collection.fields.map(({ name }) => byName.get(name) ?? 1);
  return boosts.some((weight) => weight !== 1) ? boosts : undefined;
}

function passagesOf({ settings, collection }: Scope, what: string, options: unknown): SnippetRequest {
  if (!settings.store) throw lacks(`a ${what}`, 'stored documents', 'store');
  checkKeys(options, ['length', 'fields'], `${what} option`);
  const { length, fields } = options as Record<string, unknown>;
  const names = fields === undefined || fields === null ? undefined : stringList(`${what} fields`, fields);
  return {
    length: integerOption(`${what} length`, length ?? DEFAULT_SNIPPET_LENGTH, 1),
    fields: names && new Map(names.map((name) => [name, resolveField(name, collection, settings)])),
  };
}

function highlightOf(scope: Scope, highlight: unknown): SnippetRequest {
  const request =
    isOptions(highlight) || Array.isArray(highlight)
      ? passagesOf(scope, 'highlight', Array.isArray(highlight) ? { fields: highlight } : highlight)
      : undefined;
  if (!request?.fields)
    throw invalidOption(`highlight must be a list of fields or have one, not be ${shown(highlight)}`);
  return request;
}

/** A built-in model's parameters, and those by field, must be there to read. */
function checkParameters(model: ModelOption): void {
  if (typeof model !== 'object' || isOwnModel(model)) return;
  for (const [name, value] of entriesOf('model must be a name or an object', model))
    if (isRecord(value)) entriesOf(`${name} must be a number or map fields to numbers`, value);
}

/** `ResultOptions`, checked and with their defaults. */
export class ResultRequest {
  readonly limit: number;
  readonly offset: number;
  readonly model: ModelOption | undefined;
  readonly boosts: readonly number[] | undefined;
  readonly filter: QueryNode;
  readonly sort: readonly SortKey[] | undefined;
  readonly lift: LiftRequest | undefined;
  readonly distinct: DistinctRequest | undefined;
  readonly facets: readonly Facet[];
  readonly shardFacets: readonly FacetRequest[];
  readonly count: boolean;
  readonly snippet: SnippetRequest | undefined;
  readonly highlight: SnippetRequest | undefined;
  readonly explain: boolean;
  readonly store: boolean;
  readonly exhaustive: boolean;
  /** Whether a query with no words stands for every document. */
  readonly browses: boolean;

  constructor(scope: Scope, options: ResultOptions) {
    const { settings, collection } = scope;
    const { model, boost, filter, sort, boostBy, distinct, facets, snippet, highlight, timeout } = options;
    const isSharded = scope.shards.length > 1;
    if (timeout !== undefined) numberOption('timeout', timeout, 0, Infinity);
    this.limit = integerOption('limit', options.limit ?? DEFAULT_LIMIT, 0, MAX_HITS);
    this.offset = integerOption('offset', options.offset ?? 0, 0, MAX_HITS - this.limit);
    if (model !== undefined) {
      modelOf(model, false);
      checkParameters(model);
      for (const name of fieldsNamedBy(model)) {
        if (resolveField(name, collection, settings) !== name)
          throw unknownName(
            'field',
            name,
            collection.fields.map((field) => field.name),
          );
      }
    }
    this.model = model ?? (settings.preset === 'sparse' ? 'DotProduct' : undefined);
    this.boosts = boost === undefined ? undefined : boostsOf(scope, boost);
    this.filter = filter === undefined ? EVERYTHING : filterOf(settings, filter);
    this.sort = sort === undefined ? undefined : sortOf(settings, sort);
    this.lift = boostBy === undefined ? undefined : liftOf(settings, boostBy);
    this.distinct =
      distinct === undefined ? undefined : { by: attributeNamed(settings, distinct), listsValues: isSharded };
    this.facets = facets === undefined ? NONE : facetsOf(settings, facets);
    this.shardFacets = facets !== undefined && isSharded ? this.facets.map(facetAmongShards) : this.facets;
    this.count = booleanOption('count', options.count, false);
    this.snippet =
      snippet === undefined || snippet === false
        ? undefined
        : passagesOf(scope, 'snippet', snippet === true ? {} : snippet);
    this.highlight = highlight === undefined ? undefined : highlightOf(scope, highlight);
    this.explain = booleanOption('explain', options.explain, false);
    this.store = booleanOption('store', options.store, true) && settings.store;
    this.exhaustive = booleanOption('exhaustive', options.exhaustive, false);
    this.browses = (filter ?? sort ?? boostBy ?? distinct) !== undefined || this.facets.length > 0;
  }
}
