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

/** A function from a bound to a whole number below it, which gives the same numbers in every run. */
export function seededRandom() {
  let state = 1;
  return (bound) => {
    state = (state * 48271) % 2147483647;
    return state % bound;
  };
}

/** Unpacks Debian packages into a folder, without installing them. */
export function unpackDebian(packages, folder) {
  const run = (command, ...args) => execFileSync(command, args, { cwd: folder, stdio: 'pipe' });
  mkdirSync(folder, { recursive: true });
  run('apt-get', 'download', ...packages);
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.deb'))) run('dpkg-deb', '-x', file, '.');
}

export function emptyFolder(name) {
  rmSync(join(WORK, name), { recursive: true, force: true });
  mkdirSync(join(WORK, name));
  return join(WORK, name);
}

const PEER_VERSIONS = { minisearch: 7, 'better-sqlite3': 12, '@orama/orama': 3 };

/** Installs a peer outside the project. */
export function installPeer(name) {
  if (!existsSync(join(WORK, 'node_modules', name)))
    runQuietly('npm', 'install', '--prefix', WORK, `${name}@${PEER_VERSIONS[name]}`);
}

/** A `require` for the peers. */
export const peerLoader = () => createRequire(join(WORK, 'package.json'));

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

/** The queries with their last word cut to three letters. */
export const unfinished = (texts) => texts.map((text) => text.replace(/(\w{3})\w*$/, '$1'));

/** The attributes of the corpus's nth document: a number and a keyword, of 100 values each. */
export const attributesOf = (n) => ({ year: 1900 + (n % 100), group: `g${Math.floor(n / 100) % 100}` });
export const ATTRIBUTES = { year: 'number', group: 'keyword' };

/** Each query's best time in µs, over as many rounds as fit in `seconds` and at least two, and what `search` returned. */
export function timed(queries, search, seconds) {
  const [micros, hits] = [queries.map(() => Infinity), []];
  for (let round = 0, stop = performance.now() + seconds * 1000; round < 2 || performance.now() < stop; round++) {
    for (const [i, query] of queries.entries()) {
      const start = performance.now();
      hits[i] = search(query);
      micros[i] = Math.min(micros[i], (performance.now() - start) * 1000);
    }
  }
  return { micros, hits };
}

export const bestTimes = (queries, search, seconds) => timed(queries, (query) => void search(query), seconds).micros;

/** The median of up to `most` measurements, or of as many as can be started within `seconds`. */
export function medianOf(measure, most, seconds) {
  const stop = performance.now() + seconds * 1000;
  const values = [measure()];
  while (values.length < most && performance.now() < stop) values.push(measure());
  return percentile(values, 0.5);
}

export const summary = (times) => ({
  'mean µs': round(mean(times)),
  'p50 µs': round(percentile(times, 0.5)),
  'p99 µs': round(percentile(times, 0.99)),
});

export const engineFile = (name) => join(import.meta.dirname, 'engines', name);

/** Runs a command in the work folder, and parses what it prints. */
export const jsonFrom = ([command, ...args]) =>
  JSON.parse(
    execFileSync(command, args.map(String), { cwd: WORK, stdio: ['ignore', 'pipe', 'inherit'], maxBuffer: 2 ** 28 }),
  );
