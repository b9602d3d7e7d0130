/**
 * Runs tasks in the order given, a bounded number at a time. The writer does without p-queue, which takes as long to
 * load as a thousand documents take to index.
 */
export class Limiter {
  readonly concurrency: number;
  private running = 0;
  private readonly waiting: (() => void)[] = [];

  constructor(concurrency: number) {
    this.concurrency = concurrency;
  }

  async add<T>(task: () => Promise<T>): Promise<T> {
    if (this.running < this.concurrency) this.running++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await task();
    } finally {
      // The place passes straight to the next task, so that no later one can get in ahead of it.
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }
}
