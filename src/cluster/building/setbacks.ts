// A builder may fail for a reason of its own, such as a full disk. It then keeps off the job for longer each time, which
// leaves the job to the others. A shard counts as failed only while every builder has given up on it.
import { setTimeout as sleep } from 'node:timers/promises';
import { MAX_JOB_ATTEMPTS } from '../limits.js';
import { isUnserved, natsClient, respond } from '../nats/connection.js';
import type { Link } from '../nats/link.js';
import { type BuildJob, leaseOf } from './jobs.js';

const MAX_PAUSE_MS = 600_000;
const ANSWER_MS = 1000;

const subjectOf = ({ prefix }: Link): string => `${prefix}.builders`;
const keyOf = ({ run, shard }: BuildJob): string => `${run}.${shard}`;

/** One builder's failures, by job. It tells whoever asks whether it would still try one. */
export class Setbacks {
  private readonly jobs = new Map<string, { readonly failures: number; readonly retryAt: number }>();

  constructor(link: Link) {
    link.connection.subscribe(subjectOf(link), {
      callback: (error, message) => {
        if (!error && (this.jobs.get(message.string())?.failures ?? 0) < MAX_JOB_ATTEMPTS) respond(message, '');
      },
    });
  }

  hasGivenUp(job: BuildJob): boolean {
    return (this.jobs.get(keyOf(job))?.failures ?? 0) >= MAX_JOB_ATTEMPTS;
  }

  /** Even a builder that has given up tries now and then, as it may have been mended. */
  isDue(job: BuildJob): boolean {
    return performance.now() >= (this.jobs.get(keyOf(job))?.retryAt ?? 0);
  }

  /** The pause doubles from `firstPause` with each failure. */
  fail(job: BuildJob, firstPause: number): void {
    const earlier = this.jobs.get(keyOf(job))?.failures ?? 0;
    const retryAt = performance.now() + Math.min(MAX_PAUSE_MS, firstPause * 2 ** earlier);
    this.jobs.set(keyOf(job), { failures: earlier + 1, retryAt });
  }

  giveUp(job: BuildJob): void {
    this.jobs.set(keyOf(job), { failures: MAX_JOB_ATTEMPTS, retryAt: 0 });
  }

  forget(job: BuildJob): void {
    this.jobs.delete(keyOf(job));
  }
}

/** Whether a builder says within `ANSWER_MS` that it would try the job. */
async function askBuilders(link: Link, job: BuildJob): Promise<boolean> {
  try {
    await link.connection.request(subjectOf(link), keyOf(job), { timeout: ANSWER_MS });
    return true;
  } catch (error) {
    // A broker that shuts down may drop the builders a moment before it drops this client.
    if (isUnserved(error)) await sleep(ANSWER_MS);
    else if (!(error instanceof natsClient().TimeoutError)) throw error;
    return false;
  }
}

/**
 * Whether some builder that is running may not have given up on the job. Those that have given up say nothing, but nor
 * does one that is busy or reconnecting, so only a whole lease of silence with no outage counts as no.
 */
export async function hasWillingBuilder(link: Link, job: BuildJob): Promise<boolean> {
  const endsAt = performance.now() + (await link.patiently(() => leaseOf(link)));
  do {
    if ((await askBuilders(link, job)) || link.isUnsettled) return true;
  } while (performance.now() < endsAt);
  return false;
}
