// Takes jobs from the work queue, one at a time. A job starts from nothing and counts only once its outcome is
// recorded, so it may run any number of times.
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, JsMsg } from '@nats-io/jetstream';
import { Indexer } from '../../api/indexer.js';
import { type ErrorCode, fileError, messageOf, toRecord } from '../../common/errors.js';
import { checkKeys, integerOption } from '../../common/options.js';
import { TUNING_OPTIONS, type TuningOptions, tuningOf } from '../../index/writer/tuning.js';
import { checkPath, type IndexOptions } from '../../search/single-index.js';
import { MAX_JOB_ATTEMPTS } from '../limits.js';
import { connect, ended, flushed, natsError, objectStoreClient } from '../nats/connection.js';
import type { Link } from '../nats/link.js';
import { NATS_OPTIONS, type NatsOptions } from '../nats/options.js';
import { remotePipeline } from '../remote-pipeline.js';
import type { Service } from '../service.js';
import { type BuildPlan, BuildStore, inputName, partName, type ShardOutcome } from './build-store.js';
import { readInput } from './inputs.js';
import { type BuildJob, joinBuilders, readJob } from './jobs.js';
import { Setbacks } from './setbacks.js';
import { discardShard, uploadShard } from './shard-files.js';

export interface BuilderOptions extends NatsOptions, TuningOptions, Pick<IndexOptions, 'tokenizer' | 'stages'> {
  /** Where shards are built before they are uploaded; by default the system's temporary folder. */
  readonly folder?: string;
  /** Milliseconds of silence after which a job goes to another builder; 30,000 by default. The first builder sets it. */
  readonly lease?: number;
}

const DEFAULT_LEASE_MS = 30_000;
const MIN_LEASE_MS = 100;
const MAX_LEASE_MS = 3_600_000;
const SIGNS_OF_LIFE_PER_LEASE = 4;
/** The shortest wait for a job that the client allows; also the pause after a failure. */
const POLL_MS = 1000;
const RETURN_POLL_MS = 100;
/** No other builder would do better. */
const FAULTS_OF_THE_INPUT: readonly ErrorCode[] = ['INVALID_DOCUMENT', 'INVALID_INPUT', 'LIMIT_EXCEEDED'];

class Builder implements Service {
  readonly closed: Promise<void>;
  private readonly link: Link;
  private readonly options: BuilderOptions & { readonly folder: string };
  private readonly setbacks: Setbacks;
  private lease: number;
  private readonly warn: (message: string) => void;
  private isStopping = false;

  constructor(link: Link, consumer: Consumer, lease: number, options: Builder['options']) {
    this.link = link;
    this.lease = lease;
    this.options = options;
    this.setbacks = new Setbacks(link);
    this.warn = tuningOf(options).warn;
    this.closed = this.work(consumer);
    this.closed.catch(() => {});
  }

  /** Ends the job in hand first. */
  close(): Promise<void> {
    this.isStopping = true;
    return this.closed.catch(() => {});
  }

  /** How long a job that is handed back stays on the queue. */
  private get pause(): number {
    return Math.min(POLL_MS, this.lease);
  }

  private async work(first: Consumer): Promise<void> {
    const { link } = this;
    const { connection } = link;
    let consumer: Consumer | undefined = first;
    for (let { returns } = link; !this.isStopping && !connection.isClosed(); ) {
      try {
        if (link.isDown) {
          await sleep(RETURN_POLL_MS);
        } else if (!consumer || returns < link.returns) {
          // The broker may have come back without its store.
          returns = link.returns;
          ({ consumer, lease: this.lease } = await joinBuilders(link, this.lease));
        } else {
          const message: JsMsg | null = await link.unlessCutOff(consumer.next({ expires: POLL_MS }));
          if (message) await this.take(message);
        }
      } catch (error) {
        consumer = undefined;
        if (!link.isUnsettled) this.warn(`the builder will try again: ${messageOf(error)}`);
        await sleep(link.isUnsettled ? RETURN_POLL_MS : POLL_MS);
      }
    }
    await flushed(connection);
    await connection.close();
    await ended(connection);
  }

  private async take(message: JsMsg): Promise<void> {
    let job: BuildJob;
    try {
      job = readJob(message.data);
    } catch (error) {
      // A job of a newer release is left to a newer builder.
      if (toRecord(error).code === 'NEWER_FORMAT') message.nak(this.lease);
      else message.term();
      this.warn(`a job was refused: ${messageOf(error)}`);
      return;
    }
    const { connection } = this.link;
    const alive = setInterval(() => connection.isClosed() || message.working(), this.lease / SIGNS_OF_LIFE_PER_LEASE);
    try {
      if (await this.run(job)) {
        this.setbacks.forget(job);
        message.ack();
      } else message.nak(this.pause);
    } catch (error) {
      this.warnOfReturn(job, error);
      message.nak(this.pause);
    } finally {
      clearInterval(alive);
    }
  }

  private warnOfReturn({ shard, build }: BuildJob, error: unknown): void {
    this.warn(`shard ${shard} of the build ${build} goes back on the queue: ${messageOf(error)}`);
  }

  /** Resolves to whether the job is over. If not, it is left to another builder, or to a later attempt. */
  private async run(job: BuildJob): Promise<boolean> {
    const { setbacks } = this;
    const { build, run, shard } = job;
    const store = await BuildStore.open(this.link, build);
    const plan = await store?.plan();
    if (!store || plan?.run !== run || shard >= plan.inputs.length || (await store.outcome(shard))) return true;
    const { unfinished, failure } = await store.attempts(shard);
    if (unfinished >= MAX_JOB_ATTEMPTS) {
      setbacks.giveUp(job);
      const reason = `${MAX_JOB_ATTEMPTS} builders stopped before they had finished it`;
      if (!failure) await store.recordAttempts(shard, { unfinished, failure: { code: 'IO', reason } });
      return false;
    }
    // The failure is gone from the record when the build has been submitted again.
    if (!failure && setbacks.hasGivenUp(job)) setbacks.forget(job);
    if (!setbacks.isDue(job)) return false;

    await store.recordAttempts(shard, {
      unfinished: unfinished + 1,
      failure: setbacks.hasGivenUp(job) ? failure : undefined,
    });
    const outcome = await this.attempt(store, plan, shard);
    if (outcome.failure && !FAULTS_OF_THE_INPUT.includes(outcome.failure.code)) {
      setbacks.fail(job, this.pause);
      if (!setbacks.hasGivenUp(job)) this.warnOfReturn(job, outcome.failure.reason);
      await store.recordAttempts(shard, { unfinished, failure: setbacks.hasGivenUp(job) ? outcome.failure : failure });
      return false;
    }
    const standing = await store.settleOutcome(shard, outcome);
    if (outcome.built && standing.built?.attempt !== outcome.built.attempt) await discardShard(store, outcome.built);
    return true;
  }

  private async attempt(store: BuildStore, plan: BuildPlan, shard: number): Promise<ShardOutcome> {
    let path: string | undefined;
    try {
      path = await mkdtemp(join(this.options.folder, 'airedale-build-'));
      await this.index(store, plan, shard, path);
      return { built: await uploadShard(store, path) };
    } catch (error) {
      const { code, reason } = toRecord(error);
      return { failure: { code, reason: reason.replaceAll(path ?? this.options.folder, '.') } };
    } finally {
      if (path) await rm(path, { recursive: true, force: true });
    }
  }

  private async index(
    store: BuildStore,
    { run, settings, inputs }: BuildPlan,
    shard: number,
    path: string,
  ): Promise<void> {
    const { memoryBudget, threads, fanIn, onWarning } = this.options;
    const { tokenizer, stages } = await remotePipeline(settings, this.options, (digest) => store.get(partName(digest)));
    const indexer = await Indexer.open(path, {
      ...settings,
      tokenizer,
      stages,
      memoryBudget,
      threads,
      fanIn,
      onWarning,
    });
    try {
      for (let input = 0; input < inputs[shard]; input++) {
        const documents = readInput(await store.get(inputName(run, shard, input)));
        await indexer.withWriter(({ pending }) => pending.addAll(documents, (document) => document));
      }
      await indexer.optimize();
    } finally {
      await indexer.abandon();
    }
  }
}

/** Builds shards for every `DistributedBuild` under the same prefix, until it is closed. */
export async function startBuilder(options: BuilderOptions): Promise<Service> {
  checkKeys(options, [...NATS_OPTIONS, ...TUNING_OPTIONS, 'tokenizer', 'stages', 'folder', 'lease']);
  tuningOf(options);
  const wanted = integerOption('lease', options.lease ?? DEFAULT_LEASE_MS, MIN_LEASE_MS, MAX_LEASE_MS);
  const { folder = tmpdir() } = options;
  checkPath(folder);
  await mkdir(folder, { recursive: true }).catch((error) => Promise.reject(fileError(error, folder)));
  const link = await connect(options);
  try {
    // A missing package should fail the start, not every job.
    objectStoreClient();
    const { consumer, lease } = await joinBuilders(link, wanted);
    return new Builder(link, consumer, lease, { ...options, folder });
  } catch (error) {
    await link.connection.close();
    throw natsError(error);
  }
}
