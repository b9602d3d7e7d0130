// Indexes one corpus with each engine and runs the same queries on it, one process at a time.
//
// Every engine indexes `text` with positions (MiniSearch has none), no stemming and no stop words, stores only the
// id, and ends with one segment. A query is parsed and answered with BM25's top 10 on one thread. Its time is its
// best over all rounds, and a column is the mean over the queries of one kind. With under 40 seconds of rounds
// Lucene's JIT is still cold. `hits` shows that the engines did the same work.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { emptyFolder, luceneJars, mean, peerPackage, readQueries, round, runQuietly, sum, WORK } from './support.mjs';

export const MINISEARCH = 'minisearch@7';
const PACKAGES = { fts5: 'better-sqlite3@12', minisearch: MINISEARCH };
const script = (name) => fileURLToPath(new URL(`engines/${name}`, import.meta.url));

function luceneCommand() {
  const classPath = `${WORK}/classes:${luceneJars()}`;
  if (!existsSync(join(WORK, 'classes'))) runQuietly('javac', '-cp', classPath, '-d', 'classes', script('Lucene.java'));
  return ['java', '-XX:+UseParallelGC', '-cp', classPath, 'Lucene'];
}

function nodeCommand(engine) {
  if (PACKAGES[engine]) peerPackage(PACKAGES[engine]);
  return [
    process.execPath,
    ...(engine === 'minisearch' ? ['--max-old-space-size=16000'] : []),
    script('node-engines.mjs'),
    engine,
  ];
}

function measure(command, seconds) {
  const report = join(WORK, 'time.txt');
  const env = { ...process.env, ROUNDS_S: String(seconds) };
  const child = spawnSync('/usr/bin/time', ['-f', '%e %M', '-o', report, ...command], {
    cwd: WORK,
    env,
    encoding: 'utf8',
  });
  if (child.status !== 0) throw new Error(`${command.join(' ')} failed: ${child.error ?? child.stderr}`);
  const [elapsed, kilobytes] = readFileSync(report, 'utf8').split(' ').map(Number);
  return { elapsed, peakMB: Math.round(kilobytes / 1024), ...JSON.parse(child.stdout) };
}

export function comparePeers({ corpus, queryFile, engines, seconds }) {
  const kinds = readQueries(queryFile).map(({ kind }) => kind);
  const table = {};
  for (const engine of engines) {
    const command = engine === 'lucene' ? luceneCommand() : nodeCommand(engine);
    const folder = emptyFolder(`index-${engine}`);
    const build = measure([...command, 'index', folder, corpus], seconds);
    const { openMs, peakMB, micros, hits } = measure([...command, 'query', folder, queryFile], seconds);
    const bytes = sum(readdirSync(folder).map((name) => statSync(join(folder, name)).size));
    const row = {
      'index s': build.elapsed,
      'index MB': build.peakMB,
      'disk MB': round(bytes / 1e6),
      'open ms': openMs ? round(openMs) : null,
      'query MB': peakMB,
    };
    for (const kind of ['union', 'intersection', 'phrase']) {
      const times = micros.filter((_, i) => kinds[i] === kind && hits[i] !== null);
      row[`${kind} µs`] = times.length > 0 ? round(mean(times)) : null;
    }
    table[engine] = { ...row, hits: sum(hits.filter((_, i) => kinds[i] === 'union' || kinds[i] === 'intersection')) };
  }
  return table;
}
