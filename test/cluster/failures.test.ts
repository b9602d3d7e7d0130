import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { Indexer, MultiIndex } from '../../src/airedale.js';
import { Cluster, SearchPool, ShardHost } from '../../src/cluster/index.js';
import { typedError } from '../support/errors.js';
import { ROOT, scratchFile, scratchFolder } from '../support/files.js';
import { buildIndex, buildShards, expectSame, idsOf, SEA, YEAR } from './support.js';

let paths;
beforeAll(async () => {
  paths = await buildShards(SEA, YEAR);
});

const parse = (bytes) => JSON.parse(Buffer.from(bytes).toString());
const down = () => Promise.reject(new Error('unplugged'));
const silent = () => new Promise(() => {});

/** A cluster whose shard 1 answers through `link.via`, when that is set. */
async function withFaultyShard(options = {}, link = {}, folders = paths) {
  const hosts = await Promise.all(folders.map((path) => ShardHost.open(path)));
  const [, host] = hosts;
  const request = (message) => link.via?.(parse(message), () => host.request(message)) ?? host.request(message);
  hosts[1] = { name: 'second', request, close: () => host.close() };
  return [await Cluster.open(hosts, options), link];
}

describe('a shard that fails', () => {
  test.for(['statistics', 'words', 'top', 'vectors', 'fetch', 'explain'])('at %s is named or listed', async (step) => {
    const [cluster, link] = await withFaultyShard();
    const others = await MultiIndex.open([paths[0], paths[2]]);
    const options = { expand: 'Bo1', prefix: true, explain: true, count: true, facets: ['year'] };
    link.via = ({ operation }) => (operation === step ? down() : undefined);
    await expect(cluster.search('whale', options)).rejects.toThrow(
      typedError('SHARD_UNAVAILABLE', 'shard 1 (second): unplugged'),
    );
    const { missing, ...result } = await cluster.search('whale', { ...options, allowPartial: true });
    expect(missing).toEqual([{ shard: 1, name: 'second', reason: 'unplugged' }]);
    expectSame(
      result,
      JSON.parse(JSON.stringify(others.search('whale', options), (k, v) => (k === 'shard' ? undefined : v))),
    );
    expect(result.hits.find(({ id }) => id === 'd').shard).toBe(2);
    link.via = undefined;
    expect(await cluster.search('whale', { allowPartial: true, count: true })).toMatchObject({ total: 4, missing: [] });
    await Promise.all([cluster.close(), others.close()]);
  });

  test('by being late is named or listed, under either timeout', async () => {
    const [cluster, link] = await withFaultyShard();
    link.via = silent;
    await expect(cluster.search('whale', { shardTimeout: 30 })).rejects.toThrow(
      typedError('SHARD_UNAVAILABLE', 'shard 1 (second): no answer within 30 ms'),
    );
    await expect(cluster.search('whale', { timeout: 200 })).rejects.toThrow(typedError('TIMEOUT', 'shard 1 (second)'));
    const partial = await cluster.search('whale', { timeout: 1000, allowPartial: true, boost: { title: 2 } });
    expect([idsOf(partial).sort(), partial.missing.length]).toEqual([['a', 'b', 'd'], 1]);
    await cluster.close();
  });

  test('fails the calls that cannot say what is missing, and joins when it is back', async () => {
    await expect(withFaultyShard({}, { via: down })).rejects.toThrow(typedError('SHARD_UNAVAILABLE', 'second'));
    const [cluster, link] = await withFaultyShard({ allowPartial: true }, { via: down });
    expect((await cluster.search('whale')).missing).toHaveLength(1);
    for (const call of ['get', 'has', 'similar', 'complete', 'suggest', 'stats']) {
      await expect(cluster[call]('c')).rejects.toThrow(typedError('SHARD_UNAVAILABLE', 'second'));
    }
    link.via = undefined;
    expect(idsOf(await cluster.search('oil'))).toEqual(['c']);
    await cluster.close();
  });

  test('fails even a partial search when it is the only one', async () => {
    const host = await ShardHost.open(paths[0]);
    const cluster = await Cluster.open([host], { allowPartial: true });
    await host.close();
    await expect(cluster.search('whale')).rejects.toThrow(typedError('SHARD_UNAVAILABLE', 'closed'));
  });

  test.for([
    ['cut short', (answer) => JSON.stringify({ ...answer, reply: [] }), 'a list of 1 items'],
    ['not JSON', () => '{', 'a JSON object'],
    ['of a newer release', (answer) => JSON.stringify({ ...answer, version: 3 }), 'newer airedale'],
    ['full of escapes', () => JSON.stringify({ version: 1, refusal: { code: 'IO', reason: '\x1b[2J' } }), '\\u001b[2J'],
    ['too large', () => Buffer.alloc((256 << 20) + 1), 'larger than 256 MiB'],
  ])('with an answer that is %s is named', async ([, spoil, reason]) => {
    const [cluster, link] = await withFaultyShard();
    link.via = async (_, pass) => {
      const spoilt = spoil(parse(await pass()));
      return typeof spoilt === 'string' ? Buffer.from(spoilt) : spoilt;
    };
    await expect(cluster.search('whale')).rejects.toThrow(typedError('SHARD_UNAVAILABLE', reason));
    await cluster.close();
  });

  test('on its disk does not say where its files are', async () => {
    const folders = [paths[0], await buildIndex(SEA[1], YEAR)];
    const [cluster] = await withFaultyShard({}, {}, folders);
    writeFileSync(join(folders[1], 'airedale.manifest'), 'damaged');
    const error = await cluster.refresh().catch((thrown) => thrown);
    expect(error.message).toBe('shard 1 (second): airedale.manifest: the manifest has no valid header');
    expect(idsOf(await cluster.search('oil'))).toEqual(['c']);
    await cluster.close();
  });
});

describe('commits', () => {
  test('a search keeps its commit while the shard moves on, and a cluster follows once that is dropped', async () => {
    const path = await buildIndex(SEA[0]);
    const host = await ShardHost.open(path);
    const [stays, moves] = [await Cluster.open([host]), await Cluster.open([host])];
    const total = async (cluster) => (await cluster.search('whale', { count: true })).total;
    const commit = async (id) => {
      await buildIndex([{ id, text: 'whale' }], {}, path);
      await moves.refresh();
    };
    await commit(0);
    expect([await total(stays), await total(moves)]).toEqual([2, 3]);
    // Of the older commits, the eight that were last in use stay.
    for (let i = 1; i < 10; i++) await commit(i);
    expect(await total(stays)).toBe(12);
    await host.close();
  });

  test('replicas built apart answer for each other, and one that is behind catches up or is passed over', async () => {
    const copies = await buildShards([SEA[0], SEA[0]]);
    const hosts = await Promise.all(copies.map((path) => ShardHost.open(path)));
    const served = [0, 0];
    let turn = 0;
    const request = async (message) => {
      const replica = turn++ % 2;
      const answer = await hosts[replica].request(message);
      if (parse(answer).reply) served[replica]++;
      return answer;
    };
    const cluster = await Cluster.open([{ name: 'both', request, close: async () => {} }]);
    await cluster.search('whale');
    expect(served).toEqual([2, 2]);
    await buildIndex(SEA[1], {}, copies[0]);
    expect(await cluster.refresh()).toBe(true);
    expect(idsOf(await cluster.search('oil'))).toEqual(['c']);
    expect(served).toEqual([6, 2]);
    await buildIndex(SEA[1], {}, copies[1]);
    expect(idsOf(await cluster.search('oil'))).toEqual(['c']);
    expect(served).toEqual([7, 4]);
    await Promise.all(hosts.map((host) => host.close()));
  });

  /** A cluster over one shard, whose requests go to the hosts in `replicas.hosts` in turn. */
  async function overReplicas(folders) {
    const replicas = { hosts: await Promise.all(folders.map((path) => ShardHost.open(path))) };
    let turn = 0;
    const request = (message) => replicas.hosts[turn++ % replicas.hosts.length].request(message);
    return [await Cluster.open([{ name: 'all', request, close: async () => {} }]), replicas];
  }

  test('an older commit comes into view only when asked for', async () => {
    const copies = await buildShards([SEA[0], SEA[0]]);
    const [cluster, replicas] = await overReplicas(copies);
    await buildIndex(SEA[1], {}, copies[0]);
    // The replica that is behind was written to last.
    utimesSync(join(copies[0], 'airedale.manifest'), 1, 1);
    const moves = [];
    for (let i = 0; i < 7; i++) moves.push(await cluster.refresh());
    expect([moves.filter(Boolean).length, await cluster.has('c')]).toEqual([1, true]);
    replicas.hosts.shift();
    await expect(cluster.has('c')).rejects.toThrow(typedError('SHARD_UNAVAILABLE', 'allowOlder'));
    expect([await cluster.refresh({ allowOlder: true }), await cluster.has('c')]).toEqual([true, false]);
  });

  test('a replica that has merged the same changes in another way stands in', async () => {
    const copies = await buildShards([SEA.flat(), SEA.flat()]);
    for (const copy of copies) await buildIndex([{ id: 'e' }], {}, copy);
    const indexer = await Indexer.open(copies[0]);
    await indexer.optimize();
    await indexer.close();
    const [cluster, replicas] = await overReplicas(copies);
    expect((await cluster.stats()).segments).toBe(1);
    replicas.hosts.shift();
    expect([await cluster.has('e'), (await cluster.stats()).segments]).toEqual([true, 2]);
  });

  test('a shard that never has the commit it names is given up', async () => {
    const [cluster, link] = await withFaultyShard();
    const unknown = Buffer.from('{"version":1,"unknownCommit":true}');
    link.via = ({ operation }) => (operation === 'describe' ? undefined : Promise.resolve(unknown));
    await expect(cluster.search('whale')).rejects.toThrow(typedError('SHARD_UNAVAILABLE', 'replicas hold different'));
    await cluster.close();
  });
});

describe('workers', () => {
  test('one that dies fails its search by name, and is started again', async () => {
    const trigger = join(scratchFolder(), 'die');
    const parts = scratchFile(
      'parts.mjs',
      `import { existsSync } from 'node:fs';
       import { isMainThread, workerData } from 'node:worker_threads';
       const check = () => existsSync(${JSON.stringify(trigger)}) && process.exit(3);
       if (workerData?.parts) setInterval(check, 5);
       export const stages = [{ name: 'mine', process: (word) => (word === 'die' && !isMainThread ? process.exit(3) : word) }];`,
    );
    const folders = await buildShards([SEA[0]], { stages: (await import(parts)).stages });
    const pool = await SearchPool.open(folders[0], { workers: 1, parts });
    await expect(pool.search('die')).rejects.toThrow(typedError('SHARD_UNAVAILABLE', /worker 0.*exit code 3/));
    expect((await pool.search('white')).hits).toEqual([{ id: 'a', score: expect.any(Number), document: SEA[0][0] }]);
    await pool.close();

    const cluster = await Cluster.onWorkers(folders, { parts });
    writeFileSync(trigger, '');
    let error;
    for (let tries = 0; tries < 100_000 && !error; tries++)
      error = await cluster.has('a').then(
        () => {},
        (thrown) => thrown,
      );
    expect(error).toEqual(typedError('SHARD_UNAVAILABLE', `shard 0 (${folders[0]}): its thread stopped`));
    rmSync(trigger);
    expect(await cluster.has('a')).toBe(true);
    await cluster.close();
  });

  test('keep no process alive, and need no NATS package; NATS says which it lacks', () => {
    const folder = scratchFolder();
    cpSync(join(ROOT, 'dist'), join(folder, 'dist'), { recursive: true });
    cpSync(join(ROOT, 'package.json'), join(folder, 'package.json'));
    mkdirSync(join(folder, 'node_modules'));
    for (const name of readdirSync(join(ROOT, 'node_modules')).filter((found) => found !== '@nats-io')) {
      symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
    }
    expect(existsSync(join(folder, 'node_modules/@nats-io'))).toBe(false);
    const script = `
      import { Cluster, SearchPool } from ${JSON.stringify(pathToFileURL(join(folder, 'dist/cluster.js')))};
      const paths = ${JSON.stringify(paths)};
      for (const open of [SearchPool.open, Cluster.onWorkers]) console.log(await (await open(paths)).has('a'));
      // Were the client found after all, it would refuse this address without dialling it.
      const error = await Cluster.onNats(['a'], { connection: { servers: 'ws://' } }).catch((thrown) => thrown);
      console.log(error.code, error.message);`;
    const options = { encoding: 'utf8', timeout: 60_000, env: { ...process.env, NODE_PATH: '' } };
    const { status, stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], options);
    expect(stdout).toMatch(/^true\ntrue\nMISSING_DEPENDENCY .*npm install @nats-io\/transport-node\n$/);
    expect(status).toBe(0);
  });
});

test('code is refused by name, and so is what passes a limit', async () => {
  const [cluster] = await withFaultyShard();
  const pool = await SearchPool.open(paths, { workers: 1 });
  for (const searcher of [cluster, pool]) {
    await expect(searcher.search('x', { model: { scorer: () => () => 1 } })).rejects.toThrow(
      typedError('UNSUPPORTED', 'your own model'),
    );
    await expect(searcher.search('x', { filter: () => true })).rejects.toThrow(
      typedError('INVALID_OPTION', '"filter"'),
    );
  }
  const tooMany = Array.from({ length: 4097 }, (_, i) => `${i}`);
  await expect(cluster.search('x', { allowPartal: true })).rejects.toThrow(
    typedError('INVALID_OPTION', 'allowPartial'),
  );
  await expect(cluster.search('x', { shardTimeout: 600_001 })).rejects.toThrow(typedError('LIMIT_EXCEEDED'));
  await expect(Cluster.onWorkers(tooMany)).rejects.toThrow(typedError('LIMIT_EXCEEDED', '4096'));
  await expect(Cluster.onWorkers([paths[0], paths[0]])).rejects.toThrow(typedError('INVALID_OPTION', 'twice'));
  await expect(Cluster.open(paths)).rejects.toThrow(typedError('INVALID_OPTION', 'request'));
  await expect(SearchPool.open(paths, { workers: 257 })).rejects.toThrow(typedError('LIMIT_EXCEEDED', '256'));
  await expect(Cluster.onNats(['a'], {})).rejects.toThrow(typedError('INVALID_OPTION', 'servers'));
  await expect(Cluster.onNats(['a.>'], {})).rejects.toThrow(typedError('INVALID_OPTION', '"a.>"'));
  await expect(Cluster.onNats(['a'.repeat(65)], {})).rejects.toThrow(typedError('INVALID_OPTION', '1 to 64'));
  await Promise.all([cluster.close(), pool.close()]);

  const tagged = await Cluster.open([
    await ShardHost.open(await buildIndex(SEA[0], { attributes: { tag: 'keyword' } })),
  ]);
  await expect(tagged.search('whale', { filter: { tag: 'x'.repeat(32 << 20) }, allowPartial: true })).rejects.toThrow(
    typedError('LIMIT_EXCEEDED', '32 MiB'),
  );
  await tagged.close();
});
