// The clock here moves only when it is looked at, so nothing depends on speed. bench/budget.mjs measures the real one.
import { afterEach, describe, expect, test, vi } from 'vitest';
import { PrunedMatcher } from '../../src/search/pruned/pruned-matcher.js';
import { idsOf, indexOf, PLAIN_WORDS, randomDocuments, wordOf } from '../support/corpus.js';
import { typedError } from '../support/errors.js';

const words = (count) => Array.from({ length: count }, (_, rank) => wordOf(rank)).join(' ');

/** Each look takes a millisecond. */
function tickingClock() {
  const clock = { looks: 0 };
  vi.spyOn(performance, 'now').mockImplementation(() => clock.looks++);
  return clock;
}

afterEach(() => vi.restoreAllMocks());

describe.each([PLAIN_WORDS, { preset: 'app', attributes: PLAIN_WORDS.attributes }])('under %j', (settings) => {
  const documents = randomDocuments(2400, 5, 2000);
  const opened = indexOf(settings, documents.slice(0, 2000), documents.slice(2000));

  test.each([
    ['many hits', words(20), { limit: 2000, store: false }],
    ['many words', words(1000), { explain: true }],
    ['a field model', words(200), { model: 'PL2F', exhaustive: true }],
    ['phrases', `"${words(2)}" OR "${words(3)}" -"${words(200)}"`, { syntax: 'web', snippet: true }],
    ['prefixes and typos', 'kb kd kfbdz', { prefix: 'all', fuzzy: 1, dependence: true }],
    ['a long filter', words(5), { filter: { year: Array.from({ length: 3000 }, (_, i) => i) }, count: true }],
    ['an order', words(5), { limit: 2000, sort: [{ by: 'tags', locale: 'de' }, { by: 'year' }], facets: ['year'] }],
    ['expansion', words(3), { expand: { documents: 100 }, distinct: 'year' }],
  ])('a search with %s may stop at any look at the clock, and spoils no other', async (_, query, options) => {
    const index = await opened;
    const answers = () => [index.search(query, options), index.search(words(30), { limit: 500, store: false })];
    const expected = answers();
    const clock = tickingClock();
    expect(index.search(query, { ...options, timeout: 1e9 })).toEqual(expected[0]);
    const { looks } = clock;
    for (let timeout = 1; timeout < looks * 0.9; timeout = Math.ceil(timeout * 1.2 + looks / 12)) {
      const before = clock.looks;
      expect(() => index.search(query, { ...options, timeout })).toThrow(typedError('TIMEOUT'));
      expect(clock.looks - before).toBeLessThan(timeout + 2);
      expect(answers()).toEqual(expected);
    }
  });
});

test('a long query stops while it is analysed', async () => {
  let analysed = 0;
  const process = (term) => {
    analysed++;
    return term;
  };
  const index = await indexOf({ stages: [{ name: 'counting', process }] }, [{ id: 1, text: 'tea' }]);
  tickingClock();
  expect(() => index.search(words(16_000), { timeout: 3 })).toThrow(typedError('TIMEOUT'));
  expect(analysed).toBeLessThan(1000);
  expect(idsOf(index.search(`${words(1000)} tea`))).toEqual(['1']);
});

test('a long phrase is found, however many ways there are to spell it', async () => {
  const text = 'wi-fi router '.repeat(1000);
  const index = await indexOf({ preset: 'app' }, [
    { id: 'long', text },
    { id: 'other', text: 'wifi router' },
  ]);
  expect(idsOf(index.search(`"${text}"`, { syntax: 'web' }))).toEqual(['long']);
});

test('explanations that come in batches belong to their hits', async () => {
  const index = await indexOf(PLAIN_WORDS, randomDocuments(3000, 6, 2000));
  const { hits } = index.search(words(2000), { limit: 1500, explain: true, store: false });
  expect(hits).toHaveLength(1500);
  for (const { score, explanation } of hits) expect(explanation.reduce((sum, part) => sum + part.score, 0)).toBe(score);
});

test('a prefix of very many words stays in the kernel, whose cursors are the smaller', async () => {
  const index = await indexOf(PLAIN_WORDS, [{ id: 1, text: words(60_000) }]);
  const pruned = vi.spyOn(PrunedMatcher.prototype, 'rank');
  expect(idsOf(index.search('k', { prefix: true, maxExpansions: 65_536 }))).toEqual(['1']);
  expect(pruned).toHaveBeenCalledOnce();
});

test('an index keeps nothing of its last query', async () => {
  const index = await indexOf(PLAIN_WORDS, randomDocuments(100, 7));
  index.search(`${words(300)} kb`, { prefix: true });
  const { counted, countedPostings, walked } = index.snapshot;
  expect([counted.terms, countedPostings, walked]).toEqual([[], [], undefined]);
});

test('a text of very many repeats weighs each word as often as it was typed', async () => {
  const index = await indexOf(PLAIN_WORDS, randomDocuments(300, 3));
  const [a, b, c] = [1, 2, 3].map(wordOf);
  const { hits } = index.search(`${`${a} ${b} ${a} `.repeat(10_000)}${c} ${a} ${c} ${b}`);
  expect(hits).toHaveLength(10);
  expect(hits).toEqual(index.search(`${a}^20001 ${b}^10001 ${c}^2`, { syntax: 'query' }).hits);
  const app = await indexOf({ preset: 'app' }, randomDocuments(3, 3));
  expect(() => app.search(`${a} `.repeat(17_000))).toThrow(typedError('LIMIT_EXCEEDED'));
});

test('hits that are made in batches are those of small pages', async () => {
  const index = await indexOf(PLAIN_WORDS, randomDocuments(10_000, 4));
  const query = [0, 1, 2, 3, 4, 5].map(wordOf).join(' ');
  const { hits } = index.search(query, { offset: 7, limit: 9000 });
  expect(hits).toHaveLength(9000);
  for (const start of [0, 4090, 8990])
    expect(hits.slice(start, start + 10)).toEqual(index.search(query, { offset: 7 + start }).hits);
});

test('a prefix keeps its most frequent words, however many others there are', async () => {
  const words = Array.from({ length: 12_000 }, (_, i) => `q${i.toString(26).replace(/\d/g, (d) => 'qrstuvwxyz'[d])}`);
  const common = [words[5], words[6000], words[11_999]];
  const documents = [...words, ...common].map((text, id) => ({ id, text }));
  const index = await indexOf({ stemmer: 'none', stopwords: 'none' }, documents);
  const { hits } = index.search('q', { prefix: true, maxExpansions: 3 });
  expect(new Set(hits.map(({ document }) => document.text))).toEqual(new Set(common));
});
