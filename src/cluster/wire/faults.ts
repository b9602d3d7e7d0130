// Whose fault a refusal is decides whether another replica is asked.
import type { ErrorCode } from '../../common/errors.js';
import { beginsWith } from './messages.js';

/** Refusals that any shard would give, as the fault is the search's. */
export const CALLERS_FAULTS: readonly ErrorCode[] = ['LIMIT_EXCEEDED', 'INVALID_OPTION', 'UNSUPPORTED'];
/** Refusals that come from one copy of a shard. */
export const FAULTS_OF_A_REPLICA: readonly ErrorCode[] = ['CORRUPT', 'IO'];

/** Whether no other replica would give a better answer. A reply may be large, so it is not parsed to find out. */
export const isFinal = (answer: Uint8Array): boolean =>
  beginsWith(answer, '"reply"') || CALLERS_FAULTS.some((code) => beginsWith(answer, `"refusal":{"code":"${code}"`));
