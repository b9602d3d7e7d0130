#!/usr/bin/env node
// Writes the benchmark corpus: every entry of three English dictionaries that Debian ships
// (GCIDE, WordNet, FOLDOC), one JSON object a line: {"id", "title", "text"}.
//
//   node make-corpus.mjs OUT.jsonl [SCALE]
//
// SCALE above 1 appends synthetic documents, each the first half of one real entry joined to the
// second half of another (seeded), until the file holds SCALE times as many documents.
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { seededRandom, unpackDebian } from './support.mjs';

const DICTIONARIES = ['gcide', 'wn', 'foldoc'];
const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const dictdNumber = (text) => [...text].reduce((n, digit) => n * 64 + DIGITS.indexOf(digit), 0);

function* entries(folder, name) {
  const body = gunzipSync(readFileSync(join(folder, `${name}.dict.dz`)));
  const seen = new Set();
  for (const line of readFileSync(join(folder, `${name}.index`), 'utf8').split('\n')) {
    const [title, offset, length] = line.split('\t');
    if (!length || title.startsWith('00-database') || seen.has(offset)) continue;
    seen.add(offset);
    const start = dictdNumber(offset);
    const text = body
      .toString('utf8', start, start + dictdNumber(length))
      .replace(/\s+/g, ' ')
      .trim();
    yield { id: `${name}-${seen.size}`, title, text };
  }
}

const [out, scale = '1'] = process.argv.slice(2);
if (!out) throw new Error('usage: make-corpus.mjs OUT.jsonl [SCALE]');
const scratch = mkdtempSync(join(tmpdir(), 'corpus-'));
unpackDebian(
  DICTIONARIES.map((name) => `dict-${name}`),
  scratch,
);
const folder = join(scratch, 'usr/share/dictd');
const documents = DICTIONARIES.flatMap((name) => [...entries(folder, name)]);
rmSync(scratch, { recursive: true });

const file = openSync(out, 'w');
const write = (document) => writeSync(file, `${JSON.stringify(document)}\n`);
documents.forEach(write);

const random = seededRandom();
const pick = () => documents[random(documents.length)];
const middle = (text) => Math.max(0, text.indexOf(' ', text.length >> 1));
const total = documents.length * Number(scale);
for (let i = documents.length; i < total; i++) {
  const [a, b] = [pick(), pick()];
  write({ id: `mix-${i}`, title: a.title, text: a.text.slice(0, middle(a.text)) + b.text.slice(middle(b.text)) });
}
closeSync(file);
console.log(`${total} documents in ${out}`);
