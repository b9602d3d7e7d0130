import { execFileSync } from 'node:child_process';
import { createReadStream, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

/** Corpora, peers and indexes are kept here between runs. */
export const WORK = join(tmpdir(), 'airedale-bench');
mkdirSync(WORK, { recursive: true });

export const runQuietly = (command, ...args) =>
  execFileSync(command, args, { cwd: WORK, stdio: ['ignore', 'ignore', 'inherit'] });
export const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
export const mean = (numbers) => sum(numbers) / numbers.length;
export const round = (number) => Number(number.toPrecision(3));
export const percentile = (numbers, share) =>
  numbers.toSorted((a, b) => a - b)[Math.min(numbers.length - 1, Math.floor(numbers.length * share))];

export function emptyFolder(name) {
  rmSync(join(WORK, name), { recursive: true, force: true });
  mkdirSync(join(WORK, name));
  return join(WORK, name);
}

/** Installs a peer, given as NAME@VERSION, outside the project. Returns a function that loads it. */
export function peerPackage(spec) {
  const [name] = spec.split('@');
  if (!existsSync(join(WORK, 'node_modules', name))) runQuietly('npm', 'install', '--prefix', WORK, spec);
  return () => createRequire(join(WORK, 'package.json'))(name);
}

/** Unpacks Debian's Lucene outside the project. Returns its class path. */
export function luceneJars() {
  if (!existsSync(join(WORK, 'usr/share/java'))) {
    runQuietly('apt-get', 'download', 'liblucene8-java', 'libgoogle-gson-java');
    for (const file of readdirSync(WORK).filter((name) => name.endsWith('.deb')))
      runQuietly('dpkg-deb', '-x', file, '.');
  }
  return `${WORK}/usr/share/java/*`;
}

export async function* documentsIn(corpus) {
  for await (const line of createInterface({ input: createReadStream(corpus) })) yield JSON.parse(line);
}

/** A query file has a JSON object a line: `query`, and `tags`, of which the first is its kind. */
export function readQueries(file) {
  const lines = readFileSync(file, 'utf8').trim().split('\n');
  return lines.map((line) => JSON.parse(line)).map(({ query, tags }) => ({ query, kind: tags[0] }));
}

export const queriesOfKind = (queries, wanted) =>
  queries.filter(({ kind }) => kind === wanted).map(({ query }) => query);

/** Each query's best time, in µs, over as many rounds as fit in `seconds`, and at least two. */
export function bestTimes(queries, search, seconds) {
  const best = queries.map(() => Infinity);
  for (let round = 0, stop = performance.now() + seconds * 1000; round < 2 || performance.now() < stop; round++) {
    for (const [i, query] of queries.entries()) {
      const start = performance.now();
      search(query);
      best[i] = Math.min(best[i], (performance.now() - start) * 1000);
    }
  }
  return best;
}

export const summary = (times) => ({
  'mean µs': round(mean(times)),
  'p50 µs': round(percentile(times, 0.5)),
  'p99 µs': round(percentile(times, 0.99)),
});
