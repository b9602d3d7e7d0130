// The searches beyond a plain top 10, beside Lucene.
//
// Both index `text` with positions, no stemming and no stop words, with a number and a keyword, into one segment, and
// both return the ids of their hits. A row is the mean of its queries' best times, in the better of two passes.
// Lucene does less in three rows: its prefix is not scored, its typos stand for 50 words at most, and its window is
// a sloppy phrase. It has no DPH or PL2, so those are given as multiples of our own BM25's time.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Indexer } from 'airedale';
import { luceneCommand } from './lucene.mjs';
import {
  ATTRIBUTES,
  attributesOf,
  documentsIn,
  emptyFolder,
  jsonFrom,
  mean,
  queriesOfKind,
  round,
  sum,
  timed,
  unfinished,
  WORK,
} from './support.mjs';

const PASSES = 2;
const OWN_MODELS = ['BM25', 'DPH', 'PL2'];

/** For each row of Everyday.java: our options, the queries as plain words, and how we write one of them. */
function searchesFor(queries) {
  const [unions, phrases] = ['union', 'phrase'].map((kind) =>
    queriesOfKind(queries, kind).map((query) => query.toLowerCase().match(/\w+/g).join(' ')),
  );
  const thirtyWords = (_, i) => [...unions.slice(i * 5), ...unions].join(' ').split(' ').slice(0, 30).join(' ');
  const search = (options, words = unions, spell = (text) => text) => ({ options, words, texts: words.map(spell) });
  const shared = {
    'Top 1,000 with ids': search({ limit: 1000 }),
    '30 words': search({}, unions.slice(0, 60).map(thirtyWords)),
    InL2: search({ model: 'InL2' }),
    DirichletLM: search({ model: 'DirichletLM' }),
    Count: search({ count: true }),
    'Filter that keeps 50%': search({ filter: { year: { lt: 1950 } } }),
    'Filter that keeps 1%': search({ filter: { year: 1950 } }),
    Sort: search({ sort: { by: 'year' } }),
    Facet: search({ facets: ['group'] }),
    Window: search({ syntax: 'query' }, phrases, (text) => `"${text}"~8`),
    Prefix: search({ prefix: true }, unfinished(unions)),
    'Fuzzy 1': search({ fuzzy: 1 }),
  };
  return { shared, own: Object.fromEntries(OWN_MODELS.map((model) => [model, search({ model })])) };
}

function luceneTimings(searches, { corpus, rowSeconds, lucene }) {
  const file = join(WORK, 'workloads.json');
  writeFileSync(
    file,
    JSON.stringify(Object.fromEntries(Object.entries(searches).map(([name, { words }]) => [name, words]))),
  );
  return jsonFrom([
    ...luceneCommand('Everyday', lucene),
    emptyFolder('everyday-lucene'),
    corpus,
    file,
    PASSES,
    rowSeconds,
  ]);
}

async function ourTimings(searches, { corpus, rowSeconds }) {
  const indexer = await Indexer.open(emptyFolder('everyday'), {
    fields: ['text'],
    store: false,
    direct: false,
    stemmer: 'none',
    stopwords: 'none',
    attributes: ATTRIBUTES,
  });
  let count = 0;
  for await (const document of documentsIn(corpus)) await indexer.add({ ...document, ...attributesOf(count++) });
  await indexer.optimize();
  await indexer.close();
  const index = await indexer.openIndex();
  const timings = {};
  for (let pass = 0; pass < PASSES; pass++) {
    for (const [name, { options, texts }] of Object.entries(searches)) {
      const search = (text) => index.search(text, options).hits.map((hit) => hit.id).length;
      timings[name] = [...(timings[name] ?? []), timed(texts, search, rowSeconds)];
    }
  }
  await index.close();
  return timings;
}

const timeOf = (passes) => Math.min(...passes.map(({ micros }) => mean(micros)));

export async function compareEveryday(setup) {
  const { shared, own } = searchesFor(setup.queries);
  const theirs = luceneTimings(shared, setup);
  const ours = await ourTimings({ ...shared, ...own }, setup);
  const table = {};
  for (const name of Object.keys(shared)) {
    const [time, other] = [timeOf(ours[name]), timeOf(theirs[name])];
    table[name] = {
      'airedale µs': round(time),
      [`Lucene ${theirs.version} µs`]: round(other),
      'times as fast': round(other / time),
      "hits ÷ Lucene's": round(sum(ours[name][0].hits) / sum(theirs[name][0].hits)),
    };
  }
  for (const model of OWN_MODELS)
    table[model] = {
      'airedale µs': round(timeOf(ours[model])),
      "time ÷ BM25's": round(timeOf(ours[model]) / timeOf(ours.BM25)),
    };
  return table;
}
