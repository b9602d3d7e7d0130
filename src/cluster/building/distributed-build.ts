import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import PQueue from 'p-queue';
import { type DocumentInput, documentsOf, incoming, isAsyncIterable, sourcesOf } from '../../api/arguments.js';
import { shardOf } from '../../api/routing.js';
import { AiredaleError } from '../../common/errors.js';
import { printable } from '../../common/escape.js';
import { checkKeys, integerOption, numberOption, shown } from '../../common/options.js';
import { type DocumentSource, READ_OPTIONS, type ReadOptions, readDocuments } from '../../formats/documents.js';
import type { IncomingDocument } from '../../index/building/batch.js';
import { idText } from '../../index/building/document-values.js';
import { partsOf, saveParts } from '../../index/kept-pipeline.js';
import { fileName } from '../../index/segment/segment-info.js';
import {
  type IndexSettings,
  pipelineOf,
  SETTINGS_OPTIONS,
  type SettingsOptions,
  settingsOf,
} from '../../index/settings.js';
import { checkPath } from '../../search/single-index.js';
import type { AnyDocument, Path } from '../../search/types.js';
import { readChecked } from '../../store/checked-file.js';
import { MemoryDirectory } from '../../store/memory-directory.js';
import { MAX_OUTAGE_MS, MAX_SHARDS } from '../limits.js';
import { connect, natsError } from '../nats/connection.js';
import type { Link } from '../nats/link.js';
import { checkName, NATS_OPTIONS, type NatsOptions } from '../nats/options.js';
import { within } from '../patience.js';
import type { Refusal } from '../wire/replies.js';
import { type BuildPlan, BuildStore, type BuiltShard, partName } from './build-store.js';
import { InputWriter } from './inputs.js';
import { ensureQueue, queueJob } from './jobs.js';
import { hasWillingBuilder } from './setbacks.js';
import { downloadShard } from './shard-files.js';

/** The options that an index keeps, and where and in how many shards to build it. */
export type BuildOptions<D = AnyDocument> = SettingsOptions<Path<D>> & NatsOptions & { readonly shards: number };

const POLL_MS = 200;
/** However short the timeout of `wait`, the broker gets this long to say how a shard stands. */
const LOOK_MS = 3000;

const taken = (name: string): AiredaleError =>
  new AiredaleError('CONFLICT', `there is already a build named ${shown(name)}; open it, or remove it first`);

/** Connects for `use`, and leaves the connection open only if that succeeds. */
async function withLink<T>(options: NatsOptions, use: (link: Link) => Promise<T>): Promise<T> {
  const link = await connect(options);
  try {
    return await use(link);
  } catch (error) {
    await link.connection.close();
    throw natsError(error);
  }
}

/** Splits documents by id as a `ShardedIndexer` does, and has builders on other machines index the shards. */
export class DistributedBuild<D extends object = AnyDocument> {
  readonly shards: number;
  private readonly link: Link;
  private readonly store: BuildStore;
  private readonly run: string;
  private readonly settings: IndexSettings;
  private readonly turns = new PQueue({ concurrency: 1 });
  /** Undefined once the build is submitted. */
  private inputs: readonly InputWriter[] | undefined;
  /** Set when `addFiles` has failed part of the way, which cannot be undone. */
  private isSpoilt = false;
  private closing: Promise<void> | undefined;

  private constructor(link: Link, store: BuildStore, { run, settings }: Omit<BuildPlan, 'inputs'>, shards: number) {
    this.link = link;
    this.store = store;
    this.run = run;
    this.settings = settings;
    this.shards = shards;
  }

  /** Starts a build under a name that no submitted build has. */
  static async create<D extends object = AnyDocument>(
    name: string,
    options: BuildOptions<NoInfer<D>>,
  ): Promise<DistributedBuild<D>> {
    checkName("a build's name", name);
    checkKeys(options, [...SETTINGS_OPTIONS, ...NATS_OPTIONS, 'shards']);
    const shards = integerOption('shards', options.shards, 1, MAX_SHARDS);
    const pipeline = pipelineOf(options);
    const parts = new MemoryDirectory();
    const settings = saveParts(
      parts,
      settingsOf(options as SettingsOptions, pipeline),
      pipeline,
      () => parts.list().length,
    );
    return withLink(options, async (link) => {
      const store = await BuildStore.create(link, name);
      if (await store.plan()) throw taken(name);
      for (const { saved } of partsOf(settings)) {
        if (saved) await store.put(partName(saved.digest), readChecked(parts, fileName(saved.number, 'part'), saved));
      }
      const run = randomUUID();
      const build = new DistributedBuild<D>(link, store, { run, settings }, shards);
      build.inputs = Array.from({ length: shards }, (_, shard) => new InputWriter(store, run, shard, shards));
      return build;
    });
  }

  /** A build that was submitted, from any machine. */
  static async open(name: string, options: NatsOptions): Promise<DistributedBuild> {
    checkName("a build's name", name);
    checkKeys(options, NATS_OPTIONS);
    return withLink(options, async (link) => {
      const store = await BuildStore.open(link, name);
      const plan = await store?.plan();
      if (!store || !plan) throw new AiredaleError('NOT_FOUND', `no build named ${shown(name)} has been submitted`);
      return new DistributedBuild(link, store, plan, plan.inputs.length);
    });
  }

  /** Of documents that share an id, the last stays. A bad one fails the call, and those before it stay. */
  add(documents: DocumentInput<D>): Promise<void> {
    const given = isAsyncIterable(documents) ? documents : documentsOf(documents);
    return this.inTurn(async () => {
      this.openInputs();
      for await (const document of given) {
        await this.route(incoming(document));
      }
    });
  }

  /** Adds files, folders or streams. If it fails after its first document, the build can only be removed. */
  addFiles(
    sources: DocumentSource | readonly DocumentSource[],
    options: ReadOptions = {},
  ): Promise<{ readonly documents: number; readonly notes: readonly string[] }> {
    const given = sourcesOf(sources);
    return this.inTurn(async () => {
      checkKeys(options, READ_OPTIONS);
      this.openInputs();
      const { attributes, fields, preset } = this.settings;
      const shape = { attributes, fields, terrier: preset === 'terrier', ignoreFolders: [] };
      const summary = { documents: 0, notes: [] as string[] };
      try {
        for await (const batch of readDocuments(given, options, shape)) {
          for (const record of batch.records) {
            if ('error' in record) throw record.error;
            summary.documents++;
            await this.route({ ...record, id: idText(record.id) });
          }
          summary.notes.push(...(batch.notes ?? []));
        }
        return summary;
      } catch (error) {
        this.isSpoilt = summary.documents > 0;
        throw error;
      }
    });
  }

  /** Queues a job for each shard. Calling it again, here or after `open`, has builders try afresh what they gave up. */
  submit(): Promise<void> {
    return this.inTurn(async () => {
      const { link, store, run, settings } = this;
      if (this.inputs) {
        for (const input of this.openInputs()) await input.flush();
        const plan = await store.settlePlan({ run, settings, inputs: this.inputs.map(({ count }) => count) });
        if (plan.run !== run) throw taken(store.build);
        this.inputs = undefined;
      } else {
        for (let shard = 0; shard < this.shards; shard++) {
          if ((await store.attempts(shard)).failure) await store.recordAttempts(shard, { unfinished: 0 });
        }
      }
      await link.patiently(async () => {
        await ensureQueue(link);
        for (let shard = 0; shard < this.shards; shard++) await queueJob(link, { build: store.build, run, shard });
      });
    });
  }

  /**
   * Resolves, when every shard is built, to the documents in each. It waits out a restart of the broker.
   * @throws For a shard that cannot be built, the cause, with the shard's number; `NOT_FOUND` if the broker has lost the
   * build; `TIMEOUT`.
   */
  async wait(options: { readonly timeout?: number } = {}): Promise<number[]> {
    checkKeys(options, ['timeout']);
    const endsAt = performance.now() + numberOption('timeout', options.timeout ?? Infinity, 0, Infinity);
    const documents: number[] = [];
    let left = Array.from({ length: this.shards }, (_, shard) => shard);
    const late = (): Error =>
      new AiredaleError('TIMEOUT', `the build ${shown(this.store.build)} still lacks shard ${left.join(', ')}`);
    for (; ; await sleep(POLL_MS)) {
      await this.inTurn(async () => {});
      for (const shard of left) {
        if (this.link.isDown) break;
        // Outside the turns, so that `close` need not wait for a broker that is gone.
        const look = this.built(shard).catch((error) => {
          if (!this.link.isDown && !this.closing) throw natsError(error);
        });
        const wait = Math.max(LOOK_MS, endsAt - performance.now());
        const built = await (wait > 2 * MAX_OUTAGE_MS ? look : within(wait, look, late));
        if (built) documents[shard] = built.documents;
      }
      left = left.filter((shard) => documents[shard] === undefined);
      if (left.length === 0) return documents;
      if (performance.now() >= endsAt) throw late();
    }
  }

  /** Copies a finished shard into a new or empty folder. */
  download(shard: number, path: string): Promise<void> {
    return this.inTurn(async () => {
      checkPath(path);
      const built = await this.built(integerOption('shard', shard, 0, this.shards - 1));
      if (!built) throw new AiredaleError('NOT_FOUND', `shard ${shard} is not built yet`);
      await downloadShard(this.store, built, path);
    });
  }

  /** Deletes the build's documents and shards from the object store, and closes. */
  async remove(): Promise<void> {
    await this.inTurn(() => this.store.destroy());
    await this.close();
  }

  /** Closes the connection. A submitted build goes on. */
  close(): Promise<void> {
    this.closing ??= this.turns.add(() => this.link.connection.close());
    return this.closing;
  }

  private async inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.closing) throw new AiredaleError('CLOSED', 'the build is closed');
    return this.turns.add(work).catch((error) => Promise.reject(natsError(error)));
  }

  private openInputs(): readonly InputWriter[] {
    if (this.isSpoilt) throw new AiredaleError('CONFLICT', 'the build holds part of a failed addFiles; remove it');
    if (!this.inputs) throw new AiredaleError('CONFLICT', 'the build is submitted, and takes no more documents');
    return this.inputs;
  }

  private async route(document: IncomingDocument): Promise<void> {
    const input = this.openInputs()[shardOf(document.id, this.shards)];
    if (input.isFull) await input.flush();
    input.add(document);
  }

  /** Why the builders have given up on a shard, if all that are running have. */
  private async setback(shard: number): Promise<Refusal | undefined> {
    const { link, store, run } = this;
    const { failure } = await store.attempts(shard);
    if (!failure || (await hasWillingBuilder(link, { build: store.build, run, shard }))) return undefined;
    return (await store.outcome(shard)) ? undefined : failure;
  }

  private async built(shard: number): Promise<BuiltShard | undefined> {
    if (this.inputs) throw new AiredaleError('CONFLICT', 'the build has not been submitted');
    const { built, failure = built ? undefined : await this.setback(shard) } = (await this.store.outcome(shard)) ?? {};
    if (!failure) return built;
    const reason = `shard ${shard} of the build ${shown(this.store.build)}: ${printable(failure.reason)}`;
    throw new AiredaleError(failure.code, reason);
  }
}
