import type { DocumentInput } from './arguments.js';
import { documentsOf, isAsyncIterable } from './arguments.js';
import { Turns } from './turns.js';

/** What `Indexer` and `ShardedIndexer` share: calls that take turns, and the ways in which documents come in. */
export abstract class BaseIndexer<D extends object> {
  /** @internal */
  protected readonly turns = new Turns();

  /**
   * Adds documents. One whose id is known replaces the old one.
   * @throws `INVALID_DOCUMENT` or `LIMIT_EXCEEDED` for a bad document; those before it stay added.
   * @example
   * await indexer.add({ id: 'a', title: 'Moby-Dick' });
   * await indexer.add(rows); // any iterable, or a stream
   */
  async add(documents: DocumentInput<D>): Promise<void> {
    if (isAsyncIterable(documents)) {
      // Each takes a turn of its own, so the source may itself wait for a call on this indexer.
      for await (const document of documents) await this.inTurn(() => this.addAll([document]));
    } else {
      await this.inTurn(() => this.addAll(documentsOf(documents)));
    }
  }

  /** @internal */
  protected inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.turns.take(work);
  }

  /** @internal */
  protected abstract addAll(documents: Iterable<unknown>): Promise<void>;
}
