// npm run demo [-- QUERY...]
import { indexSpeeches } from './speeches.mjs';

const SEARCHES = [
  ['pacific railroads', { operator: 'and' }],
  ['"freedom of speech" AND worship', { syntax: 'web' }],
  ['emancipaton procla', { prefix: true, fuzzy: 'auto' }],
  ['exploring space', { filter: { year: { gte: 1950, lt: 1975 } }, expand: true }],
];

const index = await indexSpeeches('demo.idx');
const asked = process.argv.slice(2).map((query) => [query, {}]);
for (const [query, options] of asked.length > 0 ? asked : SEARCHES) {
  const { hits, total } = index.search(query, { ...options, limit: 3, count: true, snippet: { length: 100 } });
  console.log(`\n${query}  ${Object.keys(options).length > 0 ? JSON.stringify(options) : ''}\n${total} matches`);
  for (const [rank, { score, document, snippet }] of hits.entries()) {
    console.log(`  ${rank + 1}. ${document.president}, ${document.year} (${score.toFixed(2)})\n     …${snippet.text}…`);
  }
}
await index.close();
