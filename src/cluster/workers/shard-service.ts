// What a worker that hosts one shard of a cluster does.
import { ShardHost } from '../shard-host.js';
import { indexOptions, type WorkerSetup } from './options.js';
import type { ThreadService } from './thread.js';

export interface ShardSetup extends WorkerSetup {
  readonly path: string;
}

/** A view is cloned with all of its buffer, which for a small `Buffer` is a shared pool. */
export const alone = (bytes: Uint8Array): Uint8Array =>
  bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);

export const shardService: ThreadService<ShardSetup, ShardHost, Uint8Array, Uint8Array> = {
  entry: 'shard-worker',
  open: async (setup) => ShardHost.open(setup.path, await indexOptions(setup)),
  answer: async (host, message) => alone(await host.request(message)),
};
