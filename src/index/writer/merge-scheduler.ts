import { messageOf } from '../../common/errors.js';
import { chooseMerge } from '../merging/merge-policy.js';
import type { SegmentInfo } from '../segment/segment-info.js';
import type { CommittedSegments } from './committed.js';
import type { SegmentMaker } from './segment-maker.js';

/** With more segments than this a commit waits for the merges, so that they cannot fall behind for good. */
const MAX_BACKLOG = 32;

/** Merges committed segments in the background. Each finished merge is a commit with the same documents. */
export class MergeScheduler {
  private readonly committed: CommittedSegments;
  private readonly maker: SegmentMaker;
  private readonly warn: (message: string) => void;
  private readonly running = new Set<Promise<void>>();

  constructor(committed: CommittedSegments, maker: SegmentMaker, warn: (message: string) => void) {
    this.committed = committed;
    this.maker = maker;
    this.warn = warn;
  }

  /** Starts the merges that the policy asks for, and waits only if there is a backlog. */
  async afterCommit(): Promise<void> {
    await this.startWanted();
    while (this.running.size > 0 && this.committed.manifest.segments.length > MAX_BACKLOG)
      await Promise.race(this.running);
  }

  async finished(): Promise<void> {
    while (this.running.size > 0) await Promise.race(this.running);
  }

  /** Merges every segment into one with no deletions. */
  async mergeAll(): Promise<void> {
    await this.finished();
    const { segments } = this.committed.manifest;
    if (segments.length > 1 || segments[0]?.deletions) await this.merge(segments);
  }

  /** Runs while no commit does, since a commit drops a fully deleted segment unless it is already marked as merging. */
  private startWanted(): Promise<void> {
    const { committed, running } = this;
    return committed.exclusively(async () => {
      const busy = (segment: SegmentInfo): boolean => committed.merging.has(segment.number);
      const chosen = chooseMerge(committed.manifest.segments, busy, this.maker.fanIn);
      if (chosen.length === 0) return;
      const merge: Promise<void> = this.merge(chosen)
        .then(() => this.startWanted())
        .catch((error: unknown) => this.warn(`a background merge failed, and no document is lost: ${messageOf(error)}`))
        .finally(() => running.delete(merge));
      running.add(merge);
    });
  }

  private async merge(segments: readonly SegmentInfo[]): Promise<void> {
    const { committed, maker } = this;
    let merged: SegmentInfo | undefined;
    for (const { number } of segments) committed.merging.add(number);
    try {
      const sources = segments.map((info) => committed.withDeletions(info));
      merged = await maker.merge(sources, true);
      await committed.replace(sources, merged);
    } finally {
      for (const { number } of segments) committed.merging.delete(number);
      if (merged) maker.release(merged);
      await maker.sweep();
    }
  }
}
