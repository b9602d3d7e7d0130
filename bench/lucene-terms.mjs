// Compares the terms and positions of the lucene preset with those of EnglishAnalyzer in Debian's Lucene 8.
//
//   node bench/lucene-terms.mjs [FILE...]
//
// Each string of a JSON Lines file is a text, and each line of any other file. By default the files are the documents
// and topics of Cranfield and Medline in ../shared/data. It needs a JDK, and fails if any text differs.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { TermPipeline } from '../dist/terms.js';
import { debianLucene } from './lucene.mjs';

const MOST_SHOWN = 10;
const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const DEFAULT_FILES = ['cranfield', 'medline'].flatMap((name) =>
  ['docs.jsonl', 'topics.tsv'].map((file) => pathOf(`../../shared/data/${name}/${file}`)),
);

function textsIn(file) {
  const lines = readFileSync(file, 'utf8').split('\n').filter(Boolean);
  if (!file.endsWith('.jsonl')) return lines;
  return lines.flatMap((line) => Object.values(JSON.parse(line)).filter((value) => typeof value === 'string'));
}

function luceneTerms(texts) {
  const input = texts.map((text) => `${Buffer.from(text).toString('base64')}\n`).join('');
  const command = ['-cp', debianLucene(), pathOf('engines/LuceneTerms.java')];
  const lines = execFileSync('java', command, { input, encoding: 'utf8', maxBuffer: 2 ** 29 }).split('\n');
  return lines.map((line) => line.split(' ').filter(Boolean));
}

const pipeline = new TermPipeline({ preset: 'lucene' });
const ourTerms = (text) =>
  pipeline.analyze(text).flatMap(({ terms, position }) => terms.map((term) => `${position}:${term}`));

for (const file of process.argv.length > 2 ? process.argv.slice(2) : DEFAULT_FILES) {
  const texts = textsIn(file);
  const expected = luceneTerms(texts);
  let differing = 0;
  for (const [i, text] of texts.entries()) {
    const ours = ourTerms(text);
    const at = [...ours, undefined].findIndex((term, place) => term !== expected[i][place]);
    if (at < 0 || ++differing > MOST_SHOWN) continue;
    const [theirs, own] = [expected[i], ours].map((terms) => JSON.stringify(terms.slice(at, at + 3)));
    console.log(`  text ${i + 1}: Lucene has ${theirs}, and Airedale ${own}`);
  }
  const terms = expected.reduce((count, list) => count + list.length, 0);
  console.log(`${file}: ${texts.length} texts, ${terms} terms, ${differing} texts differ`);
  if (differing > 0) process.exitCode = 1;
}
