import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Indexer } from '../../src/airedale.js';
import { checkDirectory } from '../../src/index/check/check-index.js';
import { DiskDirectory } from '../../src/platform/node/disk-directory.js';
import { MemoryDirectory } from '../../src/store/memory-directory.js';
import { idsOf } from '../support/corpus.js';
import { scratchFolder } from '../support/files.js';

const WORDS = ['ant', 'bee', 'cat', 'dog'];
const id = fc.nat(25).map(String);
const text = fc.array(fc.constantFrom(...WORDS), { maxLength: 5 }).map((words) => words.join(' '));
const document = fc.record({ id, text, title: text, size: fc.nat(5) }, { requiredKeys: ['id'], noNullPrototype: true });
const changedOptions = fc.record(
  {
    codec: fc.constantFrom('packed', 'gamma'),
    stemmer: fc.constantFrom('none', 'porter'),
    positions: fc.boolean(),
    attributes: fc.constantFrom({ size: 'number' }, { id: 'keyword', size: 'number' }),
  },
  { requiredKeys: [] },
);
const operation = fc.oneof(
  { weight: 6, arbitrary: fc.tuple(fc.constant('add'), fc.array(document, { maxLength: 8 })) },
  { weight: 3, arbitrary: fc.tuple(fc.constant('delete'), fc.array(id, { maxLength: 4 })) },
  { weight: 6, arbitrary: fc.tuple(fc.constant('update'), fc.array(document, { maxLength: 6 })) },
  { weight: 2, arbitrary: fc.tuple(fc.constant('reindex'), changedOptions) },
  { weight: 5, arbitrary: fc.constant(['commit']) },
  { weight: 1, arbitrary: fc.tuple(fc.constant('badFile'), fc.array(document, { maxLength: 8 })) },
  { weight: 5, arbitrary: fc.constantFrom(['rollback'], ['optimize'], ['reopen'], ['refresh']) },
);

/** `model` is a Map from id to document, in the order added. */
function expectContents(index, model) {
  const documents = [...model.values()];
  const all = { limit: 100, count: true };
  expect(index.search('', { ...all, filter: {} }).hits.map((hit) => hit.document)).toEqual(documents);
  expect([...index.documents()]).toEqual(documents);
  for (const word of WORDS) {
    const expected = documents.filter(({ text, title, size }) => `${text} ${title}`.includes(word) && size >= 2);
    expect(idsOf(index.search(word, { ...all, filter: { size: { gte: 2 } } })).sort()).toEqual(
      expected.map(({ id }) => id).sort(),
    );
  }
  for (let id = 0; id <= 25; id++) expect(index.get(id)).toEqual(model.get(String(id)));
}

async function run(directory, operations, options) {
  let indexer = await Indexer.inDirectory(directory, options);
  const reader = await indexer.openIndex();
  let [pending, committed, seen] = [new Map(), new Map(), new Map()];
  for (const [name, argument] of operations) {
    if (name === 'add') {
      await indexer.add(argument);
      for (const document of argument) {
        pending.delete(document.id);
        pending.set(document.id, document);
      }
    } else if (name === 'update') {
      for (const { id, ...changes } of argument) {
        const old = pending.get(id);
        const outcome = await indexer.update(id, changes).catch(({ code }) => code);
        expect(outcome).toBe(old ? undefined : 'NOT_FOUND');
        if (pending.delete(id)) pending.set(id, { ...old, ...changes });
      }
    } else if (name === 'delete') {
      await indexer.delete(argument);
      for (const id of argument) pending.delete(id);
    } else if (name === 'badFile') {
      const lines = [...argument.map((document) => JSON.stringify(document)), '{"id": oops}', ''];
      await expect(indexer.addFiles([Buffer.from(lines.join('\n'))], { format: 'jsonl' })).rejects.toThrow('line');
    } else if (name === 'rollback') {
      await indexer.rollback();
      pending = new Map(committed);
    } else if (name === 'refresh') {
      await reader.refresh();
      seen = committed;
    } else {
      await indexer[name === 'reopen' ? 'close' : name](argument);
      if (name === 'reindex') options = { ...options, ...argument };
      if (name === 'reopen') indexer = await Indexer.inDirectory(directory, options);
      committed = new Map(pending);
      const fresh = await indexer.openIndex();
      expectContents(fresh, committed);
      if (name === 'reindex') expect(fresh.settings).toMatchObject({ codec: options.codec, ...argument });
      if (name === 'optimize' || name === 'reindex')
        expect(fresh.stats()).toMatchObject({ deleted: 0, segments: Math.min(1, committed.size) });
      await fresh.close();
    }
    expectContents(reader, seen);
  }
  await Promise.all([indexer.close(), reader.close()]);
  expect((await checkDirectory(directory)).documents).toBe(pending.size);
}

test.each([
  ['in memory', () => new MemoryDirectory(), Number(process.env.FUZZ_RUNS ?? 50)],
  ['on disk', () => new DiskDirectory(scratchFolder()), 8],
])('random operations %s do what a Map does, and a reader keeps its snapshot', async (_, newDirectory, numRuns) => {
  const options = fc.record({
    attributes: fc.constant({ size: 'number' }),
    codec: fc.constantFrom('packed', 'gamma'),
    memoryBudget: fc.constantFrom(1, 32 * 300, 1 << 20),
    fanIn: fc.integer({ min: 2, max: 5 }),
    onWarning: fc.constant((message) => expect.fail(message)),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(operation, { maxLength: 40, size: 'max' }), options, (operations, options) =>
      run(newDirectory(), operations, options),
    ),
    { numRuns },
  );
});
