/** A built file, such as a worker or a kernel. Tests run this module from src/, users from dist/. */
export function builtFile(name: string): URL {
  return new URL(import.meta.url.endsWith('.ts') ? `../../../dist/${name}` : name, import.meta.url);
}

let requireModule: NodeJS.Require | undefined;

/** Loads a dependency at its first use, without making the caller asynchronous. */
export function lazyRequire<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => {
    requireModule ??= process.getBuiltinModule('node:module').createRequire(import.meta.url);
    loaded ??= requireModule(name) as T;
    return loaded;
  };
}
