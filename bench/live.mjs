// An index inside an application, with default options: typing, small commits, and the event loop.
import { execFileSync } from 'node:child_process';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { Indexer } from 'airedale';
import {
  bestTimes,
  documentsIn,
  emptyFolder,
  installPeer,
  mean,
  medianOf,
  peerLoader,
  queriesOfKind,
  round,
  unfinished,
} from './support.mjs';

const SMALL_COMMITS = 1000;
const SINGLE_ADDS = 200;
/** MiniSearch takes minutes over all the queries. */
const TYPING_STRIDE = 5;

const row = (unit, ours, against, other) => ({
  unit,
  ours: round(ours),
  against,
  other: round(other),
  'ours ÷ other': round(ours / other),
});
const meanTime = (queries, search, seconds) => mean(bestTimes(queries, search, seconds));

/** The median over fresh processes. */
function importTime() {
  const script = "const start = performance.now(); await import('airedale'); console.log(performance.now() - start)";
  const once = () =>
    Number(execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: import.meta.dirname }));
  return medianOf(once, 11, Infinity);
}

async function loadCorpus(indexer, corpus) {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  await indexer.addFiles([corpus]);
  await indexer.commit();
  delay.disable();
  return delay.max / 1e6;
}

/** Both engines search title and text, take the last word as the prefix, and allow one edit. */
function typing(index, documents, unions, seconds) {
  installPeer('minisearch');
  const peer = new (peerLoader()('minisearch'))({ fields: ['title', 'text'] });
  peer.addAll(documents);
  const compare = (queries, ours, theirs) =>
    row(
      'µs',
      meanTime(queries, (text) => index.search(text, ours), seconds),
      'MiniSearch',
      meanTime(queries, (text) => peer.search(text, theirs).slice(0, 10), seconds),
    );
  return {
    'prefix of three letters': compare(
      unfinished(unions),
      { prefix: true },
      { prefix: (_, i, terms) => i === terms.length - 1 },
    ),
    'fuzzy 1': compare(unions, { fuzzy: 1 }, { fuzzy: 1 }),
  };
}

/** The two indexes take turns, so that the disk treats them alike. */
async function singleAdds(whole, documents) {
  const tenth = await Indexer.open(emptyFolder('live-tenth'));
  await tenth.add(documents.slice(0, documents.length / 10));
  await tenth.commit();
  const times = [[], []];
  for (let i = 0; i < SINGLE_ADDS; i++) {
    for (const [side, indexer] of [whole, tenth].entries()) {
      const start = performance.now();
      await indexer.add({ ...documents[i], id: `new-${i}` });
      await indexer.commit();
      times[side].push(performance.now() - start);
    }
  }
  await tenth.close();
  return row('ms', mean(times[0]), 'a tenth the size', mean(times[1]));
}

async function smallCommits(documents, unions, seconds) {
  const indexer = await Indexer.open(emptyFolder('live-commits'));
  const boundary = (commit) => Math.floor((commit * documents.length) / SMALL_COMMITS);
  for (let commit = 0; commit < SMALL_COMMITS; commit++) {
    await indexer.add(documents.slice(boundary(commit), boundary(commit + 1)));
    await indexer.commit();
  }
  const grown = await indexer.openIndex();
  await indexer.optimize();
  await indexer.close();
  const optimized = await indexer.openIndex();
  const [ours, other] = [grown, optimized].map((index) => meanTime(unions, (text) => index.search(text), seconds));
  return row('µs', ours, `optimized, from ${grown.stats().segments} segments`, other);
}

export async function measureLive({ corpus, queries, rowSeconds }) {
  const unions = queriesOfKind(queries, 'union');
  // Before the documents are loaded, so that the pause is not this script's garbage collection.
  const indexer = await Indexer.open(emptyFolder('live'));
  const pause = await loadCorpus(indexer, corpus);
  const pauseInMemory = await loadCorpus(Indexer.inMemory(), corpus);
  const importing = importTime();
  const index = await indexer.openIndex();
  const documents = [];
  for await (const document of documentsIn(corpus)) documents.push(document);
  const table = {
    'longest pause of the event loop': { unit: 'ms', ours: round(pause) },
    'the same for an index in memory': { unit: 'ms', ours: round(pauseInMemory) },
    "import 'airedale'": { unit: 'ms', ours: round(importing) },
    'one add and commit': await singleAdds(indexer, documents),
    'search after 1,000 commits': await smallCommits(documents, unions, rowSeconds),
  };
  await indexer.close();
  return {
    ...table,
    ...typing(
      index,
      documents,
      unions.filter((_, i) => i % TYPING_STRIDE === 0),
      rowSeconds,
    ),
  };
}
