// One engine of ../known-item.mjs, in a process of its own: node search-boxes.mjs ENGINE CORPUS [QUERIES.json]
// Each builds in memory and searches as a search box would, with prefixes and typos. All but the app preset, which
// weighs titles itself, get a title boost of 3.
import { readFileSync } from 'node:fs';
import { documentsIn, peerLoader } from '../support.mjs';

const boost = { title: 3 };

const airedale = (indexing, searching) => ({
  load: () => import('airedale'),
  async build({ Indexer }, documents) {
    const indexer = Indexer.inMemory(indexing);
    await indexer.add(documents);
    await indexer.close();
    const index = await indexer.openIndex();
    return (query) => index.search(query, searching).hits;
  },
});

// build(library, documents) returns (query) => hits.
const engines = {
  'app preset': airedale({ preset: 'app' }, { prefix: true, fuzzy: 'auto' }),
  'no preset': airedale({}, { prefix: true, fuzzy: 1, boost }),
  minisearch: {
    load: () => peerLoader()('minisearch'),
    build(MiniSearch, documents) {
      const index = new MiniSearch({ fields: ['title', 'text'] });
      index.addAll(documents);
      return (query) => index.search(query, { boost, fuzzy: 0.2, prefix: (_, i, all) => i === all.length - 1 });
    },
  },
  orama: {
    load: () => peerLoader()('@orama/orama'),
    async build(orama, documents) {
      const index = orama.create({ schema: { title: 'string', text: 'string' } });
      await orama.insertMultiple(index, documents);
      return (term) => orama.search(index, { term, boost, tolerance: 1 }).hits;
    },
  },
};

const [name, corpus, queryFile] = process.argv.slice(2);
const queries = queryFile ? JSON.parse(readFileSync(queryFile, 'utf8')) : [];
const documents = [];
for await (const { id, title, text } of documentsIn(corpus)) documents.push({ id: `${id}`, title, text });
const library = await engines[name].load();
const started = performance.now();
const search = await engines[name].build(library, documents);
const built = performance.now();
const firstIds = queries.map((query) => search(query)[0]?.id);
const micros = ((performance.now() - built) * 1000) / queries.length;
console.log(JSON.stringify({ indexMs: built - started, firstIds, micros }));
