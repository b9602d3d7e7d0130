import type { CallTrace } from '../platform.js';

export function traceCalls(): CallTrace {
  const storage = new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)<true>();
  return {
    run: (start) => storage.run(true, start),
    isInside: () => storage.getStore() === true,
    // While any storage is enabled, every promise of the process costs more.
    end: () => storage.disable(),
  };
}

/** One listener serves them all, as Node warns of more than ten. */
const atExit = new Set<() => void>();

function runAtExit(): void {
  for (const action of atExit) action();
}

/** `process.emitWarning` waits for a tick, and at exit there is none. */
function warnNow(message: string): void {
  process.emit('warning', Object.assign(new Error(message), { name: 'AiredaleWarning' }));
}

export function warnAtExit(warning: () => string | undefined, warn = warnNow): () => void {
  const action = (): void => {
    const message = warning();
    if (message !== undefined) warn(message);
  };
  if (atExit.size === 0) process.on('exit', runAtExit);
  atExit.add(action);
  return () => {
    atExit.delete(action);
    if (atExit.size === 0) process.off('exit', runAtExit);
  };
}
