import { AiredaleError } from '../common/errors.js';
import { checkKeys } from '../common/options.js';
import type { DocumentSource } from '../formats/documents.js';
import { idText } from '../index/building/document-values.js';
import { pipelineOf, SETTINGS_OPTIONS, type SettingsOptions, settingsOf } from '../index/settings.js';
import type { AddFilesOptions, FilesSummary } from '../index/writer/add-files.js';
import type { CommitSummary, IndexWriter } from '../index/writer/index-writer.js';
import { TUNING_OPTIONS, type TuningOptions, tuningOf } from '../index/writer/tuning.js';
import { platform } from '../platform/current.js';
import type { Directory } from '../platform/directory.js';
import { Pacer } from '../platform/pacer.js';
import { checkPath, Index, type IndexOptions } from '../search/single-index.js';
import type { AnyDocument, Path } from '../search/types.js';
import { MemoryDirectory } from '../store/memory-directory.js';
import { type Ids, idsOf, incoming } from './arguments.js';
import { BaseIndexer } from './base-indexer.js';

export type IndexerOptions<D = AnyDocument> = SettingsOptions<Path<D>> & TuningOptions;

/** The work of adding a document, in the pacer's units. */
const DOCUMENT_WORK = 500;

/** Checks options before anything is made on disk. */
function checkOptions(options: IndexerOptions): void {
  checkKeys(options, [...SETTINGS_OPTIONS, ...TUNING_OPTIONS]);
  settingsOf(options, pipelineOf(options));
  tuningOf(options);
}

/**
 * Writes an index. Changes are invisible, and can be rolled back, until they are committed. Calls take effect in
 * the order they are made, awaited or not.
 */
export class Indexer<D extends object = AnyDocument> extends BaseIndexer<D> {
  private readonly directory: Directory;
  private readonly writer: Promise<IndexWriter>;
  private readonly pacer = new Pacer();
  private closing: Promise<void> | undefined;

  private constructor(directory: Directory, options: IndexerOptions) {
    super();
    this.directory = directory;
    // Loaded on demand, so that a program that only searches never pays for it.
    this.writer = import('../index/writer/open-writer.js').then(({ openWriter }) =>
      openWriter(directory, options, tuningOf(options)),
    );
    this.turns.take(() => this.writer);
  }

  /**
   * Opens the index in a folder, or makes it. Options left out are taken from the index; those given must agree.
   * @throws `LOCKED` while another writer has it open, `CONFLICT` if an option differs from the index's, `INVALID_OPTION`.
   * @example
   * const indexer = await Indexer.open('books.idx', { attributes: { year: 'number' } });
   * await indexer.add({ id: 'a', title: 'Moby-Dick', year: 1851 });
   * await indexer.close();
   */
  static async open<D extends object = AnyDocument>(
    path: string,
    options: IndexerOptions<NoInfer<D>> = {},
  ): Promise<Indexer<D>> {
    checkPath(path);
    checkOptions(options);
    return Indexer.inDirectory(await platform.createFolder(path), options);
  }

  /**
   * An index that lives as long as this object and the readers opened from it.
   * @throws `INVALID_OPTION`.
   * @example
   * const indexer = Indexer.inMemory();
   * await indexer.add(books);
   * await indexer.commit();
   * const index = await indexer.openIndex();
   */
  static inMemory<D extends object = AnyDocument>(options: IndexerOptions<NoInfer<D>> = {}): Indexer<D> {
    checkOptions(options);
    return new Indexer(new MemoryDirectory(), options);
  }

  /** @internal */
  static async inDirectory<D extends object>(directory: Directory, options: IndexerOptions): Promise<Indexer<D>> {
    const indexer = new Indexer<D>(directory, options);
    await indexer.writer;
    return indexer;
  }

  /**
   * Adds the documents of files, folders or streams: all of them or, on an error, none.
   * @throws `INVALID_INPUT` with the file and line, or `NOT_FOUND`.
   * @example
   * const { documents } = await indexer.addFiles(['books.jsonl', 'notes/']);
   */
  addFiles(sources: DocumentSource | readonly DocumentSource[], options: AddFilesOptions = {}): Promise<FilesSummary> {
    return this.withWriter(async (writer) => {
      const { addFiles } = await import('../index/writer/add-files.js');
      return addFiles([writer], () => 0, sources, options);
    });
  }

  /**
   * Deletes documents by their ids. An id that no document has is no error.
   * @throws `INVALID_DOCUMENT` for a value that cannot be an id.
   */
  async delete(ids: Ids): Promise<void> {
    const texts = idsOf(ids).map(idText);
    await this.withWriter(async ({ pending }) => {
      for (const id of texts) pending.deletes.set(id, pending.added);
    });
  }

  /**
   * Makes the changes durable and visible. If it fails they stay pending, to be committed again or rolled back.
   * @throws `IO`, as on a full disk; `LOCKED` if the lock was taken away; `CLOSED`.
   */
  commit(): Promise<CommitSummary> {
    return this.withWriter((writer) => writer.commit());
  }

  /** Drops the changes since the last commit. */
  rollback(): Promise<void> {
    return this.withWriter((writer) => writer.rollback());
  }

  /**
   * Commits, and merges the index into one segment with no deleted documents.
   * @throws What `commit` does.
   */
  optimize(): Promise<void> {
    return this.withWriter((writer) => writer.optimize());
  }

  /** Opens the last commit, also after `close`. */
  async openIndex(options: IndexOptions = {}): Promise<Index<D>> {
    await this.turns.idle();
    const { tokenizer, stages } = (await this.writer).pipeline;
    return Index.inDirectory(this.directory, { tokenizer, stages, ...options });
  }

  /**
   * Commits, waits for merges, and gives up the lock, which it does even if the commit fails.
   * @throws What `commit` does.
   */
  close(): Promise<void> {
    this.closing ??= this.withWriter(async (writer) => {
      await writer.commit().finally(() => writer.close());
    });
    return this.closing;
  }

  /**
   * Runs `work` on the writer once all earlier calls have ended.
   * @internal
   */
  withWriter<T>(work: (writer: IndexWriter) => Promise<T>): Promise<T> {
    return this.inTurn(() => this.writer.then(work));
  }

  /**
   * Closes without committing, so that an index with no commit yet may still be given other options.
   * @internal
   */
  abandon(): Promise<void> {
    this.closing ??= this.withWriter((writer) => writer.close());
    return this.closing;
  }

  /** @internal */
  protected override inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (!this.closing) return super.inTurn(work);
    return Promise.reject(new AiredaleError('CLOSED', 'the indexer is closed', { file: this.directory.describe() }));
  }

  /** @internal */
  protected async addAll(documents: Iterable<unknown>): Promise<void> {
    const { pending } = await this.writer;
    for (const document of documents) {
      if (pending.isFull) await pending.makeRoom();
      pending.add(incoming(document));
      if (this.pacer.due(DOCUMENT_WORK)) await this.pacer.rest();
    }
  }
}
