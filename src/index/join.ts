import { AiredaleError } from '../common/errors.js';
import { platform } from '../platform/current.js';
import { Pacer } from '../platform/pacer.js';
import type { TermPipeline } from '../terms/pipeline.js';
import { MAX_DOCUMENTS } from './limits.js';
import { mergeReaders } from './merging/merge-segments.js';
import { isLive, type LiveSegment } from './segment/segment-reader.js';
import { checkFieldCount, type IndexSettings } from './settings.js';
import { ENTRY_WORK } from './table/keys.js';
import { TableMerge } from './table/table-merge.js';
import { fillNewIndex } from './writer/open-writer.js';
import { Deletions } from './writer/resolve-ids.js';

/** Writes a new index at `path` from the segments of others. Of documents that share an id, the last stays. */
export async function joinSegments(
  segments: readonly LiveSegment[],
  settings: IndexSettings,
  pipeline: TermPipeline,
  path: string,
): Promise<{ documents: number; replaced: number }> {
  const pacer = new Pacer();
  const deletions = segments.map((segment) => new Deletions(segment));
  const merge = new TableMerge(segments.map(({ reader }) => reader.ids.cursor()));
  const counts = { documents: 0, replaced: 0 };
  await pacer.repeat(() => {
    if (!merge.nextKey()) return 0;
    let kept: [Deletions, number] | undefined;
    while (merge.nextEntry()) {
      if (!isLive(segments[merge.source], merge.cursor.doc)) continue;
      if (kept?.[0].delete(kept[1])) counts.replaced++;
      else counts.documents++;
      kept = [deletions[merge.source], merge.cursor.doc];
    }
    return ENTRY_WORK;
  });
  if (counts.documents > MAX_DOCUMENTS)
    throw new AiredaleError('LIMIT_EXCEEDED', `an index holds up to ${MAX_DOCUMENTS} documents`);
  checkFieldCount(new Set(segments.flatMap(({ reader }) => reader.info.fields.map(({ name }) => name))).size);

  const options = { ...settings, tokenizer: pipeline.tokenizer, stages: pipeline.stages };
  const inputs = deletions.map(({ reader, bits }) => ({ reader, deleted: bits }));
  await fillNewIndex(await platform.createFolder(path), options, (target) =>
    mergeReaders(target, inputs, pipeline, pacer),
  );
  return counts;
}
