import type { Pacer } from '../../platform/pacer.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import type { Batch } from '../building/batch.js';
import { ScannedBatch } from '../building/scanned-batch.js';
import { Vocabulary } from '../building/vocabulary.js';
import type { SegmentInfo } from '../segment/segment-info.js';
import { type SegmentTarget, SegmentWriter } from '../segment/segment-writer.js';
import { rewritesWords } from '../settings.js';
import { structuresOf } from '../structures/list.js';

/** A vocabulary may keep one entry for this many bytes of a full batch before it is started afresh. */
const BATCH_BYTES_PER_ENTRY = 6;

export interface BuiltSegment {
  readonly info: SegmentInfo;
  /** Tokens that the tokenizer refused. */
  readonly discarded: number;
  /** Set if it is known that no two of its documents have the same id. */
  readonly hasDistinctIds?: boolean;
}

/** Turns batches into segments, one at a time: scan the text, invert it by a counting sort, write it out. */
export class SegmentBuilder {
  private readonly pipeline: TermPipeline;
  private readonly vocabularyLimit: number;
  private readonly pacer: Pacer;
  private vocabulary: Vocabulary | undefined;

  constructor(pipeline: TermPipeline, batchBytes: number, pacer: Pacer) {
    this.pipeline = pipeline;
    this.vocabularyLimit = batchBytes / BATCH_BYTES_PER_ENTRY;
    this.pacer = pacer;
  }

  async build(target: SegmentTarget, input: Batch): Promise<BuiltSegment> {
    const { settings } = target;
    const vocabulary = this.vocabulary ?? new Vocabulary(this.pipeline, rewritesWords(settings));
    // It is kept only after a success, since a stage that throws leaves it half-way through a word.
    this.vocabulary = undefined;
    const { pacer } = this;
    const { kernel } = vocabulary;
    const batch = await ScannedBatch.of(input, settings, kernel, pacer);
    const info = await SegmentWriter.write(target, async (segment) => {
      for (const structure of structuresOf(settings)) await structure.write({ segment, batch, kernel, pacer });
      return batch.contents;
    });
    if (vocabulary.size <= this.vocabularyLimit) this.vocabulary = vocabulary;
    return { info, discarded: kernel.exports.discardedTokens(), hasDistinctIds: batch.hasDistinctIds };
  }
}
