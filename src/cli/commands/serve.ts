import { startBuilder } from '../../cluster/building/builder.js';
import { credentialOptions } from '../../cluster/nats/credentials.js';
import { serveShards } from '../../cluster/nats/serve.js';
import type { Service } from '../../cluster/service.js';
import { loadParts, moduleUrl } from '../../cluster/workers/options.js';
import { invalidOption, shown } from '../../common/options.js';
import type { Arguments, Command } from '../command.js';
import { INDEXER_FLAGS, indexerOptions, PARTS_FLAG, READING_FLAGS, readingOptions } from '../index-flags.js';
import { printNote } from '../output.js';
import { printWarning } from '../warnings.js';

function shardsOf(args: Arguments): Record<string, string> {
  const shards = new Map<string, string>();
  for (const item of args.has('builder') ? args.positionals : args.expect('NAME=DIR...')) {
    const [, name, path] = /^([^=]+)=(.+)$/s.exec(item) ?? [];
    if (!name) throw invalidOption(`a shard is given as NAME=DIR, not ${shown(item)}`);
    if (shards.has(name)) throw invalidOption(`the shard ${shown(name)} is given twice`);
    shards.set(name, path);
  }
  return Object.fromEntries(shards);
}

export const command: Command = {
  usage: 'serve --nats URL [NAME=DIR...] [--builder]',
  description:
    'Hosts shards on NATS until it is interrupted. Processes that serve the same name are replicas of one shard.',
  flags: {
    nats: { value: 'URL', multiple: true, help: 'a NATS server' },
    prefix: { value: 'NAME', help: 'the first token of every subject (airedale)' },
    reader: READING_FLAGS.reader,
    'cache-bytes': READING_FLAGS['cache-bytes'],
    ...PARTS_FLAG,
    builder: { help: 'take jobs of distributed builds' },
    folder: { value: 'DIR', help: "where the builder works; by default the system's temporary folder" },
    lease: { value: 'MS', help: "silence after which a builder's job goes to another (30000)" },
    'memory-budget': INDEXER_FLAGS['memory-budget'],
    threads: INDEXER_FLAGS.threads,
    creds: { value: 'FILE', help: 'a NATS credentials file' },
    'token-file': { value: 'FILE', help: 'a file that holds the token' },
    user: { value: 'NAME', help: 'the NATS user' },
    'password-file': { value: 'FILE', help: "a file that holds the user's password" },
    'tls-ca': { value: 'FILE', help: 'the certificate authority to trust' },
    'tls-cert': { value: 'FILE', help: "this client's certificate" },
    'tls-key': { value: 'FILE', help: "this client's private key" },
  },
  async run(args) {
    args.required('nats');
    const shards = shardsOf(args);
    const credentials = credentialOptions({
      creds: args.text('creds'),
      token: args.text('token-file'),
      user: args.text('user'),
      password: args.text('password-file'),
      ca: args.text('tls-ca'),
      cert: args.text('tls-cert'),
      key: args.text('tls-key'),
    });
    const common = {
      connection: { servers: args.list('nats') ?? [], ...credentials },
      prefix: args.text('prefix'),
      onWarning: printWarning,
      ...(await loadParts(moduleUrl(args.text('parts')))),
    };
    const services: Service[] = [];
    const stop = (): Promise<unknown> => Promise.all(services.map((service) => service.close()));
    try {
      const names = Object.keys(shards);
      if (names.length > 0) services.push(await serveShards(shards, { ...common, ...readingOptions(args) }));
      if (args.has('builder')) {
        const { memoryBudget, threads } = indexerOptions(args);
        const place = { folder: args.text('folder'), lease: args.number('lease') };
        services.push(await startBuilder({ ...common, ...place, memoryBudget, threads }));
      }
      process.once('SIGINT', stop).once('SIGTERM', stop);
      printNote(`Serving ${[...names, ...(args.has('builder') ? ['build jobs'] : [])].join(', ')}`);
      await Promise.all(services.map(({ closed }) => closed));
    } finally {
      await stop();
    }
  },
};
