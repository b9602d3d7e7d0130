import { AiredaleError } from '../common/errors.js';
import { checkKeys } from '../common/options.js';
import type { DocumentSource } from '../formats/documents.js';
import { idText } from '../index/building/document-values.js';
import { partsOf } from '../index/kept-pipeline.js';
import { pipelineOf, SETTINGS_OPTIONS, type SettingsOptions, settingsOf } from '../index/settings.js';
import type { AddFilesOptions, FilesSummary } from '../index/writer/add-files.js';
import type { ReindexOptions } from '../index/writer/changed-options.js';
import type { CommitSummary, IndexWriter } from '../index/writer/index-writer.js';
import { TUNING_OPTIONS, type TuningOptions, tuningOf } from '../index/writer/tuning.js';
import { platform } from '../platform/current.js';
import type { Directory } from '../platform/directory.js';
import { checkPath, INDEX_OPTIONS, Index, type IndexOptions } from '../search/single-index.js';
import type { AnyDocument, Path } from '../search/types.js';
import { MemoryDirectory } from '../store/memory-directory.js';
import { type Ids, idsOf, incoming, sourcesOf } from './arguments.js';
import { BaseIndexer } from './base-indexer.js';
import { reindexAll } from './reindex.js';

export type IndexerOptions<D = AnyDocument> = SettingsOptions<Path<D>> & TuningOptions;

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
  /** Set once the turn of `close` has come. */
  private closing: Promise<void> | undefined;
  private cancelExitWarning: (() => void) | undefined;

  private constructor(directory: Directory, options: IndexerOptions) {
    super();
    this.directory = directory;
    // Loaded on demand, so that a program that only searches never pays for it.
    this.writer = import('../index/writer/open-writer.js').then(({ openWriter }) =>
      openWriter(directory, options, tuningOf(options)),
    );
    this.turns.take(async () => {
      const writer = await this.writer;
      if (directory.path === undefined) return;
      const message = `${directory.describe()}: the process ends with changes that are not committed; await commit() or close()`;
      const warning = (): string | undefined =>
        this.changesUnderWay > 0 || !writer.pending.isEmpty ? message : undefined;
      this.cancelExitWarning = platform.warnAtExit?.(warning, options.onWarning);
    });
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

  /**
   * Goes on, in memory, with the index that `Index.toBytes` gave. Options are as for `open`.
   * @throws `CORRUPT` if the bytes are damaged; `NEWER_FORMAT`; `CONFLICT`; `INVALID_OPTION`.
   * @example
   * const indexer = await Indexer.fromBytes(bytes);
   * await indexer.add({ id: 'b', title: 'Omoo' });
   */
  static async fromBytes<D extends object = AnyDocument>(
    bytes: Uint8Array | ArrayBuffer,
    options: IndexerOptions<NoInfer<D>> = {},
  ): Promise<Indexer<D>> {
    checkOptions(options);
    const { folderFromBytes } = await import('../store/folder-bytes.js');
    return Indexer.inDirectory(folderFromBytes(bytes), options);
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
    const given = sourcesOf(sources);
    return this.changing(
      this.withWriter(async (writer) => {
        const { addFiles } = await import('../index/writer/add-files.js');
        return addFiles([writer], () => 0, given, options);
      }),
    );
  }

  /**
   * Deletes documents by their ids. An id that no document has is no error.
   * @throws `INVALID_DOCUMENT` for a value that cannot be an id.
   */
  async delete(ids: Ids): Promise<void> {
    const texts = idsOf(ids).map(idText);
    await this.changing(
      this.withWriter(async ({ pending }) => {
        for (const id of texts) pending.deletes.set(id, pending.added);
      }),
    );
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

  /**
   * Builds the index again from its stored documents under other options, as one commit that takes in the pending
   * changes. Readers go on with the old commit until they refresh.
   * @throws `UNSUPPORTED` without stored documents; `INVALID_DOCUMENT` for one that does not fit the new options;
   * `INVALID_OPTION`; what `commit` does. The index and the pending changes then stay as they were.
   * @example
   * await indexer.reindex({ attributes: { year: 'number', author: 'keyword' } });
   */
  reindex(options: ReindexOptions<Path<D>> = {}): Promise<void> {
    return this.withWriter((writer) => reindexAll([writer], options));
  }

  /** Opens the last commit, also after `close`. */
  async openIndex(options: IndexOptions = {}): Promise<Index<D>> {
    checkKeys(options, INDEX_OPTIONS);
    const { pipeline, settings } = await this.turns.take(() => this.writer);
    // Saved parts are left to the reader, which can then follow a `reindex` that changes them.
    const own = partsOf(settings).some(({ saved }) => !saved) && {
      tokenizer: pipeline.tokenizer,
      stages: pipeline.stages,
    };
    return Index.inDirectory(this.directory, { ...own, ...options });
  }

  /**
   * Commits, waits for merges, and gives up the lock, which it does even if the commit fails.
   * @throws What `commit` does.
   */
  close(): Promise<void> {
    return this.end(async (writer) => {
      await writer.commit().finally(() => writer.close());
    });
  }

  /**
   * Runs `work` on the writer once all earlier calls have ended.
   * @internal
   */
  withWriter<T>(work: (writer: IndexWriter) => Promise<T>): Promise<T> {
    return this.turns.take(() => this.writerFor().then(work));
  }

  /**
   * Closes without committing, so that an index with no commit yet may still be given other options.
   * @internal
   */
  abandon(): Promise<void> {
    return this.end((writer) => writer.close());
  }

  /** @internal */
  writerFor(): Promise<IndexWriter> {
    if (!this.closing) return this.writer;
    return Promise.reject(new AiredaleError('CLOSED', 'the indexer is closed', { file: this.directory.describe() }));
  }

  /** @internal */
  async addAll(documents: Iterable<unknown>): Promise<void> {
    const { pending } = await this.writerFor();
    await (Array.isArray(documents) ? pending.addList(documents, incoming) : pending.addAll(documents, incoming));
  }

  private end(finish: (writer: IndexWriter) => Promise<void>): Promise<void> {
    return this.turns.takeLast(() => {
      this.closing ??= this.writer.then(finish).finally(this.cancelExitWarning);
      return this.closing;
    });
  }
}
