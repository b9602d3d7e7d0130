import { allEnded } from '../../common/arrays.js';
import type { Batch } from '../building/batch.js';
import { mergeInRounds } from '../lexicon/flush-merge.js';
import type { MergeSource } from '../merging/merge-segments.js';
import type { SegmentInfo } from '../segment/segment-info.js';
import type { CommitLog } from './commit-log.js';
import type { JobPool } from './job-pool.js';

/** Makes segments under new numbers. A segment's files stay until it is released, or for as long as a commit has it. */
export class SegmentMaker {
  /** Tokens that the tokenizer has refused so far. */
  discardedTokens = 0;
  /** Segments in which it is known that no document replaces another. */
  readonly withDistinctIds = new WeakSet<SegmentInfo>();
  readonly pool: JobPool;
  readonly fanIn: number;
  private readonly log: CommitLog;

  constructor(log: CommitLog, pool: JobPool, fanIn: number) {
    this.log = log;
    this.pool = pool;
    this.fanIn = fanIn;
  }

  build(batch: Batch): Promise<SegmentInfo> {
    return this.make({ batch }, false);
  }

  /** Merges any number of segments into one, `fanIn` at a time. */
  async merge(sources: readonly MergeSource[], inBackground = false): Promise<SegmentInfo> {
    const temporary: SegmentInfo[] = [];
    const mergeGroup = async (group: readonly Promise<MergeSource>[], isLast: boolean): Promise<MergeSource> => {
      const info = await this.make({ sources: await allEnded(group) }, inBackground);
      if (!isLast) temporary.push(info);
      return { info };
    };
    try {
      return (
        await mergeInRounds(
          sources.map((source) => Promise.resolve(source)),
          this.fanIn,
          mergeGroup,
        )
      ).info;
    } finally {
      for (const info of temporary) this.release(info);
    }
  }

  release(segment: SegmentInfo): void {
    this.log.release(segment.number);
  }

  /** Removes the files of released segments. */
  sweep(): Promise<void> {
    return this.log.sweep();
  }

  private async make(
    work: { batch: Batch } | { sources: readonly MergeSource[] },
    inBackground: boolean,
  ): Promise<SegmentInfo> {
    const number = this.log.reserve();
    try {
      const { info, discarded, hasDistinctIds } = await this.pool.run({ number, ...work }, inBackground);
      this.discardedTokens += discarded;
      if (hasDistinctIds) this.withDistinctIds.add(info);
      return info;
    } catch (error) {
      this.log.release(number);
      await this.sweep();
      throw error;
    }
  }
}
