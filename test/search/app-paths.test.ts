import fc from 'fast-check';
import { beforeAll, expect, test, vi } from 'vitest';
import { Indexer, MultiIndex } from '../../src/airedale.js';
import { PrunedMatcher } from '../../src/search/pruned/pruned-matcher.js';
import { indexOf, randomSource, rankingOf } from '../support/corpus.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 200);
const SETTINGS = { preset: 'app', attributes: { year: 'number' } };
const STEMS =
  'the of tea kettle cop copper wi fi spider man light lig star start ring bring sing or pot teapot mark'.split(' ');
const WORDS = [
  ...STEMS,
  ...STEMS.slice(2).flatMap((stem) => [`${stem}s`, `${stem}ing`]),
  'wi-fi',
  'wifi',
  'Spider-Man',
  'spiderman',
  'starLight',
  "mark's",
  '绿茶价',
  '茶',
];

function documentsOf(count) {
  const random = randomSource(5);
  const words = (length) =>
    Array.from({ length }, () => WORDS[Math.floor(WORDS.length ** (random(10_000) / 10_000) * 1.001) - 1]).join(' ');
  return Array.from({ length: count }, (_, i) => ({
    id: `d${i}`,
    ...(random(10) > 0 && { title: words(1 + random(4)) }),
    text: random(10) === 0 ? [words(random(6)), words(random(6))] : words(random(200) === 0 ? 400 : random(12)),
    ...(random(20) === 0 && { note: words(3) }),
    year: 1990 + random(30),
  }));
}

const word = fc.constantFrom(...WORDS, ...STEMS, 'ketle', 'coppr', 'st', 't', 'lightring', 'zzz');
const operand = fc.oneof(
  { weight: 8, arbitrary: word },
  fc
    .tuple(fc.constantFrom('-', '+', 'title:', 'text:', '*', 'NOT ', 'OR ', 'AND '), word)
    .map((parts) => parts.join('')),
  fc.tuple(fc.constantFrom('', '-'), word, word).map(([sign, a, b]) => `${sign}"${a} ${b}"`),
);
const query = fc.array(operand, { minLength: 1, maxLength: 5 }).map((parts) => parts.join(' '));
const options = fc.record(
  {
    limit: fc.constantFrom(1, 10, 10, 200),
    operator: fc.constantFrom('or', 'or', 'and'),
    prefix: fc.constantFrom(true, true, 'all'),
    fuzzy: fc.constant('auto'),
    boost: fc.constantFrom({ title: 3 }, { text: 0 }, { title: 0, note: 2.5 }),
    filter: fc.constant({ year: { gte: 2015 } }),
    synonyms: fc.constant([
      ['tea', 'copper kettle'],
      ['ring', 'mark'],
    ]),
    expand: fc.constantFrom(false, false, true),
    count: fc.boolean(),
  },
  { requiredKeys: ['limit'] },
);

const documents = documentsOf(5000);
const parts = [documents.slice(0, 4000), documents.slice(4000, 4800), documents.slice(4800)];
let whole;
beforeAll(async () => {
  whole = await indexOf(SETTINGS, documents);
});

test('the app model is pruned, and returns exactly what its exhaustive path does', async () => {
  const indexer = Indexer.inMemory(SETTINGS);
  for (const part of parts) {
    await indexer.add(part);
    await indexer.commit();
  }
  await indexer.delete(documents.filter((_, i) => i % 11 === 3).map(({ id }) => id));
  await indexer.close();
  const index = await indexer.openIndex();
  expect(index.stats().segments).toBe(3);
  const pruned = vi.spyOn(PrunedMatcher.prototype, 'rank');
  fc.assert(
    fc.property(query, options, (query, options) => {
      const search = (exhaustive) => index.search(query, { ...options, syntax: 'web', store: false, exhaustive });
      expect(search(false)).toEqual(search(true));
    }),
    { numRuns: RUNS },
  );
  expect(pruned.mock.calls.length).toBeGreaterThan(RUNS * 0.8);
  pruned.mockRestore();
});

test('it ranks alike over segments, shards and pages', async () => {
  const segments = await indexOf(SETTINGS, ...parts);
  const shards = new MultiIndex(await Promise.all(parts.map((part) => indexOf(SETTINGS, part))));
  fc.assert(
    fc.property(query, options, (query, options) => {
      const ranking = (index, page) =>
        rankingOf(index.search(query, { ...options, syntax: 'web', store: false, ...page }));
      const expected = ranking(whole, { limit: 12 });
      expect(ranking(segments, { limit: 12 })).toEqual(expected);
      expect([0, 4, 8].flatMap((offset) => ranking(shards, { offset, limit: 4 }))).toEqual(expected);
    }),
    { numRuns: RUNS / 2 },
  );
});

test('no string makes the web syntax throw', () => {
  const piece = fc.constantFrom(
    ...'()"“*-+: ',
    ' AND ',
    ' OR ',
    ' NOT ',
    'NOT',
    'title:',
    'tea',
    '茶',
    "'",
    '\0',
    '\ud800',
  );
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: piece, maxLength: 20, size: 'max' }));
  fc.assert(
    fc.property(text, fc.boolean(), (text, prefix) => {
      expect(whole.search(text, { syntax: 'web', prefix, fuzzy: 'auto', limit: 1 }).hits.length).toBeLessThan(2);
    }),
    { numRuns: RUNS * 3 },
  );
  expect(whole.search(`${'('.repeat(5000)}tea`, { syntax: 'web' }).hits).toHaveLength(10);
});
