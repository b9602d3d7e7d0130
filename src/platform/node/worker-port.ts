import { parentPort, workerData } from 'node:worker_threads';

/**
 * V8 frees dead typed arrays only once they have grown by 64 MiB, which each worker would add to the process's size.
 * A larger buffer that is never written takes no memory, and brings that collection forward.
 */
const askForCollection = (): ArrayBuffer => new ArrayBuffer(80 << 20);

/** The other end of `startWorker`. `start` takes the setup, and returns the function that answers each message. */
export function answerParent<Setup, Message>(start: (setup: Setup) => (message: Message) => Promise<unknown>): void {
  const answer = start(workerData);
  parentPort?.on('message', async (message: Message) => {
    askForCollection();
    parentPort?.postMessage(await answer(message));
  });
}
