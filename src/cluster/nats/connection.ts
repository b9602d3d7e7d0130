import type { ConnectionOptions, Msg, NatsConnection } from '@nats-io/transport-node';
import { AiredaleError, messageOf, systemCode } from '../../common/errors.js';
import { invalidOption, isRecord } from '../../common/options.js';
import { lazyRequire } from '../../platform/node/package.js';
import { within } from '../patience.js';
import { Link } from './link.js';
import { checkName, type NatsOptions } from './options.js';
import { withUrlOptions } from './server-urls.js';

const FLUSH_WAIT_MS = 2000;
/** Searches wait while the broker is away, so the client looks for it more often than it would by itself. */
const DEFAULTS = { maxReconnectAttempts: -1, reconnectTimeWait: 250, noAsyncTraces: true };

function peer<T>(name: string): () => T {
  const load = lazyRequire<T>(name);
  return () => {
    try {
      return load();
    } catch (cause) {
      if (systemCode(cause) !== 'MODULE_NOT_FOUND') throw cause;
      throw new AiredaleError('MISSING_DEPENDENCY', `NATS needs an optional package: npm install ${name}`, { cause });
    }
  };
}

export const natsClient = peer<typeof import('@nats-io/transport-node')>('@nats-io/transport-node');
export const jetStreamClient = peer<typeof import('@nats-io/jetstream')>('@nats-io/jetstream');
export const objectStoreClient = peer<typeof import('@nats-io/obj')>('@nats-io/obj');

/** Gives the client's errors a type. */
export const natsError = (cause: unknown): AiredaleError =>
  cause instanceof AiredaleError ? cause : new AiredaleError('IO', `NATS: ${messageOf(cause)}`, { cause });

/** Whether a request failed because nobody listens at its subject. */
export const isUnserved = (error: unknown): boolean =>
  error instanceof natsClient().RequestError && error.isNoResponders();

export function respond(message: Msg, body: string | Uint8Array | undefined): void {
  try {
    message.respond(body);
  } catch {
    // The connection has closed, or the reply subject is not one. Whoever asked finds out by waiting.
  }
}

/** Once connected, it reconnects for ever unless the options say otherwise. */
export async function connect({ connection, prefix = 'airedale' }: NatsOptions): Promise<Link> {
  checkName('prefix', prefix);
  if (!isRecord(connection) || !connection.servers?.length) {
    throw invalidOption("connection must be an object that names its servers, such as { servers: 'nats://host:4222' }");
  }
  const options: ConnectionOptions = { ...DEFAULTS, ...withUrlOptions(connection) };
  const client = natsClient();
  try {
    return new Link(await client.connect(options), prefix, options.inboxPrefix);
  } catch (cause) {
    throw new AiredaleError('IO', `cannot connect to NATS: ${messageOf(cause)}`, { cause });
  }
}

/** Waits until the server has seen all that was sent, but not for a server that is gone. */
export async function flushed(connection: NatsConnection): Promise<void> {
  await within(FLUSH_WAIT_MS, connection.flush(), () => new Error()).catch(() => {});
}

/** Resolves when the connection was closed from this side, and rejects when it was lost for good. */
export async function ended(connection: NatsConnection): Promise<void> {
  const error = await connection.closed();
  if (error) throw natsError(error);
}
