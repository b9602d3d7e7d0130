// Builds dist/ and, with --types, the declarations. docs/architecture.md says what the four builds are for.
//
//   src/airedale.ts, src/FOLDER/index.ts   the package and its subpaths     airedale.js, FOLDER.js
//   src/**/NAME.entry.ts                   loaded by path, as workers are   NAME.js
//   src/**/kernel/NAME.main.ts             AssemblyScript                   imported as #built/kernels/NAME
import { chmodSync, cpSync, readFileSync, rmSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { build } from 'rolldown';
import { buildKernels } from './build/kernels.mjs';
import { buildLibraries } from './build/libraries.mjs';
import { forBundlers, generatedModules, variants } from './build/plugins.mjs';
import { quickStart } from './build/quick-start.mjs';
import { runTool, sourcePath, sources, withImports, write } from './build/sources.mjs';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const dependencies = Object.keys(manifest.dependencies);
const isPackage = (name) => !/^(\.|src\/|#built\/)/.test(name) && !isAbsolute(name);
const isDependency = (name) => name.startsWith('node:') || dependencies.includes(name);

const entries = {};
for (const path of sources) {
  const match = /^src\/(airedale)\.ts$|^src\/([^/]+)\/index\.ts$|\/([^/]+)\.entry\.ts$/.exec(path);
  if (match) entries[match[1] ?? match[2] ?? match[3]] = path;
}

/** The entries of the subpaths that have a condition in `exports`. */
function entriesFor(condition) {
  const targets = Object.values(manifest.exports).filter((target) => target[condition]);
  return Object.fromEntries(
    targets.map((target) => basename(target.default, '.js')).map((name) => [name, entries[name]]),
  );
}

/** The engine is built as one chunk, which build/parts.mjs then divides by what programs need first. */
const core = new Set([...withImports('src/airedale.ts'), ...withImports('src/index/writer/open-writer.ts')]);
core.delete('src/airedale.ts');

// ASCII parses faster. Lines are not joined, as Node prints the whole line of an uncaught error.
const OUTPUT = { charset: 'ascii', comments: false };
/** A file for each module, so that a bundler can leave out whole modules. npm packs no `node_modules` or `.cache`. */
const MODULES = {
  ...OUTPUT,
  comments: { legal: true, annotation: true, jsdoc: false },
  preserveModules: true,
  preserveModulesRoot: 'src',
  entryFileNames: ({ name }) => `${name.replace('node_modules', 'vendor').replace('.cache/', '')}.js`,
};
/** Tools that copy what a program needs from node_modules, as Next.js does, follow only literal imports. */
const TRACED = "const filesLoadedByPath = () => import('./libraries/traced.cjs');\n";

/** The writer is imported on demand for the sake of bundles, although this build has it in the core's chunk. */
const CHECKS = { ineffectiveDynamicImport: false, bundlerTimings: false };

const BUILDS = [
  {
    input: entries,
    external: isPackage,
    plugins: [generatedModules(), quickStart(TRACED)],
    output: {
      ...OUTPUT,
      dir: 'dist',
      codeSplitting: { groups: [{ name: 'core', test: (id) => core.has(sourcePath(id)) }] },
    },
  },
  {
    input: entriesFor('module'),
    external: isDependency,
    plugins: [generatedModules(), variants('bundled'), forBundlers('dist/bundler')],
    output: { ...MODULES, dir: 'dist/bundler' },
  },
  {
    input: entriesFor('browser'),
    platform: 'browser',
    external: isDependency,
    plugins: [generatedModules(), variants('web', 'bundled'), forBundlers('dist/browser')],
    output: { ...MODULES, dir: 'dist/browser' },
  },
  {
    input: entriesFor('require'),
    // p-queue is an ES module only, so it is built in.
    external: (name) => isDependency(name) && name !== 'p-queue',
    plugins: [generatedModules(), variants('bundled'), forBundlers('dist/cjs')],
    output: {
      ...OUTPUT,
      dir: 'dist/cjs',
      format: 'cjs',
      dynamicImportInCjs: false,
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name]-[hash].cjs',
    },
  },
];

rmSync('dist', { recursive: true, force: true });
await buildKernels();
await buildLibraries(Object.keys(entries).filter((name) => /-(worker|parts)$/.test(name)));
await Promise.all(
  BUILDS.map((options) => build({ platform: 'node', tsconfig: 'tsconfig.json', checks: CHECKS, ...options })),
);
chmodSync('dist/cli.js', 0o755);
if (process.argv.includes('--types')) {
  runTool('node_modules/typescript/bin/tsc', '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/types');
  cpSync('dist/types', 'dist/cjs/types', { recursive: true });
  write('dist/cjs/types/package.json', '{ "type": "commonjs" }\n');
}
