// One suite, unchanged, over every way of searching shards.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { checkIndex, Index, Indexer, MultiIndex, ShardedIndexer } from '../../src/airedale.js';
import { Cluster, SearchPool, ShardHost, serveShards } from '../../src/cluster/index.js';
import { readTopics } from '../../src/evaluation/index.js';
import { LookupLemmatizer, WhitespaceTokenizer } from '../../src/nlp/index.js';
import { MODEL_NAMES } from '../../src/search/models/registry.js';
import { typedError } from '../support/errors.js';
import { describeShared, scratchFile, scratchFolder, sharedData } from '../support/files.js';
import {
  buildIndex,
  buildShards,
  describeNats,
  evenGroups,
  expectSame,
  idsOf,
  named,
  SEA,
  startNats,
  YEAR,
} from './support.js';

const WORDS = 'whale whales whaling wheel white while ship ships shape sea seal sail café oil bone the of'.split(' ');
const SETTINGS = { fields: ['title', 'text'], attributes: { year: 'number', tags: 'keyword', day: 'date' } };

const word = fc.constantFrom(...WORDS);
const words = (minLength, maxLength) =>
  fc.array(word, { minLength, maxLength, size: 'max' }).map((all) => all.join(' '));
const some = (members) => fc.record(members, { requiredKeys: [] });
const day = fc.integer({ min: 1, max: 4 }).map((n) => new Date(Date.UTC(2000, 0, n)));
const year = fc.constantFrom(1, 2, 3, 4.5, -1, Infinity, -Infinity);
const document = fc.record(
  { title: words(0, 3), text: words(0, 14), year, tags: fc.subarray(['x', 'y', 'z']), day },
  { requiredKeys: ['text'] },
);
const shardOfDocuments = fc.oneof(
  { weight: 1, arbitrary: fc.constant([]) },
  { weight: 3, arbitrary: fc.array(document, { minLength: 1, maxLength: 25, size: 'max' }) },
);
const resultOptions = {
  limit: fc.integer({ min: 0, max: 30 }),
  offset: fc.integer({ min: 0, max: 4 }),
  boost: some({ title: fc.constantFrom(0, 2.5), text: fc.constantFrom(0.5, 1) }),
  filter: fc.oneof(
    fc.record({ year: some({ gte: year, lt: year }) }),
    fc.record({ tags: fc.subarray(['x', 'y', 'z'], { minLength: 1 }) }),
    fc.record({ day: fc.record({ lte: day }) }),
  ),
  sort: fc.record({ by: fc.constantFrom('year', 'tags', 'day'), order: fc.constantFrom('asc', 'desc') }),
  facets: fc.subarray(['year', 'tags', 'day']),
  count: fc.boolean(),
  snippet: fc.boolean(),
  explain: fc.boolean(),
  store: fc.boolean(),
  timeout: fc.constantFrom(60_000, Infinity),
};
const searchOptions = {
  ...resultOptions,
  operator: fc.constantFrom('or', 'and'),
  prefix: fc.boolean(),
  fuzzy: fc.constantFrom(0, 1, 2),
  maxExpansions: fc.constantFrom(1, 3, 100),
  expand: fc.constantFrom(true, 'Bo1', 'Bo2', 'KL', 'RM3', { model: 'Bo1', documents: 5, terms: 3 }),
  dependence: fc.boolean(),
};
/** A few options at a time, as all at once would leave no hits to compare. */
const few = (options) =>
  fc.subarray(Object.entries(options), { maxLength: 5 }).chain((chosen) => fc.record(Object.fromEntries(chosen)));
const item = fc.tuple(word, word).chain(([a, b]) => {
  return fc.constantFrom(a, `+${a}`, `-${a}`, `title:${a}`, `${a}^2`, `"${a} ${b}"`, `"${a} ${b}"~4`, `{${a} ${b}}`);
});
const search = fc.oneof(
  fc.tuple(words(0, 4), few(searchOptions)),
  fc
    .tuple(fc.array(item, { minLength: 1, maxLength: 3 }), few(searchOptions))
    .map(([items, options]) => [items.join(' '), { ...options, syntax: 'query' }]),
);
const MODELS = [...MODEL_NAMES, { name: 'BM25', k1: 2, b: 0.3 }, { name: 'BM25F', b: { title: 0.2 } }];

/** Every transport gets the same cases, so each is built once. */
const built = new Map();
function once(key, build) {
  if (!built.has(key)) built.set(key, build());
  return built.get(key);
}

/** The single index's runs, and the collection cut into four consecutive shards. */
async function buildVaswani() {
  const stopwords = readFileSync(sharedData('terrier-stopwords.txt'), 'utf8').trim().split(/\s+/);
  const options = { preset: 'terrier', stopwords, store: false, positions: false, threads: 0 };
  const build = async (documents) => {
    const path = scratchFolder();
    const indexer = await Indexer.open(path, options);
    await indexer.addFiles(scratchFile('docs.trec', documents.join('')));
    await indexer.close();
    return path;
  };
  const documents = readFileSync(sharedData('vaswani/docs.trec'), 'utf8').split(/(?=<DOC>)/);
  const [whole, ...paths] = await Promise.all([documents, ...evenGroups(documents, 2858)].map(build));
  const index = await Index.open(whole);
  const topics = await readTopics(sharedData('vaswani/topics.trec'));
  const runOf = (expand) => topics.map(({ text }) => index.search(text, { limit: 1000, expand }).hits);
  const runs = new Map([false, 'Bo1'].map((expand) => [expand, runOf(expand)]));
  await index.close();
  return { options, paths, topics, runs };
}

const sameScores = (a, b) => a.length === b.length && a.every(({ score }, i) => Math.abs(score - b[i].score) <= 1e-9);

function suite(open, { sizes, numRuns, vaswani }) {
  async function using(paths, use, parts = undefined) {
    const shards = await open(paths, parts);
    try {
      await use(shards);
    } finally {
      await shards.close();
    }
  }

  test('lists every document of the commit in view, through a refresh', async () => {
    const padded = Array.from({ length: 40 }, (_, id) => ({ id, padding: 'x '.repeat(10_000), day: new Date(id) }));
    const paths = await buildShards([padded, [], SEA[0]]);
    await buildIndex([padded[3]], {}, paths[0]);
    await using(paths, async (shards) => {
      for await (const _ of shards.documents()) break;
      const listed = [];
      for await (const document of shards.documents()) {
        if (listed.push(document) > 1) continue;
        await buildIndex(SEA[1], {}, paths[2]);
        await shards.refresh();
      }
      expect(listed).toEqual([...padded.toSpliced(3, 1), padded[3], ...SEA[0]]);
      if (!shards.backup) return;
      const copies = paths.map(scratchFolder);
      await shards.backup(copies);
      expect(await Promise.all(copies.map(async (copy) => (await checkIndex(copy)).documents))).toEqual([40, 0, 3]);
    });
  });

  test.for(sizes)('a split into %i gives the hits and scores of one index', async (count) => {
    let hits = 0;
    const split = fc
      .array(shardOfDocuments, { minLength: count, maxLength: count })
      .filter((all) => all.flat().length > 9);
    const searches = fc.array(search, { minLength: 3 * MODELS.length, maxLength: 3 * MODELS.length });
    const property = fc.asyncProperty(split, searches, few(resultOptions), async (lists, calls, similarOptions) => {
      const shards = lists.map((list, shard) => list.map((fields, i) => ({ id: `${shard}.${i}`, ...fields })));
      if (count > 2) shards[1] = [];
      const [whole, ...paths] = await once(JSON.stringify(shards), () =>
        buildShards([shards.flat(), ...shards], SETTINGS),
      );
      const index = await Index.open(whole);
      await using(paths, async (cluster) => {
        const compare = async (method, ...args) => {
          const result = await cluster[method](...args);
          expectSame(result, index[method](...args));
          for (const hit of result?.hits ?? []) expect(hit.shard).toBe(Number.parseInt(hit.id, 10));
          hits += result?.hits?.length ?? 0;
        };
        await Promise.all(
          calls.map(([query, options], i) =>
            compare('search', query, { ...options, model: MODELS[i % MODELS.length] }),
          ),
        );
        for (const { id } of shards.flat().slice(-2)) await compare('similar', id, similarOptions);
        for (const id of [shards.flat()[0]?.id ?? 'none', 'none', 7])
          await compare('get', id).then(() => compare('has', id));
        for (const text of ['white wh', 's', 'caf']) await compare('complete', text, { fuzzy: 1, limit: 4 });
        await compare('suggest', 'whael shpi');
        const { documents, tokens, fields } = index.stats();
        expect(await cluster.stats()).toMatchObject({ documents, tokens, fields });
        expect(cluster.settings).toEqual(index.settings);
      });
      await index.close();
    });
    const seed = fc.readConfigureGlobal().seed + count;
    await fc.assert(property, { seed, numRuns, endOnFailure: true });
    expect(hits).toBeGreaterThan(20);
  });

  test('documents arrive as they do in process, however large', async () => {
    const odd = () => JSON.parse('{"__proto__": {"x": 1}, "constructor": "null", "text": "whale"}');
    const documents = [
      Object.assign(odd(), { id: 'json', half: '\ud800' }),
      Object.assign(odd(), { id: 'typed', day: new Date(5), big: 2n ** 70n, nan: Number.NaN, set: new Set([1]) }),
      { id: 'binary', text: 'whale', map: new Map([[1, [2]]]), bytes: Buffer.from([1, 2]), floats: Float32Array.of(1) },
      { id: 'large', text: 'whale', padding: 'é'.repeat(1_500_000), tag: 'k' },
    ];
    const paths = await once('odd', () =>
      buildShards([documents, []], { fields: ['text'], attributes: { tag: 'keyword' } }),
    );
    const local = await MultiIndex.open(paths);
    await using(paths, async (cluster) => {
      const { hits } = await cluster.search('whale');
      for (const [i, hit] of local.search('whale').hits.entries()) {
        expect(Object.entries(hits[i].document)).toStrictEqual(Object.entries(hit.document));
        expect(Object.entries(await cluster.get(hit.id))).toStrictEqual(Object.entries(hit.document));
      }
      expect(Object.keys(hits[0].document)).toContain('__proto__');
      const tag = [...Array.from({ length: 3000 }, (_, i) => `${i}`.padEnd(1000)), 'k'];
      expect(idsOf(await cluster.search('whale', { filter: { tag }, store: false }))).toEqual(['large']);
    });
    await local.close();
  });

  test('a commit is seen after refresh and not before; mistakes have their types; close is final', async () => {
    const paths = await buildShards(SEA.slice(0, 2), YEAR);
    await using(paths, async (cluster) => {
      const call = async (method, ...args) => cluster[method](...args);
      const indexer = await Indexer.open(paths[0]);
      await indexer.add({ id: 'e', text: 'whale whale' });
      await indexer.delete('a');
      await indexer.optimize();
      await indexer.close();
      expect(idsOf(await call('search', 'whale')).sort()).toEqual(['a', 'b', 'c']);
      expect([await cluster.refresh(), await cluster.refresh()]).toEqual([true, false]);
      expect(idsOf(await call('search', 'whale')).sort()).toEqual(['b', 'c', 'e']);

      await expect(call('search', 'x', { limt: 1 })).rejects.toThrow(typedError('INVALID_OPTION', '"limit"'));
      await expect(call('search', 'x', { limit: Number.NaN })).rejects.toThrow(typedError('INVALID_OPTION'));
      await expect(call('search', 5)).rejects.toThrow(typedError('INVALID_OPTION', 'string'));
      await expect(call('search', '"x', { syntax: 'query' })).rejects.toThrow(typedError('QUERY_SYNTAX'));
      await expect(call('search', 'whale', { timeout: 0 })).rejects.toThrow(typedError('TIMEOUT'));
      await expect(call('similar', 'a')).rejects.toThrow(typedError('NOT_FOUND'));

      const options = { limit: 1 };
      const underWay = [1, 2, 3].map((limit) => call('search', 'whale', Object.assign(options, { limit })));
      await cluster.close();
      expect((await Promise.all(underWay)).map(({ hits }) => hits.length)).toEqual([1, 2, 3]);
      await expect(call('search', 'whale')).rejects.toThrow(typedError('CLOSED'));
    });
  });

  test('saved parts come from the shards, and your own are given to both ends', async () => {
    const source = `export const stages = [{ name: 'mine', process: (word) => word.replace('ph', 'f') }];`;
    const file = scratchFile('parts.mjs', source);
    const { stages } = await import(file);
    const lists = [[{ id: 'a', text: 'dolphin geese' }], [{ id: 'b', text: 'dolfin goose-like' }]];
    const lemmatizer = new LookupLemmatizer({ lexicon: [['geese', 'goose']] });
    const saved = await once('saved', () =>
      buildShards(lists, { tokenizer: new WhitespaceTokenizer(), stages: [lemmatizer] }),
    );
    await using(saved, async (cluster) => {
      expect(idsOf(await cluster.search('goose'))).toEqual(['a']);
      expect(idsOf(await cluster.search('goose-like geese'))).toEqual(['a', 'b']);
    });
    const own = await once('own', () => buildShards(lists, { stages }));
    await using(own, async (cluster) => expect((await cluster.search('dolphin')).hits).toHaveLength(2), {
      file,
      stages,
    });
    await expect(open(own)).rejects.toThrow(typedError('CONFLICT', '"mine"'));
  });

  test('shards that analyse differently, and paths without an index, are refused', async () => {
    const paths = await once('unlike', () =>
      Promise.all([buildIndex(SEA[0]), buildIndex(SEA[1], { stemmer: 'none' })]),
    );
    await expect(open(paths)).rejects.toThrow(
      typedError('CONFLICT', /stemmer is "porter" in shard 0.*"none" in shard 1/),
    );
    await expect(open([scratchFolder()])).rejects.toThrow(typedError('NOT_FOUND'));
  });

  if (!vaswani) return;
  describeShared('Vaswani in four shards', () => {
    test.for([false, 'Bo1'])('gives the run of the single index, with expand: %s', async (expand) => {
      const { paths, topics, runs } = await once('vaswani', buildVaswani);
      expect([topics.length, paths.length]).toEqual([93, 4]);
      await using(paths, async (cluster) => {
        for (const [i, { text }] of topics.entries()) {
          const [{ hits }, expected] = [await cluster.search(text, { limit: 1000, expand }), runs.get(expand)[i]];
          expect(idsOf({ hits }).join()).toBe(idsOf({ hits: expected }).join());
          expect(sameScores(hits, expected)).toBe(true);
        }
      });
    });
  });
}

const TRANSPORTS = {
  MultiIndex: (paths, parts) => MultiIndex.open(paths, { stages: parts?.stages }),
  async 'hosts in process'(paths, parts) {
    const options = { stages: parts?.stages };
    return Cluster.open(await Promise.all(paths.map((path) => ShardHost.open(path, options))), options);
  },
  'a worker for each shard': (paths, parts) => Cluster.onWorkers(paths, { parts: parts?.file }),
  'a pool of workers': (paths, parts) => SearchPool.open(paths, { workers: 2, parts: parts?.file }),
};

async function openOnNats({ connection }, paths, parts) {
  const options = { connection, stages: parts?.stages };
  const server = await serveShards(named(paths), options);
  const cluster = await Cluster.onNats(Object.keys(named(paths)), options).catch(async (error) => {
    await server.close();
    throw error;
  });
  const close = cluster.close.bind(cluster);
  return Object.assign(cluster, { close: () => close().then(() => server.close()) });
}

/** `effortFor` says, by a transport's name, which numbers of shards to try, how often, and whether to run Vaswani. */
export function describeTransports(effortFor) {
  for (const [name, open] of Object.entries(TRANSPORTS)) describe(name, () => suite(open, effortFor(name)));
  describeNats('NATS', () => {
    let nats;
    beforeAll(async () => {
      nats = await startNats();
    });
    suite((paths, parts) => openOnNats(nats, paths, parts), effortFor('NATS'));
  });
}

export function describeHashedVaswani() {
  describeShared('Vaswani split by the hash of its ids', () => {
    test('has the scores of the single index, unless a tie decides which documents expand the query', async () => {
      const { options, topics, runs } = await once('vaswani', buildVaswani);
      const indexer = await ShardedIndexer.open([0, 1, 2, 3].map(scratchFolder), options);
      await indexer.addFiles(sharedData('vaswani/docs.trec'));
      await indexer.close();
      const shards = await indexer.openIndex();
      const differing = (expand) =>
        [...topics.keys()].filter(
          (i) => !sameScores(shards.search(topics[i].text, { limit: 1000, expand }).hits, runs.get(expand)[i]),
        );
      expect(differing(false)).toEqual([]);
      // Bo1 learns from three documents.
      for (const i of differing('Bo1')) expect(runs.get(false)[i][3].score).toBe(runs.get(false)[i][2].score);
      await shards.close();
    });
  });
}
