import type { Worker, WorkerOptions } from 'node:worker_threads';
import type { WorkerThread } from '../platform.js';
import { scriptOf } from './package.js';

/** A worker's objects are few and short-lived; V8's default would only add to the process's size. */
const YOUNG_GENERATION_MB = 8;
const LOADER_WITH_VALUE = /^(?:--import|--require|-r|--(?:experimental-)?loader|--conditions|-C)(=|$)/;
const LOADER_SWITCH = /^--(?:no-)?(?:experimental-)?(?:strip|transform)-types$|^--preserve-symlinks$/;

/** The flags that say how modules are found and loaded. Others, such as --input-type, are not meant for a worker. */
function loaderFlags(flags: readonly string[]): string[] {
  return flags.flatMap((flag, i) => {
    const match = LOADER_WITH_VALUE.exec(flag);
    if (match) return match[1] ? [flag] : [flag, flags[i + 1]];
    return LOADER_SWITCH.test(flag) ? [flag] : [];
  });
}

/** Runs a `NAME.entry.ts` on a new thread, unless there is no script to run, as in a bundle, or threads are forbidden. */
export function newWorker(name: string, options: WorkerOptions): Worker | undefined {
  const script = scriptOf(name);
  try {
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    return script && new Worker(script, { ...options, execArgv: loaderFlags(process.execArgv) });
  } catch {
    return undefined;
  }
}

export function startWorker(name: string, setup: unknown): WorkerThread | undefined {
  const resourceLimits = { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB };
  const worker = newWorker(name, { workerData: setup, resourceLimits });
  if (!worker) return undefined;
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
