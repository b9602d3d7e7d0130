import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { checkIndex, Index, Indexer } from '../../src/airedale.js';
import { SearchPool } from '../../src/cluster/index.js';
import { exportCiff, importCiff } from '../../src/interchange/index.js';
import { PrunedMatcher } from '../../src/search/pruned/pruned-matcher.js';
import { airedale } from '../support/cli.js';
import { typedError } from '../support/errors.js';
import { scratchFile, scratchFolder } from '../support/files.js';

const TERMS = [
  '##ing',
  'Ġwhale',
  'NASA',
  'nasa',
  '?',
  'the',
  'ﬁ',
  'é',
  'a b',
  '\n',
  '\uffff',
  '__proto__',
  '▁',
  '1,000',
];
const newPath = (name = 'a.idx') => join(scratchFolder(), name);
const vectorOf = (weight) =>
  fc.array(fc.tuple(fc.constantFrom(...TERMS), weight), { maxLength: 12 }).map((pairs) => new Map(pairs));

async function indexOf(vectors, options = {}) {
  const path = newPath();
  const indexer = await Indexer.open(path, { preset: 'sparse', threads: 0, ...options });
  for (const [id, vector] of vectors.entries()) {
    await indexer.add({ id, vector: id % 2 ? vector : Object.fromEntries(vector) });
    if (id === 300) await indexer.commit();
  }
  await indexer.close();
  return path;
}

test('the dot product equals a brute-force one, on both paths and through CIFF', { timeout: 60_000 }, async () => {
  const documents = fc.array(vectorOf(fc.oneof(fc.nat(3), fc.nat(300))), { minLength: 1, maxLength: 700, size: 'max' });
  // Eighths add up exactly, so that ties are ties.
  const queries = fc.array(fc.tuple(vectorOf(fc.nat(400).map((n) => n / 8)), fc.constantFrom(1, 10, 1000)), {
    minLength: 15,
    maxLength: 15,
  });
  const property = fc.asyncProperty(
    documents,
    queries,
    fc.constantFrom('packed', 'gamma'),
    async (vectors, searches, codec) => {
      const [path, ciff, imported] = [await indexOf(vectors, { codec }), newPath('a.ciff'), newPath()];
      const built = await Index.open(path);
      await exportCiff(built, ciff);
      await importCiff(ciff, imported);
      for (const index of [built, await Index.open(imported)]) {
        for (const [query, limit] of searches) {
          const dot = (vector) => [...query].reduce((sum, [term, weight]) => sum + weight * (vector.get(term) ?? 0), 0);
          const all = vectors.map((vector, id) => ({ id: String(id), score: dot(vector) }));
          const best = all
            .filter(({ score }) => score > 0)
            .sort((a, b) => b.score - a.score)
            .slice(0, limit);
          for (const exhaustive of [false, true]) {
            const { hits } = index.search(exhaustive ? query : Object.fromEntries(query), {
              limit,
              exhaustive,
              store: false,
            });
            expect(hits.map(({ id, score }) => ({ id, score }))).toEqual(best);
          }
        }
        await index.close();
      }
    },
  );
  await fc.assert(property, { numRuns: 8, seed: 1 });
});

test('a dot product is pruned, and keeps the precision of its weights', async () => {
  const vectors = fc.sample(vectorOf(fc.integer({ min: 1, max: 60_000 })), { numRuns: 2000, seed: 1 });
  const index = await Index.open(await indexOf(vectors));
  const query = { NASA: 0.1, '##ing': 1 / 3, the: Math.E };
  const pruned = vi.spyOn(PrunedMatcher.prototype, 'rank');
  const { hits } = index.search(query);
  expect(pruned).toHaveBeenCalledOnce();
  pruned.mockRestore();
  expect(hits).toEqual(index.search(query, { exhaustive: true }).hits);
  for (const { id, score } of hits) {
    const products = Object.entries(query).map(([term, weight]) => weight * (vectors[id].get(term) ?? 0));
    expect(score).toBeCloseTo(products[0] + products[1] + products[2], 9);
  }
  await index.close();
});

test('fractions are scaled, and a pool takes weights too', async () => {
  const path = await indexOf(
    [
      new Map([
        ['NASA', 1.234],
        ['?', 0.001],
      ]),
    ],
    { weightScale: 100 },
  );
  await checkIndex(path);
  const pool = await SearchPool.open(path, { workers: 1 });
  expect(
    (
      await pool.search(
        new Map([
          ['NASA', 0.1],
          ['?', 5],
        ]),
      )
    ).hits[0].score,
  ).toBeCloseTo(12.3, 9);
  expect((await pool.search('NASA NASA nasa')).hits[0].score).toBe(246);
  await pool.close();
});

test('weights that cannot be kept are refused', async () => {
  const indexer = await Indexer.open(newPath(), { preset: 'sparse' });
  for (const [vector, code, message] of [
    [{ a: 0.5 }, 'INVALID_DOCUMENT', 'weightScale'],
    [{ a: -1 }, 'INVALID_DOCUMENT', 'from 0 up'],
    [{ a: '1' }, 'INVALID_DOCUMENT', 'from 0 up'],
    [{ '': 1 }, 'INVALID_DOCUMENT', 'a term'],
    [{ a: 65_536 }, 'LIMIT_EXCEEDED', '65535'],
    [[0.1, 0.2], 'INVALID_DOCUMENT', 'map terms'],
    [undefined, 'INVALID_DOCUMENT', '--fields'],
  ])
    await expect(indexer.add({ id: 1, vector })).rejects.toThrow(typedError(code, message));
  await indexer.close();
  const index = await Index.open(await indexOf([new Map()]));
  expect(() => index.search({ a: -1 })).toThrow(typedError('INVALID_OPTION', 'weight of "a"'));
  expect(() => index.search({ a: 1 }, { fuzzy: 1 })).toThrow(typedError('INVALID_OPTION', 'fuzzy'));
  await index.close();
});

test('JSON Lines and topics, as Anserini has them', () => {
  const path = newPath();
  const lines = ['{"id":"a","contents":"NASA","vector":{"##ing":3,"NASA":2}}', '{"id":"b","vector":{"?":7}}'];
  airedale(['index', '-i', path, '--preset', 'sparse', scratchFile('a.jsonl', lines.join('\n'))]);
  for (const topics of [
    '{"qid":1,"query":"what?","vector":{"##ing":2,"?":1}}',
    '{"1":{"##ing":2,"?":1}}',
    '1\t##ing ##ing ?',
  ])
    expect(airedale(['run', '-i', path, scratchFile('topics', topics)]).stdout).toBe(
      '1 Q0 b 0 7 DotProduct\n1 Q0 a 1 6 DotProduct\n',
    );
  expect(JSON.parse(airedale(['search', '-i', path, '--json', '--weights', '{"NASA":1.5}']).stdout).hits).toMatchObject(
    [{ id: 'a', score: 3 }],
  );
});
