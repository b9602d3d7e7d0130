import { sumOf } from '../../common/arrays.js';
import type { Pacer } from '../../platform/pacer.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { type MergeInput, mergeInputs } from '../segment/merge-input.js';
import { type FieldInfo, fieldInfo, orderFields, type SegmentInfo } from '../segment/segment-info.js';
import { type LiveSegment, readInOrder, SegmentReader } from '../segment/segment-reader.js';
import { type SegmentContents, type SegmentTarget, SegmentWriter } from '../segment/segment-writer.js';
import type { IndexSettings } from '../settings.js';
import { structuresOf } from '../structures/list.js';
import { KeySet } from '../table/key-set.js';

/** A segment to merge, with the documents to leave out. */
export interface MergeSource {
  readonly info: SegmentInfo;
  readonly deleted?: Uint8Array;
}

/** The counts of the merged segment. Fills `lengths` with the survivors' lengths on the way. */
async function contentsOf(
  settings: IndexSettings,
  inputs: readonly MergeInput[],
  lengths: Uint32Array,
  pacer: Pacer,
): Promise<SegmentContents> {
  const names = orderFields(
    settings,
    inputs.flatMap(({ reader }) => reader.info.fields.map(({ name }) => name)),
  );
  const copyEach = async (copy: (input: MergeInput) => number): Promise<number> => {
    let sum = 0;
    await pacer.each(inputs.length, (i) => {
      sum += copy(inputs[i]);
      return inputs[i].reader.documents;
    });
    return sum;
  };
  const fields: FieldInfo[] = [];
  const field = new Uint32Array(lengths.length);
  for (const name of names) {
    field.fill(0);
    fields.push(fieldInfo(settings, name, await copyEach((input) => input.copyFieldLengths(name, field)), () => field));
  }
  return {
    documents: lengths.length,
    tokens: await copyEach((input) => input.copyValues(input.reader.lengths.readAll(), lengths)),
    // A field that has no text left gives up its place, of which an index has only so many.
    fields: fields.filter(({ name, tokens }) => tokens > 0 || settings.fields?.includes(name)),
    imported: inputs.some(({ reader }) => reader.info.imported),
  };
}

/** Writes one segment with the surviving documents of several, in their order. */
export function mergeReaders(
  target: SegmentTarget,
  segments: readonly LiveSegment[],
  pipeline: TermPipeline,
  pacer: Pacer,
): Promise<SegmentInfo> {
  return SegmentWriter.write(target, async (segment) => {
    const inputs = mergeInputs(segments);
    const lengths = new Uint32Array(sumOf(inputs, (input) => input.survivors));
    const contents = await contentsOf(segment.settings, inputs, lengths, pacer);
    const merging = { segment, inputs, contents, lengths, vanished: new KeySet(), pipeline, pacer };
    for (const structure of structuresOf(segment.settings)) {
      await structure.merge(
        inputs.map(({ reader }) => reader.open(structure.open)),
        merging,
      );
    }
    return contents;
  });
}

/** Merges segments that are in the target's own folder. */
export async function mergeSegments(
  target: SegmentTarget,
  sources: readonly MergeSource[],
  pipeline: TermPipeline,
  pacer: Pacer,
): Promise<SegmentInfo> {
  const segments: LiveSegment[] = [];
  try {
    for (const { info, deleted } of sources) {
      segments.push({ reader: new SegmentReader(target.directory, target.settings, info, readInOrder), deleted });
    }
    return await mergeReaders(target, segments, pipeline, pacer);
  } finally {
    for (const { reader } of segments) reader.close();
  }
}
