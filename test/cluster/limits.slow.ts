import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Cluster, DistributedBuild, ShardHost, startBuilder } from '../../src/cluster/index.js';
import { randomDocuments } from '../support/corpus.js';
import { typedError } from '../support/errors.js';
import { scratchFolder } from '../support/files.js';
import { buildIndex, describeNats, SEA, startNats, startServe, until } from './support.js';

test('a host lets go of an older commit a minute after its last use', async () => {
  const path = await buildIndex(SEA[0]);
  const host = await ShardHost.open(path);
  const [stays, moves] = [await Cluster.open([host]), await Cluster.open([host])];
  await buildIndex(SEA[1], {}, path);
  await moves.refresh();
  expect(await stays.has('c')).toBe(false);
  await sleep(61_000);
  expect(await stays.has('c')).toBe(true);
  await host.close();
});

test('a host refuses a page whose documents pass 256 MiB', async () => {
  const padding = 'x'.repeat(8 << 20);
  const documents = Array.from({ length: 33 }, (_, id) => ({ id, text: 'whale', padding }));
  const host = await ShardHost.open(await buildIndex(documents, { fields: ['text'] }));
  const cluster = await Cluster.open([host], { allowPartial: true, shardTimeout: 600_000 });
  await expect(cluster.search('whale', { limit: 33 })).rejects.toThrow(typedError('LIMIT_EXCEEDED', '256 MiB'));
  expect((await cluster.search('whale', { limit: 2 })).hits).toHaveLength(2);
  await cluster.close();
});

describeNats('a job that five builders took and never finished', () => {
  test('fails its shard', async () => {
    const nats = await startNats();
    const { connection } = nats;
    const options = { connection, lease: 500, folder: scratchFolder() };
    await (await startBuilder(options)).close();
    const build = await DistributedBuild.create('doomed', { connection, shards: 1 });
    await build.add(randomDocuments(50_000, 1));
    await build.submit();
    for (let i = 0; i < 5; i++) {
      const folder = scratchFolder();
      const doomed = await startServe(nats, ['--builder', '--folder', folder]);
      await until(() => readdirSync(folder).length > 0, 'a job under way');
      await doomed.stop('SIGKILL');
    }
    const builder = await startBuilder(options);
    await expect(build.wait({ timeout: 60_000 })).rejects.toThrow(typedError('IO', /shard 0 .*5 builders stopped/));
    await Promise.all([builder.close(), build.remove()]);
  });
});
