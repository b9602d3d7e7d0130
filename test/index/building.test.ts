import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { checkIndex, Indexer } from '../../src/airedale.js';
import { incoming } from '../../src/api/arguments.js';
import { readUtf8 } from '../../src/compression/utf8.js';
import { BatchWriter } from '../../src/index/building/batch.js';
import { ScannedBatch } from '../../src/index/building/scanned-batch.js';
import { Vocabulary } from '../../src/index/building/vocabulary.js';
import { rewritesWords, settingsOf } from '../../src/index/settings.js';
import { KeyList } from '../../src/index/table/key-list.js';
import { readAll } from '../../src/platform/directory.js';
import { Pacer } from '../../src/platform/pacer.js';
import { TermPipeline } from '../../src/terms/index.js';
import { STEP_2_RULES, STEP_3_RULES, STEP_4_RULES } from '../../src/terms/porter-rules.js';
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

/** A text is scanned in pieces of about this size. */
const PIECE_BYTES = 1 << 14;

/** Returns a check that the kernel makes of a text the tokens that the pipeline does. */
function agreementFor(options) {
  const pipeline = new TermPipeline(options);
  const settings = settingsOf(options, pipeline);
  const { kernel } = new Vocabulary(pipeline, rewritesWords(settings));
  return async (text) => {
    const writer = new BatchWriter(settings, pipeline, () => []);
    writer.add({ id: 'a', document: { text } });
    await ScannedBatch.of(writer.take(), settings, kernel, new Pacer(Infinity));
    kernel.exports.orderTerms();
    while (kernel.exports.scatterSome());
    const [pairs, starts, keyStarts] = ['work', 'termStarts', 'termByteStarts'].map((name) => kernel.numbers(name));
    const scanned = [...kernel.numbers('termOrder')].flatMap((number, rank) => {
      const term = readUtf8(kernel.bytes('termBytes'), keyStarts[number], keyStarts[number + 1]);
      return Array.from({ length: starts[rank + 1] - starts[rank] }, (_, i) => [
        term,
        pairs[(starts[rank] + i) * 2 + 1],
      ]);
    });
    const words = pipeline.analyze(text);
    const tokens = words.flatMap(({ terms, position }) => terms.map((term) => [term, position]));
    expect(scanned).toEqual(tokens.sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b))));
    expect(kernel.exports.discardedTokens()).toBe(words.filter((word) => word.discarded).length);
  };
}

test.each([
  {},
  { stemmer: 'none', stopwords: 'none' },
  { keepStopwords: true, keepAccents: true },
  { preset: 'terrier' },
  { preset: 'app' },
  { preset: 'app', keepStopwords: false },
  { stages: [twice], keepStopwords: true },
])('the byte path gives the tokens of the pipeline, with %o', async (options) => {
  const agree = agreementFor(options);
  const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 40, size: 'max' });
  await fc.assert(
    fc.asyncProperty(text, fc.nat(50), (text, cutFrom) => agree(' '.repeat(PIECE_BYTES - cutFrom) + text)),
    { numRuns: 500 },
  );
});

const SUFFIXES = `${STEP_2_RULES} ${STEP_3_RULES} ${STEP_4_RULES} s ss sses ies eed ed ing at bl iz ll zz`.split(
  /[ :]/,
);
const SUFFIXED_WORDS = fc
  .array(fc.array(fc.constantFrom(...'aeiouyYbtlwx1', ...SUFFIXES), { minLength: 1, maxLength: 5 }), {
    minLength: 200,
    maxLength: 200,
  })
  .map((words) => words.map((parts) => parts.join('')).join(' '));

test("the kernel's Porter stemmer is the pipeline's", async () => {
  await fc.assert(fc.asyncProperty(SUFFIXED_WORDS, agreementFor({})), { numRuns: 150 });
});

test('the app preset gets the same files whether the kernel or the pipeline analyses plain words', async () => {
  const texts = fc.sample(SUFFIXED_WORDS, { numRuns: 10, seed: 1 });
  const compounds = [..."-'_"].map((connector) => texts[0].replace(/ (\S* )/g, `${connector}$1`));
  const documents = [...texts, ...compounds].map((text, id) => ({ id, text }));
  const stages = [{ name: 'nothing', process: (word) => word }];
  expect(await filesFor(documents, { preset: 'app' })).toEqual(await filesFor(documents, { preset: 'app', stages }));
});

const COMPOUNDS = fc
  .array(
    fc.string({
      unit: fc.constantFrom(...`aastTSAB12-_.'`, 'ing', 'Page', 'URL', 'other', ' '),
      maxLength: 24,
      size: 'max',
    }),
    {
      minLength: 100,
      maxLength: 100,
    },
  )
  .map((compounds) => compounds.join(' '));

test("the kernel splits compounds as the app preset's tokenizer does", async () => {
  await fc.assert(fc.asyncProperty(COMPOUNDS, agreementFor({ preset: 'app' })), { numRuns: 200 });
});

test('the app preset gets the same files whether the kernel or the pipeline analyses compounds', async () => {
  const documents = fc.sample(COMPOUNDS, { numRuns: 100, seed: 1 }).map((text, id) => ({ id, text }));
  const options = { preset: 'app', stopwords: ['others', 'at'] };
  const stages = [{ name: 'nothing', process: (word) => word }];
  expect(await filesFor(documents, options)).toEqual(await filesFor(documents, { ...options, stages }));
});

const FLAT_TEXT = fc.string({
  unit: fc.constantFrom(...'ab "\\/,}\n\t\r\b\f\x01\x1fé京', '\ud800', '\udc00', 'long word '),
  maxLength: 9,
});
const FLAT_VALUE = fc.oneof(FLAT_TEXT, fc.constantFrom(7, -0.5, 1e21, true, null));
/** Stretches of documents with the same keys. A few of the values are not flat. */
const STRETCHES = fc
  .array(
    fc.subarray(['a', 'b', 'a.b', 'title', 'name', '1', 'quo"te']).chain((keys) => {
      const value = fc.oneof({ arbitrary: FLAT_VALUE, weight: 30 }, fc.constantFrom(['x'], NaN, undefined));
      const id = fc.constantFrom('x', 'a"\n\\', '京', 1, 2.5, 'y', 'z');
      const document = fc.record(
        { ...Object.fromEntries(keys.map((key) => [key, value])), id },
        { noNullPrototype: true },
      );
      return fc.array(document, { maxLength: 6 });
    }),
    { maxLength: 5 },
  )
  .map((stretches) => stretches.flat());

test.each([
  {},
  { preset: 'app', attributes: { a: 'keyword' } },
  { preset: 'app', titleField: 'id' },
  { fields: ['b', 'a.b', 'title'] },
])('runs of flat documents give the files and the errors that single documents do, with %o', async (options) => {
  const outcomeOf = async (documents) => {
    const indexer = Indexer.inMemory(options);
    const errors = [await indexer.add(documents).catch(({ message }) => message)];
    errors.push(await indexer.update('x', { name: 'changed' }).catch(({ message }) => message));
    await indexer.close();
    const { directory } = indexer;
    const names = directory.list().filter((name) => name !== 'airedale.manifest');
    return [errors, names.map((name) => [name, crc32(readAll(directory.open(name)))])];
  };
  const withoutPrototype = (document) => Object.assign(Object.create(null), document);
  await fc.assert(
    fc.asyncProperty(STRETCHES, async (documents) => {
      expect(await outcomeOf(documents)).toEqual(await outcomeOf(documents.map(withoutPrototype)));
    }),
    { numRuns: 120 },
  );
});

test('a list of flat documents goes into a batch as one run, which ends before a bad one', async () => {
  const pipeline = new TermPipeline();
  const writer = new BatchWriter(settingsOf({ attributes: { n: 'number' } }, pipeline), pipeline, () => []);
  const documents = Array.from({ length: 9 }, (_, i) => ({
    id: i === 7 ? '' : `d${i}`,
    text: 'x',
    n: i === 4 ? 'x' : i,
  }));
  const addFrom = (start) => writer.addSome(incoming(documents[start]), documents, start, 1 << 20);
  expect([addFrom(0), addFrom(1), addFrom(5)]).toEqual([1, 3, 2]);
  expect(() => addFrom(4)).toThrow('document "d4": attribute "n"');
});

test('a getter whose value changes while its document is added harms no other document', async () => {
  let reads = 0;
  const fickle = {
    id: 'b',
    get text() {
      return reads++ === 0 ? 'plain' : { nested: ['}', { '"': ']' }] };
    },
  };
  const indexer = Indexer.inMemory();
  await indexer.add([{ id: '0', text: 'first' }, { id: 'a', text: 'whale' }, fickle, { id: 'c', text: 'whale' }]);
  await indexer.close();
  const index = await indexer.openIndex();
  expect(index.search('whale').hits.map(({ id }) => id)).toEqual(['a', 'c']);
  expect(index.get('b').text).toEqual(fickle.text);
});

test('a getter that throws at any of its reads fails its own document or none', async () => {
  for (let failing = 0; failing < 6; failing++) {
    let reads = 0;
    const fickle = {
      id: 'b',
      n: 2,
      get text() {
        if (reads++ === failing) throw new Error('not now');
        return 'whale';
      },
    };
    const whale = (id, n) => ({ id, n, text: 'whale' });
    const indexer = Indexer.inMemory({ attributes: { n: 'number' } });
    await indexer.add([whale('0', 0), whale('a', 1), fickle]).catch(() => {});
    await indexer.add(whale('c', 3));
    await indexer.close();
    const index = await indexer.openIndex();
    const idsWith = (n) => index.search('whale', { filter: { n } }).hits.map(({ id }) => id);
    expect([1, 2, 3].map(idsWith)).toEqual([['a'], index.has('b') ? ['b'] : [], ['c']]);
  }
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

test('an index in memory takes several batches where there are no shared buffers, as in most pages', async () => {
  vi.stubGlobal('SharedArrayBuffer', undefined);
  onTestFinished(() => void vi.unstubAllGlobals());
  const indexer = Indexer.inMemory({ memoryBudget: 32 * 5000 });
  await indexer.add(randomDocuments(500, 2));
  await indexer.close();
  expect((await indexer.openIndex()).stats().documents).toBe(500);
});
