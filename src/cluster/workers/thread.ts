// Calls between a thread and the worker that it started. A worker answers in the order it was asked.
import { type MessagePort, parentPort, type Worker, workerData } from 'node:worker_threads';
import { AiredaleError, type ErrorRecord, fromRecord, messageOf, toRecord } from '../../common/errors.js';
import { newWorker } from '../../platform/node/threads.js';

type Answer<Reply> = { readonly reply: Reply } | { readonly error: ErrorRecord };

interface Closable {
  close(): Promise<void>;
}

/** What a worker does. `open` is called at the first request, and again at the next if it fails. */
export interface ThreadService<Setup, Opened extends Closable, Request, Reply> {
  /** The `NAME.entry.ts` that runs the service on a thread. */
  readonly entry: string;
  open(setup: Setup): Promise<Opened>;
  answer(opened: Opened, request: Request): Promise<Reply>;
}

type Answerer<Request, Reply> = (request: Request | typeof CLOSE) => Promise<Answer<Reply>>;

interface Waiting<Reply> {
  resolve(reply: Reply): void;
  reject(error: Error): void;
}

/** Asks a worker to close what it opened. */
const CLOSE = null;
const CLOSE_WAIT_MS = 2000;

/**
 * A worker that is started again, at the next request, if it stops. It keeps the process alive only while busy.
 * Where no worker can be started, as in a bundle, the calling thread answers.
 */
export class Thread<Request, Reply> {
  private readonly service: ThreadService<unknown, Closable, Request, Reply>;
  private readonly setup: unknown;
  private readonly waiting: Waiting<Reply>[] = [];
  private worker: Worker | undefined;
  private answerHere: Answerer<Request, Reply> | undefined;

  constructor(service: ThreadService<unknown, Closable, Request, Reply>, setup: unknown) {
    this.service = service;
    this.setup = setup;
  }

  /** Requests that are not answered yet. */
  get load(): number {
    return this.waiting.length;
  }

  ask(request: Request | typeof CLOSE): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (!this.answerHere) this.worker ??= this.start();
      if (this.worker) this.worker.postMessage(request);
      else {
        this.answerHere ??= answererOf(this.service, this.setup);
        this.answerHere(structuredClone(request)).then((answer) => this.settle(answer));
      }
      if (this.waiting.push({ resolve, reject }) === 1) this.worker?.ref();
    });
  }

  /** A worker that is stuck is stopped all the same. */
  async close(): Promise<void> {
    const { worker } = this;
    if (this.answerHere) await Promise.allSettled([this.ask(CLOSE)]);
    if (!worker) return;
    const timer = setTimeout(() => worker.terminate(), CLOSE_WAIT_MS);
    await Promise.allSettled([this.ask(CLOSE)]);
    clearTimeout(timer);
    await worker.terminate();
  }

  private settle(answer: Answer<Reply>): void {
    const waiting = this.waiting.shift();
    if (this.waiting.length === 0) this.worker?.unref();
    if ('error' in answer) waiting?.reject(fromRecord(answer.error));
    else waiting?.resolve(answer.reply);
  }

  private start(): Worker | undefined {
    let cause: unknown;
    return newWorker(this.service.entry, { workerData: this.setup })
      ?.on('message', (answer: Answer<Reply>) => this.settle(answer))
      .on('error', (error) => {
        cause = error;
      })
      .on('exit', (code) => {
        this.worker = undefined;
        const reason = `its thread stopped: ${cause === undefined ? `exit code ${code}` : messageOf(cause)}`;
        for (const { reject } of this.waiting.splice(0))
          reject(new AiredaleError('SHARD_UNAVAILABLE', reason, { cause }));
      });
  }
}

function answererOf<Setup, Opened extends Closable, Request, Reply>(
  service: ThreadService<Setup, Opened, Request, Reply>,
  setup: Setup,
): Answerer<Request, Reply> {
  let opened: Opened | undefined;
  let last: Promise<unknown> = Promise.resolve();
  const handle = async (request: Request | typeof CLOSE): Promise<Answer<Reply>> => {
    try {
      if (request === CLOSE) return { reply: (await opened?.close()) as Reply };
      opened ??= await service.open(setup);
      return { reply: await service.answer(opened, request) };
    } catch (error) {
      return { error: toRecord(error) };
    }
  };
  return (request) => {
    const answer = last.then(() => handle(request));
    last = answer;
    return answer;
  };
}

/** The worker's side. */
export function answerParent<Setup, Opened extends Closable, Request, Reply>(
  service: ThreadService<Setup, Opened, Request, Reply>,
): void {
  const port = parentPort as MessagePort;
  const answer = answererOf(service, workerData);
  port.on('message', async (request) => port.postMessage(await answer(request)));
}
