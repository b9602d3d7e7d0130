// The work queue: one stream for all builds, with a job for each shard.
import type { Consumer } from '@nats-io/jetstream';
import { jetStreamClient, natsClient } from '../nats/connection.js';
import type { Link } from '../nats/link.js';
import { NAME } from '../nats/options.js';
import { decodeMessage, encodeMessage } from '../wire/messages.js';
import { count, matching, record } from '../wire/shapes.js';
import { uuid } from './build-store.js';

export interface BuildJob {
  readonly build: string;
  readonly run: string;
  readonly shard: number;
}

const CONSUMER = 'builders';
const NOT_FOUND = 404;
const MAX_JOB_BYTES = 1 << 20;
const jobShape = record<BuildJob>({ build: matching(NAME), run: uuid, shard: count });

const streamOf = ({ prefix }: Link): string => `${prefix}-jobs`;
const subjectOf = ({ prefix }: Link): string => `${prefix}.jobs`;

/** Makes what `find` does not find. What is there is left as it is, so an operator's settings stand. */
async function ensure<T>(find: () => Promise<T>, make: () => Promise<T>): Promise<T> {
  return find().catch(() => make().catch((error) => find().catch(() => Promise.reject(error))));
}

export async function ensureQueue(link: Link): Promise<void> {
  const { streams } = await jetStreamClient().jetstreamManager(link.connection);
  const name = streamOf(link);
  await ensure(
    () => streams.info(name),
    () => streams.add({ name, subjects: [subjectOf(link)], retention: 'workqueue' }),
  );
}

export async function queueJob(link: Link, job: BuildJob): Promise<void> {
  await jetStreamClient()
    .jetstream(link.connection)
    .publish(subjectOf(link), encodeMessage(job, MAX_JOB_BYTES), { msgID: `${job.run}.${job.shard}` });
}

export const readJob = (bytes: Uint8Array): BuildJob => jobShape(decodeMessage(bytes, MAX_JOB_BYTES), 'job');

/** The lease that the first builder set, in milliseconds; 0 if no builder has joined the queue. */
export async function leaseOf(link: Link): Promise<number> {
  const { JetStreamApiError, jetstreamManager } = jetStreamClient();
  try {
    const { config } = await (await jetstreamManager(link.connection)).consumers.info(streamOf(link), CONSUMER);
    return natsClient().millis(config.ack_wait ?? 0);
  } catch (error) {
    if (error instanceof JetStreamApiError && error.status === NOT_FOUND) return 0;
    throw error;
  }
}

/** The consumer that all builders share, and the milliseconds of silence after which it hands a job to another. */
export async function joinBuilders(link: Link, lease: number): Promise<{ consumer: Consumer; lease: number }> {
  await ensureQueue(link);
  const { jetstream, jetstreamManager } = jetStreamClient();
  const { nanos, millis } = natsClient();
  const { consumers } = await jetstreamManager(link.connection);
  const stream = streamOf(link);
  const { config } = await ensure(
    () => consumers.info(stream, CONSUMER),
    () => consumers.add(stream, { durable_name: CONSUMER, ack_policy: 'explicit', ack_wait: nanos(lease) }),
  );
  return {
    consumer: await jetstream(link.connection).consumers.get(stream, CONSUMER),
    lease: millis(config.ack_wait ?? nanos(lease)),
  };
}
