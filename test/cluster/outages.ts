// Two replicas under load, and builds, while hosts, builders and the broker fail. Each is a process of its own.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@nats-io/transport-node';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { checkIndex, Index, Indexer, MultiIndex } from '../../src/airedale.js';
import { BuildStore } from '../../src/cluster/building/build-store.js';
import { Cluster, DistributedBuild, startBuilder } from '../../src/cluster/index.js';
import { connect as connectLink } from '../../src/cluster/nats/connection.js';
import { PLAIN_WORDS, randomDocuments, rankingOf } from '../support/corpus.js';
import { typedError } from '../support/errors.js';
import { scratchFolder } from '../support/files.js';
import { buildIndex, buildShards, describeNats, evenGroups, named, startNats, startServe, until } from './support.js';

const DOCUMENTS = randomDocuments(2400, 11);
const QUERY = ['kbz kdz', { count: true }];
const PATIENCE = { timeout: 90_000 };

function copyOf(path) {
  const copy = scratchFolder();
  cpSync(path, copy, { recursive: true });
  return copy;
}

async function install(from, to) {
  const index = await Index.open(from);
  await index.backup(to, { replace: true });
  await index.close();
}

async function resultOf(paths) {
  const index = await MultiIndex.open(paths);
  const result = index.search(...QUERY);
  await index.close();
  return result;
}

/** Searches from eight callers at once. Each caller's results and errors are kept in order. */
function load(cluster) {
  const outcomes = Array.from({ length: 8 }, () => []);
  let isStopped = false;
  const callers = outcomes.map(async (own) => {
    while (!isStopped) own.push(await cluster.search(...QUERY).catch((error) => error));
  });
  const stop = async () => {
    isStopped = true;
    await Promise.all(callers);
  };
  onTestFinished(stop);
  return {
    more(count) {
      const wanted = outcomes.map((own) => own.length + count / outcomes.length);
      return until(() => outcomes.every((own, i) => own.length >= wanted[i]), 'searches');
    },
    /** Every caller must have seen these results and nothing else, each after the one before. */
    async expectInTurn(...results) {
      await stop();
      for (const own of outcomes) {
        expect(own.filter((outcome) => outcome instanceof Error)).toEqual([]);
        expect(own.filter((outcome, i) => JSON.stringify(outcome) !== JSON.stringify(own[i - 1]))).toEqual(results);
      }
    },
  };
}

export function describeOutages({ rounds, searches, shardTimeout, pause }) {
  describeNats('two replicas of four shards under load', () => {
    let [originals, expected] = [];
    beforeAll(async () => {
      originals = await buildShards(evenGroups(DOCUMENTS, 600), PLAIN_WORDS);
      expected = await resultOf(originals);
    });

    async function start(spoil = () => {}) {
      const nats = await startNats();
      const folders = [0, 1].map(() => originals.map(copyOf));
      spoil(folders[0]);
      const serve = (paths) =>
        startServe(
          nats,
          Object.entries(named(paths)).map((pair) => pair.join('=')),
        );
      const hosts = await Promise.all(folders.map(serve));
      const cluster = await Cluster.onNats(Object.keys(named(originals)), {
        connection: nats.connection,
        shardTimeout,
      });
      const scene = { nats, folders, hosts, serve, cluster, running: load(cluster) };
      onTestFinished(async () => {
        await Promise.all([cluster.close(), ...hosts.map((host) => host.stop('SIGKILL'))]);
        await scene.nats.stop('SIGKILL');
      });
      await scene.running.more(searches);
      return scene;
    }

    test('lose no search when one is damaged, which leaves its group until it is repaired', async () => {
      const { nats, folders, hosts, running } = await start((paths) => {
        const path = join(
          paths[0],
          readdirSync(paths[0]).find((name) => name.endsWith('.stored')),
        );
        const bytes = readFileSync(path);
        writeFileSync(path, bytes.fill(0, 0, bytes.length >> 1));
      });
      await until(() => /s0 leaves its group.*checksum/.test(hosts[0].log), 'the warning');
      await running.more(searches);
      await running.expectInTurn(expected);
      await hosts[1].stop('SIGTERM');
      const client = await connect(nats.connection);
      const isInGroup = (name) => client.request(`airedale.shard.${name}`).then(Boolean, () => false);
      expect([await isInGroup('s0'), await isInGroup('s1')]).toEqual([false, true]);
      await install(originals[0], folders[0][0]);
      await until(() => isInGroup('s0'), 'the repaired shard');
      await client.close();
    });

    test('lose no search when one hangs, is killed or is stopped, and keep away from one that hangs', async () => {
      const { folders, hosts, serve, cluster, running } = await start();
      for (let round = 0; round < rounds; round++) {
        const [one, other] = [round % 2, 1 - (round % 2)];
        hosts[one].child.kill('SIGSTOP');
        await running.more(searches);
        // A step that met the hung host would wait for 150 seconds, longer than a test may take in the quick suite.
        for (let i = 0; i < 10; i++)
          expect(await cluster.search(QUERY[0], { count: true, shardTimeout: 600_000 })).toEqual(expected);
        expect(await cluster.refresh()).toBe(false);
        hosts[one].child.kill('SIGCONT');
        // Frozen first, so that it is sure to die with requests in hand.
        hosts[other].child.kill('SIGSTOP');
        await sleep(100);
        await hosts[other].stop('SIGKILL');
        await running.more(searches);
        hosts[other] = await serve(folders[other]);
        expect(await hosts[one].stop('SIGTERM')).toBe(0);
        await running.more(searches);
        hosts[one] = await serve(folders[one]);
      }
      await running.expectInTurn(expected);
      await Promise.all(hosts.map((host) => host.stop('SIGTERM')));
      await expect(cluster.search('kbz')).rejects.toThrow(
        typedError('SHARD_UNAVAILABLE', 'shard 2 (s2): nothing serves airedale.shard.s2'),
      );
    });

    test('never go back while one is updated or rebuilt before the other, and the broker restarts', async () => {
      const scene = await start();
      const { folders, cluster, running } = scene;
      const results = [expected];
      let primary = copyOf(originals[0]);
      for (let round = 0; round < 2 * rounds; round++) {
        const [ahead, behind] = round % 4 < 2 ? folders : folders.toReversed();
        if (round % 2 === 0) {
          const indexer = await Indexer.open(primary);
          await indexer.delete(Array.from({ length: 30 }, (_, i) => `d${i * 10 + round}`));
          await indexer.close();
        } else primary = await buildIndex(DOCUMENTS.slice(0, 300 + 30 * round), PLAIN_WORDS);
        await install(primary, ahead[0]);
        results.push(await resultOf(ahead));
        for (let i = 0; i < 5; i++) expect(await cluster.refresh()).toBe(i === 0);
        await running.more(searches);
        scene.nats = await scene.nats.restart({ signal: round % 2 ? 'SIGINT' : 'SIGKILL', pause });
        expect(await cluster.refresh()).toBe(false);
        await running.more(searches);
        await install(primary, behind[0]);
        expect(await cluster.refresh()).toBe(false);
      }
      await running.expectInTurn(...results);
    });
  });

  describeNats('a build', () => {
    async function expectWhole(build) {
      const paths = Array.from({ length: build.shards }, scratchFolder);
      for (const [shard, path] of paths.entries()) {
        await build.download(shard, path);
        await checkIndex(path);
      }
      const [index, whole] = [await MultiIndex.open(paths), await Index.open(await buildIndex(DOCUMENTS, PLAIN_WORDS))];
      const all = (searcher) => rankingOf(searcher.search('kbz', { limit: 5000 })).sort();
      expect([index.stats().documents, all(index)]).toEqual([DOCUMENTS.length, all(whole)]);
      await Promise.all([index.close(), whole.close(), build.remove()]);
    }

    /** Every job fails on it, as its folder is gone. */
    async function startBroken(options) {
      const [folder, warnings] = [scratchFolder(), []];
      const builder = await startBuilder({ ...options, folder, onWarning: (warning) => warnings.push(warning) });
      rmSync(folder, { recursive: true });
      onTestFinished(() => builder.close());
      return warnings;
    }

    test('ends right with one broken builder and restarts of the broker', async () => {
      let nats = await startNats();
      const options = { connection: nats.connection };
      const warnings = await startBroken({ ...options, lease: 1000 });
      const build = await DistributedBuild.create('books', { ...options, ...PLAIN_WORDS, shards: 4 * rounds });
      await build.add(DOCUMENTS);
      [nats] = await Promise.all([nats.restart({ pause }), sleep(50).then(() => build.submit())]);
      await until(() => warnings.length > 0, 'a failed job');
      const folder = scratchFolder();
      const sound = await startServe(nats, ['--builder', '--folder', folder]);
      const waiting = build.wait(PATIENCE);
      let isOver = false;
      waiting.finally(() => (isOver = true)).catch(() => {});
      for (let round = 0; round < rounds; round++) {
        await until(() => isOver || readdirSync(folder).length > 0, 'a job under way');
        nats = await nats.restart({ pause, signal: round % 2 ? 'SIGINT' : 'SIGKILL' });
      }
      await waiting.finally(() => expect(sound.child.exitCode, sound.log).toBeNull());
      await expectWhole(build);
    });

    test('that every builder has given up on is finished by one that comes later', async () => {
      const options = { connection: (await startNats()).connection };
      await startBroken({ ...options, lease: 100 });
      const build = await DistributedBuild.create('books', { ...options, ...PLAIN_WORDS, shards: 1 });
      await build.add(DOCUMENTS);
      await build.submit();
      await expect(build.wait(PATIENCE)).rejects.toThrow(typedError('IO', /shard 0 .*ENOENT/));
      const builder = await startBuilder({ ...options, folder: scratchFolder() });
      await build.wait(PATIENCE);
      await builder.close();
      await expectWhole(build);
    });

    test('is not given up while a sound builder is silent for less than a lease', async () => {
      const nats = await startNats();
      const options = { connection: nats.connection };
      const build = await DistributedBuild.create('books', { ...options, ...PLAIN_WORDS, shards: 1 });
      await build.add(DOCUMENTS);
      const sound = await startServe(nats, ['--builder', '--folder', scratchFolder()]);
      sound.child.kill('SIGSTOP');
      await build.submit();
      const link = await connectLink(options);
      const failure = { code: 'IO', reason: 'another builder has given up' };
      await (await BuildStore.open(link, 'books')).recordAttempts(0, { unfinished: 0, failure });
      await Promise.all([build.wait(PATIENCE), sleep(2500).then(() => sound.child.kill('SIGCONT'))]);
      await Promise.all([link.connection.close(), expectWhole(build)]);
    });

    test('has records that can be read while they are rewritten', async () => {
      const link = await connectLink({ connection: (await startNats()).connection });
      const store = await BuildStore.create(link, 'books');
      const seen = [];
      const write = async () => {
        for (let unfinished = 1; unfinished <= 100; unfinished++) await store.recordAttempts(0, { unfinished });
      };
      const read = async () => {
        while (seen.at(-1) !== 100) seen.push((await store.attempts(0)).unfinished);
      };
      await Promise.all([write(), read()]);
      expect(seen).toEqual(seen.toSorted((a, b) => a - b));
      expect(new Set(seen).size).toBeGreaterThan(10);
      await link.connection.close();
    });

    test('that the broker has lost says so, and the builders take the next', async () => {
      const nats = await startNats();
      const options = { connection: nats.connection, ...PLAIN_WORDS, shards: 1 };
      const builder = await startBuilder({ connection: nats.connection, folder: scratchFolder() });
      const lost = await DistributedBuild.create('books', { ...options, prefix: 'unserved' });
      await lost.submit();
      const waiting = lost.wait(PATIENCE).catch((error) => error);
      await nats.restart({ pause, keepsStore: false });
      expect(await waiting).toEqual(typedError('NOT_FOUND', 'no longer has the build "books"'));
      const build = await DistributedBuild.create('books', options);
      await build.add(DOCUMENTS);
      await build.submit();
      await build.wait(PATIENCE);
      await Promise.all([lost.close(), builder.close(), expectWhole(build)]);
    });
  });
}
