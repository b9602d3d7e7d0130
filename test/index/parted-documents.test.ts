import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Indexer } from '../../src/airedale.js';
import { indexOf } from '../support/corpus.js';

const APP = { preset: 'app' };
const long = fc
  .tuple(fc.string({ unit: 'binary', minLength: 1 }), fc.constantFrom(4095, 4096, 20_000))
  .map(([piece, length]) => ''.padEnd(length, `${piece} `).toWellFormed());
const propertiesOf = (...values) =>
  fc.array(fc.tuple(fc.constantFrom('a', 'text', 'document', 'apart', '__proto__', '1'), fc.oneof(long, ...values)), {
    maxLength: 4,
  });
// A date makes the document MessagePack, which has no place for half a surrogate pair.
const properties = propertiesOf(
  fc.string(),
  fc.tuple(long),
  long.map((text) => `${text}\ud83d`),
  fc.integer(),
  fc.constant(new Date(5)),
);

test.each([{}, APP])('half a surrogate pair is kept beside a date, under %j', async (settings) => {
  const half = `${'long '.repeat(30)}\ud83d`;
  const document = { id: 'a', day: new Date(5), text: half, nested: { [half]: [half], set: new Set([half]) } };
  expect((await indexOf(settings, [document])).get('a')).toEqual(document);
});

test('documents with long texts come back as they went in, through merges and deletions', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(properties, { minLength: 2, maxLength: 5 }), async (all) => {
      const documents = all.map((own, i) => Object.fromEntries([['title', 'whale'], ...own, ['id', `d${i}`]]));
      const indexer = Indexer.inMemory(APP);
      for (const document of documents) {
        await indexer.add(document);
        await indexer.commit();
      }
      await indexer.delete('d0');
      await indexer.optimize();
      await indexer.close();
      const index = await indexer.openIndex();
      const found = index.search('whale').hits.map(({ document }) => document);
      const expected = documents.slice(1).map(Object.entries);
      expect([...index.documents()].map(Object.entries)).toEqual(expected);
      await index.close();
      expect(found.sort((a, b) => a.id.localeCompare(b.id)).map(Object.entries)).toEqual(expected);
    }),
    { numRuns: 25 },
  );
});

test('a long text is decoded when it is read, and acts as any property', async () => {
  const document = { id: 'a', title: 'Whales', text: 'the white whale '.repeat(2000) };
  const index = await indexOf(APP, [document]);
  const found = () => index.search('whales').hits[0].document;
  const own = found();
  expect(Object.getOwnPropertyDescriptor(own, 'text').get).toBeDefined();
  expect(own.text).toBe(document.text);
  expect(Object.getOwnPropertyDescriptor(own, 'text').value).toBe(document.text);
  expect([structuredClone(found()), JSON.parse(JSON.stringify(found())), Object.freeze(found())]).toEqual([
    document,
    document,
    document,
  ]);
  expect(Object.assign(found(), { text: 'short' })).toEqual({ ...document, text: 'short' });
});

test('an update keeps a long text, committed or not', async () => {
  const text = 'the white whale '.repeat(2000);
  const indexer = Indexer.inMemory(APP);
  await indexer.add({ id: 'a', text });
  await indexer.update('a', { title: 'Whales' });
  await indexer.commit();
  await indexer.update('a', { year: 1851 });
  await indexer.close();
  expect((await indexer.openIndex()).get('a')).toEqual({ id: 'a', text, title: 'Whales', year: 1851 });
});
