// Builds dist/: bundles (few files load faster), WebAssembly kernels and, with --types, declarations.
//
//   src/airedale.ts, src/FOLDER/index.ts   the package and its subpaths     dist/airedale.js, dist/FOLDER.js
//   src/**/NAME.entry.ts                   loaded by path, as workers are   dist/NAME.js
//   src/**/kernel/NAME.main.ts             AssemblyScript                   dist/NAME.wasm
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, isAbsolute, posix, relative } from 'node:path';
import { build } from 'rolldown';

const sources = readdirSync('src', { recursive: true }).map((path) => `src/${path.replaceAll('\\', '/')}`);
const runTool = (script, ...args) => execFileSync(process.execPath, [script, ...args], { stdio: ['ignore', 2, 2] });

function entryPoints() {
  const entries = {};
  for (const path of sources) {
    const match = /^src\/(airedale)\.ts$|^src\/([^/]+)\/index\.ts$|\/([^/]+)\.entry\.ts$/.exec(path);
    if (match) entries[match[1] ?? match[2] ?? match[3]] = path;
  }
  return entries;
}

/** A module and all that it imports for more than types, however indirectly. */
function withImports(entry) {
  const paths = new Set([entry]);
  for (const path of paths) {
    const imports = readFileSync(path, 'utf8').matchAll(
      /^(?:import|export) (?!type )[^;]*? from '(\.[^']+?)(?:\.js)?'/gm,
    );
    for (const [, name] of imports) paths.add(posix.join(posix.dirname(path), `${name}.ts`));
  }
  return paths;
}

/** The compiler takes seconds, so its output is kept under a hash of all that goes into it. */
function buildKernel(main) {
  const name = basename(main, '.main.ts');
  const hash = createHash('sha256');
  for (const path of [...withImports(main), 'scripts/build.mjs', 'package.json']) hash.update(readFileSync(path));
  const cached = `.cache/${name}-${hash.digest('hex').slice(0, 16)}.wasm`;
  if (!existsSync(cached)) {
    mkdirSync('.cache', { recursive: true });
    const flags = ['-O3', '--enable', 'simd', '--runtime', 'minimal', '--noAssert', '--use', 'abort=', '--debug'];
    runTool('node_modules/assemblyscript/bin/asc.js', main, '-o', cached, ...flags);
  }
  copyFileSync(cached, `dist/${name}.wasm`);
}

/** The modules that `import 'airedale'` needs. They go in one file, since Node takes a millisecond or two for each. */
const core = withImports('src/airedale.ts');
core.delete('src/airedale.ts');

rmSync('dist', { recursive: true, force: true });
await build({
  input: entryPoints(),
  platform: 'node',
  external: (name) => !name.startsWith('.') && !name.startsWith('src/') && !isAbsolute(name),
  tsconfig: 'tsconfig.json',
  output: {
    dir: 'dist',
    // ASCII parses faster. It is not minified, as Node prints the whole line of an uncaught error.
    charset: 'ascii',
    comments: false,
    codeSplitting: { groups: [{ name: 'core', test: (path) => core.has(relative('.', path).replaceAll('\\', '/')) }] },
  },
});
chmodSync('dist/cli.js', 0o755);
sources.filter((path) => path.endsWith('.main.ts')).forEach(buildKernel);
if (process.argv.includes('--types')) {
  runTool('node_modules/typescript/bin/tsc', '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/types');
}
