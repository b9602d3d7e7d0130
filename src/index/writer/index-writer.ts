import { sumOf } from '../../common/arrays.js';
import { AiredaleError } from '../../common/errors.js';
import type { Directory, WriterLock } from '../../platform/directory.js';
import { Pacer } from '../../platform/pacer.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { BatchWriter } from '../building/batch.js';
import { MAX_DOCUMENTS } from '../limits.js';
import type { SegmentInfo } from '../segment/segment-info.js';
import { readInOrder, SegmentReader } from '../segment/segment-reader.js';
import type { SegmentTarget } from '../segment/segment-writer.js';
import type { IndexSettings } from '../settings.js';
import type { CommitLog } from './commit-log.js';
import { CommittedSegments, type NextSegment } from './committed.js';
import { JobPool } from './job-pool.js';
import { MergeScheduler } from './merge-scheduler.js';
import { PendingChanges } from './pending.js';
import { Deletions, resolveIds } from './resolve-ids.js';
import { SegmentMaker } from './segment-maker.js';
import type { WriterTuning } from './tuning.js';

const PLACE_SAMPLES = 64;

/** What a commit did. */
export interface CommitSummary {
  /** Documents added since the last commit, those that replace another included. */
  readonly added: number;
  /** Documents, committed or not, whose id a later one took. */
  readonly replaced: number;
  readonly deleted: number;
  /** Tokens that the tokenizer refused, as for being too long. */
  readonly discardedTokens: number;
}

/** The writing side of one index. Its caller makes one call at a time. */
export class IndexWriter {
  readonly settings: IndexSettings;
  readonly pipeline: TermPipeline;
  readonly directory: Directory;
  pending: PendingChanges;
  private readonly log: CommitLog;
  private readonly lock: WriterLock;
  private readonly tuning: WriterTuning;
  private readonly committed: CommittedSegments;
  private readonly maker: SegmentMaker;
  private readonly merges: MergeScheduler;

  constructor(log: CommitLog, lock: WriterLock, pipeline: TermPipeline, tuning: WriterTuning) {
    this.log = log;
    this.lock = lock;
    this.pipeline = pipeline;
    this.tuning = tuning;
    this.directory = log.directory;
    this.committed = new CommittedSegments(log);
    this.settings = this.committed.manifest.settings;
    this.maker = new SegmentMaker(log, new JobPool(log.directory, this.settings, pipeline, tuning), tuning.fanIn);
    this.merges = new MergeScheduler(this.committed, this.maker, tuning.warn);
    this.pending = this.noChanges();
  }

  get isEmpty(): boolean {
    return this.committed.manifest.segments.length === 0;
  }

  /** Refuses to be shard `place` of `shards` if a sample of the ids here belongs elsewhere. */
  async checkPlace(place: number, shards: number, shardOf: (id: string, shards: number) => number): Promise<void> {
    const { committed } = this;
    await committed.exclusively(async () => {
      for (const info of committed.manifest.segments) {
        const { ids } = committed.open(info).reader;
        for (let doc = 0; doc < info.documents; doc += Math.ceil(info.documents / PLACE_SAMPLES)) {
          if (shardOf(ids.idOf(doc), shards) === place) continue;
          const reason = `its ids do not belong in shard ${place} of ${shards}; give the paths it was built with, in their order`;
          throw new AiredaleError('CONFLICT', reason, { file: this.directory.describe() });
        }
      }
    });
  }

  /** On a failure the changes stay pending, unless readers can already see them. */
  async commit(): Promise<CommitSummary> {
    const summary = await this.commitPending();
    await this.merges.afterCommit();
    return summary;
  }

  async optimize(): Promise<void> {
    await this.commitPending();
    await this.merges.mergeAll();
  }

  async rollback(): Promise<void> {
    await this.pending.discard();
    this.pending = this.noChanges();
    await this.log.sweep();
  }

  /** Commits a segment that `write` makes from something other than documents. Its ids must be new. */
  async adopt(write: (target: SegmentTarget) => Promise<SegmentInfo>): Promise<void> {
    const { log, committed, directory, settings } = this;
    const number = log.reserve();
    try {
      const added = await write({ directory, settings, number });
      await committed.exclusively(() =>
        committed.publish([...committed.manifest.segments, added].map((info) => ({ info }))),
      );
    } finally {
      log.release(number);
      await log.sweep();
    }
  }

  /** Drops what is pending, waits for the merges, and gives up the lock. */
  async close(): Promise<void> {
    try {
      await this.rollback();
      await this.merges.finished();
      await this.maker.pool.close();
      this.committed.closeReaders();
    } finally {
      this.lock.release();
    }
  }

  private noChanges(): PendingChanges {
    const fields = this.committed.manifest.segments.flatMap((info) => info.fields.map((field) => field.name));
    this.maker.discardedTokens = 0;
    return new PendingChanges(
      new BatchWriter(this.settings, this.pipeline, fields),
      this.maker,
      this.tuning.batchBytes,
    );
  }

  private async commitPending(): Promise<CommitSummary> {
    const { pending, committed } = this;
    if (pending.isEmpty && this.log.isDurable && committed.manifest.generation > 0) {
      return { added: 0, replaced: 0, deleted: 0, discardedTokens: 0 };
    }
    const runs = await pending.segments();
    return committed.exclusively(async () => {
      const before = committed.manifest;
      try {
        return await this.publishRuns(runs);
      } finally {
        pending.failedBefore = true;
        await (committed.manifest === before ? this.log.sweep() : this.rollback());
      }
    });
  }

  private async publishRuns(runs: readonly SegmentInfo[]): Promise<CommitSummary> {
    const { pending, committed, maker } = this;
    const { segments } = committed.manifest;
    if (sumOf(segments, (info) => info.documents) + pending.added > MAX_DOCUMENTS) {
      throw new AiredaleError('LIMIT_EXCEEDED', `an index holds up to ${MAX_DOCUMENTS} documents; use shards for more`);
    }
    const old = segments.map((info) => new Deletions(committed.open(info)));
    const fresh: Deletions[] = [];
    let merged: SegmentInfo | undefined;
    try {
      for (const info of runs) {
        fresh.push(
          new Deletions({
            reader: new SegmentReader(this.directory, this.settings, info, readInOrder, ['ids']),
            deleted: undefined,
          }),
        );
      }
      const resolution = await resolveIds(pending, old, fresh, new Pacer());
      // After a failed sync a file may read well and yet never reach the disk, so a second try writes new files.
      if (runs.length > 1 || fresh.some((run) => run.added > 0 || pending.failedBefore)) {
        merged = await maker.merge(runs.map((info, i) => ({ info, deleted: fresh[i].bits })));
      }
      const next: NextSegment[] = segments.map((info, i) => ({
        info,
        deleted: old[i].added > 0 ? old[i].bits : undefined,
      }));
      await committed.publish([...next, ...(merged ? [merged] : runs).map((info) => ({ info }))]);
      const added = pending.added - sumOf(pending.withdrawn, ([start, end]) => end - start);
      return { added, ...resolution, discardedTokens: maker.discardedTokens };
    } finally {
      for (const { reader } of fresh) reader.close();
      if (merged) maker.release(merged);
    }
  }
}
