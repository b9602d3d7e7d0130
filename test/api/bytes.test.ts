import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { Index, Indexer } from '../../src/airedale.js';
import { CheckedWriter } from '../../src/store/checked-file.js';
import { CALLS } from '../support/calls.js';
import { PLAIN_WORDS, randomDocuments } from '../support/corpus.js';
import { typedError } from '../support/errors.js';

let index;
let bytes;

beforeAll(async () => {
  const indexer = Indexer.inMemory({ attributes: PLAIN_WORDS.attributes });
  await indexer.add(randomDocuments(800, 4));
  await indexer.commit();
  await indexer.delete('d5');
  await indexer.commit();
  index = await indexer.openIndex();
  // The writer takes the files of the commit in view away.
  await indexer.optimize();
  bytes = await index.toBytes();
});

test('the bytes open as the commit that was in view, from any kind of array', async () => {
  for (const given of [bytes.slice(), bytes.buffer.slice(0), Buffer.concat([Buffer.of(1), bytes]).subarray(1)]) {
    const copy = await Index.fromBytes(given);
    if (given.fill) given.fill(0);
    for (const call of CALLS) expect(call(copy)).toEqual(call(index));
  }
});

test('an indexer goes on from them', async () => {
  const indexer = await Indexer.fromBytes(bytes);
  await indexer.add({ id: 'new', text: 'kettle', year: 1 });
  await indexer.close();
  const copy = await Index.fromBytes(await (await indexer.openIndex()).toBytes());
  expect(copy.search('kettle', { filter: { year: 1 } }).hits[0].id).toBe('new');
  expect(copy.stats().documents).toBe(800);
  await expect(Indexer.fromBytes(bytes, { stemmer: 'none' })).rejects.toThrow(typedError('CONFLICT'));
});

test('an empty index keeps its options', async () => {
  const first = Indexer.inMemory({ stemmer: 'german' });
  await first.commit();
  const empty = await first.openIndex();
  const indexer = await Indexer.fromBytes(await empty.toBytes());
  expect((await indexer.openIndex()).settings.stemmer).toBe('german');
});

test('damaged, foreign and newer bytes are refused', async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(bytes.length - 1), async (at) => {
      for (const damaged of [bytes.subarray(0, at), bytes.with(at, bytes[at] ^ 4)])
        await expect(Index.fromBytes(damaged)).rejects.toThrow(typedError('CORRUPT'));
    }),
    { numRuns: 30 },
  );
  await expect(Index.fromBytes('books.bin')).rejects.toThrow(typedError('INVALID_OPTION', 'toBytes'));
  const pieces = [];
  const writer = new CheckedWriter({ write: (piece) => pieces.push(piece), close() {} });
  writer.write(Buffer.from('AIRB\x02\0\0\0'));
  writer.finish();
  await expect(Index.fromBytes(Buffer.concat(pieces))).rejects.toThrow(typedError('NEWER_FORMAT'));
});
