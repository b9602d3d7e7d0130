import { checkTime, withDeadline } from '../common/work.js';
import { MAX_WORKING_BYTES } from './limits.js';

/** What one search may spend. Its steps run under `watch`, and their loops call `spend` of ../common/work.ts. */
export class Budget {
  private readonly deadline: number;

  /** With no `timeout` there is none. */
  constructor(timeout: number | undefined) {
    this.deadline = timeout === undefined ? Infinity : performance.now() + timeout;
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

  /** Milliseconds left, to pass on to a shard. It throws if there are none. */
  remaining(): number {
    this.watch(checkTime);
    return Math.max(0, this.deadline - performance.now());
  }

  /** `work` must be synchronous. */
  watch<T>(work: () => T): T {
    return withDeadline(this.deadline, work);
  }
}
