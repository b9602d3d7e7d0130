import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Indexer, ShardedIndexer } from '../../src/airedale.js';
import { platform } from '../../src/platform/current.js';
import { documentsFrom, idsOf } from '../support/corpus.js';
import { typedError } from '../support/errors.js';
import { ROOT, scratchFile, scratchFolder } from '../support/files.js';

test('calls take effect in order, awaited or not', async () => {
  const indexer = Indexer.inMemory();
  const calls = [
    indexer.add(documentsFrom({ a: 'tea', b: 'tea' })),
    indexer.delete('a'),
    indexer.add({ id: 'b', text: 'tea' }),
    indexer.commit(),
    indexer.add({ id: 'c', text: 'tea' }),
    indexer.rollback(),
  ];
  expect(idsOf((await indexer.openIndex()).search('tea'))).toEqual(['b']);
  expect(await calls[3]).toEqual({ added: 3, replaced: 1, deleted: 1, discardedTokens: 0 });
  await Promise.all([indexer.close(), indexer.close()]);
  await expect(indexer.add({ id: 'd' })).rejects.toThrow(typedError('CLOSED'));
});

test('an async source may commit as it goes', async () => {
  const indexer = Indexer.inMemory();
  async function* source() {
    yield { id: 1, text: 'tea' };
    await indexer.commit();
    yield { id: 2, text: 'tea' };
  }
  await indexer.add(source());
  expect(idsOf((await indexer.openIndex()).search('tea'))).toEqual(['1']);
});

async function* slowly(ids, pause = 2) {
  for (const id of ids) {
    await sleep(pause);
    yield { id };
  }
}

async function committedIds(indexer) {
  const index = await indexer.openIndex();
  const ids = Array.from(index.documents(), ({ id }) => id).sort();
  await index.close();
  return ids;
}

describe.for([
  ['an Indexer', async () => Indexer.inMemory()],
  ['a ShardedIndexer', () => ShardedIndexer.open([scratchFolder(), scratchFolder()])],
])('%s', ([, open]) => {
  test('lets later calls wait for a stream', async () => {
    const indexer = await open();
    const calls = [indexer.add(Readable.from(slowly('abc'))), indexer.delete('c'), indexer.add(slowly('de'))];
    await sleep(1);
    calls.push(indexer.delete('e'), indexer.update('d', { size: 1 }), indexer.close());
    await expect(indexer.add({ id: 'f' })).rejects.toThrow(typedError('CLOSED'));
    await Promise.all(calls);
    expect(await committedIds(indexer)).toEqual(['a', 'b', 'd']);
  });

  test("runs a source's own calls between its documents, also while close waits", async () => {
    const indexer = await open();
    const seen = [];
    async function* source() {
      yield* slowly('ab');
      await sleep(2);
      await indexer.delete('a');
      await indexer.add(slowly('c'));
      await indexer.commit();
      seen.push(await committedIds(indexer));
      yield { id: 'a' };
    }
    await Promise.all([indexer.add(Readable.from(source(), { highWaterMark: 0 })), indexer.close()]);
    expect([...seen, await committedIds(indexer)]).toEqual([
      ['b', 'c'],
      ['a', 'b', 'c'],
    ]);
  });

  test('takes a list, a document and changes as they are at the call', async () => {
    const indexer = await open();
    const [batch, row, changes] = [[{ id: 'a' }], { tags: [] }, { size: { cm: 1 } }];
    indexer.add(batch);
    batch.length = 0;
    for (row.id of 'bc') {
      row.tags[0] = row.id;
      indexer.add(row);
    }
    indexer.update('a', changes);
    changes.size.cm = 2;
    await indexer.close();
    const index = await indexer.openIndex();
    expect([...'abc'].map((id) => index.get(id))).toEqual([
      { id: 'a', size: { cm: 1 } },
      { id: 'b', tags: ['b'] },
      { id: 'c', tags: ['c'] },
    ]);
    await index.close();
  });
});

test('a call made right after add waits for a source however long it is silent', async () => {
  const indexer = Indexer.inMemory();
  indexer.add(slowly('a', 1300));
  expect((await indexer.commit()).added).toBe(1);
});

test('code that feeds a stream may wait for a commit', async () => {
  const indexer = Indexer.inMemory();
  const feed = new PassThrough({ objectMode: true });
  const added = indexer.add(feed);
  await new Promise((written) => feed.write({ id: 'a' }, written));
  expect((await indexer.commit()).added).toBe(1);
  feed.end({ id: 'b' });
  await added;
  expect((await indexer.commit()).added).toBe(1);
});

test('a source may commit where the runtime cannot follow calls', async () => {
  const { traceCalls } = platform;
  platform.traceCalls = undefined;
  onTestFinished(() => Object.assign(platform, { traceCalls }));
  const indexer = Indexer.inMemory();
  const counts = [];
  async function* source() {
    yield { id: 'a' };
    counts.push((await indexer.commit()).added);
    yield { id: 'b' };
    await sleep(1);
    counts.push((await indexer.commit()).added);
    yield { id: 'c' };
  }
  await Promise.all([indexer.add(source()), indexer.delete('c'), indexer.close()]);
  expect([counts, await committedIds(indexer)]).toEqual([
    [1, 1],
    ['a', 'b'],
  ]);
});

test('a stream that fails, or has a bad document, is closed and holds up nothing', async () => {
  const indexer = Indexer.inMemory();
  const stream = Readable.from([{ id: 'a' }, {}, { id: 'b' }]);
  const failing = new Readable({ objectMode: true, read: () => failing.destroy(new Error('unplugged')) });
  const outcomes = await Promise.allSettled([indexer.add(stream), indexer.add(failing), indexer.close()]);
  expect(outcomes.map(({ reason }) => reason)).toEqual([
    typedError('INVALID_DOCUMENT'),
    new Error('unplugged'),
    undefined,
  ]);
  expect([stream.destroyed, await committedIds(indexer)]).toEqual([true, ['a']]);
});

test.for([
  ['await indexer.add({ id: 1 });', true],
  ['indexer.delete(1); process.exit();', true],
  ['await indexer.add({ id: 1 }); await indexer.commit();', false],
  ['indexer.add({ id: 1 }); indexer.close();', false],
  ['await indexer.add({ id: 1 }); await indexer.rollback();', false],
])('a process that ends after %s is warned: %s', ([code, warns]) => {
  const script = `import { Indexer } from ${JSON.stringify(pathToFileURL(join(ROOT, 'dist/airedale.js')))};
    const indexer = await Indexer.open(${JSON.stringify(scratchFolder())});
    ${code}`;
  const { status, stderr } = spawnSync(process.execPath, [scratchFile('app.mjs', script)], { encoding: 'utf8' });
  expect([status, stderr]).toEqual([0, warns ? expect.stringMatching(/AiredaleWarning: .* not committed/) : '']);
});
