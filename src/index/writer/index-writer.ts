import { sumOf } from '../../common/arrays.js';
import { AiredaleError } from '../../common/errors.js';
import { shown } from '../../common/options.js';
import type { Directory, WriterLock } from '../../platform/directory.js';
import { Pacer } from '../../platform/pacer.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { BatchWriter } from '../building/batch.js';
import { MAX_DOCUMENTS } from '../limits.js';
import type { SegmentInfo } from '../segment/segment-info.js';
import { readInOrder, SegmentReader } from '../segment/segment-reader.js';
import type { SegmentTarget } from '../segment/segment-writer.js';
import type { IndexSettings } from '../settings.js';
import { changedOptions, type ReindexOptions } from './changed-options.js';
import type { CommitLog } from './commit-log.js';
import { CommittedSegments, type NextSegment } from './committed.js';
import { JobPool } from './job-pool.js';
import { MergeScheduler } from './merge-scheduler.js';
import { PendingChanges } from './pending.js';
import { Rebuild } from './rebuild.js';
import { Deletions, type Resolution, resolveIds } from './resolve-ids.js';
import { SegmentMaker } from './segment-maker.js';
import { checkIsStored, withChanges } from './stored-source.js';
import { type WriterTuning, warnOfStopList } from './tuning.js';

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
  pipeline: TermPipeline;
  readonly directory: Directory;
  pending: PendingChanges;
  private readonly log: CommitLog;
  private readonly lock: WriterLock;
  private readonly tuning: WriterTuning;
  private readonly committed: CommittedSegments;
  private maker: SegmentMaker;
  private merges: MergeScheduler;

  constructor(log: CommitLog, lock: WriterLock, pipeline: TermPipeline, tuning: WriterTuning) {
    this.log = log;
    this.lock = lock;
    this.pipeline = pipeline;
    this.tuning = tuning;
    this.directory = log.directory;
    this.committed = new CommittedSegments(log);
    [this.maker, this.merges] = this.newWorkers();
    this.pending = this.noChanges();
  }

  get settings(): IndexSettings {
    return this.committed.manifest.settings;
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

  async update(id: string, changes: Record<string, unknown>): Promise<void> {
    const { pending, committed } = this;
    checkIsStored(this.settings, 'update');
    const old =
      (await pending.find(id, (info) => committed.newReader(info))) ??
      (pending.deletes.has(id) ? undefined : await committed.find(id));
    if (!old) throw new AiredaleError('NOT_FOUND', `no document has the id ${shown(id)}`);
    await pending.addAll([old], () => withChanges(old, changes));
  }

  /** Indexes all documents, pending ones too, under changed options. The caller releases the result. */
  async rebuild(changes: ReindexOptions): Promise<Rebuild> {
    checkIsStored(this.settings, 'reindex');
    const options = changedOptions(this.settings, this.pipeline, changes);
    const rebuild = new Rebuild(this.log, options, this.tuning);
    warnOfStopList(options, this.tuning);
    await this.merges.finished();
    try {
      await this.resolved(await this.pending.segments(), (old, fresh) =>
        rebuild.fill([...old, ...fresh].map(({ reader, bits }) => ({ reader, deleted: bits }))),
      );
      return rebuild;
    } catch (error) {
      await rebuild.release();
      throw error;
    }
  }

  /** There must have been no change since `rebuild`. */
  async commitRebuild({ segments, settings, pipeline }: Rebuild): Promise<void> {
    const { committed } = this;
    try {
      await committed.exclusively(() =>
        committed.publish(
          segments.map((info) => ({ info })),
          settings,
        ),
      );
    } finally {
      // Readers may see the commit although its last sync failed.
      if (this.settings === settings) {
        await this.pending.discard();
        await this.maker.pool.close();
        this.pipeline = pipeline;
        [this.maker, this.merges] = this.newWorkers();
        this.pending = this.noChanges();
      }
    }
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

  private newWorkers(): [SegmentMaker, MergeScheduler] {
    const { log, tuning } = this;
    const maker = new SegmentMaker(log, new JobPool(log.directory, this.settings, this.pipeline, tuning), tuning.fanIn);
    return [maker, new MergeScheduler(this.committed, maker, tuning.warn)];
  }

  private noChanges(): PendingChanges {
    const fields = (): string[] =>
      this.committed.manifest.segments.flatMap((info) => info.fields.map(({ name }) => name));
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
        return await this.resolved(runs, (...resolved) => this.publishRuns(...resolved));
      } finally {
        pending.failedBefore = true;
        await (committed.manifest === before ? this.log.sweep() : this.rollback());
      }
    });
  }

  /** Calls `use` with the committed and the temporary segments, in which the pending deletions and replacements are marked. */
  private async resolved<T>(
    runs: readonly SegmentInfo[],
    use: (old: readonly Deletions[], fresh: readonly Deletions[], resolution: Resolution) => Promise<T>,
  ): Promise<T> {
    const { pending, committed } = this;
    const { segments } = committed.manifest;
    if (sumOf(segments, (info) => info.documents) + pending.added > MAX_DOCUMENTS) {
      throw new AiredaleError('LIMIT_EXCEEDED', `an index holds up to ${MAX_DOCUMENTS} documents; use shards for more`);
    }
    const old = segments.map((info) => new Deletions(committed.open(info)));
    const fresh: Deletions[] = [];
    try {
      for (const info of runs) {
        const reader = new SegmentReader(this.directory, this.settings, info, readInOrder, ['ids', 'stored']);
        fresh.push(new Deletions({ reader, deleted: undefined }));
      }
      const isAlone = old.length === 0 && runs.length === 1 && pending.deletes.size + pending.withdrawn.length === 0;
      if (isAlone && this.maker.withDistinctIds.has(runs[0])) return await use(old, fresh, { replaced: 0, deleted: 0 });
      return await use(old, fresh, await resolveIds(pending, old, fresh, new Pacer()));
    } finally {
      for (const { reader } of fresh) reader.close();
    }
  }

  private async publishRuns(
    old: readonly Deletions[],
    fresh: readonly Deletions[],
    resolution: Resolution,
  ): Promise<CommitSummary> {
    const { pending, committed, maker } = this;
    const runs = fresh.map(({ reader, bits }) => ({ info: reader.info, deleted: bits }));
    // After a failed sync a file may read well and yet never reach the disk, so a second try writes new files.
    const needsMerge = runs.length > 1 || fresh.some((run) => run.added > 0 || pending.failedBefore);
    const merged = needsMerge ? await maker.merge(runs) : undefined;
    try {
      const next: NextSegment[] = committed.manifest.segments.map((info, i) => ({
        info,
        deleted: old[i].added > 0 ? old[i].bits : undefined,
      }));
      await committed.publish([...next, ...(merged ? [{ info: merged }] : runs)]);
      const added = pending.added - sumOf(pending.withdrawn, ([start, end]) => end - start);
      return { added, ...resolution, discardedTokens: maker.discardedTokens };
    } finally {
      if (merged) maker.release(merged);
    }
  }
}
