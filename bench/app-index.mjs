// What the app preset costs at indexing: its size and build time beside those of an index with no preset.
//
//   node bench/app-index.mjs CORPUS.jsonl
//
// Each build is a process of its own, and ends with one segment. A time is the best of three, taken in turns.
import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { emptyFolder, round, sum } from './support.mjs';

const ROUNDS = 3;
const CASES = { 'default options': {}, 'store: false': { store: false } };
const BUILD = `
const [entry, folder, corpus, options] = process.argv.slice(1);
const { Indexer } = await import(entry);
const indexer = await Indexer.open(folder, JSON.parse(options));
await indexer.addFiles([corpus]);
await indexer.optimize();
await indexer.close();`;

function build(corpus, options) {
  const folder = emptyFolder('app-index');
  const entry = new URL('../dist/airedale.js', import.meta.url).href;
  const start = performance.now();
  execFileSync(process.execPath, ['--input-type=module', '-e', BUILD, entry, folder, corpus, JSON.stringify(options)]);
  const seconds = (performance.now() - start) / 1000;
  return { seconds, megabytes: sum(readdirSync(folder).map((name) => statSync(join(folder, name)).size)) / 1e6 };
}

export function measureAppIndex({ corpus }) {
  const table = {};
  for (const [name, options] of Object.entries(CASES)) {
    const rounds = Array.from({ length: ROUNDS }, () => [
      build(corpus, options),
      build(corpus, { ...options, preset: 'app' }),
    ]);
    const best = (side) => rounds.map((pair) => pair[side]).sort((a, b) => a.seconds - b.seconds)[0];
    const [plain, app] = [best(0), best(1)];
    table[name] = {
      MB: round(plain.megabytes),
      'app MB': round(app.megabytes),
      'size ratio': round(app.megabytes / plain.megabytes),
      s: round(plain.seconds),
      'app s': round(app.seconds),
      'time ratio': round(app.seconds / plain.seconds),
    };
  }
  return table;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  console.table(measureAppIndex({ corpus: resolve(process.argv[2]) }));
