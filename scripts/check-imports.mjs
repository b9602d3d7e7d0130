// Fails when the source breaks a rule of docs/architecture.md about what may import what.
//
//   node scripts/check-imports.mjs [SOURCE FOLDER]
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const LAYERS = [
  ['cli'],
  ['cluster', 'interchange', 'evaluation', 'masking', 'nlp', 'remote'],
  ['airedale.ts'],
  ['api'],
  ['search'],
  ['index'],
  ['terms', 'formats'],
  ['compression'],
  ['store'],
  ['platform'],
  ['common'],
];
/** The folders that must run wherever there is an adapter. */
const ENGINE = [
  'remote',
  'airedale.ts',
  'api',
  'search',
  'index',
  'terms',
  'compression',
  'store',
  'platform',
  'common',
];
const ADAPTER = 'platform/node/';
/** The file that picks the adapter, and the script of a thread that only this adapter starts. */
const MAY_IMPORT_ADAPTER = ['platform/current.ts', 'index/writer/segment-worker.entry.ts'];
const WITHOUT_CYCLES = ['search', 'index'];
const NODE_ONLY = /['"`]node:|\bBuffer\b|(?<![.\w])process\.|\bsetImmediate\b|\bNodeJS\./;

const root = process.argv[2] ?? 'src';
const folderOf = (path) => path.split('/')[0];
const layerOf = (path) => LAYERS.findIndex((folders) => folders.includes(folderOf(path)));
/** A subfolder, or a file that stands beside the subfolders. */
const partOf = (path) => path.split('/').slice(0, 2).join('/');
const withoutComments = (text) => text.replace(/^\s*\/\*[\s\S]*?\*\/|^\s*\/\/.*/gm, '');

const faults = [];
const partImports = new Map();
for (const found of readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
  const path = found.replaceAll('\\', '/');
  const code = withoutComments(readFileSync(`${root}/${path}`, 'utf8'));
  const isPortable = ENGINE.includes(folderOf(path)) && !path.startsWith(ADAPTER);
  if (layerOf(path) < 0) faults.push(`${path} is in no layer`);
  if (isPortable && NODE_ONLY.test(code))
    faults.push(`${path} may not use ${NODE_ONLY.exec(code)[0]} outside the adapter`);
  for (const [, specifier] of code.matchAll(/(?:from |import ?\(?)['`](\.[^'`]+)/g)) {
    const target = posix.join(posix.dirname(path), specifier).replace(/(\.js)?$/, '.ts');
    const goesUp = folderOf(target) !== folderOf(path) && layerOf(target) <= layerOf(path);
    if (goesUp || (isPortable && target.startsWith(ADAPTER) && !MAY_IMPORT_ADAPTER.includes(path))) {
      faults.push(`${path} may not import ${target}`);
    }
    if (WITHOUT_CYCLES.includes(folderOf(path)) && partOf(target) !== partOf(path)) {
      partImports.set(partOf(path), (partImports.get(partOf(path)) ?? new Set()).add(partOf(target)));
    }
  }
}

const visited = new Set();
function findCycles(part, trail) {
  if (trail.includes(part)) faults.push(`a cycle: ${[...trail.slice(trail.indexOf(part)), part].join(' → ')}`);
  if (visited.has(part)) return;
  visited.add(part);
  for (const target of partImports.get(part) ?? []) findCycles(target, [...trail, part]);
}
for (const part of partImports.keys()) findCycles(part, []);

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
