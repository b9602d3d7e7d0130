// Calls between a thread and the worker that it started. A worker answers in the order it was asked.
import { type MessagePort, parentPort, Worker, workerData } from 'node:worker_threads';
import { AiredaleError, type ErrorRecord, fromRecord, messageOf, toRecord } from '../../common/errors.js';
import { builtFile } from '../../platform/node/package.js';

type Answer<Reply> = { readonly reply: Reply } | { readonly error: ErrorRecord };

interface Waiting<Reply> {
  resolve(reply: Reply): void;
  reject(error: Error): void;
}

/** Asks a worker to close what it opened. */
const CLOSE = null;
const CLOSE_WAIT_MS = 2000;

/** A worker that is started again, at the next request, if it stops. It keeps the process alive only while busy. */
export class Thread<Request, Reply> {
  private readonly script: string;
  private readonly setup: unknown;
  private readonly waiting: Waiting<Reply>[] = [];
  private worker: Worker | undefined;

  constructor(script: string, setup: unknown) {
    this.script = script;
    this.setup = setup;
  }

  /** Requests that are not answered yet. */
  get load(): number {
    return this.waiting.length;
  }

  ask(request: Request | typeof CLOSE): Promise<Reply> {
    return new Promise((resolve, reject) => {
      this.worker ??= this.start();
      this.worker.postMessage(request);
      if (this.waiting.push({ resolve, reject }) === 1) this.worker.ref();
    });
  }

  /** A worker that is stuck is stopped all the same. */
  async close(): Promise<void> {
    const { worker } = this;
    if (!worker) return;
    const timer = setTimeout(() => worker.terminate(), CLOSE_WAIT_MS);
    await Promise.allSettled([this.ask(CLOSE)]);
    clearTimeout(timer);
    await worker.terminate();
  }

  private start(): Worker {
    // The application's flags, such as --input-type, are not meant for this script.
    const worker = new Worker(builtFile(this.script), { workerData: this.setup, execArgv: [] });
    let cause: unknown;
    return worker
      .on('message', (answer: Answer<Reply>) => {
        const waiting = this.waiting.shift();
        if (this.waiting.length === 0) worker.unref();
        if ('error' in answer) waiting?.reject(fromRecord(answer.error));
        else waiting?.resolve(answer.reply);
      })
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

/** The worker's side. What `open` opens is opened at the first request, and tried again at the next if that fails. */
export function answerParent<Setup, Opened extends { close(): Promise<void> }, Request, Reply>(
  open: (setup: Setup) => Promise<Opened>,
  answer: (opened: Opened, request: Request) => Reply | Promise<Reply>,
): void {
  const port = parentPort as MessagePort;
  let opened: Opened | undefined;
  let last = Promise.resolve();
  const handle = async (request: Request | typeof CLOSE): Promise<void> => {
    try {
      if (request === CLOSE) return port.postMessage({ reply: await opened?.close() });
      opened ??= await open(workerData);
      port.postMessage({ reply: await answer(opened, request) });
    } catch (error) {
      port.postMessage({ error: toRecord(error) });
    }
  };
  port.on('message', (request) => {
    last = last.then(() => handle(request));
  });
}
