// Crosses each limit of docs/limits.md that belongs to indexing and searching.
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Index, Indexer } from '../../src/airedale.js';
import { encodeManifest, MANIFEST, readManifest } from '../../src/index/manifest.js';
import { DiskDirectory } from '../../src/platform/node/disk-directory.js';
import { documentsFrom, indexOf } from '../support/corpus.js';
import { typedError } from '../support/errors.js';
import { scratchFolder } from '../support/files.js';

const exceeded = typedError('LIMIT_EXCEEDED');
const words = (count) => Array.from({ length: count }, (_, i) => `w${i}`);
const nested = (depth) => (depth === 1 ? { text: 'tea' } : { inner: nested(depth - 1) });
const keyed = (count, value) => Object.fromEntries(words(count).map((name) => [name, value]));

test.each([
  ['bytes in an id', 4096, (n) => ({ id: 'x'.repeat(n) })],
  ['bytes in a keyword', 32_768, (n) => ({ id: 1, tag: 'x'.repeat(n) })],
  ['levels of nesting', 100, (n) => ({ id: 1, ...nested(n) })],
  ['text fields', 1024, (n) => ({ id: 1, ...keyed(n, 'tea') })],
  ['values', 10_000_000, (n) => ({ id: 1, list: new Array(n - 3).fill(0) })],
])('a document may have so many %s', async (_, limit, documentWith) => {
  const indexer = Indexer.inMemory({ attributes: { tag: 'keyword' }, store: false });
  await expect(indexer.add(documentWith(limit + 1))).rejects.toThrow(exceeded);
  await indexer.add(documentWith(limit));
  expect((await indexer.commit()).added).toBe(1);
});

test('a huge document, and one that holds itself, are refused', async () => {
  const indexer = Indexer.inMemory({ store: false });
  const loop = { id: 1 };
  loop.self = loop;
  for (const document of [loop, { id: 1, text: 'x'.repeat(2 ** 28 + 1) }])
    await expect(indexer.add(document)).rejects.toThrow(exceeded);
});

test.each(
  [
    { fields: words(1025) },
    { attributes: keyed(1025, 'number') },
    { threads: 65 },
    { fanIn: 257 },
    { memoryBudget: 2 ** 34 + 1 },
  ].map((options) => [Object.keys(options)[0], options]),
)("an indexer's %s has a limit", (_, options) => expect(() => Indexer.inMemory(options)).toThrow(exceeded));

test('an index has a limit on its documents, and a reader on its cache', async () => {
  const directory = new DiskDirectory(scratchFolder());
  let indexer = await Indexer.open(directory.path);
  await indexer.add({ id: 1 });
  await indexer.close();
  await expect(Index.open(directory.path, { cacheBytes: 2 ** 31 + 1 })).rejects.toThrow(exceeded);
  const manifest = readManifest(directory);
  manifest.segments[0].documents = 2 ** 30;
  writeFileSync(directory.describe(MANIFEST), encodeManifest(manifest));
  indexer = await Indexer.open(directory.path);
  await indexer.add({ id: 2 });
  await expect(indexer.close()).rejects.toThrow(exceeded);
});

test.each([
  ['characters', 1_000_000, (n) => ['tea '.repeat(n).slice(0, n)]],
  ['clauses', 16_384, (n) => [words(n).join(' ')]],
  ['words in a phrase', 16_384, (n) => [`tea -"${words(n).join(' ')}"`, { syntax: 'query' }]],
  ['nested groups', 64, (n) => [`${'('.repeat(n)}tea${')'.repeat(n)}`, { syntax: 'query' }]],
  ['as a weight', 1e6, (n) => [`tea^${n}`, { syntax: 'query' }]],
  ['hits', 1_000_000, (n) => ['tea', { limit: n }]],
  ['hits with the offset', 1_000_000, (n) => ['tea w1', { limit: n - 1, offset: 1 }]],
  ['edits', 2, (n) => ['tea', { fuzzy: n }]],
  ['fuzzy words', 256, (n) => [words(n).join(' '), { fuzzy: 1 }]],
  ['expansions', 65_536, (n) => ['te', { prefix: true, maxExpansions: n }]],
  ['feedback documents', 1000, (n) => ['tea', { expand: { documents: n } }]],
  ['feedback terms', 1000, (n) => ['tea', { expand: { terms: n } }]],
  ['values in a filter', 1_000_000, (n) => ['tea', { filter: { size: new Array(n).fill(1) } }]],
])('a search may have so many %s', async (_, limit, searchWith) => {
  const index = await indexOf(
    { attributes: { size: 'number' } },
    documentsFrom({ a: { text: 'tea', size: 1 }, b: 'w1' }),
  );
  expect(index.search(...searchWith(limit)).hits.length).toBeGreaterThan(0);
  expect(() => index.search(...searchWith(limit + 1))).toThrow(exceeded);
});
