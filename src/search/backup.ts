import { booleanOption, checkKeys } from '../common/options.js';
import { platform } from '../platform/current.js';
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
  const [snapshots, release] = index.hold();
  try {
    const { copyCommit } = await import('../index/writer/copy-commit.js');
    for (const [i, path] of paths.entries()) await copyCommit(snapshots[i], await platform.createFolder(path), replace);
  } finally {
    release();
  }
}
