import { setTimeout as sleep } from 'node:timers/promises';
import type { Msg, Subscription } from '@nats-io/transport-node';
import type { AiredaleError } from '../../common/errors.js';
import type { ShardHost } from '../shard-host.js';
import { respond } from './connection.js';
import type { Link } from './link.js';
import { replicaSubject, rollCallSubject, shardSubject, writePresence } from './subjects.js';

const QUEUE_GROUP = 'replicas';
const REPAIR_POLL_MS = 500;
/** A damaged shard is read through when it gets another commit, and otherwise this often. */
const RECHECK_MS = 60_000;

/** What a shard needs of the server that it is part of. */
export interface Server {
  readonly link: Link;
  /** The host's name in subjects. */
  readonly id: string;
  answer(host: ShardHost, message: Msg): void;
  /** The broker does not permit the subscription. */
  giveUp(error: Error): void;
  warn(message: string): void;
}

/**
 * One shard's subscriptions. While it is damaged it is out of its queue group and says so at roll calls. It can still
 * be asked by name, since as the last replica it should answer what it can.
 */
export class ServedShard {
  private readonly server: Server;
  private readonly name: string;
  private readonly host: ShardHost;
  private readonly own: readonly Subscription[];
  /** Undefined while the shard is damaged. */
  private inGroup: Subscription | undefined;
  private isLeaving = false;

  constructor(server: Server, name: string, host: ShardHost) {
    const { link, id } = server;
    this.server = server;
    this.name = name;
    this.host = host;
    this.join();
    // Where the broker does not permit these two, the queue group serves alone.
    const listen = (subject: string, act: (message: Msg) => void): Subscription =>
      link.connection.subscribe(subject, { callback: (error, message) => (error ? undefined : act(message)) });
    this.own = [
      listen(replicaSubject(link, name, id), (message) => server.answer(host, message)),
      listen(rollCallSubject(link, name), (message) =>
        respond(message, writePresence({ host: id, isDamaged: !this.inGroup })),
      ),
    ];
    host.onDamage = (error) => this.standBack(error);
  }

  /** Resolves when no more requests will come. */
  async leave(): Promise<void> {
    this.isLeaving = true;
    await Promise.allSettled([this.inGroup, ...this.own].map((subscription) => subscription?.drain()));
  }

  private get isOver(): boolean {
    return this.isLeaving || this.server.link.connection.isClosed();
  }

  private join(): void {
    const { server, host } = this;
    this.inGroup = server.link.connection.subscribe(shardSubject(server.link, this.name), {
      queue: QUEUE_GROUP,
      callback: (error, message) => (error ? server.giveUp(error) : server.answer(host, message)),
    });
  }

  private async standBack(error: AiredaleError): Promise<void> {
    const { inGroup, server, host, name } = this;
    if (!inGroup || this.isOver) return;
    this.inGroup = undefined;
    inGroup.drain().catch(() => {});
    server.warn(`the shard ${name} leaves its group until it is repaired: ${error.message}`);
    for (let checkedAt = performance.now(); ; ) {
      await sleep(REPAIR_POLL_MS, undefined, { ref: false });
      if (this.isOver) return;
      if (!(await host.hasMoved()) && performance.now() - checkedAt < RECHECK_MS) continue;
      if (await host.isSound()) break;
      checkedAt = performance.now();
    }
    if (!this.isOver) this.join();
  }
}
