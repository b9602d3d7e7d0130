import { AiredaleError } from '../common/errors.js';
import { checkKeys, integerOption, invalidOption, shown } from '../common/options.js';
import { isLive } from '../index/segment/segment-reader.js';
import type { IndexSettings } from '../index/settings.js';
import type { BackupOptions } from '../search/backup.js';
import type { TermWeights } from '../search/query/term-weights.js';
import type { IndexStatistics } from '../search/searcher.js';
import type { Index, IndexOptions } from '../search/single-index.js';
import type {
  AnyDocument,
  Completion,
  CompletionOptions,
  ResultOptions,
  SearchOptions,
  SearchResult,
} from '../search/types.js';
import { Host } from './host.js';
import { RemoteCommit, type Stops } from './remote-commit.js';
import { RemoteDirectory } from './remote-directory.js';
import { NotFetched } from './remote-file.js';

const DEFAULT_CACHE_BYTES = 64 << 20;
const MAX_CACHE_BYTES = 2 ** 31;
/** How often one call starts again on a damaged or replaced file. */
const MAX_RESTARTS = 2;
const MAX_TIMER_MS = 2 ** 31 - 1;

export interface RemoteIndexOptions extends Pick<IndexOptions, 'tokenizer' | 'stages'> {
  /** The most bytes of fetched pages to keep between calls; 64 MiB by default. */
  readonly cacheBytes?: number;
  /** Makes the requests in place of the global `fetch`, as to add credentials. It must pass `init` on. */
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

function folderUrl(url: unknown): URL {
  try {
    if (url instanceof URL || (typeof url === 'string' && url !== '')) {
      const folder = new URL(url, globalThis.document?.baseURI ?? globalThis.location?.href);
      if (!['file:', 'data:', 'blob:'].includes(folder.protocol) && folder.host !== '') return folder;
    }
  } catch {
    // Reported below.
  }
  throw invalidOption(`expected the URL of an index's folder on a web server, not ${shown(url)}`);
}

const isDamage = (error: unknown): boolean => error instanceof AiredaleError && error.code === 'CORRUPT';

/**
 * An ordinary index folder on a static host. It fetches the pages that a call needs, verifies them and keeps them.
 * Each call sees one commit. If a deployment has taken that commit's files away, the call is answered from the new one.
 *
 * Besides what the same call on an `Index` throws, every call may throw `IO` when a request has failed three times.
 * It can then be made again.
 */
export class RemoteIndex<D extends object = AnyDocument> {
  private readonly host: Host;
  private readonly options: IndexOptions & { readonly cacheBytes: number };
  private commit: RemoteCommit<D> | undefined;
  private refreshing: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  private constructor(host: Host, options: RemoteIndex['options']) {
    this.host = host;
    this.options = options;
  }

  /**
   * Opens the index whose folder is at a URL. In a page or a web worker the URL may be relative.
   * @throws `NOT_FOUND` if there is no index; `IO`; `CORRUPT`; `NEWER_FORMAT`; `INVALID_OPTION`.
   * @example
   * const index = await RemoteIndex.open('/search.idx');
   * const { hits } = await index.search('white whale', { snippet: true });
   */
  static async open<D extends object = AnyDocument>(
    url: string | URL,
    options: RemoteIndexOptions = {},
  ): Promise<RemoteIndex<D>> {
    checkKeys(options, ['cacheBytes', 'fetch', 'tokenizer', 'stages']);
    const { fetch = (to, init) => globalThis.fetch(to, init), cacheBytes = DEFAULT_CACHE_BYTES, ...parts } = options;
    if (typeof fetch !== 'function') throw invalidOption(`fetch must be a function, not ${shown(fetch)}`);
    const half = Math.ceil(integerOption('cacheBytes', cacheBytes, 1, MAX_CACHE_BYTES) / 2);
    const index = new RemoteIndex<D>(new Host(folderUrl(url), fetch), { ...parts, cacheBytes: half });
    await index.refresh();
    return index;
  }

  /** The options that the index was made with. */
  get settings(): IndexSettings {
    return this.current().index.settings;
  }

  /** As `Index.search`. A `timeout` includes the time spent waiting for the host. */
  search(query: string | TermWeights, options?: SearchOptions<D>): Promise<SearchResult<D>> {
    return this.call((index) => index.search(query, options), options?.timeout);
  }

  /** As `Index.similar`. */
  similar(id: string | number, options?: ResultOptions<D>): Promise<SearchResult<D>> {
    return this.call((index) => index.similar(id, options), options?.timeout);
  }

  /** As `Index.get`. */
  get(id: string | number): Promise<D | undefined> {
    return this.call((index) => index.get(id));
  }

  /** As `Index.has`. */
  has(id: string | number): Promise<boolean> {
    return this.call((index) => index.has(id));
  }

  /** As `Index.complete`. */
  complete(text: string, options?: CompletionOptions): Promise<Completion[]> {
    return this.call((index) => index.complete(text, options));
  }

  /** As `Index.suggest`. It fetches the whole list of words. */
  suggest(text: string): Promise<string | undefined> {
    return this.call((index) => index.suggest(text));
  }

  /** As `Index.stats`. With several segments, it fetches all their terms. */
  stats(): Promise<IndexStatistics> {
    return this.call((index) => index.stats());
  }

  /**
   * As `Index.documents`, for `for await`.
   * @throws `CORRUPT` if a deployment takes the commit away meanwhile.
   */
  async *documents(): AsyncIterableIterator<D> {
    const commit = this.current();
    const release = commit.use();
    const stops: Stops = new Map();
    try {
      // Throws if documents are not stored.
      commit.index.documents();
      for (const segment of commit.index.snapshot.segments) {
        for (let doc = 0; doc < segment.reader.documents; doc++) {
          const read = (): D => segment.reader.document(doc) as D;
          if (isLive(segment, doc)) yield await commit.run(read, () => this.current(), stops);
        }
      }
    } finally {
      release();
    }
  }

  /** As `Index.toBytes`: fetches the whole index, to be kept for use offline. */
  toBytes(): Promise<Uint8Array<ArrayBuffer>> {
    return this.withAllFiles((index) => index.toBytes());
  }

  /** As `Index.backup`: fetches the whole index into a folder. */
  backup(path: string, options?: BackupOptions): Promise<void> {
    return this.withAllFiles((index) => index.backup(path, options));
  }

  /**
   * Moves to the commit that the host has now. Resolves to whether that is another.
   * @throws What `open` does; the index then stays at the commit that it had.
   */
  refresh(): Promise<boolean> {
    const moved = this.refreshing.then(() => this.moveToNewest());
    this.refreshing = moved.catch(() => {});
    return moved;
  }

  /** Ends the requests under way and lets go of the cache. Later calls fail with `CLOSED`. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.host.close();
    await this.refreshing;
    this.commit?.retire();
  }

  private current(): RemoteCommit<D> {
    if (this.commit && !this.isClosed) return this.commit;
    throw new AiredaleError('CLOSED', 'the index is closed', { file: this.host.describe() });
  }

  private async moveToNewest(): Promise<boolean> {
    for (let restarts = 0; ; restarts++) {
      const directory = await RemoteDirectory.newest(this.host);
      if (JSON.stringify(directory.manifest) === JSON.stringify(this.commit?.directory.manifest)) return false;
      try {
        if (restarts > 0) directory.distrust();
        const commit = await RemoteCommit.open<D>(directory, this.options);
        this.commit?.retire();
        this.commit = commit;
        return true;
      } catch (error) {
        if (!isDamage(error) || restarts === MAX_RESTARTS) throw error;
      }
    }
  }

  /** A file that is missing or wrong may have been replaced, or damaged on the way, so the work is tried again. */
  private async onCommit<T>(work: (commit: RemoteCommit<D>) => Promise<T>): Promise<T> {
    for (let restarts = 0; ; restarts++) {
      const commit = this.current();
      const release = commit.use();
      try {
        return await work(commit);
      } catch (error) {
        if (!isDamage(error)) throw error;
        commit.directory.distrust((error as AiredaleError).file);
        if (restarts === MAX_RESTARTS) throw error;
      } finally {
        release();
      }
      if (commit === this.commit) await this.refresh();
    }
  }

  private withAllFiles<T>(work: (index: Index<D>) => Promise<T>): Promise<T> {
    return this.onCommit(async ({ directory, index }) => {
      for (;;) {
        directory.wantAll();
        await directory.fetchWanted();
        try {
          return await work(index);
        } catch (error) {
          // Another call has found a file damaged meanwhile, and dropped it.
          if (!(error instanceof NotFetched)) throw error;
        }
      }
    });
  }

  private call<T>(call: (index: Index<D>) => T, timeout?: number): Promise<T> {
    let late: Error | undefined;
    const check = (): void => {
      if (late) throw late;
      this.current();
    };
    const answer = this.onCommit((commit) => commit.run(call, check));
    if (typeof timeout !== 'number' || !(timeout < MAX_TIMER_MS)) return answer;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        late = new AiredaleError('TIMEOUT', `the search took longer than ${timeout} ms`);
        reject(late);
      }, timeout);
      answer.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }
}
