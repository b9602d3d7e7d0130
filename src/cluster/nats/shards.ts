// The asking side of NATS.
import { setTimeout as sleep } from 'node:timers/promises';
import { MAX_REPLY_BYTES } from '../limits.js';
import type { Shard } from '../shard.js';
import { connect, isUnserved, natsClient } from './connection.js';
import { Errand, PATIENCE, type Send } from './errand.js';
import type { Link } from './link.js';
import { checkName, type NatsOptions } from './options.js';
import { Parcels } from './parcels.js';
import { Replicas, type Route } from './replicas.js';
import { readPresence } from './subjects.js';

/** At the first roll call nobody knows how many answers to expect, so they get this long. */
const FIRST_ROLL_CALL_MS = 50;

class NatsShard implements Shard {
  readonly name: string;
  readonly replicas: Replicas;
  private readonly link: Link;
  private readonly parcels: Parcels;
  private isNew = true;

  constructor(name: string, link: Link, parcels: Parcels, replicas: Replicas) {
    this.name = name;
    this.link = link;
    this.parcels = parcels;
    this.replicas = replicas;
  }

  request(message: Uint8Array, timeout: number): Promise<Uint8Array> {
    return new Errand(this.link, this.replicas, this.sender(message), timeout).answer;
  }

  async requestEach(message: Uint8Array, timeout: number): Promise<Uint8Array[]> {
    const { replicas } = this;
    const endsAt = performance.now() + timeout;
    // The answers so far must be back before the caller stops waiting.
    const patience = (): number => Math.min(timeout * PATIENCE, (endsAt - performance.now()) / 2);
    replicas.callRoll();
    const answers = [await this.request(message, timeout)];
    if (this.isNew) await sleep(Math.min(FIRST_ROLL_CALL_MS, patience()));
    this.isNew = false;
    const asked = new Set<Route>();
    const ask = async (route: Route): Promise<void> => {
      asked.add(route);
      await this.sender(message)(route, performance.now() + patience()).then(
        (answer) => answers.push(answer),
        () => replicas.markLate(route),
      );
    };
    // More may answer the roll call meanwhile.
    for (;;) {
      const routes = replicas.responsive.filter((route) => !asked.has(route));
      if (routes.length === 0) return answers;
      await Promise.all(routes.map(ask));
    }
  }

  /** The shards share one connection, which closes with the first. */
  async close(): Promise<void> {
    this.parcels.clear();
    await this.link.connection.close();
  }

  private sender(message: Uint8Array): Send {
    const { link, parcels, replicas } = this;
    return async (route, endsAt) => {
      // The cluster's own timer is the one that should end the wait.
      const timeout = Math.max(1, Math.ceil(endsAt - performance.now())) + 1;
      const reply = await link.connection.request(route.subject, parcels.wrap(message), { timeout }).catch((error) => {
        if (!isUnserved(error)) throw error;
        replicas.forget(route);
        throw new Error(`nothing serves ${replicas.group.subject}`, { cause: error });
      });
      return parcels.unwrap(reply.data, MAX_REPLY_BYTES, endsAt);
    };
  }
}

export async function natsShards(names: readonly string[], options: NatsOptions): Promise<Shard[]> {
  for (const name of names) checkName("a shard's name", name);
  const link = await connect(options);
  const parcels = new Parcels(link);
  const inbox = natsClient().createInbox(link.inboxPrefix);
  const lateHosts = new Set<string | undefined>();
  const shards = names.map(
    (name, place) => new NatsShard(name, link, parcels, new Replicas(link, name, `${inbox}.${place}`, lateHosts)),
  );
  link.connection.subscribe(`${inbox}.*`, {
    callback(error, message) {
      const presence = error ? undefined : readPresence(message.string());
      if (presence) shards[Number(message.subject.slice(inbox.length + 1))]?.replicas.hear(presence);
    },
  });
  return shards;
}
