import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import PQueue from 'p-queue';
import { sumOf } from '../common/arrays.js';
import { historyOf } from '../index/history.js';
import { MANIFEST } from '../index/manifest.js';
import { segmentBytes } from '../index/segment/segment-info.js';
import type { Snapshot } from '../search/shard/snapshot.js';
import type { Index } from '../search/single-index.js';
import { MAX_OLD_COMMITS, OLD_COMMIT_MS } from './limits.js';
import type { ShardState } from './wire/replies.js';
import { type RequestShapes, requestShapes } from './wire/requests.js';

export interface Commit {
  readonly snapshot: Snapshot;
  readonly state: ShardState;
  readonly shapes: RequestShapes;
}

/** The numbers in file names tell an index's history, which replicas need not share. */
const withoutFileNumbers = (key: string, value: unknown): unknown =>
  key === 'number' && typeof value === 'number' ? undefined : value;

/** If a writer has just replaced the manifest, this is a little late, which leaves the order as it is. */
function writtenAt({ source }: Index): number {
  return statSync(source.directory.describe(MANIFEST), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function holdCommit(index: Index): Commit {
  const order = { ...historyOf(index.snapshot.manifest), writtenAt: writtenAt(index) };
  const snapshot = index.source.hold(index.snapshot);
  const { settings, segments } = snapshot.manifest;
  const state = {
    commit: createHash('sha256')
      .update(JSON.stringify([settings, segments], withoutFileNumbers))
      .digest('hex'),
    order,
    settings,
    totals: snapshot.totals,
    deleted: sumOf(segments, ({ deletions }) => deletions?.count ?? 0),
    segments: segments.length,
    bytes: sumOf(segments, segmentBytes),
  };
  return { snapshot, state, shapes: requestShapes(settings) };
}

/** The newest commit of an index, and the older ones that clusters still use. */
export class HeldCommits {
  private readonly index: Index;
  private readonly old: LRUCache<string, Commit>;
  private readonly turns = new PQueue({ concurrency: 1 });
  /** The newest, as of the last look at the folder. */
  current: Commit;

  constructor(index: Index) {
    this.index = index;
    this.current = holdCommit(index);
    this.old = new LRUCache({
      max: MAX_OLD_COMMITS,
      ttl: OLD_COMMIT_MS,
      ttlAutopurge: true,
      updateAgeOnGet: true,
      dispose: ({ snapshot }) => index.source.release(snapshot),
    });
  }

  /** Valid until the caller next waits for anything. */
  find(commit: string): Commit | undefined {
    return commit === this.current.state.commit ? this.current : this.old.get(commit);
  }

  newest(): Promise<Commit> {
    return this.turns.add(async () => {
      const { index, current } = this;
      if (await index.refresh()) {
        this.current = holdCommit(index);
        this.old.set(current.state.commit, current);
      }
      return this.current;
    });
  }

  close(): Promise<void> {
    return this.turns.add(async () => {
      this.old.clear();
      this.index.source.release(this.current.snapshot);
      await this.index.close();
    });
  }
}
