// npm run build && node bench/ranking.mjs DATA
//
// Prints mean average precision on three collections, as the tables of docs/ranking.md and docs/terrier.md. DATA has
// terrier-stopwords.txt and a folder for each collection, with its documents, topics, qrels and Terrier's own results.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Indexer } from 'airedale';
import { evaluate, readQrels, readTopics, runTopics } from 'airedale/evaluation';

const [data] = process.argv.slice(2);
if (!data) throw new Error('usage: node bench/ranking.mjs DATA');
const COLLECTIONS = {
  vaswani: ['docs.trec', 'topics.trec'],
  cranfield: ['docs.jsonl', 'topics.tsv'],
  medline: ['docs.jsonl', 'topics.tsv'],
};
const APP_RUNS = { 'App preset': {}, 'App preset, `expand: true`': { expand: true } };
const OUR_RUNS = {
  'No options': {},
  '`dependence: true`': { dependence: true },
  "`expand: 'Bo1'`": { expand: 'Bo1' },
  "`expand: 'Bo2'`": { expand: 'Bo2' },
  "`expand: 'KL'`": { expand: 'KL' },
  "`expand: 'RM3'`": { expand: 'RM3' },
  '`expand: true`': { expand: true },
};

const rows = (path) =>
  existsSync(path)
    ? readFileSync(path, 'utf8')
        .trim()
        .split('\n')
        .map((line) => line.trim().split('\t'))
    : [];
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

/** For each collection, a function from search options to MAP, and Terrier's MAP by run. */
async function load(options) {
  const loaded = [];
  for (const [name, [documents, topicFile]] of Object.entries(COLLECTIONS)) {
    const indexer = Indexer.inMemory(options);
    await indexer.addFiles([join(data, name, documents)]);
    await indexer.close();
    const [index, topics, qrels] = await Promise.all([
      indexer.openIndex(),
      readTopics(join(data, name, topicFile)),
      readQrels(join(data, name, 'qrels')),
    ]);
    const published = ['eval.tsv', 'eval-fields.tsv'].flatMap((file) =>
      rows(join(data, name, 'terrier', file)).slice(1),
    );
    loaded.push({
      mapOf: (search) => evaluate(qrels, runTopics(index, topics, search), { measures: ['map'] }).summary.map,
      terrier: new Map(published.map(([run, , map]) => [run, map])),
    });
  }
  return loaded;
}

async function printRuns(options, runs) {
  const collections = await load(options);
  for (const [label, search] of Object.entries(runs)) {
    const maps = collections.map(({ mapOf }) => mapOf(search));
    printRow(label, ...[...maps, maps.reduce((a, b) => a + b) / maps.length].map((map) => map.toFixed(4)));
  }
}

printRow('Search', ...Object.keys(COLLECTIONS), 'mean');
await printRuns({ preset: 'app' }, APP_RUNS);
await printRuns({}, OUR_RUNS);

const preset = await load({ preset: 'terrier', stopwords: rows(join(data, 'terrier-stopwords.txt')).flat() });
console.log();
printRow("Terrier's run", ...Object.keys(COLLECTIONS).map((name) => `${name}: ours / Terrier's`));
for (const run of new Set(preset.flatMap(({ terrier }) => [...terrier.keys()]))) {
  const [model, expand] = run.split('+');
  const search = { model: model === 'BM25' ? 'TerrierBM25' : model, expand };
  printRow(
    run,
    ...preset.map(({ mapOf, terrier }) =>
      terrier.has(run) ? `${mapOf(search).toFixed(4)} / ${terrier.get(run)}` : '',
    ),
  );
}
