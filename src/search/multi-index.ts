import { allEnded } from '../common/arrays.js';
import { invalidOption, stringList } from '../common/options.js';
import { commonSettings } from './coordinator/shard-settings.js';
import { Searcher, type View } from './searcher.js';
import { sumTotals } from './shard/totals.js';
import { Index, type IndexOptions } from './single-index.js';
import type { AnyDocument } from './types.js';

/** Several indexes searched as one: hits and scores are those of a single index with all their documents. */
export class MultiIndex<D extends object = AnyDocument> extends Searcher<D> {
  readonly shards: readonly Index<D>[];
  private current: View | undefined;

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
    const settings = commonSettings(
      shards.map((shard, i) => [shard.settings, `shard ${i} (${shard.source.directory.describe()})`]),
    );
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

  /** Moves every shard to its newest commit. Resolves to whether any had a newer one. */
  async refresh(): Promise<boolean> {
    return (await allEnded(this.shards.map((shard) => shard.refresh()))).includes(true);
  }

  /** Closes every shard. */
  async close(): Promise<void> {
    await allEnded(this.shards.map((shard) => shard.close()));
  }
}
