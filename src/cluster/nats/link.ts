import { setTimeout as sleep } from 'node:timers/promises';
import type { NatsConnection } from '@nats-io/transport-node';
import { AiredaleError } from '../../common/errors.js';
import { MAX_OUTAGE_MS } from '../limits.js';

/** After a restart of the broker, its other clients may take this much longer than this one to come back. */
const SETTLING_MS = 5000;
const RETRY_MS = 100;

/** A connection to the broker, and what is known of its outages. Whatever is under way during one is lost. */
export class Link {
  readonly connection: NatsConnection;
  readonly prefix: string;
  readonly inboxPrefix: string | undefined;
  /** Called each time the connection comes back. */
  readonly onReturn = new Set<() => void>();
  /** How often it has come back. */
  returns = 0;
  private isAway = false;
  private returnedAt = -Infinity;

  constructor(connection: NatsConnection, prefix: string, inboxPrefix: string | undefined) {
    this.connection = connection;
    this.prefix = prefix;
    this.inboxPrefix = inboxPrefix;
    this.follow().catch(() => {});
  }

  /** Whether the connection is lost, and the client is trying to get it back. */
  get isDown(): boolean {
    return this.isAway && !this.connection.isClosed();
  }

  /** Whether an outage may be the reason why something fails or nobody answers. */
  get isUnsettled(): boolean {
    return this.isDown || (performance.now() - this.returnedAt < SETTLING_MS && !this.connection.isClosed());
  }

  /** Settles as `reading` does, or rejects once an outage has cut it off. */
  unlessCutOff<T>(reading: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const cutOff = (): void => {
        this.onReturn.delete(cutOff);
        reject(new Error('the connection was lost'));
      };
      this.onReturn.add(cutOff);
      reading.then(resolve, reject).finally(() => this.onReturn.delete(cutOff));
    });
  }

  /** Tries `operation` again for as long as an outage explains its failure. It must be safe to repeat. */
  async patiently<T>(operation: () => Promise<T>): Promise<T> {
    for (const endsAt = performance.now() + MAX_OUTAGE_MS; ; ) {
      const { returns } = this;
      try {
        return await operation();
      } catch (error) {
        if (error instanceof AiredaleError) throw error;
        // A broker that shuts down refuses requests a moment before it drops its connections.
        await sleep(RETRY_MS);
        while (this.isDown && performance.now() < endsAt) await sleep(RETRY_MS);
        if (performance.now() >= endsAt || !(this.isUnsettled || this.returns > returns)) throw error;
      }
    }
  }

  private async follow(): Promise<void> {
    for await (const { type } of this.connection.status()) {
      if (type === 'disconnect') this.isAway = true;
      if (type !== 'reconnect') continue;
      this.isAway = false;
      this.returns++;
      this.returnedAt = performance.now();
      for (const listener of [...this.onReturn]) listener();
    }
  }
}
