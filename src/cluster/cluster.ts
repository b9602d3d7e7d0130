import { allEnded, sumOf } from '../common/arrays.js';
import { AiredaleError } from '../common/errors.js';
import { booleanOption, checkKeys, integerOption, invalidOption, isRecord, numberOption } from '../common/options.js';
import type { IndexSettings } from '../index/settings.js';
import { lacks, RESULT_OPTIONS } from '../search/coordinator/options.js';
import type { Scope } from '../search/coordinator/scope.js';
import { get, has, SEARCH_OPTIONS, search, similar } from '../search/coordinator/search.js';
import { complete, suggest } from '../search/coordinator/suggestions.js';
import type { Steps } from '../search/protocol.js';
import type { TermWeights } from '../search/query/term-weights.js';
import type { IndexStatistics } from '../search/searcher.js';
import type {
  AnyDocument,
  Completion,
  CompletionOptions,
  ResultOptions,
  SearchOptions,
  SearchResult,
} from '../search/types.js';
import type { TermStage, Tokenizer } from '../terms/stage.js';
import { type CallOptions, ClusterCall, type MissingShard } from './cluster-call.js';
import { isLater } from './commit-order.js';
import { DEFAULT_SHARD_TIMEOUT_MS, MAX_SHARD_TIMEOUT_MS, MAX_SHARDS } from './limits.js';
import { type ClusterView, Membership } from './membership.js';
import { NATS_OPTIONS, type NatsOptions } from './nats/options.js';
import { natsShards } from './nats/shards.js';
import { portable, portableQuery } from './portable-options.js';
import type { Shard } from './shard.js';
import type { DocumentPage } from './shard-client.js';
import type { ShardState } from './wire/replies.js';
import { loadParts, WORKER_OPTIONS, type WorkerOptions, workerSetup } from './workers/options.js';
import { workerShards } from './workers/worker-shard.js';

/** What to do about a shard that fails. A search may override what its cluster was opened with. */
export interface FailureOptions {
  /** Goes on without shards that are down or late, and lists them in `missing`. By default they fail the call. */
  readonly allowPartial?: boolean;
  /** Milliseconds that a shard has for each step of a search; 10,000 by default. */
  readonly shardTimeout?: number;
}

export interface ClusterOptions extends FailureOptions {
  /** Your own tokenizer and stages, if the shards were made with any. */
  readonly tokenizer?: Tokenizer;
  readonly stages?: readonly TermStage[];
}

export interface ClusterResult<D = AnyDocument> extends SearchResult<D> {
  /** Under `allowPartial`, the shards that were left out; empty when the result is whole. */
  readonly missing?: MissingShard[];
}

const FAILURE_OPTIONS = ['allowPartial', 'shardTimeout'];
const CLUSTER_OPTIONS = [...FAILURE_OPTIONS, 'tokenizer', 'stages'];
const CLUSTER_SEARCH_OPTIONS = [...SEARCH_OPTIONS, ...FAILURE_OPTIONS];
const CLUSTER_RESULT_OPTIONS = [...RESULT_OPTIONS, ...FAILURE_OPTIONS];
const DEFAULTS: CallOptions = { allowPartial: false, shardTimeout: DEFAULT_SHARD_TIMEOUT_MS };

const callOptions = ({ allowPartial, shardTimeout }: FailureOptions, defaults: CallOptions): CallOptions => ({
  allowPartial: booleanOption('allowPartial', allowPartial, defaults.allowPartial),
  shardTimeout: integerOption('shardTimeout', shardTimeout ?? defaults.shardTimeout, 1, MAX_SHARD_TIMEOUT_MS),
});

/** Refuses a list of shards, their paths or their names that is empty, too long or has one twice. */
function checkShardList(shards: unknown): void {
  if (!Array.isArray(shards) || shards.length === 0)
    throw invalidOption('a cluster needs a list of one or more shards');
  integerOption('the number of shards', shards.length, 1, MAX_SHARDS);
  if (new Set(shards).size < shards.length) throw invalidOption('a shard is listed twice');
}

const isShard = (shard: unknown): boolean =>
  isRecord(shard) &&
  typeof shard.name === 'string' &&
  typeof shard.request === 'function' &&
  typeof shard.close === 'function';

/** Shards on other threads or machines, searched as one: a `MultiIndex` whose calls return promises. */
export class Cluster<D extends object = AnyDocument> {
  private readonly membership: Membership;
  private readonly defaults: CallOptions;
  private readonly running = new Set<Promise<unknown>>();
  private closing: Promise<void> | undefined;

  private constructor(membership: Membership, defaults: CallOptions) {
    this.membership = membership;
    this.defaults = defaults;
  }

  /** Shards over any transport. They are closed with the cluster, or at once if it cannot be opened. */
  static async open<D extends object = AnyDocument>(
    shards: readonly Shard[],
    options: ClusterOptions = {},
  ): Promise<Cluster<D>> {
    checkShardList(shards);
    if (!shards.every(isShard)) throw invalidOption('a shard must have a name, and request and close methods');
    try {
      checkKeys(options, CLUSTER_OPTIONS);
      const { tokenizer, stages } = options;
      const cluster = new Cluster<D>(
        new Membership([...shards], { tokenizer, stages }),
        callOptions(options, DEFAULTS),
      );
      await cluster.refresh();
      return cluster;
    } catch (error) {
      await Promise.allSettled(shards.map((shard) => shard.close()));
      throw error;
    }
  }

  /** Gives each shard a worker thread, so that one search uses them all at once. */
  static async onWorkers<D extends object = AnyDocument>(
    paths: readonly string[],
    options: FailureOptions & WorkerOptions = {},
  ): Promise<Cluster<D>> {
    checkShardList(paths);
    checkKeys(options, [...FAILURE_OPTIONS, ...WORKER_OPTIONS]);
    const setup = workerSetup(options);
    const clusterOptions = { ...callOptions(options, DEFAULTS), ...(await loadParts(setup.parts)) };
    return Cluster.open(await workerShards(paths, setup), clusterOptions);
  }

  /** The shards that `serveShards` or `airedale serve` host under these names. */
  static async onNats<D extends object = AnyDocument>(
    names: readonly string[],
    options: ClusterOptions & NatsOptions,
  ): Promise<Cluster<D>> {
    checkShardList(names);
    checkKeys(options, [...CLUSTER_OPTIONS, ...NATS_OPTIONS]);
    const { connection, prefix, ...clusterOptions } = options;
    return Cluster.open(await natsShards(names, { connection, prefix }), clusterOptions);
  }

  /**
   * As `Index.search`, over all shards.
   * @throws `SHARD_UNAVAILABLE` if a shard is down or late, unless `allowPartial` is set.
   * @example
   * const { hits, missing } = await cluster.search('white whale', { allowPartial: true });
   */
  async search(
    query: string | TermWeights,
    options: SearchOptions<D> & FailureOptions = {},
  ): Promise<ClusterResult<D>> {
    checkKeys(options, CLUSTER_SEARCH_OPTIONS);
    const copy = portableQuery(query);
    return this.ranked(options, (scope, given) => search(scope, copy, given));
  }

  /** As `Index.similar`. */
  async similar(id: string | number, options: ResultOptions<D> & FailureOptions = {}): Promise<ClusterResult<D>> {
    checkKeys(options, CLUSTER_RESULT_OPTIONS);
    return this.ranked(options, (scope, given) => similar(scope, id, given));
  }

  /** As `Index.get`. */
  get(id: string | number): Promise<D | undefined> {
    return this.whole((scope) => get(scope, id)) as Promise<D | undefined>;
  }

  /** As `Index.has`. */
  has(id: string | number): Promise<boolean> {
    return this.whole((scope) => has(scope, id));
  }

  /**
   * As `Index.documents`, for `for await`, shard after shard.
   * @throws `SHARD_UNAVAILABLE` if a shard is down, or drops the commit that is being listed.
   */
  async *documents(): AsyncIterableIterator<D> {
    const options = { ...this.defaults, allowPartial: false };
    if (!this.settings.store) throw lacks('documents', 'stored documents', 'store');
    // Any look-up brings into view the shards that have never answered, or have moved on.
    await this.has(0);
    for (const [place, state] of this.view.states.entries()) {
      const pageAt = (from: number): Promise<DocumentPage> =>
        this.call(options, (call) => call.page(place, (state as ShardState).commit, from));
      for (let page = await pageAt(0); page.documents.length > 0; page = await pageAt(page.next)) {
        yield* page.documents as D[];
      }
    }
  }

  /** As `Index.complete`. */
  async complete(text: string, options: CompletionOptions = {}): Promise<Completion[]> {
    const given = portable(options);
    return this.whole((scope) => complete(scope, text, given));
  }

  /** As `Index.suggest`. */
  suggest(text: string): Promise<string | undefined> {
    return this.whole((scope) => suggest(scope, text));
  }

  /** The options that the shards were made with. */
  get settings(): IndexSettings {
    return this.view.scope.settings;
  }

  /** As an index's, less the two counts that need the shards' lexicons. */
  stats(): Promise<Omit<IndexStatistics, 'terms' | 'pointers'>> {
    return this.call({ ...this.defaults, allowPartial: false }, async (call) => {
      await call.catchUp();
      const { states, scope } = this.view;
      const sum = (key: 'deleted' | 'segments' | 'bytes'): number => sumOf(states, (state) => state?.[key] ?? 0);
      return {
        documents: scope.collection.documents - sum('deleted'),
        tokens: scope.collection.tokens,
        fields: Object.fromEntries(scope.collection.fields.map(({ name, tokens }) => [name, tokens])),
        deleted: sum('deleted'),
        segments: sum('segments'),
        bytes: sum('bytes'),
      };
    });
  }

  /**
   * Moves to the newest commit that any replica of each shard has; searches under way keep theirs. Resolves to whether
   * there was one. It goes back to an older commit, as after a backup was restored, only under `allowOlder`.
   * @throws `SHARD_UNAVAILABLE`; `CONFLICT` while only some of the shards have been reindexed.
   */
  async refresh(options: { readonly allowOlder?: boolean } = {}): Promise<boolean> {
    checkKeys(options, ['allowOlder']);
    const allowOlder = booleanOption('allowOlder', options.allowOlder, false);
    return this.call(this.defaults, (call) => call.refresh(allowOlder ? () => true : isLater));
  }

  /** Lets the calls under way end, then closes the shards. */
  close(): Promise<void> {
    this.closing ??= Promise.allSettled(this.running).then(async () => {
      await allEnded(this.membership.shards.map((shard) => shard.close()));
    });
    return this.closing;
  }

  private get view(): ClusterView {
    return this.membership.view as ClusterView;
  }

  private call<T>(options: CallOptions, work: (call: ClusterCall) => Promise<T>): Promise<T> {
    if (this.closing) return Promise.reject(new AiredaleError('CLOSED', 'the cluster is closed'));
    const result = work(new ClusterCall(this.membership, options)).finally(() => this.running.delete(result));
    this.running.add(result);
    return result;
  }

  /** For an answer that has no place to say what is missing. */
  private whole<T>(start: (scope: Scope) => Steps<T>): Promise<T> {
    return this.call({ ...this.defaults, allowPartial: false }, (call) => call.run(start));
  }

  private ranked(
    options: ResultOptions<D> & FailureOptions,
    start: (scope: Scope, options: ResultOptions) => Steps<SearchResult>,
  ): Promise<ClusterResult<D>> {
    const { allowPartial, shardTimeout, ...given } = portable(options);
    const failures = callOptions({ allowPartial, shardTimeout }, this.defaults);
    const timeout = given.timeout === undefined ? undefined : numberOption('timeout', given.timeout, 0, Infinity);
    return this.call({ ...failures, timeout }, async (call) => {
      try {
        const result = await call.run((scope) => start(scope, given as ResultOptions));
        return (failures.allowPartial ? { ...result, missing: call.missing } : result) as ClusterResult<D>;
      } catch (error) {
        // The document that `similar` did not find may be in a missing shard.
        const isInDoubt = error instanceof AiredaleError && error.code === 'NOT_FOUND' && call.missing.length > 0;
        throw isInDoubt ? call.unavailable() : error;
      }
    });
  }
}
