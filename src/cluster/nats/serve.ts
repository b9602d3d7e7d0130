// The answering side of NATS.

import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Msg } from '@nats-io/transport-node';
import PQueue from 'p-queue';
import { AiredaleError, messageOf } from '../../common/errors.js';
import { checkKeys, invalidOption, isRecord } from '../../common/options.js';
import { tuningOf } from '../../index/writer/tuning.js';
import { INDEX_OPTIONS, type IndexOptions } from '../../search/single-index.js';
import { MAX_REPLY_BYTES, MAX_REQUEST_BYTES } from '../limits.js';
import { within } from '../patience.js';
import type { Service } from '../service.js';
import { ShardHost } from '../shard-host.js';
import { encodeMessage } from '../wire/messages.js';
import { connect, ended, flushed, natsError, respond } from './connection.js';
import type { Link } from './link.js';
import { checkName, NATS_OPTIONS, type NatsOptions } from './options.js';
import { isTicket, Parcels } from './parcels.js';
import { ServedShard, type Server } from './served-shard.js';

export interface ServeOptions extends NatsOptions, IndexOptions {
  /** Told when a shard turns out damaged. By default a process warning. */
  readonly onWarning?: (message: string) => void;
}

/** Requests in pieces that are collected at once, and that may wait their turn. These bound a host's memory. */
const COLLECTED_AT_ONCE = 4;
const MAX_WAITING_TICKETS = 1024;
const COLLECT_MS = 30_000;
/** How long `close` waits for the requests under way. */
const GRACE_MS = 5000;
const GRACE_POLL_MS = 10;

class ShardServer implements Service, Server {
  readonly closed: Promise<void>;
  readonly link: Link;
  readonly id = randomBytes(16).toString('hex');
  readonly warn: (message: string) => void;
  private readonly parcels: Parcels;
  private readonly shards: readonly ServedShard[];
  private readonly collecting = new PQueue({ concurrency: COLLECTED_AT_ONCE });
  private answering = 0;
  private refused: AiredaleError | undefined;
  private closing: Promise<void> | undefined;

  constructor(link: Link, hosts: ReadonlyMap<string, ShardHost>, warn: (message: string) => void) {
    this.warn = warn;
    this.link = link;
    this.parcels = new Parcels(link);
    this.shards = [...hosts].map(([name, host]) => new ServedShard(this, name, host));
    this.closed = ended(link.connection)
      .finally(() => {
        this.parcels.clear();
        return Promise.all([...hosts.values()].map((host) => host.close()));
      })
      .then(() => {
        if (this.refused) throw this.refused;
      });
    this.closed.catch(() => {});
  }

  /** Resolves once the server routes requests here. */
  async ready(): Promise<void> {
    await flushed(this.link.connection);
    if (this.refused) await this.closed;
  }

  close(): Promise<void> {
    this.closing ??= this.leave();
    return this.closing;
  }

  /** To run on without a subscription would only look like serving. */
  giveUp(error: Error): void {
    this.refused = natsError(error);
    this.link.connection.close();
  }

  async answer(host: ShardHost, message: Msg): Promise<void> {
    if (!message.reply) return;
    this.answering++;
    const reply = await this.bodyOf(message.data)
      .then((body) => host.request(body))
      .catch((error) => {
        const refusal = { code: error instanceof AiredaleError ? error.code : 'IO', reason: messageOf(error) };
        return encodeMessage({ refusal }, MAX_REPLY_BYTES);
      });
    respond(message, this.parcels.wrap(reply));
    this.answering--;
  }

  private async bodyOf(message: Uint8Array): Promise<Uint8Array> {
    const endsAt = performance.now() + COLLECT_MS;
    const unwrap = (): Promise<Uint8Array> => this.parcels.unwrap(message, MAX_REQUEST_BYTES, endsAt);
    if (!isTicket(message)) return unwrap();
    if (this.collecting.size < MAX_WAITING_TICKETS) return this.collecting.add(unwrap);
    throw new AiredaleError('SHARD_UNAVAILABLE', 'too many large requests are waiting');
  }

  /** Leaves the queue groups first, so that no request is lost to a planned stop. */
  private async leave(): Promise<void> {
    const { connection } = this.link;
    const endsAt = performance.now() + GRACE_MS;
    const drained = Promise.all(this.shards.map((shard) => shard.leave()));
    await within(GRACE_MS, drained, () => new Error()).catch(() => {});
    while ((this.answering > 0 || !this.parcels.isEmpty) && performance.now() < endsAt) await sleep(GRACE_POLL_MS);
    await flushed(connection);
    await connection.close();
    await this.closed.catch(() => {});
  }
}

/** Hosts indexes on NATS, given as name → path. Every process that serves a name is a replica of that shard. */
export async function serveShards(shards: Readonly<Record<string, string>>, options: ServeOptions): Promise<Service> {
  checkKeys(options, [...NATS_OPTIONS, ...INDEX_OPTIONS, 'onWarning']);
  if (!isRecord(shards) || Object.keys(shards).length === 0) throw invalidOption('shards must map names to paths');
  const { connection, prefix, onWarning, ...indexOptions } = options;
  const { warn } = tuningOf({ onWarning });
  const hosts = new Map<string, ShardHost>();
  try {
    for (const [name, path] of Object.entries(shards)) {
      hosts.set(checkName("a shard's name", name), await ShardHost.open(path, indexOptions));
    }
    const server = new ShardServer(await connect({ connection, prefix }), hosts, warn);
    await server.ready();
    return server;
  } catch (error) {
    await Promise.all([...hosts.values()].map((host) => host.close()));
    throw error;
  }
}
