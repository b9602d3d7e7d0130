import { allEnded } from '../common/arrays.js';
import { Index, type IndexOptions } from '../search/single-index.js';
import { PAGE_SIZE } from '../store/page-size.js';
import { loadStemmer } from '../terms/languages.js';
import { readAheadIn } from './read-ahead.js';
import type { RemoteDirectory } from './remote-directory.js';
import { NotFetched, type RemoteFile } from './remote-file.js';

/** A structure takes up to three reads to find a place. A call that stops more often in one file is walking it. */
const STOPS_TO_FIND = 3;
const MAX_WINDOW_BYTES = 4 << 20;

/** How often a call has stopped in each file. */
export type Stops = Map<RemoteFile, number>;

/** Fetches four times as much around each further stop, so a walk takes few round trips however long it is. */
function widen({ file, position }: NotFetched, stops: Stops): void {
  const count = (stops.get(file) ?? 0) + 1;
  stops.set(file, count);
  if (count <= STOPS_TO_FIND) return;
  const window = Math.min(PAGE_SIZE * 4 ** (count - STOPS_TO_FIND), MAX_WINDOW_BYTES);
  file.want(position - (position % window), window);
}

/** One commit on a host, as an ordinary `Index` whose calls are made again until they have all their pages. */
export class RemoteCommit<D extends object> {
  readonly directory: RemoteDirectory;
  readonly index: Index<D>;
  private readonly cacheBytes: number;
  private users = 0;
  private isRetired = false;

  private constructor(directory: RemoteDirectory, index: Index<D>, cacheBytes: number) {
    this.directory = directory;
    this.index = index;
    this.cacheBytes = cacheBytes;
  }

  /** The fetched pages and the index's own cache each get `options.cacheBytes`. */
  static async open<D extends object>(
    directory: RemoteDirectory,
    options: IndexOptions & { readonly cacheBytes: number },
  ): Promise<RemoteCommit<D>> {
    await allEnded([directory.fetchWanted(), loadStemmer(directory.manifest.settings.stemmer)]);
    const index = await Index.inDirectory<D>(directory, options);
    readAheadIn(index.snapshot, directory);
    return new RemoteCommit(directory, index, options.cacheBytes);
  }

  /** Until the function that it returns is called, the commit stays open and forgets no page. */
  use(): () => void {
    this.users++;
    return () => {
      this.users--;
      this.tidy();
    };
  }

  /** `call` must be free of effects. `check` runs before each try, and may throw. */
  async run<T>(call: (index: Index<D>) => T, check: () => void, stops: Stops = new Map()): Promise<T> {
    for (;;) {
      check();
      try {
        return call(this.index);
      } catch (error) {
        if (!(error instanceof NotFetched)) throw error;
        widen(error, stops);
      }
      await this.directory.fetchWanted();
    }
  }

  /** Closes the commit once nobody uses it. */
  retire(): void {
    this.isRetired = true;
    this.tidy();
  }

  private tidy(): void {
    if (this.users > 0) return;
    this.directory.trim(this.isRetired ? 0 : this.cacheBytes);
    if (this.isRetired) void this.index.close();
  }
}
