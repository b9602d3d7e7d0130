import { Pacer } from '../../platform/pacer.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { BatchWriter } from '../building/batch.js';
import { saveParts } from '../kept-pipeline.js';
import type { SegmentInfo } from '../segment/segment-info.js';
import { isLive, type LiveSegment } from '../segment/segment-reader.js';
import { type IndexSettings, pipelineOf, type SettingsOptions, settingsOf } from '../settings.js';
import type { CommitLog } from './commit-log.js';
import { JobPool } from './job-pool.js';
import { DOCUMENT_WORK, PendingChanges } from './pending.js';
import { SegmentMaker } from './segment-maker.js';
import { storedIn } from './stored-source.js';
import type { WriterTuning } from './tuning.js';

/** An index's documents under other options, in files beside the old ones that no commit names yet. */
export class Rebuild {
  readonly pipeline: TermPipeline;
  settings: IndexSettings;
  /** One segment, or none for no documents. */
  segments: readonly SegmentInfo[] = [];
  private readonly log: CommitLog;
  private readonly tuning: WriterTuning;
  private readonly reserved: number[] = [];

  constructor(log: CommitLog, options: SettingsOptions, tuning: WriterTuning) {
    this.log = log;
    this.tuning = tuning;
    this.pipeline = pipelineOf(options);
    this.settings = settingsOf(options, this.pipeline);
  }

  async fill(sources: readonly LiveSegment[]): Promise<void> {
    const { log, pipeline, tuning, reserved } = this;
    this.settings = saveParts(log.directory, this.settings, pipeline, () => {
      reserved.push(log.reserve());
      return reserved[reserved.length - 1];
    });
    const maker = new SegmentMaker(log, new JobPool(log.directory, this.settings, pipeline, tuning), tuning.fanIn);
    const pending = new PendingChanges(new BatchWriter(this.settings, pipeline, () => []), maker, tuning.batchBytes);
    const pacer = new Pacer();
    try {
      for (const source of sources) {
        for (let doc = 0; doc < source.reader.documents; doc++) {
          if (!isLive(source, doc)) continue;
          if (pending.isFull) await pending.makeRoom();
          pending.add(storedIn(source.reader, doc));
          if (pacer.due(2 * DOCUMENT_WORK)) await pacer.rest();
        }
      }
      const runs = await pending.segments();
      if (runs.length > 0) this.segments = [await maker.merge(runs.map((info) => ({ info })))];
      reserved.push(...this.segments.map(({ number }) => number));
    } finally {
      await pending.discard();
      await maker.pool.close();
    }
  }

  /** Removes the files, unless a commit has come to name them. */
  async release(): Promise<void> {
    for (const number of this.reserved.splice(0)) this.log.release(number);
    await this.log.sweep();
  }
}
