import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { connect } from '@nats-io/transport-node';
import { beforeAll, expect, test } from 'vitest';
import { Cluster, DistributedBuild, serveShards, startBuilder } from '../../src/cluster/index.js';
import { airedale } from '../support/cli.js';
import { typedError } from '../support/errors.js';
import { ROOT, scratchFile, scratchFolder } from '../support/files.js';
import { buildShards, describeNats, idsOf, named, SEA, startNats, startServe, until, YEAR } from './support.js';

const NAMES = ['s0', 's1', 's2'];
const argumentsFor = (paths) => Object.entries(named(paths)).map((pair) => pair.join('='));

describeNats('shards on NATS', () => {
  let [nats, paths] = [];
  beforeAll(async () => {
    [nats, paths] = await Promise.all([startNats(), buildShards(SEA, YEAR)]);
  });

  test('a shard that nobody serves is listed, and prefixes keep clusters apart', async () => {
    const options = { connection: nats.connection, prefix: 'one' };
    const server = await serveShards(named(paths.slice(0, 2)), options);
    const cluster = await Cluster.onNats(NAMES, { ...options, allowPartial: true });
    expect((await cluster.search('whale')).missing).toEqual([
      { shard: 2, name: 's2', reason: 'nothing serves one.shard.s2' },
    ]);
    await expect(Cluster.onNats(['s0'], { ...options, prefix: 'two' })).rejects.toThrow(
      typedError('SHARD_UNAVAILABLE'),
    );
    await Promise.all([cluster.close(), server.close(), server.closed]);
  });

  test('a host refuses what is no message, and a ticket past the limit before it asks for a piece', async () => {
    const server = await serveShards(named(paths), { connection: nats.connection });
    const client = await connect(nats.connection);
    const refusalOf = async (bytes) => {
      const { data } = await client.request('airedale.shard.s0', Buffer.from(bytes), { timeout: 30_000 });
      return JSON.parse(Buffer.from(data).toString('utf8', 1)).refusal.code;
    };
    client.publish('airedale.shard.s0', 'no reply subject');
    for (const bytes of ['', 'text', '\0{', '\x01short']) expect(await refusalOf(bytes)).toBe('INVALID_INPUT');
    expect(await refusalOf([1, ...Array(32).fill(0), 1, 0, 0, 2])).toBe('LIMIT_EXCEEDED');
    expect(await refusalOf([1, ...Array(32).fill(0), 1, 0, 0, 0])).toBe('IO');
    await Promise.all([client.close(), server.close()]);
  });

  test('both ends outlive a restart of the server, and respect a small max_payload', async () => {
    const small = await startNats('max_payload: 600');
    const options = { connection: { ...small.connection, reconnectTimeWait: 20, reconnectJitter: 1 } };
    const server = await serveShards(named(paths), options);
    const cluster = await Cluster.onNats(NAMES, options);
    const expected = await cluster.search('white whale sea ship', { explain: true });
    await small.stop('SIGKILL');
    await expect(cluster.search('whale', { shardTimeout: 50 })).rejects.toThrow(typedError('SHARD_UNAVAILABLE', 's0'));
    await startNats('max_payload: 600', small.servers.split(':')[1]);
    await until(() => cluster.has('a').catch(() => false), 'the connections');
    expect(await cluster.search('white whale sea ship', { explain: true })).toEqual(expected);
    await Promise.all([cluster.close(), server.close()]);
  });

  test('credentials pass through, and a host that may not subscribe says so', async () => {
    const guarded = await startNats(`authorization { users: [
      { user: ann, password: secret },
      { user: bob, password: secret, permissions: { subscribe: { deny: "airedale.shard.>" } } } ] }`);
    const as = (user, pass) => ({ connection: { ...guarded.connection, user, pass } });
    const password = scratchFile('password', '\ufeffsecret\r\n');
    await startServe(guarded, [...argumentsFor(paths), '--user', 'ann', '--password-file', password]);
    const cluster = await Cluster.onNats(NAMES, as('ann', 'secret'));
    expect(idsOf(await cluster.search('oil'))).toEqual(['c']);
    await cluster.close();
    const inUrl = (credentials) => ({ connection: { servers: `nats://${credentials}@${guarded.servers}` } });
    await (await Cluster.onNats(NAMES, inUrl('ann:s%65cret'))).close();
    await expect(Cluster.onNats(NAMES, inUrl('ann:hunter2'))).rejects.toThrow(
      typedError('IO', /^(?!.*hunter2).*authorization/i),
    );
    await expect(Cluster.onNats(NAMES, as('ann', 'wrong'))).rejects.toThrow(typedError('IO', /authorization/i));
    await expect(serveShards(named(paths), as('bob', 'secret'))).rejects.toThrow(typedError('IO', /permissions/i));
  });

  test('TLS passes through', async ({ skip }) => {
    const folder = scratchFolder();
    const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=localhost';
    const names = 'subjectAltName=IP:127.0.0.1,DNS:localhost';
    const made = spawnSync('openssl', [...request.split(' '), '-addext', names, '-keyout', key, '-out', cert]);
    skip(made.status !== 0, 'openssl is not installed');
    const secure = await startNats(`tls { cert_file: '${cert}', key_file: '${key}', ca_file: '${cert}', verify: true }
      authorization { token: sesame }`);
    const flags = [
      '--tls-ca',
      cert,
      '--tls-cert',
      cert,
      '--tls-key',
      key,
      '--token-file',
      scratchFile('token', 'sesame\n'),
    ];
    await startServe(secure, [...argumentsFor(paths), ...flags]);
    const connection = { ...secure.connection, token: 'sesame' };
    await expect(Cluster.onNats(NAMES, { connection })).rejects.toThrow(typedError('IO', /certificate/));
    const tls = { caFile: cert, certFile: cert, keyFile: key };
    const cluster = await Cluster.onNats(NAMES, { connection: { ...connection, tls } });
    expect(await cluster.has('d')).toBe(true);
    await cluster.close();
    await (await Cluster.onNats(NAMES, { connection: { servers: `tls://sesame@${secure.servers}`, tls } })).close();
  });

  test('tls:// tells a server without TLS nothing', async () => {
    let received = '';
    const plain = createServer((socket) => {
      socket.on('data', (data) => (received += data)).on('error', () => {});
      socket.write('INFO {"proto":1,"max_payload":1048576,"auth_required":true}\r\n');
    }).listen(0, '127.0.0.1');
    await once(plain, 'listening');
    for (const address of [`127.0.0.1:${plain.address().port}`, nats.servers]) {
      const connection = { servers: [`TLS://${address}`], user: 'ann', pass: 'secret' };
      await expect(Cluster.onNats(NAMES, { connection })).rejects.toThrow(typedError('IO', 'tls'));
      await expect(Cluster.onNats(NAMES, { connection: { ...connection, tls: null } })).rejects.toThrow(
        typedError('INVALID_OPTION', 'TLS'),
      );
    }
    await new Promise((closed) => plain.close(closed));
    expect(received).toBe('');
  });

  test("the manual's subjects are all that a cluster needs, and the queue group alone still serves", async () => {
    const allowing = (...subjects) =>
      `permissions: { publish: ${JSON.stringify(subjects)}, subscribe: ${JSON.stringify(subjects)} }`;
    const manual = readFileSync(join(ROOT, 'docs/sharding.md'), 'utf8');
    const listed = [...manual.matchAll(/^\| `((?:PREFIX\.|_INBOX|\$)[^`]*)`/gm)].map(([, subject]) =>
      subject
        .replace('PREFIX', 'airedale')
        .replace('BUILD', 'books')
        .replace(/NAME|HOST/g, '*'),
    );
    const guarded = await startNats(`authorization { users: [
      { user: ann, password: secret, ${allowing(...listed)} },
      { user: bob, password: secret, ${allowing('airedale.shard.*', 'airedale.parcel.*', '_INBOX.>')} } ] }`);
    const as = (user) => ({ connection: { ...guarded.connection, user, pass: 'secret' } });
    const builder = await startBuilder({ ...as('ann'), folder: scratchFolder() });
    const build = await DistributedBuild.create('books', { ...as('ann'), shards: 1 });
    await build.add(SEA.flat());
    await build.submit();
    await build.wait({ timeout: 60_000 });
    const s0 = scratchFolder();
    await build.download(0, s0);
    await Promise.all([build.remove(), builder.close()]);
    for (const user of ['ann', 'bob']) {
      const server = await serveShards({ s0 }, as(user));
      const cluster = await Cluster.onNats(['s0'], as(user));
      expect(idsOf(await cluster.search('oil'))).toEqual(['c']);
      await Promise.all([cluster.close(), server.close()]);
      expect(/Violation/.test(guarded.log)).toBe(user === 'bob');
    }
  });

  test('airedale serve explains a wrong command line', () => {
    const serve = (...args) => airedale(['serve', ...args], { timeout: 60_000 });
    expect(serve('a=b')).toMatchObject({ status: 2, stderr: expect.stringContaining('--nats is required') });
    expect(serve('--nats', nats.servers, 'folder').stderr).toMatch('NAME=DIR');
    expect(serve('--nats', nats.servers, `a=${scratchFolder()}`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no index here'),
    });
  });
});
