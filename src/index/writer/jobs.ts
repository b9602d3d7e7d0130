import type { Directory } from '../../platform/directory.js';
import type { Pacer } from '../../platform/pacer.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import type { Batch } from '../building/batch.js';
import { type MergeSource, mergeSegments } from '../merging/merge-segments.js';
import type { IndexSettings } from '../settings.js';
import { type BuiltSegment, SegmentBuilder } from './segment-builder.js';

/** The making of one segment, as plain data that can go to another thread. */
export type Job = { readonly number: number } & (
  | { readonly batch: Batch }
  | { readonly sources: readonly MergeSource[] }
);

/** What a worker thread needs to set up its `JobRunner`. */
export interface WorkerSetup {
  readonly path: string;
  readonly settings: IndexSettings;
  readonly batchBytes: number;
}

/** Runs jobs on the calling thread. Two builds must not overlap, as they share buffers. */
export class JobRunner {
  private readonly directory: Directory;
  private readonly settings: IndexSettings;
  private readonly pipeline: TermPipeline;
  private readonly pacer: Pacer;
  private readonly builder: SegmentBuilder;

  constructor(directory: Directory, settings: IndexSettings, pipeline: TermPipeline, batchBytes: number, pacer: Pacer) {
    this.directory = directory;
    this.settings = settings;
    this.pipeline = pipeline;
    this.pacer = pacer;
    this.builder = new SegmentBuilder(pipeline, batchBytes, pacer);
  }

  async run(job: Job): Promise<BuiltSegment> {
    const target = { directory: this.directory, settings: this.settings, number: job.number };
    if ('batch' in job) return this.builder.build(target, job.batch);
    return { info: await mergeSegments(target, job.sources, this.pipeline, this.pacer), discarded: 0 };
  }
}
