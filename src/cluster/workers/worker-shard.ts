import { resolve } from 'node:path';
import { allEnded } from '../../common/arrays.js';
import { checkPath } from '../../search/single-index.js';
import type { Shard } from '../shard.js';
import type { WorkerSetup } from './options.js';
import { alone, type ShardSetup, shardService } from './shard-service.js';
import { Thread } from './thread.js';

/** Opens each path on a thread of its own. */
export async function workerShards(paths: readonly string[], setup: WorkerSetup): Promise<Shard[]> {
  for (const path of paths) checkPath(path);
  const shards = paths.map((path) => {
    const shardSetup: ShardSetup = { ...setup, path: resolve(path) };
    const thread = new Thread<Uint8Array, Uint8Array>(shardService, shardSetup);
    return { name: path, request: (message: Uint8Array) => thread.ask(alone(message)), close: () => thread.close() };
  });
  try {
    // Any message opens the index, so that a wrong path or option fails here, as itself.
    await allEnded(shards.map((shard) => shard.request(new Uint8Array())));
    return shards;
  } catch (error) {
    await Promise.all(shards.map((shard) => shard.close()));
    throw error;
  }
}
