import { AiredaleError } from '../common/errors.js';
import { watchWork } from '../common/work.js';
import { MAX_WORKING_BYTES } from './limits.js';

/** What one search may spend. Every loop that can grow with the query or the index consults it, or calls `spend`. */
export class Budget {
  readonly isTimed: boolean;
  private readonly at: number;

  /** With no `timeout` there is none. */
  constructor(timeout: number | undefined) {
    this.isTimed = timeout !== undefined;
    this.at = timeout === undefined ? Infinity : performance.now() + timeout;
  }

  /** Runs `work` under the `timeout` of some options or a request. One that is not valid is left for `work` to refuse. */
  static within<T>(options: unknown, work: () => T): T {
    const timeout = (options as { timeout?: unknown } | null | undefined)?.timeout;
    return typeof timeout === 'number' && timeout >= 0 ? new Budget(timeout).watch(work) : work();
  }

  /** Whether a search may take so much working memory at once. If not, it must find a slower way that takes less. */
  static allows(bytes: number): boolean {
    return bytes <= MAX_WORKING_BYTES;
  }

  /** Milliseconds left, to pass on to a shard. */
  remaining(): number | undefined {
    this.check();
    return this.isTimed ? this.at - performance.now() : undefined;
  }

  /** Runs synchronous `work`, in which `spend` checks this budget. */
  watch<T>(work: () => T): T {
    return this.isTimed ? watchWork(() => this.check(), work) : work();
  }

  check(): void {
    if (this.isTimed && performance.now() >= this.at) throw new AiredaleError('TIMEOUT', 'the search ran out of time');
  }
}
