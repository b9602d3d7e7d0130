import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { cached, GENERATED, runTool, sources, withImports, write } from './sources.mjs';

const FLAGS = ['-O3', '--enable', 'simd', '--runtime', 'minimal', '--noAssert', '--use', 'abort='];
/** Keeps the functions' names, for a profiler. */
const NAMES = process.env.KERNEL_NAMES ? ['--debug'] : [];
/** In pages of 64 KiB. Memory costs nothing until it is touched, but each growth takes as long as a hundred documents. */
const INITIAL_MEMORY = { building: 96, lz: 22, search: 128 };

/** Compiles each kernel to a JavaScript module that holds it in base64, so that no file of it can be left behind. */
export async function buildKernels() {
  for (const main of sources.filter((path) => path.endsWith('.main.ts'))) {
    const name = basename(main, '.main.ts');
    const inputs = [...withImports(main), 'scripts/build/kernels.mjs', 'node_modules/assemblyscript/package.json'];
    const flags = [...FLAGS, ...NAMES, '--initialMemory', String(INITIAL_MEMORY[name] ?? 0)];
    const folder = await cached(name + NAMES.join(''), inputs, (to) =>
      runTool('node_modules/assemblyscript/bin/asc.js', main, '-o', `${to}/kernel.wasm`, ...flags),
    );
    const code = readFileSync(`${folder}/kernel.wasm`, 'base64');
    write(`${GENERATED}/kernels/${name}.js`, `export default { base64: '${code}' };\n`);
  }
}
