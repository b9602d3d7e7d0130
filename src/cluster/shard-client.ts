import { AiredaleError, messageOf } from '../common/errors.js';
import { printable } from '../common/escape.js';
import type { Operation, RequestOf } from '../search/protocol.js';
import { isLater } from './commit-order.js';
import { MAX_REPLY_BYTES, MAX_REQUEST_BYTES } from './limits.js';
import { within } from './patience.js';
import type { Shard } from './shard.js';
import { CALLERS_FAULTS, FAULTS_OF_A_REPLICA } from './wire/faults.js';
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

/** A request may reach several replicas that lack its commit, or are damaged, before one that can answer. */
const TRIES = 8;
const COMMIT_IS_GONE =
  'its commit keeps changing, or its replicas hold different ones; to go back to an older one, call refresh({ allowOlder: true })';
const LONGEST_REASON = 500;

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
function answerIn<T>(bytes: Uint8Array, shape: Shape<T>): Answer<T> {
  const answer = decodeMessage(bytes, MAX_REPLY_BYTES);
  if (answer.refusal !== undefined) return { refusal: refusalShape(answer.refusal, 'refusal') };
  return answer.unknownCommit === true ? undefined : { reply: shape(answer.reply, 'reply') };
}

/** Whatever goes wrong in `send` is the shard's failure. */
async function exchange<T>(send: () => Promise<T>, wait: number): Promise<T> {
  const endsAt = performance.now() + wait;
  try {
    return await within(wait, send(), late);
  } catch (error) {
    if (error instanceof ShardFailure) throw error;
    throw performance.now() >= endsAt ? late(wait) : new ShardFailure('down', messageOf(error), error);
  }
}

async function call<T>(shard: Shard, message: object, shape: Shape<T>, wait: number): Promise<T> {
  const bytes = encodeMessage(message, MAX_REQUEST_BYTES);
  const endsAt = performance.now() + wait;
  let refusal: Refusal | undefined;
  for (let tries = 0; tries < TRIES; tries++) {
    const left = tries === 0 ? wait : Math.max(1, endsAt - performance.now());
    const answer = await exchange(async () => answerIn(await shard.request(bytes, left), shape), left);
    if (answer && 'reply' in answer) return answer.reply;
    refusal = answer?.refusal ?? refusal;
    if (refusal && !FAULTS_OF_A_REPLICA.includes(refusal.code)) break;
  }
  throw refusal ? errorOf(refusal, wait) : new ShardFailure('moved', COMMIT_IS_GONE);
}

/**
 * The newest commit that any of the shard's replicas has. Like the calls below, it waits `wait` milliseconds and fails
 * with a `ShardFailure`.
 */
export async function describeShard(shard: Shard, wait: number): Promise<ShardState> {
  const bytes = encodeMessage({ operation: 'describe' }, MAX_REQUEST_BYTES);
  const answers = await exchange(async () => {
    const all = (await shard.requestEach?.(bytes, wait)) ?? [await shard.request(bytes, wait)];
    return all.map((answer) => answerIn(answer, stateShape));
  }, wait);
  const states = answers.flatMap((answer) => (answer && 'reply' in answer ? answer.reply : []));
  if (states.length > 0) return states.reduce((newest, state) => (isLater(state, newest) ? state : newest));
  const [first] = answers;
  throw new ShardFailure('down', first && 'refusal' in first ? first.refusal.reason : 'it names no commit');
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
