import { checkKeys, stringList } from '../common/options.js';
import type { CheckReport } from '../index/check/check-index.js';
import type { OwnParts } from '../index/kept-pipeline.js';
import { platform } from '../platform/current.js';
import { commonSettings } from '../search/coordinator/shard-settings.js';
import { MultiIndex } from '../search/multi-index.js';
import { checkPath } from '../search/single-index.js';

/**
 * Verifies every checksum of the last commit, and that its structures agree.
 * @throws `CORRUPT`, naming the damaged file; `NOT_FOUND` if there is no index.
 */
export async function checkIndex(path: string): Promise<CheckReport> {
  checkPath(path);
  const { checkDirectory } = await import('../index/check/check-index.js');
  return checkDirectory(platform.openFolder(path));
}

/**
 * Joins indexes into a new one of one segment, with their documents in the order given. Of documents that share an
 * id, the last stays. `options` takes your own tokenizer and stages, if the indexes were made with any.
 * @throws `CONFLICT` if the indexes' settings differ, or the target already holds documents.
 */
export async function mergeIndexes(
  sources: readonly string[],
  target: string,
  options: OwnParts = {},
): Promise<{ readonly documents: number; readonly replaced: number }> {
  checkPath(target);
  checkKeys(options, ['tokenizer', 'stages']);
  const shards = await MultiIndex.open(stringList('sources', sources), options);
  try {
    const { snapshots } = shards.view();
    const settings = commonSettings(snapshots.map((snapshot, i) => [snapshot.settings, sources[i]]));
    const { joinSegments } = await import('../index/join.js');
    return await joinSegments(
      snapshots.flatMap(({ segments }) => segments),
      settings,
      snapshots[0].pipeline,
      target,
    );
  } finally {
    await shards.close();
  }
}
