import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { typedError } from '../support/errors.js';
import { scratchFile, scratchFolder } from '../support/files.js';
import { inChunks, readAll, readFile, SAVINGS } from './support.js';

const DOCUMENTS = [
  { id: '1', text: 'Café “crème”' },
  { id: '2', text: 'Größe' },
];
const samples = (documents) => ({
  'a.jsonl': documents.map((document) => `${JSON.stringify(document)}\n`).join(''),
  'a.json': JSON.stringify(documents, null, 2),
  'a.csv': `id,text\n${documents.map(({ id, text }) => `${id},"${text}"\n`).join('')}`,
  'a.tsv': documents.map(({ id, text }) => `${id}\t${text}\n`).join(''),
  'a.trec': documents.map(({ id, text }) => `<DOC>\n<DOCNO>${id}</DOCNO>\n${text}\n</DOC>\n`).join(''),
});

function folderOf(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

describe.each(Object.keys(samples([])))('%s', (name) => {
  const text = samples(DOCUMENTS)[name];

  test.each(Object.entries(SAVINGS))('saved with %s', async (_, save) => {
    expect(await readFile(name, save(text))).toMatchObject({ documents: DOCUMENTS, errors: [] });
  });

  test('is known by its content: gzipped, misnamed or as a stream', async () => {
    const sources = [
      scratchFile(`${name.toUpperCase()}.GZ`, gzipSync(text)),
      scratchFile('a.txt', text),
      inChunks(`\n${text.trim()}`, 3),
    ];
    for (const source of sources) expect((await readAll([source])).documents).toEqual(DOCUMENTS);
  });

  test('a long one comes in batches, wherever its chunks end', async () => {
    const many = Array.from({ length: 5000 }, (_, i) => ({ id: String(i), text: `é ${'word '.repeat(i % 11)}end` }));
    const content = samples(many)[name];
    const { documents, batches } = await readFile(name, content);
    expect(documents).toEqual(many);
    expect(Math.max(...batches.map(({ records }) => records.length))).toBeLessThanOrEqual(1024);
    const size = Buffer.byteLength(content);
    expect(batches.at(-1)).toMatchObject({ bytesRead: size, totalBytes: size });
    expect((await readAll([inChunks(content, 13)])).documents).toEqual(many);
  });

  test('an empty one is noted', async () => {
    expect(await readFile(name, '')).toMatchObject({
      records: [],
      errors: [],
      notes: [expect.stringContaining('empty')],
    });
  });
});

test('a folder of pages', async () => {
  const folder = folderOf({
    'b/page.HTML':
      '<!doctype html><title>T &amp; U</title><script>x</script><h1>H</h1><p><i>w</i>ord<svg><title>s</title></svg>',
    'b/bare.htm': '<h1>Only <b>this</b></h1>text',
    'a.md': '```\n# code\n```\n# Title #\nbody\n',
    'c.md': '---\nTitle: "Front"\ndate: 25 Mar 2020\ntags:\n  - x\n  - y\n---\nbody',
    'd.txt': 'Freud wrote of\nthe ego, id, and more\nat length.\n',
    'e.md': 'Under\n=====\n',
    NOTES: 'no extension',
    'logo.png': Buffer.from([0x89, 0x50, 0, 0, 0, 1, 0, 0, 2, 0, 0, 0]),
    'app.js': 'run()',
    '.git/config': 'hidden',
    'search.idx/manifest.txt': 'ours',
  });
  symlinkSync(folder, join(folder, 'b/loop'), 'junction');
  const { documents, notes } = await readAll(
    [folder],
    {},
    { attributes: { date: 'date' }, ignoreFolders: [join(folder, 'search.idx')] },
  );
  expect(documents).toEqual([
    { id: 'NOTES', text: 'no extension' },
    { id: 'a.md', title: 'Title', text: '```\n# code\n```\n# Title #\nbody' },
    { id: 'b/bare.htm', title: 'Only this', text: 'Only this text' },
    { id: 'b/page.HTML', title: 'T & U', text: 'H word s' },
    { id: 'c.md', title: 'Front', date: '2020-03-25', tags: ['x', 'y'], text: 'body' },
    { id: 'd.txt', text: 'Freud wrote of\nthe ego, id, and more\nat length.' },
    { id: 'e.md', title: 'Under', text: 'Under\n=====' },
  ]);
  expect(notes).toEqual(
    [/\(1\).*\.git: hidden/, /\(1\).*app\.js: the format/, /\(1\).*logo\.png: pictures/].map((note) =>
      expect.stringMatching(note),
    ),
  );
  expect((await readAll([join(folder, 'd.txt')])).ids).toEqual([expect.stringMatching(/\/d\.txt$/)]);
});

test('JSON that holds no records is passed over beside pages, and an error without them', async () => {
  const data = { 'list.json': '[1, 2]', 'one.json': '{"text":"t"}', 'table.csv': 'a,b,c\n1,2,3\n' };
  const { ids, errors, notes } = await readAll([folderOf({ ...data, 'a.md': 'a' })]);
  expect({ ids, errors }).toEqual({ ids: ['a.md', 'one.json', 'table.csv#1'], errors: [] });
  expect(notes.at(-1)).toMatch(/list\.json: the JSON holds no records/);
  expect((await readAll([folderOf(data)])).errors[0]).toEqual(typedError('INVALID_INPUT', /list\.json/));
});

test('text without an extension is read beside pages, whatever else is there', async () => {
  const { ids } = await readAll([folderOf({ README: 'about', 'a.md': 'a', 'b.jsonl': '{"id":"b"}' })]);
  expect(ids).toEqual(['README', 'a.md', 'b']);
});

test('spaces after commas make prose, unless the file opens with an id column', async () => {
  expect((await readFile('a.txt', 'id, text\na, hello\nb, bye')).ids).toEqual(['a', 'b']);
  expect((await readFile('a.txt', 'Name, ID, badge\nTea, cake, cups')).ids).toEqual([expect.stringMatching(/a\.txt$/)]);
});

test('a BEIR folder gives its corpus alone', async () => {
  const folder = folderOf({
    'corpus.jsonl': '{"_id":"d"}',
    'queries.jsonl': '{"_id":"q"}',
    'qrels/test.tsv': 'q\td\t1',
  });
  expect((await readAll([folder])).records).toMatchObject([{ id: 'd', idKey: '_id' }]);
});

test('TREC files in a folder are known whatever their names', async () => {
  const trec = (id) => `<DOC>\n<DOCNO>${id}</DOCNO>\n</DOC>`;
  const folder = folderOf({
    LA010189: trec('a'),
    README: 'about',
    'fr94.0': trec('b'),
    'x/B01.gz': gzipSync(trec('c')),
    'y.sgml': trec('d'),
  });
  expect((await readAll([folder])).ids).toEqual(['a', 'b', 'c', 'd']);
});

test('pages of two folders that share an id are noted', async () => {
  const { notes } = await readAll([folderOf({ 'index.md': 'a' }), folderOf({ 'index.md': 'b' })]);
  expect(notes).toEqual([expect.stringContaining('replaces it')]);
});

test('a reader that stops early closes its source', async () => {
  let isClosed = false;
  async function* endless() {
    try {
      for (;;) yield Buffer.from('a,b,c\n'.repeat(1000));
    } finally {
      isClosed = true;
    }
  }
  await expect(readAll([endless()], { format: 'csv', id: 'sku' })).rejects.toThrow(typedError('INVALID_INPUT', '--id'));
  await expect.poll(() => isClosed).toBe(true);
});

test.each([
  [{ fromat: 'csv' }, 'did you mean "format"'],
  [{ format: 'jsnol' }, 'did you mean "jsonl"'],
  [{ dateOrder: 'ymd' }, 'date order'],
  [{ decimal: ';' }, 'decimal'],
  [{ delimiter: '::' }, 'delimiter'],
  [{ columns: 'id' }, 'columns'],
  [{ encoding: 'hex' }, 'encoding'],
  [{ id: 3 }, 'id'],
])('%j is refused', async (options, message) => {
  await expect(readAll([], options)).rejects.toThrow(typedError('INVALID_OPTION', message));
});

test('a missing file and an unknown format are refused', async () => {
  await expect(readAll(['no/such.jsonl'])).rejects.toThrow(typedError('NOT_FOUND', 'such.jsonl'));
  await expect(readFile('a.xyz', 'some words')).rejects.toThrow(typedError('INVALID_INPUT', '--format'));
});
