// Random filters, sorts, facets, lifts and groups against a plain model, on every kind of searcher.
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Index, Indexer, MultiIndex } from '../../src/airedale.js';
import { Cluster, SearchPool, ShardHost } from '../../src/cluster/index.js';
import { randomDocuments, randomSource, rankingOf, wordOf } from '../support/corpus.js';
import { scratchFolder } from '../support/files.js';
import { expectedPage } from './page-model.js';

const VALUES = {
  brand: ['Acme', 'acme', 'Ärla', 'A\u0308rla', 'Bolt', 'Zed', 'öre', '😀', '\uffee', ''],
  tags: ['sea', 'war', 'love', 'Äng'],
  family: Array.from({ length: 90 }, (_, i) => `f${i}`),
  price: [-Infinity, -3, 0, 1.5, 10, 49, 50, 1e6],
  stocked: [true, false],
};
const attributes = { brand: 'keyword', tags: 'keyword', family: 'keyword', price: 'number', stocked: 'boolean' };
const NAMES = Object.keys(attributes);

const random = randomSource(14);
const documents = randomDocuments(420, 5, 40).map(({ id, title, text }) => {
  const pick = (name) => VALUES[name][random(VALUES[name].length)];
  const some = (name) =>
    name === 'tags' || random(6) === 0 ? Array.from({ length: random(4) }, () => pick(name)) : pick(name);
  return {
    id,
    title,
    text,
    ...Object.fromEntries(NAMES.filter(() => random(7) > 0).map((name) => [name, some(name)])),
  };
});
const isDeleted = ({ id }) => id.endsWith('3');
const live = documents.filter((document) => !isDeleted(document));

/** A commit for each list, so that there are several segments, and then some deletions. */
async function build(...commits) {
  const path = scratchFolder();
  const indexer = await Indexer.open(path, { stemmer: 'none', stopwords: 'none', attributes });
  for (const commit of commits) {
    await indexer.add(commit);
    await indexer.commit();
  }
  await indexer.delete(
    commits
      .flat()
      .filter(isDeleted)
      .map(({ id }) => id),
  );
  await indexer.close();
  return path;
}

const searchers = {};
beforeAll(async () => {
  const parts = [0, 200, 203, 260, 380].map((start, i, starts) => documents.slice(start, starts[i + 1]));
  const shards = [
    await build(parts[0], parts[1]),
    await build(parts[2]),
    await build(),
    await build(parts[3], parts[4]),
  ];
  searchers.Index = await Index.open(await build(...parts));
  searchers.MultiIndex = await MultiIndex.open(shards);
  searchers.SearchPool = await SearchPool.open(shards, { workers: 1 });
  const hosts = await Promise.all(shards.map((path) => ShardHost.open(path)));
  searchers.Cluster = await Cluster.open(
    hosts.map((host, i) => ({ name: `s${i}`, request: (message) => host.request(message), close: () => host.close() })),
  );
});
afterAll(() => Promise.all(Object.values(searchers).map((searcher) => searcher.close())));

const some = (model, requiredKeys = []) => fc.record(model, { requiredKeys, noNullPrototype: true });

function conditionOn(name) {
  const value = fc.constantFrom(...VALUES[name], ...({ keyword: ['absent'], number: [7] }[attributes[name]] ?? []));
  const list = fc.array(value, { maxLength: 4 });
  const simple = fc.oneof(
    value,
    list,
    list.map((values) => new Set(values)),
  );
  const operator = fc.oneof(
    ...['gte', 'gt', 'lte', 'lt'].map((bound) => value.map((given) => ({ [bound]: given }))),
    fc.oneof(simple, fc.record({ gte: value })).map((not) => ({ not })),
    fc.record({ exists: fc.boolean() }),
    fc.record({ all: fc.array(value, { minLength: 1, maxLength: 2 }) }),
  );
  return fc.oneof(simple, merged(operator)).map((wanted) => ({ [name]: wanted }));
}

const merged = (part) => fc.array(part, { minLength: 1, maxLength: 2 }).map((parts) => Object.assign({}, ...parts));

function filterOf(depth) {
  const condition = fc.oneof(...NAMES.map(conditionOn));
  if (depth === 0) return merged(condition);
  const inner = filterOf(depth - 1);
  const list = (minLength) => fc.array(inner, { minLength, maxLength: 3 });
  return merged(
    fc.oneof(condition, fc.record({ $and: list(1) }), fc.record({ $or: list(2) }), fc.record({ $not: inner })),
  );
}

const order = fc.constantFrom('asc', 'desc');
const key = fc.oneof(
  some({ by: fc.constantFrom(...NAMES), order }, ['by']),
  some({ by: fc.constant('_score'), order }, ['by']),
  some({ by: fc.constantFrom('brand', 'tags'), order, locale: fc.constantFrom('de', 'sv') }, ['by', 'locale']),
);
const counted = some({ limit: fc.nat(5), multiSelect: fc.boolean() });
const options = some(
  {
    filter: filterOf(2),
    sort: fc.array(key, { maxLength: 3 }),
    distinct: fc.constantFrom(...NAMES),
    boostBy: some({ by: fc.constant('price'), weight: fc.constantFrom(0, 0.2, 5), pivot: fc.constant(10) }, ['by']),
    facets: some({
      brand: counted,
      tags: counted,
      stocked: counted,
      price: fc.oneof(
        counted,
        some({ ranges: fc.subarray([-3, 0, 7, 10, 50]), multiSelect: fc.boolean() }, ['ranges']),
      ),
    }),
    offset: fc.nat(25),
    limit: fc.oneof(fc.nat(4), fc.nat(60)),
    model: fc.constantFrom('BM25', 'PL2', 'TerrierBM25'),
  },
  ['facets'],
);
const query = fc.array(fc.nat(12).map(wordOf), { maxLength: 3 }).map((words) => words.join(' '));

test.for(['Index', 'MultiIndex', 'SearchPool', 'Cluster'])('%s gives the page that the model does', async (kind) => {
  const searcher = searchers[kind];
  let filled = 0;
  const property = fc.asyncProperty(query, options, async (text, given) => {
    // With no words, boostBy orders instead of lifting; page.test.ts has that.
    const own = { filter: {}, ...given, ...(text === '' && { boostBy: undefined }) };
    const scores = new Map(
      rankingOf(await searcher.search(text, { model: own.model, filter: {}, limit: 1000, store: false })),
    );
    const matches = live
      .filter(({ id }) => scores.has(id))
      .map((document) => ({ document, score: scores.get(document.id) }));
    const result = await searcher.search(text, { ...own, count: true, store: false });
    const { total, facets = {}, facetStats = {} } = result;
    expect({ hits: rankingOf(result), total, facets, facetStats }).toEqual(expectedPage(matches, own));
    if (result.hits.length > 0) filled++;
  });
  const numRuns = Number(process.env.FUZZ_RUNS ?? (kind === 'Index' ? 500 : 250));
  await fc.assert(property, { numRuns });
  expect(filled).toBeGreaterThan(numRuns / 3);
});
