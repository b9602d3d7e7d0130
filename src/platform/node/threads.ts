import type { WorkerThread } from '../platform.js';
import { builtFile } from './package.js';

/** A worker's objects are few and short-lived; V8's default would only add to the process's size. */
const YOUNG_GENERATION_MB = 8;

export function startWorker(name: string, setup: unknown): WorkerThread {
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  // The application's flags, such as --input-type or a loader, are not meant for this script.
  const worker = new Worker(builtFile(`${name}.js`), {
    workerData: setup,
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
  });
  return {
    ask: (message) =>
      new Promise((resolve, reject) => {
        worker.on('message', resolve).on('error', reject).on('exit', reject).postMessage(message);
        worker.ref();
      }).finally(() => {
        for (const event of ['message', 'error', 'exit']) worker.removeAllListeners(event);
        worker.unref();
      }),
    async stop() {
      await worker.terminate();
    },
  };
}
