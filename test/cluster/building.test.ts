import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { Objm } from '@nats-io/obj';
import { connect } from '@nats-io/transport-node';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { checkIndex, MultiIndex, ShardedIndexer } from '../../src/airedale.js';
import { DistributedBuild, startBuilder } from '../../src/cluster/index.js';
import { WhitespaceTokenizer } from '../../src/nlp/index.js';
import { typedError } from '../support/errors.js';
import { scratchFile, scratchFolder } from '../support/files.js';
import { describeNats, idsOf, SEA, startNats, startServe, until, YEAR } from './support.js';

const PATIENCE = { timeout: 60_000 };

async function downloadAll(build) {
  const paths = Array.from({ length: build.shards }, () => join(scratchFolder(), 'shard'));
  for (const [shard, path] of paths.entries()) await build.download(shard, path);
  return paths;
}

const filesIn = (path) =>
  Object.fromEntries(
    readdirSync(path)
      .filter((name) => /^airedale-\d/.test(name))
      .map((name) => [name, readFileSync(join(path, name), 'base64')]),
  );

describeNats('distributed building', () => {
  let [nats, client] = [];
  beforeAll(async () => {
    nats = await startNats();
    client = await connect(nats.connection);
  });
  afterAll(() => client.close());
  const under = (prefix) => ({ connection: nats.connection, prefix });
  const queueIsEmpty = async (prefix) =>
    (await (await jetstreamManager(client)).streams.info(`${prefix}-jobs`)).state.messages === 0;

  /** A stage that holds its builder up in mid-job, at the word "gate", for as long as the gate's file exists. */
  function gatedStage() {
    const [gate, reached] = [scratchFile('gate', ''), join(scratchFolder(), 'reached')];
    const parts = scratchFile(
      'parts.mjs',
      `import { existsSync, writeFileSync } from 'node:fs';
       export const stages = [{ name: 'gated', process(word) {
         if (word !== 'gate') return word;
         writeFileSync(${JSON.stringify(reached)}, '');
         for (let i = 0; i < 6000 && existsSync(${JSON.stringify(gate)}); i++) {
           Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
         }
         return word;
       } }];`,
    );
    return { gate, reached, parts, stages: [{ name: 'gated', process: (word) => word }] };
  }

  test.for(['killed', 'stalled'])('a builder %s in mid-job changes nothing in the index', async (fate) => {
    const { gate, reached, parts, stages } = gatedStage();
    const settings = { ...YEAR, stages, fields: ['text'] };
    const documents = Array.from({ length: 1200 }, (_, i) => ({
      id: i % 1000,
      text: `whale w${i % 37} n${i} ${i > 600 ? 'gate' : ''}`,
      year: i,
      day: new Date(i),
      padding: fate === 'killed' && i === 500 ? 'x'.repeat(5 << 20) : '',
    }));
    const build = await DistributedBuild.create('books', { ...under(fate), ...settings, shards: 2 });
    await build.add(documents);
    await build.submit();
    const flags = ['--builder', '--prefix', fate, '--parts', parts, '--lease', '1000', '--folder', scratchFolder()];
    const first = await startServe(nats, flags);
    await until(() => existsSync(reached), 'the first builder');
    if (fate === 'killed') await first.stop('SIGKILL');
    await expect(build.wait({ timeout: 0 })).rejects.toThrow(typedError('TIMEOUT', 'shard 0, 1'));

    const second = await startBuilder({ ...under(fate), stages, folder: scratchFolder() });
    const counts = await build.wait(PATIENCE);
    if (fate === 'stalled') {
      rmSync(gate);
      expect(await first.stop('SIGTERM')).toBe(0);
      const objects = await (await new Objm(client).open('stalled-build-books')).list();
      expect(objects.filter(({ name }) => name.includes('manifest'))).toHaveLength(2);
    }
    const paths = await downloadAll(build);
    const local = [scratchFolder(), scratchFolder()];
    const indexer = await ShardedIndexer.open(local, settings);
    await indexer.add(documents);
    await indexer.optimize();
    await indexer.close();
    expect(counts[0] + counts[1]).toBe(1000);
    for (const [shard, path] of paths.entries()) {
      await checkIndex(path);
      expect(filesIn(path)).toEqual(filesIn(local[shard]));
    }
    const index = await MultiIndex.open(paths, { stages });
    expect(idsOf(index.search('whale', { limit: 2000, store: false })).sort()).toEqual(
      [...Array(1000).keys()].map(String).sort(),
    );
    expect(index.get(1).day).toEqual(new Date(1001));
    await until(() => queueIsEmpty(fate), 'the queue');
    await Promise.all([index.close(), build.remove(), second.close()]);
  });

  test('files, saved parts and empty shards; a build is opened, submitted again and removed', async () => {
    const options = under('files');
    const builder = await startBuilder({ ...options, folder: scratchFolder(), onWarning() {} });
    await jetstream(client).publish('files.jobs', '{"version":1,"build":"../x"}');
    const build = await DistributedBuild.create('sea', { ...options, tokenizer: new WhitespaceTokenizer(), shards: 6 });
    const lines = SEA.flat().map((document) => JSON.stringify(document));
    expect(await build.addFiles(scratchFile('sea.jsonl', lines.join('\n')))).toMatchObject({ documents: 4 });
    await expect(build.add({ text: 'no id' })).rejects.toThrow(typedError('INVALID_DOCUMENT'));
    await expect(build.add({ id: 1, text: 'x'.repeat(64 << 20) })).rejects.toThrow(
      typedError('LIMIT_EXCEEDED', '64 MiB'),
    );
    await expect(build.wait()).rejects.toThrow(typedError('CONFLICT', 'not been submitted'));
    await build.submit();
    await expect(build.add(SEA[0])).rejects.toThrow(typedError('CONFLICT', 'submitted'));
    await build.close();
    await expect(DistributedBuild.create('sea', { ...options, shards: 1 })).rejects.toThrow(
      typedError('CONFLICT', '"sea"'),
    );

    const again = await DistributedBuild.open('sea', options);
    await again.submit();
    expect(await again.wait(PATIENCE)).toContain(0);
    const paths = await downloadAll(again);
    await expect(again.download(0, paths[1])).rejects.toThrow(typedError('CONFLICT', 'not empty'));
    const index = await MultiIndex.open(paths);
    expect([index.stats().documents, index.settings.tokenizer.name]).toEqual([4, new WhitespaceTokenizer().name]);
    await until(() => queueIsEmpty('files'), 'the queue');
    await Promise.all([index.close(), again.remove(), builder.close()]);
    await expect(DistributedBuild.open('sea', options)).rejects.toThrow(typedError('NOT_FOUND'));
  });

  test('a shard that cannot be built fails by name: at once for bad input, else after five attempts', async () => {
    const options = under('failing');
    await expect(startBuilder({ ...options, lease: 3_600_001 })).rejects.toThrow(typedError('LIMIT_EXCEEDED'));
    await expect(startBuilder({ ...options, lease: 99 })).rejects.toThrow(typedError('INVALID_OPTION'));
    await expect(DistributedBuild.create('x', { ...options, shards: 4097 })).rejects.toThrow(
      typedError('LIMIT_EXCEEDED'),
    );
    const warnings = [];
    const onWarning = (warning) => warnings.push(warning);
    const builder = await startBuilder({ ...options, lease: 200, folder: scratchFolder(), onWarning });
    const failureOf = async (name, settings, document) => {
      const build = await DistributedBuild.create(name, { ...options, ...settings, shards: 1 });
      await build.add(document);
      await build.submit();
      return build.wait(PATIENCE).finally(() => build.close());
    };
    await expect(failureOf('bad', YEAR, { id: 'q', year: 'soon' })).rejects.toThrow(
      typedError('INVALID_DOCUMENT', /shard 0 of the build "bad": document "q": attribute "year"/),
    );
    expect(warnings).toEqual([]);
    await expect(failureOf('own', { stages: gatedStage().stages }, SEA[0])).rejects.toThrow(
      typedError('CONFLICT', '"gated"'),
    );
    expect(warnings).toHaveLength(4);
    await builder.close();

    const build = await DistributedBuild.create('spoilt', { ...options, shards: 1 });
    const file = scratchFile('bad.jsonl', '{"id":1,"text":"a"}\n{"id":2,"text":"b"}\n{"id":\n');
    await expect(build.addFiles(file)).rejects.toThrow(typedError('INVALID_INPUT', /bad.jsonl, line 3/));
    await expect(build.submit()).rejects.toThrow(typedError('CONFLICT', 'failed addFiles'));
    await build.remove();
  });

  test('a job that five builders have died of waits until the build is submitted again', async () => {
    const build = await DistributedBuild.create('deadly', { ...under('deadly'), shards: 1 });
    await build.add(SEA[0]);
    await build.submit();
    const bucket = await new Objm(client).open('deadly-build-deadly');
    await bucket.putBlob({ name: 'attempts/0' }, Buffer.from(JSON.stringify({ version: 1, unfinished: 5 })));
    const builder = await startBuilder({ ...under('deadly'), lease: 200, folder: scratchFolder() });
    await expect(build.wait(PATIENCE)).rejects.toThrow(typedError('IO', '5 builders stopped'));
    await build.submit();
    expect(await build.wait(PATIENCE)).toEqual([2]);
    await Promise.all([build.remove(), builder.close()]);
  });

  test('a stored shard cannot name a file outside its folder', async () => {
    const build = await DistributedBuild.create('forged', { ...under('forged'), shards: 1 });
    await build.submit();
    const built = { attempt: crypto.randomUUID(), documents: 0, files: [{ name: '../escaped', pieces: 0 }] };
    const bucket = await new Objm(client).open('forged-build-forged');
    await bucket.putBlob({ name: 'outcome/0' }, Buffer.from(JSON.stringify({ version: 1, built })));
    const folder = scratchFolder();
    await expect(build.download(0, join(folder, 'shard'))).rejects.toThrow(
      typedError('INVALID_INPUT', "an index's file"),
    );
    expect(readdirSync(folder)).toEqual([]);
    await build.remove();
  });
});
