#!/usr/bin/env node
// Writes a collection of titled documents, one JSON object a line: {"id", "title", "text"}.
//
//   node make-pages.mjs OUT.jsonl films             3,200 films from the npm package vega-datasets
//   node make-pages.mjs OUT.jsonl python3.11-doc    the pages of any Debian package of Sphinx documentation
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { emptyFolder, unpackDebian } from './support.mjs';

const FILM_FACTS = ['Director', 'Major Genre', 'Creative Type', 'Source', 'Distributor'];
/** A line with a rule under it. */
const HEADING = /^ *(\S.*[a-z].*)\n([=*#~-])\2{2,}$/im;

function films(folder) {
  const file = 'package/data/movies.json';
  execFileSync('sh', ['-c', `npm pack vega-datasets@3 && tar xzf *.tgz ${file}`], { cwd: folder, stdio: 'pipe' });
  return JSON.parse(readFileSync(join(folder, file), 'utf8'))
    .filter((film) => film.Title !== null)
    .map((film, id) => ({
      id: `${id}`,
      title: `${film.Title}`,
      text: FILM_FACTS.flatMap((key) => film[key] ?? []).join('. '),
    }));
}

function sphinxPages(folder, name) {
  unpackDebian([name], folder);
  // A link would make the same pages appear twice.
  execFileSync('find', [folder, '-type', 'l', '-delete']);
  const files = readdirSync(folder, { recursive: true }).filter((file) =>
    /_sources\/(?!translations).*\.txt$/.test(file),
  );
  return files.sort().flatMap((file) => {
    const text = readFileSync(join(folder, file), 'utf8');
    const heading = HEADING.exec(text);
    if (!heading) return [];
    const title = heading[1]
      .replace(/:\w+:|[`*]/g, '')
      .replace(/ -{2,} /g, ': ')
      .trim();
    return { id: file.split('_sources/')[1], title, text: text.replace(heading[0], '') };
  });
}

const [out, source] = process.argv.slice(2);
if (!source) throw new Error('usage: make-pages.mjs OUT.jsonl films|PACKAGE');
const scratch = emptyFolder('pages-source');
const documents = source === 'films' ? films(scratch) : sphinxPages(scratch, source);
rmSync(scratch, { recursive: true });
writeFileSync(out, documents.map((document) => `${JSON.stringify(document)}\n`).join(''));
console.log(`${documents.length} documents in ${out}`);
