// The build for Node loads most of the engine in parts, at their first use. It must answer as the source does.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Indexer } from '../../src/airedale.js';

const DOCUMENTS = [
  { id: 'a', title: 'The White Whale', text: "Ahab's wi-fi café hunts whales", kind: 'novel', year: '1851-10-18' },
  { id: 'b', title: 'Whales and Men', text: 'a white ship hunts the whale', kind: 'essay', year: '1900-01-01' },
];
const SETTINGS = [{}, { preset: 'app' }, { preset: 'lucene', codec: 'gamma' }];
const SEARCHES = [
  ['whale', { snippet: true, highlight: ['title'] }],
  ['wale hun', { fuzzy: 1, prefix: true }],
  ['"white whale" OR ship', { syntax: 'web', synonyms: [['ship', 'boat']] }],
  ['whale', { expand: true, model: 'DPH' }],
  ['whale', { filter: { year: { gte: '1860-01-01' } }, facets: ['kind'], distinct: 'kind' }],
  ['whale', { sort: { by: 'kind' } }],
];
/** The body of an asynchronous function of `Indexer`. */
const PROGRAM = `
  const answers = [];
  for (const settings of ${JSON.stringify(SETTINGS)}) {
    const indexer = Indexer.inMemory({ ...settings, attributes: { kind: 'keyword', year: 'date' } });
    await indexer.add(${JSON.stringify(DOCUMENTS)});
    await indexer.close();
    const index = await indexer.openIndex();
    for (const [query, options] of ${JSON.stringify(SEARCHES)}) answers.push(index.search(query, options));
    answers.push(index.complete('wh'));
  }
  return JSON.stringify(answers);`;

test.each([[[]], [['--disallow-code-generation-from-strings']]])('the built package answers with %j', async (flags) => {
  const entry = new URL('../../dist/airedale.js', import.meta.url).href;
  const script = `import { Indexer } from '${entry}'; process.stdout.write(await (async () => {${PROGRAM}})());`;
  const built = execFileSync(process.execPath, [...flags, '--input-type=module', '-e', script], { encoding: 'utf8' });
  const expected = await new Function('Indexer', `return (async () => {${PROGRAM}})()`)(Indexer);
  expect(expected).toContain('"id":"b"');
  expect(JSON.parse(built)).toEqual(JSON.parse(expected));
});

test('every part loads, so no two wait for each other', async () => {
  const dist = new URL('../../dist/', import.meta.url);
  const core = new URL(
    readdirSync(dist).find((name) => /^core-.*\.js$/.test(name)),
    dist,
  ).href;
  const script = `const loaders = Object.entries(await import('${core}')).filter(([name]) => name.startsWith('part$'));
    process.stdout.write(String(loaders.map(([, load]) => load()).length));`;
  const loaded = execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  expect(Number(loaded)).toBe(readdirSync(dist).filter((name) => name.endsWith('.cjs')).length);
});
