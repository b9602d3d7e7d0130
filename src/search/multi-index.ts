import { allEnded } from '../common/arrays.js';
import { invalidOption, stringList } from '../common/options.js';
import type { IndexSettings } from '../index/settings.js';
import { type BackupOptions, backUp } from './backup.js';
import { commonSettings } from './coordinator/shard-settings.js';
import { Searcher, type View } from './searcher.js';
import type { Snapshot } from './shard/snapshot.js';
import type { SnapshotSource } from './shard/snapshot-source.js';
import { sumTotals } from './shard/totals.js';
import { checkPath, Index, type IndexOptions } from './single-index.js';
import type { AnyDocument } from './types.js';

/** Several indexes searched as one: hits and scores are those of a single index with all their documents. */
export class MultiIndex<D extends object = AnyDocument> extends Searcher<D> {
  readonly shards: readonly Index<D>[];
  private current: View | undefined;
  private refreshing: Promise<unknown> = Promise.resolve();

  /**
   * Searches indexes that are already open.
   * @throws `CONFLICT` if their pipelines, fields or attributes differ.
   */
  constructor(shards: readonly Index<D>[]) {
    super();
    if (!Array.isArray(shards) || shards.length === 0 || !shards.every((shard) => shard instanceof Index)) {
      throw invalidOption('a MultiIndex needs a list of one or more open indexes');
    }
    this.shards = [...shards];
    this.view();
  }

  /**
   * Opens each path with the same options.
   * @throws What `Index.open` and the constructor do.
   * @example
   * const index = await MultiIndex.open(['2025.idx', '2026.idx']);
   */
  static async open<D extends object = AnyDocument>(
    paths: readonly string[],
    options: IndexOptions = {},
  ): Promise<MultiIndex<D>> {
    const shards: Index<D>[] = [];
    try {
      for (const path of stringList('paths', paths)) shards.push(await Index.open<D>(path, options));
      return new MultiIndex(shards);
    } catch (error) {
      await Promise.all(shards.map((shard) => shard.close()));
      throw error;
    }
  }

  /** @internal */
  view(): View {
    const { shards, current } = this;
    if (current && shards.every((shard, i) => shard.snapshot === current.snapshots[i])) return current;
    const snapshots = shards.map((shard) => shard.snapshot);
    const settings = this.settingsOf(snapshots);
    const collection = sumTotals(
      settings,
      snapshots.map(({ totals }) => totals),
    );
    this.current = {
      snapshots,
      scope: { settings, pipeline: snapshots[0].pipeline, collection, shards: shards.map((_, i) => i) },
    };
    return this.current;
  }

  /** @internal */
  sources(): readonly SnapshotSource[] {
    return this.shards.map(({ source }) => source);
  }

  /**
   * Moves every shard to its newest commit, all or none. Resolves to whether any had a newer one.
   * @throws What `Index.refresh` does; `CONFLICT` while only some of the shards have been reindexed.
   */
  refresh(): Promise<boolean> {
    const moved = this.refreshing.then(async () => {
      const { shards } = this;
      const before = shards.map(({ snapshot }) => snapshot);
      const newest: Snapshot[] = [];
      try {
        for (const [i, { source }] of shards.entries()) newest.push(await source.newest(before[i]));
        this.settingsOf(newest);
      } catch (error) {
        for (const [i, snapshot] of newest.entries()) shards[i].source.release(snapshot);
        throw error;
      }
      return shards.map((shard, i) => shard.move(before[i], newest[i])).includes(true);
    });
    this.refreshing = moved.catch(() => {});
    return moved;
  }

  /**
   * As `Index.backup`, with a folder for each shard.
   * @throws `INVALID_OPTION` for another number of folders.
   */
  async backup(paths: readonly string[], options: BackupOptions = {}): Promise<void> {
    if (stringList('paths', paths).length !== this.shards.length || new Set(paths).size < paths.length) {
      throw invalidOption(`backup needs a folder of its own for each of the ${this.shards.length} shards`);
    }
    for (const path of paths) checkPath(path);
    await backUp(this, [...paths], options);
  }

  /** Closes every shard. */
  async close(): Promise<void> {
    await this.refreshing;
    await allEnded(this.shards.map((shard) => shard.close()));
  }

  private settingsOf(snapshots: readonly Snapshot[]): IndexSettings {
    return commonSettings(
      this.shards.map(({ source }, i) => [snapshots[i].settings, `shard ${i} (${source.directory.describe()})`]),
    );
  }
}
