import { platform } from '../platform/current.js';

/** A source that has given nothing for this long may itself be waiting for a call that stands behind it. */
const SILENCE_MS = 1000;

/** `turns` is the queue that the work runs in. */
type Work<T> = (turns: Turns) => Promise<T>;

/** An asynchronous source that is being read. Its items, and the calls that it makes, take turns among themselves. */
class Reading {
  readonly turns = new Turns();
  /** When it was asked for the item that it still owes. */
  askedAt: number | undefined;
  private readonly trace = platform.traceCalls?.();
  private isOnStack = false;

  /** Whether the code that is running is known to be the source's. */
  get isCaller(): boolean {
    return this.isOnStack || (this.trace?.isInside() ?? false);
  }

  async drain(source: AsyncIterable<unknown>, use: (item: unknown) => Promise<void>): Promise<void> {
    try {
      const items = source[Symbol.asyncIterator]();
      const traced: AsyncIterator<unknown> = {
        next: () => this.ask(() => items.next()),
        return: async () => (await this.ask(() => items.return?.())) ?? { done: true, value: undefined },
      };
      for await (const item of { [Symbol.asyncIterator]: () => traced }) {
        this.askedAt = undefined;
        await this.turns.take(() => use(item));
      }
    } finally {
      this.trace?.end();
    }
  }

  private ask<T>(request: () => T): T {
    this.askedAt = performance.now();
    this.isOnStack = true;
    try {
      return this.trace ? this.trace.run(request) : request();
    } finally {
      this.isOnStack = false;
    }
  }
}

/**
 * Runs an indexer's calls one at a time, in the order in which they were made.
 *
 * Reading a source is one call, but the source may make calls itself and wait for them, so those go between its
 * items. Not all of them can be recognised, such as those from a stream's callbacks: a call that may be one goes
 * ahead once the source has fallen silent, since otherwise each would wait for the other for ever.
 */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();
  /** Sources that are being read or wait for their turn. */
  private sources = 0;
  private reading: Reading | undefined;
  /** True until the code that handed in a source first waits. The calls that it makes till then are not the source's. */
  private isSourceNew = false;
  /** For each waiting call that may be a source's, the function that runs it in another queue. */
  private readonly doubtful = new Set<(turns: Turns) => void>();
  private timer: ReturnType<typeof setTimeout> | undefined;

  /** Runs `work` once all earlier calls have ended, however they ended. */
  take<T>(work: Work<T>): Promise<T> {
    if (this.reading?.isCaller) return this.reading.turns.take(work);
    if (this.sources === 0 || this.isSourceNew) return this.append(work);
    return new Promise((resolve) => {
      const goAhead = (turns: Turns): void => resolve(turns.take(work));
      this.doubtful.add(goAhead);
      this.append(async () => {
        if (!this.doubtful.delete(goAhead)) return;
        const result = Promise.resolve(this).then(work);
        resolve(result);
        await result;
      }).catch(() => {});
      this.watchForSilence();
    });
  }

  /** Like `take`, for a call after which a source could add nothing more: it waits however long a source is silent. */
  takeLast<T>(work: Work<T>): Promise<T> {
    return this.reading?.isCaller ? this.reading.turns.takeLast(work) : this.append(work);
  }

  /** Passes each item of a source to `use`, as one call. */
  read(source: AsyncIterable<unknown>, use: (item: unknown) => Promise<void>): Promise<void> {
    if (this.reading?.isCaller) return this.reading.turns.read(source, use);
    const result = this.take((turns) => turns.drain(source, use));
    this.sources++;
    this.isSourceNew = true;
    queueMicrotask(() => {
      this.isSourceNew = false;
    });
    return result.finally(() => this.sources--);
  }

  private append<T>(work: Work<T>): Promise<T> {
    const result = this.last.then(() => work(this));
    this.last = result.catch(() => {});
    return result;
  }

  private async drain(source: AsyncIterable<unknown>, use: (item: unknown) => Promise<void>): Promise<void> {
    const reading = new Reading();
    this.reading = reading;
    this.watchForSilence();
    try {
      await reading.drain(source, use);
    } finally {
      this.reading = undefined;
      clearTimeout(this.timer);
      this.timer = undefined;
      await reading.turns.last;
    }
  }

  private watchForSilence(): void {
    const { reading, doubtful } = this;
    if (!reading || doubtful.size === 0 || this.timer !== undefined) return;
    const silence = reading.askedAt === undefined ? 0 : performance.now() - reading.askedAt;
    if (silence >= SILENCE_MS) {
      for (const goAhead of doubtful) goAhead(reading.turns);
      doubtful.clear();
      return;
    }
    this.timer = setTimeout(() => {
      this.timer = undefined;
      this.watchForSilence();
    }, SILENCE_MS - silence);
  }
}
