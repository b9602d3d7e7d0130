// What a visitor's first search of a static site fetches: code, gzipped, and the pages of the index.
//
//   node bench/remote.mjs INDEX_FOLDER [QUERY...]
//
// Without queries, it takes those of remote-queries.txt, which suit Python's manual. OPTIONS='{"prefix":true}' adds
// search options, and FILES=1 shows the bytes of each file. Every answer is checked against an ordinary Index's.
import { deepStrictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'rolldown';
import { Index } from '../dist/airedale.js';
import { RemoteIndex } from '../dist/remote.js';

const [folder, ...given] = process.argv.slice(2);
const queries =
  given.length > 0
    ? given
    : readFileSync(new URL('remote-queries.txt', import.meta.url), 'utf8')
        .trim()
        .split('\n');
const local = await Index.open(folder);
const options = { snippet: true, ...JSON.parse(process.env.OPTIONS ?? '{}') };
const kB = (bytes) => Math.round(bytes / 1000);

/** The chunks that a page loads: the entry and the stemmer, with all that they import. */
async function codeBytes(stemmer) {
  const input = fileURLToPath(new URL('../dist/browser/remote.js', import.meta.url));
  const { output } = await build({ input, platform: 'browser', write: false, output: { minify: true } });
  const loaded = new Set(output.filter(({ isEntry, name }) => isEntry || (name === stemmer && name !== 'porter')));
  for (const { imports } of loaded)
    for (const name of imports) loaded.add(output.find(({ fileName }) => fileName === name));
  return [...loaded].reduce((sum, { code }) => sum + gzipSync(code).length, 0);
}

/** A host that serves ranges, uncompressed, and answers all the requests of a round trip together. */
async function firstSearch(query) {
  const cost = { bytes: 0, requests: 0, rounds: 0, files: {} };
  let round;
  async function fetch(url, { headers }) {
    round ??= new Promise((resolve) => setTimeout(resolve, 20)).then(() => {
      round = undefined;
      cost.rounds++;
    });
    await round;
    const name = new URL(url).pathname.slice(1);
    const [start, last] = headers.Range?.match(/\d+/g).map(Number) ?? [0, Infinity];
    const body = readFileSync(join(folder, name)).subarray(start, last + 1);
    const kind = name.split('.')[1];
    cost.files[kind] = (cost.files[kind] ?? 0) + body.length;
    cost.bytes += body.length;
    cost.requests++;
    return new Response(body, { status: headers.Range ? 206 : 200 });
  }
  const index = await RemoteIndex.open('http://site.invalid/', { fetch });
  const { hits } = await index.search(query, options);
  deepStrictEqual(hits, local.search(query, options).hits);
  return { ...cost, hits: hits.length, stemmer: index.settings.stemmer };
}

let code;
const rows = {};
for (const query of queries) {
  const { bytes, requests, rounds, hits, files, stemmer } = await firstSearch(query);
  code ??= await codeBytes(stemmer);
  if (process.env.FILES)
    console.log(
      query,
      Object.entries(files)
        .map(([kind, size]) => `${kind} ${kB(size)}`)
        .join(', '),
    );
  rows[query] = { hits, 'kB in all': kB(bytes + code), 'of it documents': kB(files.stored ?? 0), requests, rounds };
}
console.table(rows);
const totals = Object.values(rows)
  .map((row) => row['kB in all'])
  .sort((a, b) => a - b);
console.log(`From ${totals[0]} to ${totals.at(-1)} kB; the median is ${totals[totals.length >> 1]}.`);
console.log(`The code is ${kB(code)} kB. Its own requests and round trips are not counted.`);
