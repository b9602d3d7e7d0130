import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, describe, expect } from 'vitest';
import { Indexer } from '../../src/airedale.js';
import { CLI } from '../support/cli.js';
import { scratchFile, scratchFolder } from '../support/files.js';

const NATS_SERVER = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
  .map((folder) => join(folder, 'nats-server'))
  .find(existsSync);

/** `describe` for tests that need nats-server; where it is absent they skip and say so. */
export function describeNats(name, body) {
  if (NATS_SERVER) return describe(name, body);
  if (process.env.REQUIRE_PEERS) throw new Error('nats-server is not installed');
  process.stderr.write(`Skipped, as nats-server is not installed: ${name}\n`);
  return describe.skip(name, body);
}

export async function until(holds, what) {
  for (let tries = 0; tries < 6000; tries++) {
    if (await holds()) return;
    await sleep(5);
  }
  throw new Error(`gave up waiting for ${what}`);
}

const running = new Set();
afterAll(() => Promise.all([...running].map((started) => started.stop('SIGKILL'))));

/** Starts a process and waits until its standard error matches `ready`. */
async function start(command, args, ready) {
  const child = spawn(command, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  const exit = once(child, 'close');
  const started = {
    child,
    log: '',
    async stop(signal) {
      child.kill(signal);
      running.delete(started);
      return (await exit)[0];
    },
  };
  running.add(started);
  child.stderr.on('data', (data) => {
    started.log += data;
  });
  await until(() => ready.test(started.log) || child.exitCode !== null, command);
  expect(started.log).toMatch(ready);
  return started;
}

/** A server of this test file's own, on loopback and by default on a port that the system picks. */
export async function startNats(config = '', port = -1, store = scratchFolder()) {
  const args = ['-js', '-a', '127.0.0.1', '-p', String(port), '-sd', store];
  const server = await start(
    NATS_SERVER,
    [...args, '-c', scratchFile('nats.conf', `debug: false\n${config}`)],
    /is ready/,
  );
  const [, servers] = /client connections on (\S+)/.exec(server.log);
  /** Stops the server, and starts another at its address after `pause` milliseconds. */
  const restart = async ({ signal = 'SIGKILL', pause = 300, keepsStore = true } = {}) => {
    await server.stop(signal);
    await sleep(pause);
    return startNats(config, servers.split(':')[1], keepsStore ? store : undefined);
  };
  return Object.assign(server, { servers, connection: { servers }, restart });
}

export const startServe = ({ servers }, args) =>
  start(process.execPath, [CLI, 'serve', '--nats', servers, ...args], /^Serving/m);

export async function buildIndex(documents, options = {}, path = scratchFolder()) {
  const indexer = await Indexer.open(path, options);
  await indexer.add(documents);
  await indexer.close();
  return path;
}

export const buildShards = (lists, options = {}) => Promise.all(lists.map((list) => buildIndex(list, options)));

export const named = (paths) => Object.fromEntries(paths.map((path, i) => [`s${i}`, path]));
export const idsOf = ({ hits }) => hits.map(({ id }) => id);

export const SEA = [
  [
    { id: 'a', text: 'the white whale', year: 1851 },
    { id: 'b', text: 'a whale ship at sea', year: 1820 },
  ],
  [{ id: 'c', title: 'Whale', text: 'whale oil and whale bone', year: 1900 }],
  [{ id: 'd', text: 'the open sea and a whale', year: 1950 }],
];
export const YEAR = { attributes: { year: 'number' } };

/** Equal, but for numbers, which may differ by 1e-9, and `shard`, which a single index lacks. */
export function expectSame(actual, expected) {
  const align = (a, b) => {
    if (typeof a === 'number' && typeof b === 'number') return Math.abs(a - b) <= 1e-9 ? b : a;
    if (Array.isArray(a)) return a.map((item, i) => align(item, b?.[i]));
    if (a?.constructor !== Object) return a;
    const entries = Object.entries(a).filter(([key]) => key !== 'shard');
    return Object.fromEntries(entries.map(([key, item]) => [key, align(item, b?.[key])]));
  };
  expect(align(actual, expected)).toEqual(expected);
}

/** Cuts a list into groups of neighbours, as even as can be and none larger than `most`. */
export function evenGroups(items, most) {
  const groups = Math.ceil(items.length / most);
  const boundary = (group) => Math.floor((group * items.length) / groups);
  return Array.from({ length: groups }, (_, group) => items.slice(boundary(group), boundary(group + 1)));
}
