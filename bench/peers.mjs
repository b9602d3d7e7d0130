// Indexes one corpus with each engine and runs the same queries on it, one process at a time.
//
// Every engine indexes `text` with positions (MiniSearch has none), no stemming and no stop words, stores only the
// id, and ends with one segment. A query is parsed and answered with BM25's top 10 on one thread. Its time is its
// best over all rounds, and a column is the mean over the queries of one kind. With under 40 seconds of rounds
// Lucene's JIT is still cold. `hits` shows that the engines did the same work. `open ms` is importing the library,
// opening the index and answering one query: the median over new processes.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { luceneCommand } from './lucene.mjs';
import { sampleQueries } from './sample-queries.mjs';
import {
  documentsIn,
  emptyFolder,
  engineFile,
  installPeer,
  jsonFrom,
  mean,
  medianOf,
  readQueries,
  round,
  sum,
  WORK,
} from './support.mjs';

const ENGINES = ['airedale', 'lucene', 'fts5', 'minisearch'];
const PACKAGES = { fts5: 'better-sqlite3', minisearch: 'minisearch' };
const KINDS = ['union', 'intersection', 'phrase'];
const OPENINGS = 21;
/** The mean number of characters from which a collection's documents count as long. */
const LONG_TEXT = 2000;

function nodeCommand(engine) {
  if (PACKAGES[engine]) installPeer(PACKAGES[engine]);
  const flags = engine === 'minisearch' ? ['--max-old-space-size=16000'] : [];
  return [process.execPath, ...flags, engineFile('node-engines.mjs'), engine];
}

function measure(command) {
  const report = join(WORK, 'time.txt');
  const printed = jsonFrom(['/usr/bin/time', '-f', '%e %M', '-o', report, ...command]);
  const [elapsed, kilobytes] = readFileSync(report, 'utf8').split(' ').map(Number);
  return { elapsed, peakMB: Math.round(kilobytes / 1024), ...printed };
}

function measureEngine(engine, { corpus, queryFile, seconds, rowSeconds, lucene }) {
  const kinds = readQueries(queryFile).map(({ kind }) => kind);
  const command = engine === 'lucene' ? luceneCommand('Lucene', lucene) : nodeCommand(engine);
  const folder = emptyFolder(`index-${engine}`);
  const build = measure([...command, 'index', folder, corpus]);
  const { version, peakMB, micros, hits } = measure([...command, 'query', folder, queryFile, seconds]);
  const open = () => jsonFrom([...command, 'open', folder]);
  const row = {
    'index s': build.elapsed,
    'index MB': build.peakMB,
    'disk MB': round(sum(readdirSync(folder).map((name) => statSync(join(folder, name)).size)) / 1e6),
    'open ms': engine === 'lucene' ? null : round(medianOf(open, OPENINGS, rowSeconds)),
    'query MB': peakMB,
  };
  for (const kind of KINDS) {
    const times = micros.filter((_, i) => kinds[i] === kind && hits[i] !== null);
    row[`${kind} µs`] = times.length > 0 ? round(mean(times)) : null;
  }
  row.hits = sum(hits.filter((_, i) => kinds[i] === 'union' || kinds[i] === 'intersection'));
  return [version ? `Lucene ${version}` : engine, row];
}

export function comparePeers(setup) {
  const rows = ENGINES.filter((engine) => setup.engines.includes(engine)).map((engine) => measureEngine(engine, setup));
  const table = Object.fromEntries(rows);
  const [, theirs] = rows.find(([name]) => name.startsWith('Lucene')) ?? [];
  if (!theirs || !table.airedale) return table;
  const columns = ['index s', ...KINDS.map((kind) => `${kind} µs`)];
  const ratios = columns.map((column) => [column, round(theirs[column] / table.airedale[column])]);
  return { ...table, 'times as fast': Object.fromEntries(ratios) };
}

/** The same beside Lucene on each collection of long documents, with queries sampled from that collection. */
export async function compareOnLongDocuments(setup) {
  const table = {};
  for (const [collection, corpus] of setup.pages) {
    const lengths = [];
    for await (const { text } of documentsIn(corpus)) lengths.push(text.length);
    if (mean(lengths) < LONG_TEXT) continue;
    const queryFile = await sampleQueries(corpus);
    const rows = comparePeers({ ...setup, corpus, queryFile, engines: ['airedale', 'lucene'] });
    for (const [name, row] of Object.entries(rows)) table[`${collection}: ${name}`] = row;
  }
  return table;
}
