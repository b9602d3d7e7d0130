import { platform } from './current.js';

/** Shares a thread between long work and the event loop: the work asks `due()` often, and then awaits `rest()`. */
export class Pacer {
  private readonly sliceMs: number;
  private restedAt = performance.now();
  private work = 0;

  constructor(sliceMs = 8) {
    this.sliceMs = sliceMs;
  }

  /** `work` is in units of some ten nanoseconds, such as postings or bytes; the clock is read only now and then. */
  due(work: number): boolean {
    this.work += work;
    if (this.work < 20_000) return false;
    this.work = 0;
    return performance.now() - this.restedAt > this.sliceMs;
  }

  async rest(): Promise<void> {
    await platform.yieldTurn();
    this.restedAt = performance.now();
  }

  /** Calls `step` until it returns 0, resting as needed. Otherwise a step returns the work it did. */
  async repeat(step: () => number): Promise<void> {
    while (this.slice(step)) await this.rest();
  }

  /** Calls `step` for 0 up to `count`, resting as needed. A step returns the work it did. */
  each(count: number, step: (index: number) => number): Promise<void> {
    let index = 0;
    return this.repeat(() => (index < count ? step(index++) + 1 : 0));
  }

  private slice(step: () => number): boolean {
    for (let work = step(); work > 0; work = step()) if (this.due(work)) return true;
    return false;
  }
}
