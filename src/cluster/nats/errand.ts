import { isFinal } from '../wire/faults.js';
import type { Link } from './link.js';
import type { Replicas, Route } from './replicas.js';

/** A replica that dies or hangs takes its requests with it, so another is asked after this share of the timeout. */
export const PATIENCE = 1 / 4;
/** Before a shard that nobody serves is tried again. */
const PAUSE_MS = 50;

export type Send = (route: Route, endsAt: number) => Promise<Uint8Array>;

/** One request on its way through a shard's replicas, until one of them has given a reply or none can. */
export class Errand {
  readonly answer: Promise<Uint8Array>;
  private readonly link: Link;
  private readonly replicas: Replicas;
  private readonly send: Send;
  private readonly patience: number;
  private readonly endsAt: number;
  private readonly tried = new Set<Route>();
  /** Sendings that are unanswered, and that no outage has swallowed. */
  private readonly awaited = new Set<object>();
  /** A refusal, or word that the commit is unknown: the answer if no replica does better. */
  private declined: Uint8Array | undefined;
  private error: unknown = new Error('the connection to NATS is lost');
  private hasPaused = false;
  private timer: NodeJS.Timeout | undefined;
  private settle: ((answer: Uint8Array | undefined) => void) | undefined;

  constructor(link: Link, replicas: Replicas, send: Send, timeout: number) {
    this.link = link;
    this.replicas = replicas;
    this.send = send;
    this.patience = timeout * PATIENCE;
    this.endsAt = performance.now() + timeout;
    this.answer = new Promise((resolve, reject) => {
      this.settle = (answer) => (answer ? resolve(answer) : reject(this.error));
    });
    link.onReturn.add(this.afterOutage);
    this.goOn();
  }

  private readonly afterOutage = (): void => {
    this.awaited.clear();
    this.startOver();
  };

  private readonly startOver = (): void => {
    this.tried.clear();
    this.goOn();
  };

  private goOn(): void {
    const { link, replicas } = this;
    const left = this.endsAt - performance.now();
    if (!this.settle) return;
    const route = left > 0 && !link.isDown ? replicas.choose(this.tried) : undefined;
    if (route) this.ask(route);
    else if (left <= 0) this.finish(this.declined);
    else if (link.isDown || this.awaited.size > 0) this.after(Math.min(left, this.patience), this.startOver);
    else if (link.isUnsettled ? left > this.patience : !this.declined && !this.hasPaused) {
      // The hosts may be about to come back, or this client about to learn that the broker is going down.
      this.hasPaused = true;
      replicas.callRoll();
      this.after(Math.min(PAUSE_MS, this.patience), this.startOver);
    } else this.finish(this.declined);
  }

  private ask(route: Route): void {
    const sending = {};
    this.tried.add(route);
    this.awaited.add(sending);
    this.after(this.patience, () => {
      if (!this.link.isDown) this.replicas.markLate(route);
      this.goOn();
    });
    const failed = (): void => {
      route.isDoubted = true;
      if (this.awaited.delete(sending)) this.goOn();
    };
    this.send(route, this.endsAt).then(
      (answer) => {
        if (isFinal(answer)) return this.finish(answer);
        this.declined = answer;
        failed();
      },
      (error: unknown) => {
        this.error = error;
        failed();
      },
    );
  }

  private after(milliseconds: number, action: () => void): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(action, milliseconds);
  }

  private finish(answer: Uint8Array | undefined): void {
    clearTimeout(this.timer);
    this.link.onReturn.delete(this.afterOutage);
    this.settle?.(answer);
    this.settle = undefined;
  }
}
