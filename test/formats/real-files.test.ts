// Small copies of the kinds of file that are found in public data, through the command line.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { airedale } from '../support/cli.js';
import { ROOT, scratchFile, scratchFolder } from '../support/files.js';

const FILES = join(ROOT, 'test/fixtures/files');
const run = (...args) => airedale(args, { cwd: FILES });

function index(...args) {
  const path = join(scratchFolder(), 'new.idx');
  const { status, stderr } = run('index', '-i', path, '--threads', '0', ...args);
  const lines = status === 0 ? run('documents', '-i', path).stdout.trim().split('\n') : [];
  const documents = lines.map((line) => JSON.parse(line));
  return { path, status, stderr, documents, ids: documents.map(({ id }) => id) };
}

test('a cell that spells "ID" does not make a header', () => {
  expect(index('idaho.csv').documents.map(({ state }) => state)).toEqual(['AK', 'HI', 'ID', 'IL']);
});

test('a text with commas is no table', () => {
  const text = readFileSync(join(FILES, 'prose/notes.txt'), 'utf8').trim();
  expect(index('prose').documents).toEqual([{ id: 'notes.txt', text }]);
  expect(index('prose/notes.txt').documents).toEqual([{ id: 'prose/notes.txt', text }]);
});

test('two columns of words have a header', () => {
  expect(index('faq.csv').documents).toEqual([
    { id: 'faq.csv#1', question: 'How do I pay?', answer: 'By card' },
    { id: 'faq.csv#2', question: 'Can I return it?', answer: 'Within a month' },
  ]);
});

test('rows without ids are numbered, with a note', () => {
  const { ids, stderr } = index('no-id.csv');
  expect(ids).toEqual(['no-id.csv#1', 'no-id.csv#2']);
  expect(stderr).toMatch(/numbered by file and row.*indexing the file again/);
});

test('a table beside a page is read', () => {
  expect(index('mixed').ids).toEqual(['README.md', 'books.csv#1', 'books.csv#2']);
});

test('the keys of an object are ids', () => {
  expect(index('keyed.json').documents).toEqual([
    { id: 'b1', title: 'white whale' },
    { id: 'b2', title: 'pond' },
  ]);
});

test('records that replace one another are a warning, whose advice works', () => {
  expect(index('pid.jsonl').stderr).toMatch(/warning: the id "docid" repeats.*"pid" is unique.*ids from "docid"/s);
  expect(index('pid.jsonl', '--id', 'pid').documents).toHaveLength(2);
  expect(index('pid.jsonl', '--row-ids').ids).toEqual(['pid.jsonl#1', 'pid.jsonl#2']);
});

test('small numbers as dates are a warning, and a flag reads them otherwise', () => {
  const args = ['date-numbers.jsonl', '--attributes', 'published:date'];
  expect(index(...args).stderr).toMatch(/warning: 2020 was read as milliseconds.*--date-numbers/);
  const { documents, stderr } = index(...args, '--date-numbers', 'auto');
  expect(documents.map(({ published }) => published)).toEqual(['2020-01-01', '2020-03-25', '2020-03-25', '2020-01-01']);
  expect(stderr).not.toContain('warning');
});

test('Unix time in a table is a date', () => {
  const { documents, stderr } = index('unix-seconds.csv', '--attributes', 'published:date');
  expect(documents[0].published).toBe('2020-03-25');
  expect(stderr).toContain('read as seconds');
});

test('front matter is what a parser gives', () => {
  const page = (id, properties) => ({ id, title: 'Ferry', text: 'Body', ...properties });
  expect(index('front-matter', '--attributes', 'tags:keyword').documents).toEqual([
    page('comment-and-comma.md', { title: 'Getting started', tags: ['Smith, John', 'sea'] }),
    page('escapes.md', { title: "It's here", description: 'The "white" whale, café' }),
    page('key-with-space.md', { 'date created': '2020-03-25', tags: ['sea'] }),
    page('null.md', { tags: null, author: null }),
    page('toml.md', { tags: ['sea'] }),
    page('wrapped-list.md', { tags: ['sea', 'ship'] }),
  ]);
});

test('a README is a page, and translations beside it do not fail the folder', () => {
  expect(index('site').ids).toEqual(['README', 'guide.md']);
  const site = scratchFolder();
  cpSync(join(FILES, 'site'), site, { recursive: true });
  for (const count of [1100, 5000]) {
    const entries = Array.from({ length: count }, (_, i) => [`key${i}`, 'text']);
    writeFileSync(join(site, `${count}.json`), JSON.stringify(Object.fromEntries(entries)));
  }
  const { ids, stderr } = index(site);
  expect(ids).toEqual(['README', 'guide.md']);
  expect(stderr).toMatch(/passed over \(2\).*too many/);
});

test('indexing nothing fails, and says why', () => {
  expect(index('office')).toMatchObject({ status: 1, stderr: expect.stringContaining('PDF is not read') });
  expect(index(scratchFile('a.csv', 'id,text\n'))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no document'),
  });
});

test('a refusal names the real cause', () => {
  const [xml, json] = [index('books.xml'), index('sjis.jsonl')];
  expect(xml).toMatchObject({ status: 1, stderr: expect.stringContaining('XML data') });
  expect(json).toMatchObject({ status: 1, stderr: expect.stringContaining('--encoding') });
  expect(xml.stderr + json.stderr).not.toMatch(/--format|valid JSON/);
  expect(index('sjis.jsonl', '--encoding', 'shift_jis').documents).toEqual([{ id: '1', title: '表グ' }]);
});

test('topics as their tracks publish them', () => {
  const { path } = index('docs.jsonl');
  const found = (topics) => run('run', '-i', path, topics).stdout.match(/^\S+ Q0 \S+/gm);
  expect(found('million-query.topics')).toEqual(['20001 Q0 b1', '20002 Q0 b3']);
  expect(found('ntcir.xml')).toEqual(['0001 Q0 b1']);
  expect(found('question-id.json')).toEqual(['Q1 Q0 b1']);
  const microblog = scratchFile('run', run('run', '-i', path, 'microblog.topics').stdout);
  expect(run('eval', '-m', 'map', 'microblog.qrels', microblog).stdout).toMatch(/all\t1\.0000/);
});

test('the linguistic tools and stop lists note a guessed encoding', () => {
  const note = /cp1250\.txt: not UTF-8, so read as windows-1252/;
  expect(run('nlp', 'sentences', 'cp1250.txt').stderr).toMatch(note);
  expect(run('nlp', 'tokenize', 'cp1250.txt').stderr).toMatch(note);
  expect(index('docs.jsonl', '--stopwords', 'cp1250.txt').stderr).toMatch(note);
  expect(index('docs.jsonl', '--stopwords', 'cp1250.txt', '--encoding', 'cp1250').stderr).not.toMatch(note);
  expect(run('nlp', 'sentences', 'cp1250.txt', '--encoding', 'cp1250').stdout).toContain('Zażółć');
});

test('a corpus without tags is masked word by word, and restored', () => {
  const [out, back, dictionary] = [scratchFolder(), scratchFolder(), join(scratchFolder(), 'words')];
  const { stderr } = run(
    'mask',
    'untagged.xml',
    '--out',
    out,
    '--orth',
    '//p',
    '--dictionary',
    dictionary,
    '--key',
    'k',
  );
  expect(stderr).toMatch(/^Masked 5 words[^\n]*\n$/);
  const masked = readFileSync(join(out, 'untagged.xml'), 'utf8');
  expect(masked).toMatch(/<p>[A-Z]\w\w \w{5} \w{6} \w\w \w{4}\.<\/p>/);
  expect(masked).not.toMatch(/The|ferry|sailed|dawn/);
  run('unmask', out, '--out', back, '--dictionary', dictionary);
  expect(readFileSync(join(back, 'untagged.xml'))).toEqual(readFileSync(join(FILES, 'untagged.xml')));
});
