import { AiredaleError, type ErrorCode, messageOf } from '../common/errors.js';
import { printable } from '../common/escape.js';
import type { Operation, RequestOf } from '../search/protocol.js';
import { MAX_REPLY_BYTES, MAX_REQUEST_BYTES } from './limits.js';
import { within } from './patience.js';
import type { Shard } from './shard.js';
import { decodeMessage, encodeMessage } from './wire/messages.js';
import {
  REPLY_SHAPES,
  type Refusal,
  refusalShape,
  type ShardState,
  stateShape,
  storedDocument,
} from './wire/replies.js';
import { count, list, record, type Shape, text, where } from './wire/shapes.js';

/** While replicas differ, a request may reach several that lack its commit before one that has it. */
const TRIES_FOR_A_COMMIT = 8;
const LONGEST_REASON = 500;
/** Refusals that any shard would give, as the fault is the search's. */
const CALLERS_FAULTS: readonly ErrorCode[] = ['LIMIT_EXCEEDED', 'INVALID_OPTION', 'UNSUPPORTED'];

/** Why a shard gave no answer: it is `down` or broken, it is `late`, or it has `moved` on from the commit. */
export class ShardFailure extends Error {
  readonly kind: 'down' | 'late' | 'moved';

  constructor(kind: ShardFailure['kind'], reason: string, cause?: unknown) {
    super(printable(reason.slice(0, LONGEST_REASON)), { cause });
    this.kind = kind;
  }
}

const late = (wait: number): ShardFailure => new ShardFailure('late', `no answer within ${Math.round(wait)} ms`);

function errorOf({ code, reason }: Refusal, wait: number): Error {
  if (CALLERS_FAULTS.includes(code)) return new AiredaleError(code, printable(reason.slice(0, LONGEST_REASON)));
  return code === 'TIMEOUT' ? late(wait) : new ShardFailure('down', reason);
}

export interface DocumentPage {
  readonly documents: readonly Record<string, unknown>[];
  readonly next: number;
}

type Answer<T> = { readonly reply: T } | { readonly refusal: Refusal } | undefined;

/** Undefined when the replica that answered lacks the commit. */
async function exchange<T>(shard: Shard, bytes: Uint8Array, shape: Shape<T>, wait: number): Promise<Answer<T>> {
  const endsAt = performance.now() + wait;
  try {
    const answer = decodeMessage(await within(wait, shard.request(bytes, wait), late), MAX_REPLY_BYTES);
    if (answer.refusal !== undefined) return { refusal: refusalShape(answer.refusal, 'refusal') };
    return answer.unknownCommit === true ? undefined : { reply: shape(answer.reply, 'reply') };
  } catch (error) {
    if (error instanceof ShardFailure) throw error;
    throw performance.now() >= endsAt ? late(wait) : new ShardFailure('down', messageOf(error), error);
  }
}

async function call<T>(shard: Shard, message: object, shape: Shape<T>, wait: number): Promise<T> {
  const bytes = encodeMessage(message, MAX_REQUEST_BYTES);
  const endsAt = performance.now() + wait;
  for (let tries = 0; tries < TRIES_FOR_A_COMMIT; tries++) {
    const answer = await exchange(shard, bytes, shape, tries === 0 ? wait : Math.max(1, endsAt - performance.now()));
    if (answer && 'refusal' in answer) throw errorOf(answer.refusal, wait);
    if (answer) return answer.reply;
  }
  throw new ShardFailure('moved', 'its commit keeps changing, or its replicas hold different ones');
}

/** The shard's newest commit. Like the calls below, it waits `wait` milliseconds and fails with a `ShardFailure`. */
export async function describeShard(shard: Shard, wait: number): Promise<ShardState> {
  const answer = await exchange(shard, encodeMessage({ operation: 'describe' }, MAX_REQUEST_BYTES), stateShape, wait);
  if (answer && 'reply' in answer) return answer.reply;
  throw new ShardFailure('down', answer?.refusal.reason ?? 'it names no commit');
}

/** The bytes of a tokenizer or stage that is saved in the shard. */
export const fetchPart = async (shard: Shard, commit: string, digest: string, wait: number): Promise<Uint8Array> =>
  Buffer.from(await call(shard, { operation: 'part', commit, request: digest }, text, wait), 'base64');

const TIMED_OPERATIONS: readonly Operation[] = ['top', 'words', 'fetch', 'explain'];

/** The documents of a commit from the one numbered `from`, and the number to go on from. There are none at the end. */
export function fetchPage(shard: Shard, commit: string, from: number, wait: number): Promise<DocumentPage> {
  const page = record<DocumentPage>({ documents: list(storedDocument), next: count });
  const movesOn = where(page, ({ documents, next }) => next - from >= documents.length, 'past its documents');
  return call(shard, { operation: 'documents', commit, request: from }, movesOn, wait);
}

/** One step of a search. A long one is told when nobody will be waiting for it any more. */
export async function askShard<O extends Operation>(
  shard: Shard,
  commit: string,
  operation: O,
  request: RequestOf<O>,
  wait: number,
): Promise<unknown> {
  const timed = TIMED_OPERATIONS.includes(operation) ? { ...(request as object), timeout: wait } : request;
  return call<unknown>(shard, { operation, commit, request: timed }, REPLY_SHAPES[operation](request), wait);
}
