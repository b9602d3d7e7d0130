import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { Index, Indexer } from '../../src/airedale.js';
import { sumOf } from '../../src/common/arrays.js';
import { openStored } from '../../src/index/documents/stored.js';
import { RemoteIndex } from '../../src/remote/index.js';
import { CALLS } from '../support/calls.js';
import { PLAIN_WORDS, randomDocuments, wordOf } from '../support/corpus.js';
import { typedError } from '../support/errors.js';
import { scratchFolder } from '../support/files.js';
import { MANNERS, staticHost } from '../support/static-host.js';

const QUERY = `${wordOf(3)} ${wordOf(40)} ${wordOf(200)}`;
let folder;
let local;
let host;

async function build(count, seed, options = {}) {
  const path = scratchFolder();
  const indexer = await Indexer.open(path, { attributes: PLAIN_WORDS.attributes, threads: 0, ...options });
  const documents = [...randomDocuments(count, seed)];
  await indexer.add(documents.slice(0, -300));
  await indexer.commit();
  await indexer.add(documents.slice(-300));
  await indexer.delete('d5');
  await indexer.close();
  return path;
}

async function open(manner, options) {
  host = await staticHost(folder, manner);
  return RemoteIndex.open(host.url, options);
}

beforeAll(async () => {
  folder = await build(8000, 4);
  local = await Index.open(folder);
});
afterEach(() => host?.close());

test.each(MANNERS)('from a host that serves %s, every call gives what an Index gives', async (manner) => {
  const remote = await open(manner);
  expect(await Promise.all(CALLS.map((call) => call(remote)))).toEqual(CALLS.map((call) => call(local)));
  expect(await remote.suggest(`${wordOf(9)}x`)).toBe(local.suggest(`${wordOf(9)}x`));
  expect(await remote.stats()).toEqual(local.stats());
  expect(remote.settings).toEqual(local.settings);
});

test.each([{ codec: 'gamma' }, { stemmer: 'german' }, { preset: 'app' }])(
  'with %o and no room for a cache',
  async (options) => {
    const path = await build(1200, 5, options);
    host = await staticHost(path);
    const [remote, index] = [await RemoteIndex.open(host.url, { cacheBytes: 1 }), await Index.open(path)];
    for (const call of CALLS) expect(await call(remote)).toEqual(call(index));
  },
);

test('a first search takes few round trips and a small part of the index, and a second none', async () => {
  let [rounds, running] = [0, 0];
  const counting = (url, init) => {
    if (running++ === 0) rounds++;
    return fetch(url, init).finally(() => running--);
  };
  const remote = await open('ranges', { fetch: counting });
  expect(await remote.search(QUERY, { snippet: true })).toEqual(local.search(QUERY, { snippet: true }));
  expect(rounds).toBeLessThanOrEqual(7);
  const size = sumOf(readdirSync(folder), (name) => statSync(join(folder, name)).size);
  expect(sumOf(host.log, ({ bytes }) => bytes)).toBeLessThan(size / 4);
  host.log.length = 0;
  await remote.search(QUERY, { snippet: true });
  expect(host.log).toEqual([]);
});

test.each([{}, { preset: 'app' }])('with %o, a document is fetched alone, and checked', async (options) => {
  const path = scratchFolder();
  const texts = [...randomDocuments(3000, 7)].map((document) => JSON.stringify(document));
  const documents = [...Array(12).keys()].map((i) => ({
    id: `d${i}`,
    text: texts.slice(i * 250, (i + 1) * 250).join(' '),
  }));
  const indexer = await Indexer.open(path, { threads: 0, ...options });
  await indexer.add(documents);
  await indexer.close();
  host = await staticHost(path);
  const remote = await RemoteIndex.open(host.url);
  expect(await remote.get('d0')).toEqual(documents[0]);
  host.log.length = 0;
  expect(await remote.get('d5')).toEqual(documents[5]);
  const stored = (await Index.open(path)).snapshot.segments[0].reader.open(openStored);
  expect(host.log.map(({ bytes }) => bytes)).toEqual([stored.sizeOf(5)]);
  let damaged = Infinity;
  const middle = stored.offsets[3] + 999;
  host.intercept = (name) =>
    name.endsWith('.stored') &&
    damaged-- > 0 &&
    readFileSync(join(path, name)).map((byte, i) => (i === middle ? ~byte : byte));
  await expect(remote.get('d3')).rejects.toThrow(typedError('CORRUPT', 'the checksum of the block'));
  damaged = 1;
  expect(await remote.get('d3')).toEqual(documents[3]);
});

test('searches made together share their requests', async () => {
  const remote = await open();
  await Promise.all([1, 2, 3].map(() => remote.search(QUERY)));
  const requests = host.log.map(({ name, range }) => `${name} ${range}`);
  expect(new Set(requests).size).toBe(requests.length);
});

test('all documents, the bytes and a backup', async () => {
  const remote = await open();
  const documents = [];
  for await (const document of remote.documents()) documents.push(document);
  expect(documents).toEqual([...local.documents()]);
  expect(host.log.length).toBeLessThan(50);
  const copy = join(scratchFolder(), 'copy');
  await remote.backup(copy);
  for (const index of [await Index.fromBytes(await remote.toBytes()), await Index.open(copy)]) {
    expect(index.search(QUERY)).toEqual(local.search(QUERY));
  }
});

test.each([
  ['a server error', (response) => response.writeHead(503).end()],
  ['a dropped connection', (response) => response.destroy()],
  ['a reply cut short', (response) => response.writeHead(200).write('abc', () => response.destroy())],
])('%s is tried again; if it lasts it is a typed error, and the next call is right', async (_, fail) => {
  const remote = await open();
  let failures = Infinity;
  host.intercept = (name, response) => {
    if (!name.endsWith('.inverted') || failures-- <= 0) return false;
    fail(response);
    return true;
  };
  await expect(remote.search(QUERY)).rejects.toThrow(typedError('IO', '.inverted: the request failed'));
  failures = 2;
  expect(await remote.search(QUERY)).toEqual(local.search(QUERY));
  expect(host.log.at(-1).range).toBeDefined();
});

test('a damaged page is never used, and is fetched again', async () => {
  const remote = await open();
  let damaged = Infinity;
  host.intercept = (name) =>
    name.endsWith('.ids') &&
    damaged-- > 0 &&
    readFileSync(join(folder, name)).map((byte, i) => (i % 999 ? byte : ~byte));
  await expect(remote.search(QUERY)).rejects.toThrow(typedError('CORRUPT', '.ids'));
  damaged = 1;
  expect(await remote.search(QUERY)).toEqual(local.search(QUERY));
});

test.each(MANNERS)('with %s, a deployment in mid-visit moves the index to the new commit', async (manner) => {
  const remote = await open(manner);
  await remote.has('d1');
  // Built anew, so its files have the same names.
  host.folder = await build(2000, 6);
  expect(await remote.search(QUERY)).toEqual((await Index.open(host.folder)).search(QUERY));
  expect(await remote.refresh()).toBe(false);
  host.folder = folder;
  expect(await remote.refresh()).toBe(true);
  expect(await remote.search(QUERY)).toEqual(local.search(QUERY));
});

test('a silent host does not outlast a timeout, or close', async () => {
  const remote = await open();
  host.intercept = () => true;
  await expect(remote.search(QUERY, { timeout: 50 })).rejects.toThrow(typedError('TIMEOUT'));
  const waiting = expect(remote.search(QUERY)).rejects.toThrow(typedError('CLOSED'));
  await remote.close();
  await waiting;
  await expect(remote.has('d1')).rejects.toThrow(typedError('CLOSED'));
});

test('wrong places and options are refused', async () => {
  const remote = await open();
  await expect(remote.search('x', { limit: -1 })).rejects.toThrow(typedError('INVALID_OPTION'));
  await expect(RemoteIndex.open(`${host.url}other`)).rejects.toThrow(typedError('NOT_FOUND', 'no index here'));
  host.intercept = () => Buffer.from('<!doctype html><title>The one page</title>');
  await expect(RemoteIndex.open(host.url)).rejects.toThrow(typedError('NOT_FOUND', 'no index here'));
  for (const url of ['books.idx', 'C:\\books.idx', 'file:///books.idx', 7])
    await expect(RemoteIndex.open(url)).rejects.toThrow(typedError('INVALID_OPTION', 'URL'));
  await expect(RemoteIndex.open(host.url, { reader: 'mmap' })).rejects.toThrow(typedError('INVALID_OPTION', 'reader'));
});
