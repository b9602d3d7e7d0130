// What each option costs on an index made with default options: two fields, stemming and stored documents.
import { Index, Indexer } from 'airedale';
import {
  ATTRIBUTES,
  attributesOf,
  bestTimes,
  documentsIn,
  emptyFolder,
  queriesOfKind,
  summary,
  unfinished,
} from './support.mjs';

const FILTERS = { half: { year: { lt: 1950 } }, hundredth: { year: 1950 }, tenThousandth: { year: 1950, group: 'g7' } };

/** The shares of the documents in each commit, falling fast enough for the merge policy to leave five segments. */
const COMMIT_SHARES = [0.72, 0.92, 0.98, 0.995];

async function build(corpus) {
  const [folder, ids] = [emptyFolder('defaults'), []];
  for await (const { id } of documentsIn(corpus)) ids.push(id);
  const indexer = await Indexer.open(folder, { attributes: ATTRIBUTES });
  const boundaries = COMMIT_SHARES.map((share) => Math.floor(share * ids.length));
  let count = 0;
  for await (const document of documentsIn(corpus)) {
    await indexer.add({ ...document, ...attributesOf(count) });
    if (boundaries.includes(++count)) await indexer.commit();
  }
  await indexer.commit();
  return { indexer, folder, ids };
}

export async function measureDefaults({ corpus, queries, rowSeconds }) {
  const [unions, phrases] = [queriesOfKind(queries, 'union'), queriesOfKind(queries, 'phrase')];
  const { indexer, folder, ids } = await build(corpus);
  const table = {};
  const measure = async (name, options, { texts = unions, reading = {} } = {}) => {
    const index = await Index.open(folder, reading);
    table[name] = summary(bestTimes(texts, (text) => index.search(text, options), rowSeconds / 2));
    await index.close();
  };

  await measure('five segments', {});
  await indexer.optimize();
  await measure('default options', {});
  await measure('without documents', { store: false });
  await measure('title boosted', { boost: { title: 3 } });
  await measure('all words', { operator: 'and' });
  await measure('phrase', { syntax: 'query' }, { texts: phrases });
  await measure('window of 8', { syntax: 'query' }, { texts: phrases.map((phrase) => `${phrase}~8`) });
  await measure('filter keeps 50%', { filter: FILTERS.half });
  await measure('filter keeps 1%', { filter: FILTERS.hundredth });
  await measure('filter keeps 0.01%', { filter: FILTERS.tenThousandth });
  await measure('exact count', { count: true });
  await measure('facet', { facets: ['group'] });
  await measure('sorted by a number', { sort: { by: 'year' } });
  await measure('snippets', { snippet: true });
  await measure('prefix', { prefix: true }, { texts: unfinished(unions) });
  await measure('fuzzy 1', { fuzzy: 1 });
  await measure('top 1,000, without documents', { limit: 1000, store: false });
  await measure('expansion', { expand: true });
  await measure('PL2', { model: 'PL2' });
  await measure('cache of 2 MiB', {}, { reading: { cacheBytes: 2 << 20 } });
  await indexer.delete(ids.filter((_, i) => i % 5 === 0));
  await indexer.close();
  await measure('a fifth deleted', {});
  return table;
}
