import { booleanOption, checkKeys } from '../common/options.js';
import { platform } from '../platform/current.js';
import type { Directory } from '../platform/directory.js';
import { MemoryDirectory } from '../store/memory-directory.js';
import type { Searcher } from './searcher.js';

export interface BackupOptions {
  /** Takes the place of an index that is in the folder, as one commit. Its readers go on, and may refresh. */
  readonly replace?: boolean;
}

/** Copies the commit in view of each shard into the folder at the same place in `paths`. */
export async function backUp<D extends object>(
  index: Searcher<D>,
  paths: readonly string[],
  options: BackupOptions,
): Promise<void> {
  checkKeys(options, ['replace']);
  const replace = booleanOption('replace', options.replace, false);
  await copyShards(index, (shard) => platform.createFolder(paths[shard]), replace);
}

/** Copies the commit in view of an index of one shard. */
export async function copyToMemory<D extends object>(index: Searcher<D>): Promise<Directory> {
  const copy = new MemoryDirectory();
  await copyShards(index, async () => copy, false);
  return copy;
}

async function copyShards<D extends object>(
  index: Searcher<D>,
  targetOf: (shard: number) => Promise<Directory>,
  replace: boolean,
): Promise<void> {
  const [snapshots, release] = index.hold();
  try {
    const { copyCommit } = await import('../index/writer/copy-commit.js');
    for (const [shard, snapshot] of snapshots.entries()) await copyCommit(snapshot, await targetOf(shard), replace);
  } finally {
    release();
  }
}
