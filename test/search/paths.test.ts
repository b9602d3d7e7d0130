import fc from 'fast-check';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { Indexer } from '../../src/airedale.js';
import { MODEL_NAMES } from '../../src/search/models/registry.js';
import { PrunedMatcher } from '../../src/search/pruned/pruned-matcher.js';
import { idsOf, indexOf, PLAIN_WORDS, randomDocuments, rankingOf, wordOf } from '../support/corpus.js';
import { scratchFolder } from '../support/files.js';
import { hasMmap } from '../support/mmap.js';
import { BruteForce, toQuery } from './brute-force.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 150);
const word = fc.oneof(fc.nat(5), fc.nat(40), fc.nat(420)).map(wordOf);
const item = fc.record({
  kind: fc.constantFrom('word', 'word', 'word', 'word', 'word', 'synonyms', 'phrase'),
  sign: fc.constantFrom('', '', '', '', '', '+', '-'),
  field: fc.constantFrom('', '', '', '', '', 'title', 'text'),
  words: fc.array(word, { minLength: 2, maxLength: 3 }),
  window: fc.constantFrom(0, 0, 0, 0, 4),
  weight: fc.constantFrom(1, 1, 1, 2.5, 0.1),
});
const optional = item.map((any) => ({ ...any, kind: 'word', sign: '' }));
const items = fc.oneof(
  fc.array(item, { minLength: 1, maxLength: 4 }),
  fc.array(optional, { minLength: 2, maxLength: 20, size: 'max' }),
);
const boost = fc.constantFrom({}, {}, { title: 3 }, { title: 0.3, text: 1.7 }, { text: 0 });
const limit = fc.constantFrom(1, 10, 10, 300);
const isDeleted = ({ id }) => Number(id.slice(1)) % 11 === 3;

/** Three segments of falling size, which the merge policy leaves alone, with a tenth of the documents deleted. */
async function build(documents, options) {
  const indexer = await Indexer.open(scratchFolder(), { ...PLAIN_WORDS, ...options });
  for (const [from, to] of [
    [0, 0.8],
    [0.8, 0.96],
    [0.96, 1],
  ]) {
    await indexer.add(documents.slice(from * documents.length, to * documents.length));
    await indexer.commit();
  }
  await indexer.delete(documents.filter(isDeleted).map(({ id }) => id));
  await indexer.close();
  return indexer;
}

describe.each(['packed', 'gamma'])('under the %s codec', (codec) => {
  test('a search returns what a brute-force scorer does', async () => {
    const documents = randomDocuments(1000, 1);
    const bruteForce = new BruteForce(documents);
    const index = await (await build(documents, { codec })).openIndex();
    expect(index.stats().segments).toBe(3);
    fc.assert(
      fc.property(items, boost, limit, (items, boost, limit) => {
        const expected = bruteForce.search(items, boost, (document) => !isDeleted(document));
        const scores = new Map(expected);
        const result = index.search(toQuery(items), { syntax: 'query', boost, limit, count: true });
        expect([result.total, result.hits.length]).toEqual([expected.length, Math.min(limit, expected.length)]);
        for (const [rank, { id, score }] of result.hits.entries()) {
          // Boosts are rounded to 2^-24.
          expect(score).toBeCloseTo(scores.get(id), 5);
          expect(score).toBeCloseTo(expected[rank][1], 5);
        }
      }),
      { numRuns: RUNS },
    );
  });
});

describe('the pruned path', () => {
  let indexer;
  beforeAll(async () => {
    indexer = await build(randomDocuments(25_000, 2), {});
  });

  const options = fc.record(
    {
      limit,
      boost,
      operator: fc.constantFrom('or', 'or', 'and'),
      model: fc.constantFrom('TF_IDF', 'TerrierBM25', { name: 'BM25', k1: 0, b: 0 }, { name: 'BM25', k1: 9, b: 1 }),
      dependence: fc.constantFrom(false, false, false, true),
      sort: fc.constantFrom(undefined, undefined, undefined, { by: 'year', order: 'desc' }, [
        { by: 'tags' },
        { by: 'year' },
      ]),
      filter: fc.constantFrom({ year: { gte: 2015 } }, { tags: 'sea', year: [1991, 2003] }),
      prefix: fc.boolean(),
      fuzzy: fc.constantFrom(0, 0, 1),
      count: fc.boolean(),
      facets: fc.constant(['tags']),
    },
    { requiredKeys: ['limit'] },
  );

  test.each([
    { reader: 'buffered' },
    { reader: 'buffered', cacheBytes: 1 },
    { reader: 'memory' },
    ...(hasMmap ? [{ reader: 'mmap' }] : []),
  ])('returns exactly what the exhaustive path does, with %o', async (reading) => {
    const index = await indexer.openIndex(reading);
    const pruned = vi.spyOn(PrunedMatcher.prototype, 'rank');
    fc.assert(
      fc.property(items, options, (items, options) => {
        const search = (exhaustive) =>
          index.search(toQuery(items), { ...options, syntax: 'query', store: false, exhaustive });
        expect(search(false)).toEqual(search(true));
      }),
      { numRuns: RUNS, seed: fc.readConfigureGlobal().seed + JSON.stringify(reading).length },
    );
    expect(pruned.mock.calls.length).toBeGreaterThan(RUNS / 2);
    pruned.mockRestore();
    await index.close();
  });
});

describe('the pruned path, under every model', () => {
  let index;
  beforeAll(async () => {
    index = await (await build(randomDocuments(6000, 3), {})).openIndex();
  });

  const tuned = [
    { name: 'InL2', c: 20 },
    { name: 'PL2', c: 0.05 },
    { name: 'DirichletLM', mu: 3 },
    { name: 'Hiemstra_LM', lambda: 0.9 },
    { name: 'BM25F', b: { title: 0.3 } },
    { name: 'PL2F', c: { title: 7 } },
  ];
  test.each([...MODEL_NAMES, ...tuned])('%o returns exactly what the exhaustive path does', (model) => {
    const pruned = vi.spyOn(PrunedMatcher.prototype, 'rank');
    const options = fc.record({ limit, boost, prefix: fc.boolean(), fuzzy: fc.constantFrom(0, 0, 0, 1) });
    fc.assert(
      fc.property(items, options, (items, options) => {
        const search = (exhaustive) =>
          index.search(toQuery(items), { ...options, model, syntax: 'query', store: false, exhaustive });
        expect(search(false)).toEqual(search(true));
      }),
      { numRuns: Math.ceil(RUNS / 4), seed: fc.readConfigureGlobal().seed + JSON.stringify(model).length },
    );
    expect(pruned.mock.calls.length).toBeGreaterThan(RUNS / 8);
    pruned.mockRestore();
  });
});

test('both paths agree on long documents, huge frequencies, wide gaps and ties', async () => {
  const documents = Array.from({ length: 70_000 }, (_, i) => ({ id: i, text: i % 350 === 0 ? 'rare same' : 'same' }));
  documents[7] = { id: 7, text: `${'echo '.repeat(70_000)}rare same` };
  documents[9] = { id: 9, text: 'same echo '.repeat(300) };
  const index = await indexOf({ ...PLAIN_WORDS, store: false, direct: false }, documents);
  for (const query of [
    'same',
    'rare same',
    'echo rare',
    '"rare same"',
    '"same echo"',
    '+rare -echo',
    'same -"rare same"',
  ]) {
    const search = (exhaustive) => rankingOf(index.search(query, { syntax: 'query', limit: 20, exhaustive }));
    expect(search(false)).toEqual(search(true));
  }
  expect(idsOf(index.search('same', { limit: 4 }))).toEqual(['1', '2', '3', '4']);
  expect(idsOf(index.search('"echo rare"', { syntax: 'query' }))).toEqual(['7']);
});

test('dependence brings no document that lacks the words in their fields', async () => {
  const index = await indexOf({}, [
    { id: 'a', title: 'white whale', text: 'ship' },
    { id: 'b', title: 'ship', text: 'white whale' },
    { id: 'c', title: 'white whale', text: 'sail' },
  ]);
  for (const exhaustive of [false, true]) {
    const search = (query) => idsOf(index.search(query, { syntax: 'query', dependence: true, exhaustive }));
    expect(search('title:white title:whale')).toEqual(['a', 'c']);
    expect(search('text:white title:ahab text:whale')).toEqual(['b']);
  }
});

test('in long documents, phrases and windows of few words are found alike on both paths', async () => {
  const letter = fc.oneof(fc.nat(1), fc.nat(11)).map(wordOf);
  const texts = fc.sample(fc.array(letter, { minLength: 1, maxLength: 900, size: 'max' }), { numRuns: 300, seed: 4 });
  const index = await indexOf(
    PLAIN_WORDS,
    texts.map((words, i) => ({ id: `d${i}`, text: words.join(' ') })),
  );
  fc.assert(
    fc.property(
      fc.array(letter, { minLength: 2, maxLength: 6 }),
      fc.constantFrom('', '', '~7'),
      limit,
      (words, window, limit) => {
        const search = (exhaustive) =>
          index.search(`"${words.join(' ')}"${window}`, {
            syntax: 'query',
            limit,
            count: true,
            store: false,
            exhaustive,
          });
        expect(search(false)).toEqual(search(true));
      },
    ),
    { numRuns: RUNS },
  );
});
