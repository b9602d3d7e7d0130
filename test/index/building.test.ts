import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkIndex, Indexer } from '../../src/airedale.js';
import { readUtf8 } from '../../src/compression/utf8.js';
import { TokenBuffer } from '../../src/index/building/token-buffer.js';
import { Vocabulary } from '../../src/index/building/vocabulary.js';
import { KeyList } from '../../src/index/table/key-list.js';
import { TermPipeline } from '../../src/terms/index.js';
import { PLAIN_WORDS, randomDocuments } from '../support/corpus.js';
import { scratchFolder } from '../support/files.js';

const PIECES = [
  'a',
  'B',
  'the',
  'aaAA',
  'ing',
  '1',
  '20',
  '.',
  ' ',
  ' ',
  '-',
  "'",
  'é',
  '\u0301',
  '\u00ad',
  'Σ',
  '京',
  '都',
  'ก',
  '\u00a0',
  '—',
  '🐳',
  '\0',
  'x'.repeat(130),
];
const twice = { name: 'twice', process: (word) => (word === 'a' ? null : [word, `${word}2`]) };

test.each([
  {},
  { stemmer: 'none', stopwords: 'none' },
  { preset: 'terrier' },
  { stages: [twice], keepStopwords: true },
])('the byte path gives the tokens of the pipeline, with %o', (options) => {
  const pipeline = new TermPipeline(options);
  const vocabulary = new Vocabulary(pipeline, true);
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 40, size: 'max' }),
      fc.nat(50),
      (text, cutFrom) => {
        const [bytes, tokens] = [new TextEncoder().encode(text), new TokenBuffer()];
        const cut = vocabulary.nextCut(bytes, cutFrom, bytes.length);
        vocabulary.scan(bytes, 0, cut, tokens);
        vocabulary.scan(bytes, cut, bytes.length, tokens);
        const { bytes: terms, starts } = vocabulary.terms.keys;
        const scanned = [...tokens.terms.subarray(0, tokens.count)].map((term, i) => [
          readUtf8(terms, starts[term], starts[term + 1]),
          tokens.positions[i],
        ]);
        const words = pipeline.analyze(text);
        expect(scanned).toEqual(words.flatMap(({ terms, position }) => terms.map((term) => [term, position])));
        expect(tokens.discarded).toBe(words.filter((word) => word.discarded).length);
      },
    ),
    { numRuns: 1000 },
  );
});

test('keys sort by their bytes, and equal ones keep their order', () => {
  fc.assert(
    fc.property(fc.array(fc.uint8Array({ min: 0, max: 2, maxLength: 5 }), { maxLength: 300, size: 'max' }), (keys) => {
      const list = new KeyList();
      for (const key of keys) list.add(key, 0, key.length);
      expect([...list.sortedNumbers()]).toEqual([...keys.keys()].sort((a, b) => Buffer.compare(keys[a], keys[b])));
    }),
  );
});

/** The checksum of each kind of file in the one segment that the documents make. */
async function filesFor(documents, options) {
  const folder = scratchFolder();
  const indexer = await Indexer.open(folder, { attributes: PLAIN_WORDS.attributes, ...options });
  await indexer.add(documents);
  await indexer.close();
  await checkIndex(folder);
  const names = readdirSync(folder).filter((name) => name !== 'airedale.manifest');
  return Object.fromEntries(names.map((name) => [name.split('.')[1], crc32(readFileSync(join(folder, name)))]));
}

test('the files are the same whatever the number of threads', async () => {
  const documents = randomDocuments(16_000, 6).map((document, i) => ({ ...document, id: i % 15_000 }));
  const build = (threads) => filesFor(documents, { threads, memoryBudget: 32 * 600_000, fanIn: 3 });
  const expected = await build(0);
  for (const threads of [1, 3]) expect(await build(threads)).toEqual(expected);
});

test('any memory budget and fan-in give the same structures', async () => {
  const documents = randomDocuments(300, 7);
  const build = (options) => filesFor(documents, { store: false, ...options });
  const expected = await build({});
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 32 * 1000, max: 32 * 20_000 }),
      fc.integer({ min: 2, max: 16 }),
      async (memoryBudget, fanIn) => {
        expect(await build({ memoryBudget, fanIn })).toEqual(expected);
      },
    ),
    { numRuns: 8 },
  );
});

test('under the app preset, indexing finds the terms that the pipeline does, and its segments pass the check', async () => {
  const piece = fc.constantFrom(..."aB1 .,-_&'’+#/ ", 'Wi', 'fi', '000', 'é', '茶', '❤️', 'ℹ️', '\u0301', 'parseHTML');
  const text = fc.array(piece, { maxLength: 14, size: 'max' }).map((pieces) => pieces.join(''));
  const texts = fc.sample(text, 3000);
  const folder = scratchFolder();
  const indexer = await Indexer.open(folder, { preset: 'app', memoryBudget: 1 << 20 });
  await indexer.add(texts.map((text, id) => ({ id, text, title: texts[id >> 1] })));
  await indexer.commit();
  await indexer.delete([0, 1, 2]);
  await indexer.optimize();
  await indexer.close();
  const pipeline = new TermPipeline({ preset: 'app' });
  const expected = new Map();
  for (let id = 3; id < texts.length; id++) {
    for (const term of [texts[id], texts[id >> 1]].flatMap((own) => pipeline.terms(own)))
      expected.set(term, (expected.get(term) ?? 0) + 1);
  }
  const { lexicon } = await indexer.openIndex();
  expect(new Map([...lexicon].map(({ term, frequency }) => [term, frequency]))).toEqual(expected);
  expect((await checkIndex(folder)).documents).toBe(texts.length - 3);
});
