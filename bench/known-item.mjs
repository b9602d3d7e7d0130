// Does a search box find the document that its user has in mind? The columns up to `mixed` are how often it comes
// first, in percent; known-item-queries.mjs says what is asked. `index ms` is the median over new processes, and
// `query µs` the mean over one pass, as a page that has just loaded would see them.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { knownItemQueries, plain } from './known-item-queries.mjs';
import { engineFile, installPeer, jsonFrom, medianOf, round, WORK } from './support.mjs';

const PACKAGES = { minisearch: 'minisearch', orama: '@orama/orama' };
const BUILDS = 7;

export function compareSearchBoxes({ pages, engines, rowSeconds }) {
  const peers = Object.keys(PACKAGES).filter((engine) => engines.includes(engine));
  for (const engine of peers) installPeer(PACKAGES[engine]);
  const queryFile = join(WORK, 'known-item.json');
  const table = {};
  for (const [collection, corpus] of pages) {
    const documents = readFileSync(corpus, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const titles = new Map(documents.map(({ id, title }) => [`${id}`, plain(title)]));
    const sets = knownItemQueries(documents);
    writeFileSync(queryFile, JSON.stringify(Object.values(sets).flatMap((set) => set.map(({ query }) => query))));
    for (const engine of ['app preset', 'no preset', ...peers]) {
      const run = (...args) => jsonFrom([process.execPath, engineFile('search-boxes.mjs'), engine, corpus, ...args]);
      const { firstIds, micros } = run(queryFile);
      const row = {};
      for (const [kind, queries] of Object.entries(sets)) {
        const firsts = firstIds.splice(0, queries.length).map((id) => titles.get(`${id}`));
        const right = queries.filter(({ isRight }, i) => firsts[i] && isRight(firsts[i]));
        row[kind] = round((100 * right.length) / queries.length);
      }
      const building = medianOf(() => run().indexMs, BUILDS, rowSeconds);
      table[`${collection}: ${engine}`] = { ...row, 'index ms': round(building), 'query µs': round(micros) };
    }
  }
  return table;
}
