import { sumOf } from '../../common/arrays.js';
import { AiredaleError, type ErrorRecord, fromRecord, messageOf } from '../../common/errors.js';
import { Limiter } from '../../common/limiter.js';
import { platform } from '../../platform/current.js';
import type { Directory } from '../../platform/directory.js';
import { Pacer } from '../../platform/pacer.js';
import type { WorkerThread } from '../../platform/platform.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { partsOf } from '../kept-pipeline.js';
import { segmentBytes } from '../segment/segment-info.js';
import type { IndexSettings } from '../settings.js';
import { type Job, JobRunner, type WorkerSetup } from './jobs.js';
import type { BuiltSegment } from './segment-builder.js';
import type { WriterTuning } from './tuning.js';

/** A smaller job is over before a thread could start. */
const MIN_WORKER_BYTES = 1 << 19;
const DEFAULT_THREADS = 4;
const IDLE_MS = 5000;

type Reply = { readonly result: BuiltSegment } | { readonly error: ErrorRecord };

const bytesOf = (job: Job): number =>
  'batch' in job ? job.batch.size : sumOf(job.sources, ({ info }) => segmentBytes(info));

/**
 * Runs jobs on worker threads. Small jobs, and all jobs of an index in memory or with a tokenizer or stages of its
 * own, run on the calling thread in slices, as do all jobs where no thread can be started.
 */
export class JobPool {
  private readonly local: JobRunner;
  private readonly localBuilds = new Limiter(1);
  private readonly remoteJobs: Limiter;
  /** Background merges have threads of their own, so that no commit queues behind one. */
  private readonly backgroundJobs: Limiter;
  private setup: WorkerSetup | undefined;
  private readonly idle: WorkerThread[] = [];
  private cancelExpiry: (() => void) | undefined;

  constructor(directory: Directory, settings: IndexSettings, pipeline: TermPipeline, tuning: WriterTuning) {
    const { path } = directory;
    const { batchBytes } = tuning;
    const threads = path === undefined ? 0 : (tuning.threads ?? Math.min(DEFAULT_THREADS, platform.cores()));
    this.local = new JobRunner(directory, settings, pipeline, batchBytes, new Pacer());
    this.remoteJobs = new Limiter(Math.max(1, threads));
    this.backgroundJobs = new Limiter(Math.max(1, threads));
    this.setup =
      threads > 0 && path !== undefined && partsOf(settings).length === 0 ? { path, settings, batchBytes } : undefined;
  }

  /** How many large jobs run at once. */
  get concurrency(): number {
    return this.setup ? this.remoteJobs.concurrency : 1;
  }

  /** A shared buffer reaches a worker without a copy, and is still here if the worker fails. A page may have none. */
  newBuffer(size: number): Uint8Array {
    return this.setup ? new Uint8Array(new SharedArrayBuffer(size)) : new Uint8Array(size);
  }

  run(job: Job, inBackground: boolean): Promise<BuiltSegment> {
    const queue = inBackground ? this.backgroundJobs : this.remoteJobs;
    if (this.setup && bytesOf(job) >= MIN_WORKER_BYTES) return queue.add(() => this.runOnWorker(job));
    return this.runHere(job);
  }

  private runHere(job: Job): Promise<BuiltSegment> {
    return 'batch' in job ? this.localBuilds.add(() => this.local.run(job)) : this.local.run(job);
  }

  /** Stops the idle threads. */
  async close(): Promise<void> {
    this.cancelExpiry?.();
    await Promise.all(this.idle.splice(0).map((worker) => worker.stop()));
  }

  private async runOnWorker(job: Job): Promise<BuiltSegment> {
    const worker = this.idle.pop() ?? (this.setup && platform.startWorker('segment-worker', this.setup));
    if (!worker) {
      this.setup = undefined;
      return this.runHere(job);
    }
    const reply = (await worker.ask(job).catch((cause: unknown) => {
      throw new AiredaleError('IO', `an indexing thread stopped: ${messageOf(cause)}`, { cause });
    })) as Reply;
    this.idle.push(worker);
    this.cancelExpiry?.();
    this.cancelExpiry = platform.whileAlive(IDLE_MS, () => this.close());
    if ('error' in reply) throw fromRecord(reply.error);
    return reply.result;
  }
}
