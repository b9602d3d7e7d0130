// The package's own files and its dependencies, as Node finds them.

/** A built file, such as a worker's script. Tests run this module from src/, users from dist/. */
export function builtFile(name: string): URL {
  return new URL(import.meta.url.endsWith('.ts') ? `../../../dist/${name}` : name, import.meta.url);
}

/** The script of a `NAME.entry.ts`, unless it was left behind when the package was copied. */
export function scriptOf(name: string): URL | undefined {
  const script = builtFile(`${name}.js`);
  return process.getBuiltinModule('node:fs').existsSync(script) ? script : undefined;
}

export const loadEntry = <Entry>(name: string): Promise<Entry> => import(builtFile(`${name}.js`).href);

let requireModule: NodeJS.Require | undefined;

/** Loads a dependency, or a file of dist/, at its first use, without making the caller asynchronous. */
export function lazyRequire<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => {
    requireModule ??= process.getBuiltinModule('node:module').createRequire(builtFile('airedale.js'));
    loaded ??= requireModule(name) as T;
    return loaded;
  };
}
