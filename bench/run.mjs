// The benchmark: `npm run bench -- --help`. Each part's file says at its top how it measures.
import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename, delimiter, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { measureBudget } from './budget.mjs';
import { chart } from './chart.mjs';
import { measureDefaults } from './defaults.mjs';
import { compareEveryday } from './everyday.mjs';
import { compareSearchBoxes } from './known-item.mjs';
import { measureLive } from './live.mjs';
import { compareOnLongDocuments, comparePeers } from './peers.mjs';
import { sampleQueries } from './sample-queries.mjs';
import { documentsIn, readQueries, runQuietly, WORK } from './support.mjs';

const USAGE = `Usage: npm run bench -- [OPTION]...

Run it with nothing else running. It needs Debian, a JDK, GNU time, and one \`apt-get update\`.

  --only PART,...    peers       indexing, opening, unions, intersections and phrases, beside other engines
                     long        the same beside Lucene, on the pages that are long
                     everyday    filters, facets, sorting, typos, deep results and other models, beside Lucene
                     known-item  how often a search box puts the intended page first, beside MiniSearch
                     defaults    what each search option costs on an index with default options
                     live        small commits, and pauses of the event loop
                     budget      the memory and the timeouts of the most demanding searches
  --short            a trial run, on a part of the documents; its figures mean little
  --scale N          the size of the dictionary corpus; above 1 it is filled up with synthetic documents
  --corpus FILE      another corpus: JSON Lines with id, title and text
  --queries FILE     JSON Lines with query and tags; sampled from the corpus by default
  --pages NAME,...   for long and known-item: films, Debian packages of Sphinx pages, or .jsonl files
  --engines NAME,... airedale, lucene, fts5 and minisearch by default; known-item also knows orama
  --lucene PATH      the class path of a Lucene 8, 9 or 10, with its query parser; Debian's by default
  --java COMMAND     with its flags, such as "/opt/jdk-21/bin/java --add-modules jdk.incubator.vector"
  --seconds N        of queries for each engine in peers (40); a row of the other parts gets a tenth
  --chart FILE.svg   draws peers and everyday
  --json FILE        saves the tables

Other programs in bench/, each with its usage at its top: app-index.mjs, cluster.mjs, remote.mjs, ranking.mjs,
lucene-terms.mjs, nlp.mjs and masking.mjs.`;

const PARTS = {
  peers: comparePeers,
  long: compareOnLongDocuments,
  everyday: compareEveryday,
  'known-item': compareSearchBoxes,
  defaults: measureDefaults,
  live: measureLive,
  budget: measureBudget,
};
const SHORT = { seconds: 1, documents: 10_000, characters: 2_000_000 };

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: flags } = parseArgs({
  options: {
    help: { type: 'boolean' },
    only: text(Object.keys(PARTS).join()),
    short: { type: 'boolean' },
    scale: text('1'),
    corpus: text(),
    queries: text(),
    pages: text('films,python3.11-doc,linux-doc-6.1'),
    engines: text('airedale,lucene,fts5,minisearch'),
    lucene: text(),
    java: text('java -XX:+UseParallelGC'),
    seconds: text(),
    chart: text(),
    json: text(),
  },
});
const parts = flags.only.split(',');
if (flags.help || !parts.every((part) => Object.hasOwn(PARTS, part))) {
  console.log(USAGE);
  process.exit(flags.help ? 0 : 2);
}

/** What one of the make- programs writes, which is kept between runs. */
function made(what, argument) {
  const file = join(WORK, `${what}-${argument}.jsonl`);
  if (!existsSync(file)) {
    runQuietly(process.execPath, join(import.meta.dirname, `make-${what}.mjs`), `${file}.part`, argument);
    renameSync(`${file}.part`, file);
  }
  return file;
}

async function sized(corpus) {
  if (!flags.short) return corpus;
  let [lines, count] = ['', 0];
  for await (const document of documentsIn(corpus)) {
    lines += `${JSON.stringify(document)}\n`;
    if (++count === SHORT.documents || lines.length > SHORT.characters) break;
  }
  const file = join(WORK, `short-${basename(corpus)}`);
  writeFileSync(file, lines);
  return file;
}

async function corpusAndQueries() {
  const corpus = await sized(flags.corpus ? resolve(flags.corpus) : made('corpus', flags.scale));
  const queryFile = flags.queries ? resolve(flags.queries) : await sampleQueries(corpus);
  return { corpus, queryFile, queries: readQueries(queryFile) };
}

async function collectionsOfPages() {
  const pages = [];
  for (const name of flags.pages.split(','))
    pages.push([basename(name, '.jsonl'), await sized(name.endsWith('.jsonl') ? resolve(name) : made('pages', name))]);
  return pages;
}

const usesPages = (part) => part === 'long' || part === 'known-item';
const seconds = Number(flags.seconds ?? (flags.short ? SHORT.seconds : 40));
const setup = {
  ...(parts.every(usesPages) ? {} : await corpusAndQueries()),
  pages: parts.some(usesPages) ? await collectionsOfPages() : [],
  engines: flags.engines.split(','),
  lucene: {
    classPath: flags.lucene
      ?.split(delimiter)
      .map((path) => resolve(path))
      .join(delimiter),
    java: flags.java,
  },
  seconds,
  rowSeconds: seconds / 10,
};

console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0].model}`);
const tables = {};
for (const part of Object.keys(PARTS).filter((name) => parts.includes(name))) {
  const start = performance.now();
  tables[part] = await PARTS[part](setup);
  console.log(`\n${part}, measured in ${Math.round((performance.now() - start) / 1000)} s`);
  console.table(tables[part]);
  if (flags.json) writeFileSync(flags.json, `${JSON.stringify(tables, null, 2)}\n`);
}
if (flags.chart)
  writeFileSync(flags.chart, chart(tables, flags.corpus ? 'Time taken' : `Time taken at scale ${flags.scale}`));
