import { isRecord, shown } from '../common/options.js';
import { idText, invalidDocument } from '../index/building/document-values.js';
import type { IndexWriter } from '../index/writer/index-writer.js';
import { asItIsNow, type DocumentInput, documentsOf, isAsyncIterable } from './arguments.js';
import { Turns } from './turns.js';

/** What `Indexer` and `ShardedIndexer` share: calls that take turns, and the ways in which documents come in. */
export abstract class BaseIndexer<D extends object> {
  /** @internal */
  protected readonly turns = new Turns();
  /**
   * Calls that change documents and have not ended.
   * @internal
   */
  protected changesUnderWay = 0;

  /**
   * Adds documents. One whose id is known replaces the old one.
   * @throws `INVALID_DOCUMENT` or `LIMIT_EXCEEDED` for a bad document; those before it stay added.
   * @example
   * await indexer.add({ id: 'a', title: 'Moby-Dick' });
   * await indexer.add(rows); // any iterable, or a stream
   */
  async add(documents: DocumentInput<D>): Promise<void> {
    if (isAsyncIterable(documents)) {
      await this.changing(this.turns.read(documents, (document) => this.addAll([document])));
    } else {
      const given = documentsOf(documents);
      await this.changing(this.turns.take(() => this.addAll(given)));
    }
  }

  /**
   * Changes some properties of a document, committed or not. Each replaces the old value whole, and `undefined`
   * removes it.
   * @throws `NOT_FOUND` if no document has the id; `UNSUPPORTED` without stored documents; what `add` does, and then
   * the document stays as it was.
   * @example
   * await indexer.update('a', { price: 9 });
   */
  async update(id: string | number, changes: Partial<D>): Promise<void> {
    const text = idText(id);
    if (!isRecord(changes) || Object.prototype.toString.call(changes) !== '[object Object]') {
      throw invalidDocument(`the changes to document ${shown(text)} must be a plain object`);
    }
    const given = asItIsNow({ ...changes });
    await this.changing(this.turns.take(async () => (await this.writerFor(text)).update(text, given)));
  }

  /** @internal */
  protected changing<T>(call: Promise<T>): Promise<T> {
    this.changesUnderWay++;
    return call.finally(() => this.changesUnderWay--);
  }

  /** @internal */
  abstract addAll(documents: Iterable<unknown>): Promise<void>;

  /**
   * The writer of the index that an id belongs to, for a caller whose turn it is.
   * @internal
   */
  abstract writerFor(id: string): Promise<IndexWriter>;
}
