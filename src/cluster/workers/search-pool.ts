import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { allEnded } from '../../common/arrays.js';
import { AiredaleError, fromRecord, messageOf } from '../../common/errors.js';
import { checkKeys, integerOption, isRecord, stringList } from '../../common/options.js';
import type { IndexSettings } from '../../index/settings.js';
import type { BackupOptions } from '../../search/backup.js';
import type { TermWeights } from '../../search/query/term-weights.js';
import type { IndexStatistics } from '../../search/searcher.js';
import { checkPath } from '../../search/single-index.js';
import type {
  AnyDocument,
  Completion,
  CompletionOptions,
  ResultOptions,
  SearchOptions,
  SearchResult,
} from '../../search/types.js';
import { MAX_WORKERS } from '../limits.js';
import { portable, portableQuery } from '../portable-options.js';
import { unpackDocument } from '../wire/messages.js';
import { WORKER_OPTIONS, type WorkerOptions, workerSetup } from './options.js';
import {
  convertDocuments,
  type Method,
  type Outcome,
  type PoolCall,
  type PoolSetup,
  sharedClock,
  type WalkMethod,
} from './pool-calls.js';
import { poolService } from './pool-service.js';
import { Thread } from './thread.js';

export interface SearchPoolOptions extends WorkerOptions {
  /** By default one for each core. */
  readonly workers?: number;
}

type PoolThread = Thread<readonly PoolCall[], string[]>;

interface Queued {
  readonly call: PoolCall;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

/** A message costs about as much as a quick search, so calls that have to wait anyway share one. */
const MAX_BATCH = 16;
/** A worker has its next batch at hand when it ends one. */
const BATCHES_AHEAD = 2;

function valueIn(method: Method, json: string): unknown {
  const { value, error }: Outcome = JSON.parse(json);
  if (error) throw fromRecord(error);
  return convertDocuments(method, value, unpackDocument);
}

function absolute(path: unknown): string {
  checkPath(path);
  return resolve(path);
}

const absolutes = (paths: unknown): string | string[] =>
  Array.isArray(paths) ? stringList('paths', paths).map(absolute) : absolute(paths);

/** Worker threads that each open the whole index and answer whole calls: the most searches a second on one machine. */
export class SearchPool<D extends object = AnyDocument> {
  private readonly threads: readonly PoolThread[];
  private readonly queue: Queued[] = [];
  /** The calls before this place in the queue have been sent. */
  private sent = 0;
  private walks = 0;
  private isDispatchDue = false;
  private whenIdle: (() => void) | undefined;
  private currentSettings: IndexSettings | undefined;
  private closing: Promise<void> | undefined;

  private constructor(threads: readonly PoolThread[]) {
    this.threads = threads;
  }

  /** One path is opened as an `Index`, and a list as a `MultiIndex`. */
  static async open<D extends object = AnyDocument>(
    paths: string | readonly string[],
    options: SearchPoolOptions = {},
  ): Promise<SearchPool<D>> {
    checkKeys(options, ['workers', ...WORKER_OPTIONS]);
    const length = integerOption(
      'workers',
      options.workers ?? Math.min(availableParallelism(), MAX_WORKERS),
      1,
      MAX_WORKERS,
    );
    const setup: PoolSetup = {
      ...workerSetup(options),
      paths: absolutes(paths),
    };
    const pool = new SearchPool<D>(Array.from({ length }, () => new Thread(poolService, setup)));
    try {
      await pool.refresh();
      return pool;
    } catch (error) {
      await pool.close();
      throw error;
    }
  }

  /** As `Index.search`. */
  search(query: string | TermWeights, options?: SearchOptions<D>): Promise<SearchResult<D>> {
    return this.call('search', portableQuery(query), options);
  }

  /** As `Index.similar`. */
  similar(id: string | number, options?: ResultOptions<D>): Promise<SearchResult<D>> {
    return this.call('similar', id, options);
  }

  /** As `Index.get`. */
  get(id: string | number): Promise<D | undefined> {
    return this.call('get', id);
  }

  /** As `Index.has`. */
  has(id: string | number): Promise<boolean> {
    return this.call('has', id);
  }

  /**
   * As `Index.documents`, for `for await`.
   * @throws `SHARD_UNAVAILABLE` if the worker that holds the commit dies meanwhile.
   */
  async *documents(): AsyncIterableIterator<D> {
    const number = this.walks++;
    const thread = this.threads[number % this.threads.length];
    const ask = async (method: WalkMethod): Promise<string[]> => {
      this.checkOpen();
      return new Promise((resolve, reject) => this.send(thread, [{ call: [method, number], resolve, reject }]));
    };
    try {
      for (let page = await ask('walk'); page.length > 0; page = await ask('page')) {
        for (const packed of page) yield unpackDocument(packed) as D;
      }
    } finally {
      await ask('leave').catch(() => {});
    }
  }

  /** As `Index.backup`, or as `MultiIndex.backup` if the pool was opened with a list. */
  async backup(paths: string | readonly string[], options?: BackupOptions): Promise<void> {
    await this.call('backup', absolutes(paths), options);
  }

  /** As `Index.complete`. */
  complete(text: string, options?: CompletionOptions): Promise<Completion[]> {
    return this.call('complete', text, options);
  }

  /** As `Index.suggest`. */
  suggest(text: string): Promise<string | undefined> {
    return this.call('suggest', text);
  }

  /** As `Index.stats`. */
  stats(): Promise<IndexStatistics> {
    return this.call('stats');
  }

  /** The options that the index was made with. */
  get settings(): IndexSettings {
    return this.currentSettings as IndexSettings;
  }

  /** Moves every worker to the newest commit. Resolves to whether there was a newer one. */
  async refresh(): Promise<boolean> {
    this.checkOpen();
    const replies = await allEnded(
      this.threads.map((thread) => thread.ask([['refresh'], ['settings']]).finally(() => this.dispatch())),
    );
    const moved = replies.map(([refreshed]) => valueIn('refresh', refreshed));
    this.currentSettings = valueIn('settings', replies[0][1]) as IndexSettings;
    return moved.includes(true);
  }

  /** Lets the calls under way end, then stops the workers. */
  close(): Promise<void> {
    this.closing ??= new Promise<void>((idle) => {
      this.whenIdle = idle;
      this.dispatch();
    }).then(async () => {
      await allEnded(this.threads.map((thread) => thread.close()));
    });
    return this.closing;
  }

  private checkOpen(): void {
    if (this.closing) throw new AiredaleError('CLOSED', 'the pool is closed');
  }

  private call<T>(method: Method, subject?: unknown, options?: unknown): Promise<T> {
    return new Promise((resolve, reject) => {
      this.checkOpen();
      const madeAt = isRecord(options) && options.timeout !== undefined ? sharedClock() : undefined;
      this.queue.push({ call: [method, portable(subject), portable(options), madeAt], resolve, reject });
      this.dispatchSoon();
    });
  }

  /** Waits for the callers that were just answered, so that their next calls can travel together. */
  private dispatchSoon(): void {
    if (this.isDispatchDue) return;
    this.isDispatchDue = true;
    process.nextTick(() => {
      this.isDispatchDue = false;
      this.dispatch();
    });
  }

  private dispatch(): void {
    const { queue, threads } = this;
    while (this.sent < queue.length) {
      const thread = threads.reduce((a, b) => (b.load < a.load ? b : a));
      const waiting = queue.length - this.sent;
      // A lone call waits for whichever worker is free first, rather than behind a search that may be slow.
      if (thread.load >= (waiting > threads.length ? BATCHES_AHEAD : 1)) break;
      const size = Math.min(MAX_BATCH, Math.ceil(waiting / threads.length));
      this.send(thread, queue.slice(this.sent, this.sent + size));
      this.sent += size;
    }
    if (this.sent * 2 >= queue.length) {
      queue.splice(0, this.sent);
      this.sent = 0;
    }
    if (this.whenIdle && threads.every(({ load }) => load === 0)) this.whenIdle();
  }

  private async send(thread: PoolThread, batch: readonly Queued[]): Promise<void> {
    try {
      const outcomes = await thread.ask(batch.map(({ call }) => call));
      for (const [i, { call, resolve, reject }] of batch.entries()) {
        try {
          resolve(valueIn(call[0], outcomes[i]));
        } catch (error) {
          reject(error);
        }
      }
    } catch (cause) {
      const reason = `worker ${this.threads.indexOf(thread)} of the pool: ${messageOf(cause)}`;
      for (const { reject } of batch) reject(new AiredaleError('SHARD_UNAVAILABLE', reason, { cause }));
    }
    this.dispatchSoon();
  }
}
