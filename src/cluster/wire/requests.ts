// What a host accepts. The scoring kernel trusts its input, so everything that reaches it is checked here.

import { AiredaleError } from '../../common/errors.js';
import { isRecord } from '../../common/options.js';
import type { AttributeValue } from '../../index/documents/attribute-values.js';
import { MAX_ATTRIBUTES, MAX_DOCUMENTS } from '../../index/limits.js';
import type { IndexSettings } from '../../index/settings.js';
import { isKnownLocale } from '../../search/collectors/order.js';
import {
  MAX_CLAUSES,
  MAX_FACET_BOUNDS,
  MAX_FEEDBACK_DOCUMENTS,
  MAX_FEEDBACK_TERMS,
  MAX_FILTER_VALUES,
  MAX_HITS,
  MAX_LIFT_WEIGHT,
  MAX_QUERY_DEPTH,
  MAX_QUERY_LENGTH,
  MAX_SORT_KEYS,
  MAX_WEIGHT,
} from '../../search/limits.js';
import { AS_TYPED, NO_FIT } from '../../search/models/app.js';
import type { CollectionStatistics, FieldStatistics } from '../../search/models/model.js';
import { type ModelOption, modelOf } from '../../search/models/registry.js';
import type {
  DistinctRequest,
  FacetRequest,
  LiftRequest,
  Operation,
  RequestOf,
  SortKey,
  TopRequest,
  WordPattern,
} from '../../search/protocol.js';
import type { AppQuery, WordDetails } from '../../search/query/clause.js';
import { type Clause, isPositional, type Plan } from '../../search/query/clause.js';
import type { Condition, QueryNode } from '../../search/query/tree.js';
import { MAX_PIECES } from '../../terms/app/compound-rules.js';
import { MAX_EXPLAINED, MAX_SHARD_TIMEOUT_MS } from '../limits.js';
import {
  choice,
  count,
  flag,
  integer,
  list,
  number,
  optional,
  record,
  refuse,
  type Shape,
  text,
  where,
} from './shapes.js';

export type RequestShapes = { readonly [O in Operation]: Shape<RequestOf<O>> };

/** A word that is repeated adds up its weights. */
const MAX_CLAUSE_WEIGHT = MAX_WEIGHT * MAX_QUERY_LENGTH;
/** A level of brackets, or of a filter, compiles to a few levels of the tree. */
const MAX_TREE_DEPTH = 4 * MAX_QUERY_DEPTH;
const MAX_PATTERN_LENGTH = 8192;

const size = number(0);
/** The host runs these under the milliseconds that their client will wait. */
type Timed<O extends Operation> = RequestOf<O> & { readonly timeout?: number };
const timeout = number(0, MAX_SHARD_TIMEOUT_MS);
const terms = list(text);

export const attributeValue: Shape<AttributeValue> = (value, name) =>
  typeof value === 'string' || typeof value === 'number' ? value : refuse(name, 'a string or a number');

const documents = (most: number): Shape<number[]> =>
  where(list(integer(0, MAX_DOCUMENTS), most), (docs) => new Set(docs).size === docs.length, 'distinct');

const model: Shape<ModelOption> = (value, name) => {
  if (typeof value !== 'string' && !isRecord(value)) refuse(name, "a model's name or parameters");
  modelOf(value as ModelOption, false);
  return value as ModelOption;
};

function isWhole({ kind, terms, offsets, shares, window }: Clause): boolean {
  if (kind === 'term') return terms.length === 1;
  if (kind === 'variants') return shares.length === terms.length;
  if (kind === 'synonyms') return shares.length === 0;
  if (terms.length < 2 || terms.length > MAX_CLAUSES) return false;
  if (kind === 'window') return window > 0;
  return offsets.length === terms.length && offsets.every((offset, i) => i === 0 || offset >= offsets[i - 1]);
}

const clause = where(
  record<Clause>({
    kind: choice(['term', 'synonyms', 'variants', 'phrase', 'window']),
    occur: choice(['should', 'must', 'not']),
    terms: list(text, MAX_QUERY_LENGTH, 1),
    weight: number(-MAX_CLAUSE_WEIGHT, MAX_CLAUSE_WEIGHT),
    scores: flag,
    field: optional(text),
    offsets: list(integer(0, MAX_QUERY_LENGTH)),
    window: count,
    closeness: list(number(0, 1)),
    shares: list(number(0, 1)),
    exactFirst: flag,
    word: optional(
      record<WordDetails>({
        text,
        position: integer(-1, MAX_QUERY_LENGTH),
        isStopword: flag,
        forms: count,
        fits: list(integer(NO_FIT, AS_TYPED)),
        spans: list(integer(0, MAX_PIECES)),
      }),
    ),
    documentFrequency: count,
    frequency: count,
  }),
  isWhole,
  'complete for their kinds',
);

const collection = record<CollectionStatistics>({
  documents: count,
  tokens: count,
  averageLength: size,
  fields: list(record<FieldStatistics>({ name: text, tokens: count, averageLength: size })),
});

const pattern = record<WordPattern>({
  word: where(text, (word) => word.length <= MAX_PATTERN_LENGTH, 'shorter'),
  prefix: flag,
  suffix: flag,
  isStem: flag,
  distance: integer(0, 2),
});

const usableClause = ({ positions }: IndexSettings): Shape<Clause> =>
  where(clause, (checked) => positions || !isPositional(checked), 'free of phrases in this index');

function planShape(settings: IndexSettings): Shape<Plan> {
  return where(
    record<Plan>({
      clauses: list(usableClause(settings), MAX_CLAUSES + MAX_FEEDBACK_TERMS),
      collection,
      model: optional(model),
      boosts: optional(list(number(0, MAX_WEIGHT))),
      condition: optional(treeShape(() => refuse('condition', 'free of attributes'), usableClause(settings))),
      app: optional(record<AppQuery>({ hasTitle: flag, length: integer(0, 2 * MAX_QUERY_LENGTH) })),
      matchesAll: flag,
    }),
    (plan) => !plan.boosts || plan.boosts.length === plan.collection.fields.length,
    'given one boost for each field',
  );
}

function conditionShape({ attributes }: IndexSettings, attribute: Shape<string>): Shape<Condition> {
  const bound = optional(attributeValue);
  const values = optional(list(attributeValue, MAX_FILTER_VALUES));
  return where(
    record<Condition>({ kind: choice(['attribute']), attribute, values, gte: bound, gt: bound, lte: bound, lt: bound }),
    ({ attribute: name, values = [], gte, gt, lte, lt }) =>
      [...values, gte, gt, lte, lt].every(
        (value) => value === undefined || (typeof value === 'string') === (attributes[name] === 'keyword'),
      ),
    "of its attribute's type",
  );
}

function treeShape(condition: Shape<Condition>, leaf: Shape<Clause>, depth = 0): Shape<QueryNode> {
  return (value, name) => {
    if (!isRecord(value) || depth > MAX_TREE_DEPTH) refuse(name, `a tree of up to ${MAX_TREE_DEPTH} levels`);
    const kind = choice(['attribute', 'clause', 'and', 'or', 'not'])(value.kind, 'kind');
    if (kind === 'attribute') return condition(value, name);
    if (kind === 'clause') return { kind, clause: leaf(value.clause, 'clause') };
    const child = treeShape(condition, leaf, depth + 1);
    return kind === 'not'
      ? { kind, child: child(value.child, name) }
      : { kind, children: list(child, MAX_CLAUSES)(value.children, name) };
  };
}

/** The parts of a `top` request that say what to collect. */
function collectorShapes({ attributes }: IndexSettings): {
  [K in 'sort' | 'lift' | 'distinct' | 'facets']: Shape<TopRequest[K]>;
} {
  const attribute = choice(Object.keys(attributes));
  const isOrdinal = (name: string): boolean => attributes[name] === 'number' || attributes[name] === 'date';
  const key = where(
    record<SortKey>({ by: optional(attribute), descending: flag, locale: optional(text) }),
    ({ by, locale }) =>
      locale === undefined || (by !== undefined && attributes[by] === 'keyword' && isKnownLocale(locale)),
    'given a locale only for a keyword, and a known one',
  );
  const facet = where(
    record<FacetRequest>({
      attribute,
      multiSelect: flag,
      ranges: optional(list(number(-Infinity, Infinity), MAX_FACET_BOUNDS)),
      limit: optional(count),
    }),
    ({ attribute: name, ranges }) => !ranges || isOrdinal(name),
    'given ranges only for a number or a date',
  );
  const lift = record<LiftRequest>({
    by: where(attribute, isOrdinal, 'a number or a date'),
    weight: number(0, MAX_LIFT_WEIGHT),
    pivot: number(Number.MIN_VALUE, Number.MAX_SAFE_INTEGER),
    now: optional(number()),
  });
  return {
    sort: optional(list(key, MAX_SORT_KEYS, 1)),
    lift: optional(lift),
    distinct: optional(record<DistinctRequest>({ by: attribute, listsValues: flag })),
    facets: list(facet, MAX_ATTRIBUTES),
  };
}

/** The requests that make sense for an index with these settings. */
export function requestShapes(settings: IndexSettings): RequestShapes {
  const attribute = choice(Object.keys(settings.attributes));
  const plan = planShape(settings);
  return {
    statistics: terms,
    live: terms,
    together: record<RequestOf<'together'>>({ plan, terms }),
    locate: text,
    words: record<Timed<'words'>>({
      patterns: list(
        where(pattern, ({ isStem }) => !isStem || settings.preset === 'app', 'of a kind that this index has'),
        MAX_QUERY_LENGTH,
      ),
      forDisplay: flag,
      best: optional(integer(1)),
      timeout,
    }),
    top: record<Timed<'top'>>({
      plan,
      limit: integer(0, MAX_HITS),
      filter: treeShape(conditionShape(settings, attribute), usableClause(settings)),
      ...collectorShapes(settings),
      count: flag,
      without: integer(-1, MAX_DOCUMENTS),
      exhaustive: flag,
      timeout,
    }),
    fetch: record<Timed<'fetch'>>({
      docs: documents(MAX_HITS),
      store: settings.store ? flag : choice([false]),
      timeout: optional(timeout),
    }),
    vectors: documents(settings.direct ? MAX_FEEDBACK_DOCUMENTS : 0),
    explain: (value, name) => {
      const request = record<Timed<'explain'>>({ plan, docs: documents(MAX_HITS), timeout: optional(timeout) })(
        value,
        name,
      );
      if (request.docs.length * request.plan.clauses.length <= MAX_EXPLAINED) return request;
      throw new AiredaleError('LIMIT_EXCEEDED', `a shard explains up to ${MAX_EXPLAINED} hits times clauses`);
    },
  };
}
