import { AiredaleError } from '../common/errors.js';
import { checkKeys, integerOption, invalidOption, oneOf, shown } from '../common/options.js';
import { platform } from '../platform/current.js';
import type { Directory } from '../platform/directory.js';
import type { TermStage, Tokenizer } from '../terms/stage.js';
import { type BackupOptions, backUp, copyToMemory } from './backup.js';
import { Searcher, type View } from './searcher.js';
import { READERS, type ReaderKind } from './shard/reader-kind.js';
import type { Snapshot } from './shard/snapshot.js';
import { SnapshotSource } from './shard/snapshot-source.js';
import { sumTotals } from './shard/totals.js';
import type { AnyDocument } from './types.js';

const DEFAULT_CACHE_BYTES = 96 << 20;
const MAX_CACHE_BYTES = 2 ** 31;

export interface IndexOptions {
  /** `'buffered'`, the default, reads what it needs; `'memory'` reads all at once; `'mmap'` maps the files. */
  readonly reader?: ReaderKind;
  /** The most bytes of recently read pages to keep; 96 MiB by default. Indexes with the same number share them. */
  readonly cacheBytes?: number;
  /** Your own tokenizer and stages, if the index was made with any. */
  readonly tokenizer?: Tokenizer;
  readonly stages?: readonly TermStage[];
}

/** @internal */
export const INDEX_OPTIONS = ['reader', 'cacheBytes', 'tokenizer', 'stages'];

/** @internal */
export function checkPath(path: unknown): asserts path is string {
  if (typeof path !== 'string' || path === '')
    throw invalidOption(`an index's path must be a string, not ${shown(path)}`);
}

/** One commit of an index, open for searching. It does not change until `refresh`. */
export class Index<D extends object = AnyDocument> extends Searcher<D> {
  /** @internal */
  readonly source: SnapshotSource;
  private current: View | undefined;
  private refreshing: Promise<unknown> = Promise.resolve();

  private constructor(source: SnapshotSource, snapshot: Snapshot) {
    super();
    this.source = source;
    this.show(snapshot);
  }

  /**
   * Opens the last commit of the index in a folder. It takes no lock, so a writer may go on meanwhile.
   * @throws `NOT_FOUND` if there is no index; `CORRUPT`; `NEWER_FORMAT`; `INVALID_OPTION`.
   * @example
   * const index = await Index.open('books.idx');
   * const { hits } = index.search('white whale');
   */
  static async open<D extends object = AnyDocument>(path: string, options: IndexOptions = {}): Promise<Index<D>> {
    checkPath(path);
    return Index.inDirectory(platform.openFolder(path), options);
  }

  /**
   * Opens, in memory, the index that `toBytes` gave.
   * @throws `CORRUPT` if the bytes are damaged; `NEWER_FORMAT`; `INVALID_OPTION`.
   * @example
   * const index = await Index.fromBytes(await (await fetch('books.bin')).arrayBuffer());
   */
  static async fromBytes<D extends object = AnyDocument>(
    bytes: Uint8Array | ArrayBuffer,
    options: IndexOptions = {},
  ): Promise<Index<D>> {
    const { folderFromBytes } = await import('../store/folder-bytes.js');
    return Index.inDirectory(folderFromBytes(bytes), options);
  }

  /** @internal */
  static async inDirectory<D extends object>(directory: Directory, options: IndexOptions): Promise<Index<D>> {
    checkKeys(options, INDEX_OPTIONS);
    const reader = oneOf('reader', options.reader ?? 'buffered', READERS);
    const cacheBytes = integerOption('cacheBytes', options.cacheBytes ?? DEFAULT_CACHE_BYTES, 1, MAX_CACHE_BYTES);
    const source = new SnapshotSource(directory, reader, cacheBytes, options);
    return new Index(source, await source.first());
  }

  /** @internal */
  view(): View {
    if (!this.current)
      throw new AiredaleError('CLOSED', 'the index is closed', { file: this.source.directory.describe() });
    return this.current;
  }

  /** @internal */
  sources(): readonly SnapshotSource[] {
    return [this.source];
  }

  /**
   * The commit in view. To keep it past a refresh, hold it through `source`.
   * @internal
   */
  get snapshot(): Snapshot {
    return this.view().snapshots[0];
  }

  /**
   * Moves to the newest commit. Resolves to whether there was a newer one.
   * @throws What `open` does; the index then stays at the commit that it had.
   */
  refresh(): Promise<boolean> {
    const moved = this.refreshing.then(async () => {
      const before = this.snapshot;
      return this.move(before, await this.source.newest(before));
    });
    this.refreshing = moved.catch(() => {});
    return moved;
  }

  /**
   * Takes over the hold on `newest`, and shows it unless the index has left `before` meanwhile.
   * @internal
   */
  move(before: Snapshot, newest: Snapshot): boolean {
    const moves = newest !== before && this.current?.snapshots[0] === before;
    if (moves) this.show(newest);
    this.source.release(moves ? before : newest);
    return newest !== before;
  }

  /**
   * Copies the commit in view into a folder, whole, whatever a writer does meanwhile. Every page is verified on the way.
   * @throws `CONFLICT` if the folder holds an index, unless `replace` is set; `LOCKED` if a writer has it; `CORRUPT`; `IO`.
   * @example
   * await index.backup('copy.idx');
   */
  async backup(path: string, options: BackupOptions = {}): Promise<void> {
    checkPath(path);
    await backUp(this, [path], options);
  }

  /**
   * The commit in view as one array, for `Index.fromBytes` and `Indexer.fromBytes`.
   * @throws `LIMIT_EXCEEDED` if it is too large for one; `CORRUPT`.
   * @example
   * await writeFile('books.bin', await index.toBytes());
   */
  async toBytes(): Promise<Uint8Array<ArrayBuffer>> {
    const copy = await copyToMemory(this);
    const { folderToBytes } = await import('../store/folder-bytes.js');
    return folderToBytes(copy);
  }

  /** Lets go of the files and the cache. Later calls fail with `CLOSED`. */
  async close(): Promise<void> {
    await this.refreshing;
    if (this.current) this.source.release(this.snapshot);
    this.current = undefined;
  }

  private show(snapshot: Snapshot): void {
    const { settings, pipeline, totals } = snapshot;
    const scope = {
      settings,
      pipeline,
      collection: sumTotals(settings, [totals]),
      shards: [undefined],
      lone: snapshot,
    };
    this.current = { snapshots: [snapshot], scope };
  }
}
