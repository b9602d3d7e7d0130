import { allEnded, sumOf } from '../common/arrays.js';
import { invalidOption, stringList } from '../common/options.js';
import type { DocumentSource } from '../formats/documents.js';
import { idText } from '../index/building/document-values.js';
import type { AddFilesOptions, FilesSummary } from '../index/writer/add-files.js';
import type { ReindexOptions } from '../index/writer/changed-options.js';
import type { CommitSummary, IndexWriter } from '../index/writer/index-writer.js';
import { commonSettings } from '../search/coordinator/shard-settings.js';
import { MultiIndex } from '../search/multi-index.js';
import type { IndexOptions } from '../search/single-index.js';
import type { AnyDocument, Path } from '../search/types.js';
import { type Ids, idsOf, incoming, sourcesOf } from './arguments.js';
import { BaseIndexer } from './base-indexer.js';
import { Indexer, type IndexerOptions } from './indexer.js';
import { reindexAll } from './reindex.js';
import { shardOf } from './routing.js';

/**
 * An `Indexer` over several folders. An id's shard follows from the id and the number of shards alone, so the same
 * paths must be given in the same order every time. Each shard commits atomically, but not all at one instant.
 */
export class ShardedIndexer<D extends object = AnyDocument> extends BaseIndexer<D> {
  private readonly shards: readonly Indexer<D>[];

  private constructor(shards: readonly Indexer<D>[]) {
    super();
    this.shards = shards;
  }

  /**
   * Opens or makes an index at each path. `memoryBudget` and `threads` are for each shard.
   * @throws What `Indexer.open` does, and `CONFLICT` if the shards disagree or are given in another order.
   * @example
   * const indexer = await ShardedIndexer.open(['a.idx', 'b.idx']);
   */
  static async open<D extends object = AnyDocument>(
    paths: readonly string[],
    options: IndexerOptions<NoInfer<D>> = {},
  ): Promise<ShardedIndexer<D>> {
    if (stringList('paths', paths).length === 0) throw invalidOption('a ShardedIndexer needs one or more paths');
    const shards: Indexer<D>[] = [];
    try {
      for (const path of paths) shards.push(await Indexer.open<D>(path, options));
      const indexer = new ShardedIndexer(shards);
      const writers = await indexer.writers();
      commonSettings(writers.map(({ settings }, i) => [settings, paths[i]]));
      for (const [i, writer] of writers.entries()) await writer.checkPlace(i, paths.length, shardOf);
      return indexer;
    } catch (error) {
      await Promise.allSettled(shards.map((shard) => shard.abandon()));
      throw error;
    }
  }

  /** As `Indexer.addFiles`; each document goes to the shard of its id. */
  addFiles(sources: DocumentSource | readonly DocumentSource[], options: AddFilesOptions = {}): Promise<FilesSummary> {
    const given = sourcesOf(sources);
    return this.turns.take(async () => {
      const { addFiles } = await import('../index/writer/add-files.js');
      return addFiles(await this.writers(), (id) => shardOf(id, this.shards.length), given, options);
    });
  }

  /** As `Indexer.delete`. */
  async delete(ids: Ids): Promise<void> {
    const texts = idsOf(ids).map(idText);
    await this.turns.take(() =>
      allEnded(this.shards.map((shard) => shard.delete(texts.filter((id) => this.shardFor(id) === shard)))),
    );
  }

  /**
   * Commits every shard, and adds up what they did.
   * @throws What `Indexer.commit` does; the other shards may have committed.
   */
  async commit(): Promise<CommitSummary> {
    const summaries = await this.onEach((shard) => shard.commit());
    const sum = (key: keyof CommitSummary): number => sumOf(summaries, (summary) => summary[key]);
    return {
      added: sum('added'),
      replaced: sum('replaced'),
      deleted: sum('deleted'),
      discardedTokens: sum('discardedTokens'),
    };
  }

  /** Drops every shard's changes since its last commit. */
  async rollback(): Promise<void> {
    await this.onEach((shard) => shard.rollback());
  }

  /** Commits, and merges each shard into one segment. */
  async optimize(): Promise<void> {
    await this.onEach((shard) => shard.optimize());
  }

  /** As `Indexer.reindex`. The shards commit only when all of them have been rebuilt. */
  reindex(options: ReindexOptions<Path<D>> = {}): Promise<void> {
    return this.turns.take(async () => reindexAll(await this.writers(), options));
  }

  /** Opens the shards' last commits as one index. */
  async openIndex(options: IndexOptions = {}): Promise<MultiIndex<D>> {
    return new MultiIndex(await this.onEach((shard) => shard.openIndex(options)));
  }

  /** Commits and closes every shard. */
  async close(): Promise<void> {
    await this.turns.takeLast(() => allEnded(this.shards.map((shard) => shard.close())));
  }

  /** @internal */
  async abandon(): Promise<void> {
    await this.onEach((shard) => shard.abandon());
  }

  private shardFor(id: string): Indexer<D> {
    return this.shards[shardOf(id, this.shards.length)];
  }

  private writers(): Promise<IndexWriter[]> {
    return allEnded(this.shards.map((shard) => shard.withWriter(async (writer) => writer)));
  }

  private onEach<T>(work: (shard: Indexer<D>) => Promise<T>): Promise<T[]> {
    return this.turns.take(() => allEnded(this.shards.map(work)));
  }

  /** @internal */
  async addAll(documents: Iterable<unknown>): Promise<void> {
    for (const document of documents) await this.shardFor(incoming(document).id).addAll([document]);
  }

  /** @internal */
  writerFor(id: string): Promise<IndexWriter> {
    return this.shardFor(id).writerFor();
  }
}
