import { expect, test } from 'vitest';
import { Index, Indexer } from '../../src/airedale.js';
import { checkDirectory } from '../../src/index/check/check-index.js';
import { filesOf, findManifest, MANIFEST } from '../../src/index/manifest.js';
import { copyCommit } from '../../src/index/writer/copy-commit.js';
import { PLAIN_WORDS, randomDocuments, randomSource } from '../support/corpus.js';
import { diskFull, FaultyDirectory } from '../support/faulty-directory.js';

const OPTIONS = { ...PLAIN_WORDS, memoryBudget: 32 * 1500, fanIn: 2, onWarning() {} };
const DOCUMENTS = randomDocuments(40, 5);
const TUNING = { ...OPTIONS, stemmer: undefined };
const version = (documents, number) => documents.map((document) => ({ ...document, version: number }));

/** Commits that flush, merge temporary segments, replace, delete, update, set off a merge, reindex and optimize. */
const COMMITS = [
  { add: version(DOCUMENTS.slice(0, 14), 1), remove: [] },
  { add: version(DOCUMENTS.slice(10, 14), 2), remove: ['d1'] },
  { add: version(DOCUMENTS.slice(14, 22), 3), remove: ['d15'] },
  { add: version(DOCUMENTS.slice(22, 24), 4), remove: ['d2'], update: ['d0', 'd22'], reindex: { stemmer: 'porter' } },
  { add: [], remove: ['d3'], update: ['d4'], optimize: true },
];

/** The contents after each number of commits. */
const STATES = Array.from({ length: COMMITS.length + 1 }, (_, count) => {
  const state = new Map();
  let { stemmer } = OPTIONS;
  for (const { add, remove, update = [], reindex } of COMMITS.slice(0, count)) {
    for (const { id, version } of add) state.set(id, version);
    for (const id of remove) state.delete(id);
    for (const id of update) state.set(id, 9);
    stemmer = reindex?.stemmer ?? stemmer;
  }
  return [...state]
    .map((entry) => [...entry, stemmer])
    .sort()
    .join(' ');
});

async function contentsOf(directory) {
  if (!findManifest(directory)) return '';
  await checkDirectory(directory);
  const index = await Index.inDirectory(directory, {});
  return index
    .search('', { filter: {}, limit: 100 })
    .hits.map(({ id, document }) => [id, document.version, index.settings.stemmer])
    .sort()
    .join(' ');
}

/** `attempt` wraps each call, and `progress.acknowledged` counts the commits that have returned. */
async function runCommits(directory, progress, attempt = (call) => call()) {
  const indexer = await attempt(() => Indexer.inDirectory(directory, OPTIONS));
  for (const { add, remove, update = [], reindex, optimize } of COMMITS) {
    for (const document of add) await attempt(() => indexer.add(document));
    await indexer.delete(remove);
    for (const id of update) await attempt(() => indexer.update(id, { version: 9 }));
    await attempt(() => (reindex ? indexer.reindex(reindex) : optimize ? indexer.optimize() : indexer.commit()));
    progress.acknowledged++;
  }
  await indexer.close();
}

test('a power cut at any operation leaves the last acknowledged commit, or the one under way, whole', async () => {
  const directory = new FaultyDirectory();
  const random = randomSource(3);
  const progress = { acknowledged: 0 };
  const cuts = [];
  const kinds = new Set();
  directory.onOperation = (kind) => {
    kinds.add(kind);
    for (const survives of [() => false, () => true, () => random(2) === 0])
      cuts.push([progress.acknowledged, directory.afterPowerCut(survives)]);
  };
  await runCommits(directory, progress);
  directory.onOperation('end');
  expect([...kinds].sort()).toEqual(['create', 'end', 'remove', 'rename', 'sync', 'syncFolder', 'write']);
  for (const [acknowledged, image] of cuts) {
    const contents = await contentsOf(image);
    expect(STATES.slice(acknowledged, acknowledged + 2)).toContain(contents);
    await (await Indexer.inDirectory(image, TUNING)).close();
    expect(image.list().sort()).toEqual([MANIFEST, ...filesOf(findManifest(image))].sort());
  }
});

test('an I/O error at any operation spoils no commit, and the call can be made again', async () => {
  let [operations, failedCalls] = [Infinity, 0];
  for (let failing = 0; failing < operations; failing++) {
    const directory = new FaultyDirectory();
    const progress = { acknowledged: 0 };
    let count = 0;
    directory.onOperation = (_, name) => {
      if (count++ === failing) throw diskFull(name);
    };
    await runCommits(directory, progress, (call) =>
      call().catch(async (error) => {
        failedCalls++;
        expect(error.code).toBe('IO');
        for (const image of [directory.afterPowerCut(() => true), directory.afterPowerCut(() => false)]) {
          expect(STATES.slice(progress.acknowledged, progress.acknowledged + 2)).toContain(await contentsOf(image));
        }
        return call();
      }),
    );
    operations = count;
    expect(await contentsOf(directory.afterPowerCut(() => false))).toBe(STATES.at(-1));
  }
  expect(failedCalls).toBeGreaterThan(50);
});

test('while the disk stays full every commit fails, and nothing pending is lost', async () => {
  const directory = new FaultyDirectory();
  const indexer = await Indexer.inDirectory(directory, OPTIONS);
  directory.onOperation = (kind, name) => {
    if (kind === 'write') throw diskFull(name);
  };
  await indexer.add(COMMITS[0].add);
  for (let i = 0; i < 2; i++) await expect(indexer.commit()).rejects.toThrow('ENOSPC');
  expect(directory.list()).toEqual([MANIFEST]);
  directory.onOperation = () => {};
  await indexer.close();
  expect(await contentsOf(directory)).toBe(STATES[1]);
});

test('a power cut or an I/O error while a backup replaces an index leaves the old one or the new one, whole', async () => {
  const source = new FaultyDirectory();
  await runCommits(source, { acknowledged: 0 });
  const { snapshot } = await Index.inDirectory(source, {});
  for (let [failing, operations] = [-1, 0]; failing < operations; failing++) {
    const target = new FaultyDirectory();
    const indexer = await Indexer.inDirectory(target, OPTIONS);
    await indexer.add(COMMITS[0].add);
    await indexer.close();
    const cuts = [];
    let count = 0;
    target.onOperation = (_, name) => {
      if (failing < 0)
        cuts.push(
          target.afterPowerCut(() => true),
          target.afterPowerCut(() => false),
        );
      if (count++ === failing) throw diskFull(name);
    };
    await copyCommit(snapshot, target, true).catch(async (error) => {
      expect(error.code).toBe('IO');
      cuts.push(
        target.afterPowerCut(() => true),
        target.afterPowerCut(() => false),
      );
      await copyCommit(snapshot, target, true);
    });
    if (failing < 0) operations = count;
    for (const image of cuts) expect([STATES[1], STATES.at(-1)]).toContain(await contentsOf(image));
    expect(await contentsOf(target.afterPowerCut(() => false))).toBe(STATES.at(-1));
  }
});
