// What a client knows of one shard's replicas. A queue group goes on sending requests to a replica that hangs or lacks
// the commit, so the client learns the replicas by roll calls and chooses among them itself.
import { MAX_REPLICAS } from '../limits.js';
import type { Link } from './link.js';
import { type Presence, replicaSubject, rollCallSubject, shardSubject } from './subjects.js';

/** While a shard is in use, it has a roll call this often. */
const ROLL_CALL_MS = 1000;

/** A way to send a request. */
export interface Route {
  readonly subject: string;
  /** Undefined for the queue group. */
  readonly host?: string;
  /** Set when it is damaged or has just failed a request. Its next answer to a roll call sets it anew. */
  isDoubted: boolean;
}

export class Replicas {
  /** The last resort, which also reaches hosts that answer no roll call. */
  readonly group: Route;
  private readonly link: Link;
  private readonly name: string;
  private readonly inbox: string;
  /** Hosts that have left a request unanswered, and no roll call answered since. All shards share the set. */
  private readonly lateHosts: Set<string | undefined>;
  private routes: Route[] = [];
  private turn = Math.floor(Math.random() * MAX_REPLICAS);
  private calledAt = -Infinity;

  /** Whoever listens at `inbox` passes the answers to `hear`. */
  constructor(link: Link, name: string, inbox: string, lateHosts: Set<string | undefined>) {
    this.link = link;
    this.name = name;
    this.inbox = inbox;
    this.lateHosts = lateHosts;
    this.group = { subject: shardSubject(link, name), isDoubted: false };
  }

  /** The replicas that can be expected to answer. */
  get responsive(): Route[] {
    return this.routes.filter(({ host }) => !this.lateHosts.has(host));
  }

  callRoll(): void {
    const { link } = this;
    if (link.isDown || link.connection.isClosed()) return;
    this.calledAt = performance.now();
    link.connection.publish(rollCallSubject(link, this.name), '', { reply: this.inbox });
  }

  hear({ host, isDamaged }: Presence): void {
    this.lateHosts.delete(host);
    const known = this.routes.find((route) => route.host === host);
    if (known) known.isDoubted = isDamaged;
    else this.routes.push({ subject: replicaSubject(this.link, this.name, host), host, isDoubted: isDamaged });
    if (this.routes.length > MAX_REPLICAS) this.routes.shift();
  }

  /** The best route that is not among `tried`. Equally good ones take turns. */
  choose(tried: ReadonlySet<Route>): Route | undefined {
    if (performance.now() - this.calledAt > ROLL_CALL_MS) this.callRoll();
    const responsive = this.responsive.filter((route) => !tried.has(route));
    const trusted = responsive.filter(({ isDoubted }) => !isDoubted);
    const best = trusted.length > 0 ? trusted : responsive;
    if (best.length > 0) return best[this.turn++ % best.length];
    return [...this.routes, this.group].find((route) => !tried.has(route));
  }

  markLate({ host }: Route): void {
    if (host !== undefined) this.lateHosts.add(host);
  }

  forget(route: Route): void {
    this.routes = this.routes.filter((other) => other !== route);
  }
}
