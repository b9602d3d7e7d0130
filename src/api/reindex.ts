import { allEnded } from '../common/arrays.js';
import type { ReindexOptions } from '../index/writer/changed-options.js';
import type { IndexWriter } from '../index/writer/index-writer.js';
import type { Rebuild } from '../index/writer/rebuild.js';

/** No shard commits until all are rebuilt, so a document that does not fit the options changes none of them. */
export async function reindexAll(writers: readonly IndexWriter[], options: ReindexOptions): Promise<void> {
  const rebuilds: Rebuild[] = [];
  try {
    for (const writer of writers) rebuilds.push(await writer.rebuild(options));
    await allEnded(writers.map((writer, i) => writer.commitRebuild(rebuilds[i])));
  } finally {
    for (const rebuild of rebuilds) await rebuild.release();
  }
}
