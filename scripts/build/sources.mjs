import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, posix, relative } from 'node:path';

/** Where the modules that the source imports as `#built/…` are written. */
export const GENERATED = '.cache/built';

export const sourcePath = (path) => relative('.', path).replaceAll('\\', '/');
export const sources = readdirSync('src', { recursive: true }).map((path) => sourcePath(`src/${path}`));
export const runTool = (script, ...args) =>
  execFileSync(process.execPath, [script, ...args], { stdio: ['ignore', 2, 2] });

export function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

/** A module and all that it imports for more than types, however indirectly. */
export function withImports(entry) {
  const paths = new Set([entry]);
  for (const path of paths) {
    const imports = readFileSync(path, 'utf8').matchAll(
      /^(?:import|export) (?!type )[^;]*? from '(\.[^']+?)(?:\.js)?'/gm,
    );
    for (const [, name] of imports) paths.add(posix.join(posix.dirname(path), `${name}.ts`));
  }
  return paths;
}

/** A folder that `fill` fills, kept under a hash of the files that go into it, for steps that take seconds. */
export async function cached(name, inputs, fill) {
  const hash = createHash('sha256');
  for (const path of inputs) hash.update(readFileSync(path));
  const folder = `.cache/${name}-${hash.digest('hex').slice(0, 16)}`;
  if (!existsSync(folder)) {
    const unfinished = `${folder}.new`;
    rmSync(unfinished, { recursive: true, force: true });
    mkdirSync(unfinished, { recursive: true });
    await fill(unfinished);
    renameSync(unfinished, folder);
  }
  return folder;
}
