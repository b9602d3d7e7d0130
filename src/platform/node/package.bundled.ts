// package.ts in a bundle, which has none of the package's files beside it.
export { loadEntry } from '../carried-entries.js';

export const scriptOf = (_name: string): URL | undefined => undefined;

/** The build has made imports of all but the optional packages. Those are sought beside the program. */
export function lazyRequire<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => {
    const program = process.getBuiltinModule('node:path').resolve(process.argv[1] ?? 'program');
    loaded ??= process.getBuiltinModule('node:module').createRequire(program)(name) as T;
    return loaded;
  };
}
