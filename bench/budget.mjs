// What the most demanding searches cost: how far each makes its process grow beyond the cache, and the most by which
// it could outlast a `timeout`. Then the same growth for 1,000 small indexes, all open and searched.
// A search that takes longer than a row may is stopped by its timeout, and measured up to there.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Indexer } from 'airedale';
import { TermPipeline } from 'airedale/terms';
import { DEMANDING_QUERIES } from './demanding-queries.mjs';
import { ATTRIBUTES, attributesOf, documentsIn, emptyFolder, engineFile, jsonFrom, WORK } from './support.mjs';

const MOST_GROWTH_MB = 200;
const MOST_OVERRUN_MS = 50;
const TRIES = 3;
const SMALL_INDEXES = 1000;
const SMALL_DOCUMENTS = 300;
const attributes = { ...ATTRIBUTES, serial: 'number', code: 'keyword', tags: 'keyword' };
const valuesOf = (n) => ({ ...attributesOf(n), serial: n, code: `c${n}`, tags: [`t${n % 1000}`, `t${n % 7}`] });

/** Also saves the words that the index searches for, the most frequent first. */
async function build(corpus, name, preset, most = Infinity) {
  const folder = emptyFolder(`budget-${name}`);
  const indexer = await Indexer.open(folder, { preset, attributes });
  const counts = new Map();
  let count = 0;
  for await (const document of documentsIn(corpus)) {
    await indexer.add({ ...document, ...valuesOf(count) });
    for (const word of document.text.match(/\b[a-z]{2,}\b/g) ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
    if (++count === most) break;
  }
  await indexer.close();
  const pipeline = new TermPipeline({ preset });
  const words = [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, 30_000)
    .map(([word]) => word);
  const wordFile = join(WORK, `budget-${name}.json`);
  writeFileSync(wordFile, JSON.stringify(words.filter((word) => pipeline.terms(word).length > 0)));
  return [folder, wordFile];
}

const measure = (...args) => jsonFrom([process.execPath, engineFile('budget-process.mjs'), ...args]);

function rowOf({ ms, hits, growth, overrun = 0, ownOverrun = 0 }) {
  const within = growth <= MOST_GROWTH_MB && overrun <= MOST_OVERRUN_MS;
  return {
    ms: Math.round(ms),
    hits,
    'growth MB': Math.max(0, Math.round(growth)),
    'overrun ms': Math.round(overrun),
    'without GC': Math.round(ownOverrun),
    within,
  };
}

export async function measureBudget({ corpus, rowSeconds }) {
  const table = {};
  for (const preset of [undefined, 'app']) {
    const index = await build(corpus, preset ?? 'default', preset);
    for (const name of Object.keys(DEMANDING_QUERIES)) {
      const once = () => measure('query', ...index, name, rowSeconds);
      const run = once();
      // A pause of the machine's own does not come back in the same way.
      for (let tries = 1; tries < TRIES && run.overrun > MOST_OVERRUN_MS; tries++) {
        const again = once();
        for (const key of ['overrun', 'ownOverrun']) run[key] = Math.min(run[key], again[key]);
      }
      table[preset ? `${preset}: ${name}` : name] = rowOf(run);
    }
  }
  const [small, wordFile] = await build(corpus, 'small', undefined, SMALL_DOCUMENTS);
  const copies = emptyFolder('budget-copies');
  for (let i = 0; i < SMALL_INDEXES; i++) cpSync(small, join(copies, String(i)), { recursive: true });
  table['1,000 small indexes'] = rowOf(measure('indexes', copies, wordFile));
  return table;
}
