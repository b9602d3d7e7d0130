// The packed package under each bundler, runner and checker, with their default settings.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { scratchFolder } from '../support/files.js';
import { newProject, node, tool, toolPath } from './packed.js';
import { FOUND } from './shop.js';

let folder;
let tarball;
let underNode;

const inProject = (name) => join(folder, name);
const copy = (from, to, change = (text) => text) =>
  writeFileSync(inProject(to), change(readFileSync(inProject(from), 'utf8')));

beforeAll(() => {
  ({ folder, tarball } = newProject());
  copy('shop.js', 'shop.mjs');
  copy('main.js', 'main.mjs', (text) => text.replace('shop.js', 'shop.mjs'));
  underNode = JSON.parse(node(['main.mjs'], folder));
}, 600_000);

/** Bundles into a new folder, which has no node_modules. */
async function esbuild(entry, options) {
  const outdir = scratchFolder();
  const settings = { entryPoints: [entry], absWorkingDir: folder, bundle: true, platform: 'node', metafile: true };
  const outExtension = { '.js': options.format === 'esm' ? '.mjs' : '.cjs' };
  const { warnings, metafile } = await tool('esbuild').build({ ...settings, outdir, outExtension, ...options });
  expect(warnings).toEqual([]);
  return { outdir, metafile };
}

async function webpack(entry) {
  const path = scratchFolder();
  const settings = { context: folder, entry: `./${entry}`, target: 'node', mode: 'production', output: { path } };
  // Minifying would take most of the time.
  const stats = await promisify(tool('webpack'))({ ...settings, optimization: { minimize: false } });
  expect(stats.toJson({ all: false, errors: true, warnings: true })).toEqual({ errors: [], warnings: [] });
  return path;
}

test('under Node', () => expect(underNode).toEqual(FOUND));

test.each([
  ['esm', 'main.mjs'],
  ['cjs', 'main.cjs'],
])('bundled by esbuild as %s', async (format, file) => {
  const { outdir } = await esbuild('main.js', { format, minify: true });
  expect(JSON.parse(node([file], outdir))).toEqual(underNode);
});

test('bundled by webpack', async () => {
  expect(JSON.parse(node(['main.js'], await webpack('main.js')))).toEqual(underNode);
});

test('under tsx, in a CommonJS project', () => {
  copy('shop.js', 'shop-typed.ts');
  copy('main.js', 'main-typed.ts', (text) => text.replace('shop.js', 'shop-typed'));
  expect(JSON.parse(node([toolPath('tsx/dist/cli.mjs'), 'main-typed.ts'], folder))).toEqual(underNode);
});

test('under Jest', () => {
  const check = `test('shop', async () => expect(await run()).toEqual(${JSON.stringify(underNode)}), 100_000);`;
  const asCommonJs = (text) =>
    text.replace(/import (.*) from (.*);/g, 'const $1 = require($2);').replace('export ', '');
  copy('shop.js', 'shop.test.js', (text) => asCommonJs(text) + check);
  expect(JSON.parse(node([toolPath('jest/bin/jest.js'), '--json'], folder)).numPassedTests).toBe(1);
});

test('where the scripts of the threads were left behind', () => {
  const copied = scratchFolder();
  cpSync(folder, copied, { recursive: true });
  for (const name of ['segment', 'pool']) rmSync(join(copied, `node_modules/airedale/dist/${name}-worker.js`));
  expect(JSON.parse(node(['main.mjs'], copied))).toEqual(underNode);
});

test('a program that only searches has no writer and no file reader, and loads one language', async () => {
  const index = join(scratchFolder(), 'shop.idx');
  const script = `const indexer = await (await import('airedale')).Indexer.open(process.argv[1], { stemmer: 'german' });
    await indexer.add({ id: 'kettle', text: 'Kessel' });
    await indexer.close();`;
  node(['--input-type=module', '-e', script, index], folder);

  const { metafile } = await esbuild('search-only.js', { format: 'esm' });
  const carried = Object.keys(Object.values(metafile.outputs)[0].inputs);
  expect(carried).toContainEqual(expect.stringContaining('search/searcher.js'));
  const unwanted =
    /writer\/(index|open)-writer|merging\/|kernels\/(chunks|postings)|formats\/documents|stopword|htmlparser2|iconv|nlp/;
  expect(carried.filter((path) => unwanted.test(path))).toEqual([]);

  const split = [
    [(await esbuild('search-only.js', { format: 'esm', splitting: true })).outdir, 'search-only.mjs'],
    [await webpack('search-only.js'), 'main.js'],
  ];
  for (const [outdir, main] of split) {
    const has = (name, pattern) => pattern.test(readFileSync(join(outdir, name), 'utf8'));
    // The chunks of the writer, and of the Turkish stemmer, are not needed.
    for (const name of readdirSync(outdir))
      if (has(name, /class IndexWriter|IndexWriter = class|r_mark_ymUs/)) rmSync(join(outdir, name));
    expect(node([main, index], outdir)).toBe('kettle\n');
  }
});

test('two copies know each other’s errors', () => {
  const script = `const [a, b] = [require('airedale'), require('./node_modules/airedale/dist/cjs/airedale.cjs')];
    const error = new a.AiredaleError('IO', 'failed');
    console.log(a.Index === b.Index, error instanceof b.AiredaleError, new Error() instanceof b.AiredaleError);`;
  expect(node(['-e', script], folder)).toBe('false true false\n');
});

test('publint and attw find nothing', () => {
  expect(node([toolPath('publint/src/cli.js'), '--strict', tarball], folder)).not.toMatch(/Errors|Warnings/);
  expect(node([toolPath('@arethetypeswrong/cli/dist/index.js'), tarball], folder)).toContain('No problems found');
});
