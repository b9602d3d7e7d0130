// Indexes that earlier releases stored open, whole, in this one.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkIndex, Index, Indexer } from '../../src/airedale.js';
import { idsOf } from '../support/corpus.js';
import { ROOT, scratchFolder } from '../support/files.js';
import { commitsOf, STORED_INDEXES, writeIndexNamed } from './second-release.js';
import { DELETED, FIRST_COMMIT, SECOND_COMMIT, writeStoredIndex } from './stored-documents.js';

const SEARCHES = [
  ['harbour pilots', { boost: { title: 2 }, snippet: true }],
  ['"tide tables" -title:log', { syntax: 'query', count: true }],
  ['fog entry', { model: 'BM25F', expand: 'Bo1' }],
  ['灯台 cafe 3.5', { limit: 100 }],
  ['lighthous barki', { prefix: true, fuzzy: 1 }],
  ['', { filter: { knots: { lt: 0 }, tags: 'storm' }, facets: ['tags'], sort: { by: 'knots' } }],
  ['', { filter: { day: { lt: '1970-01-01' } } }],
];

describe.each(['packed', 'gamma'])('format 1 in the %s codec', (codec) => {
  const stored = join(ROOT, 'test/fixtures/index/format-1', codec);

  test('passes its check, and has every document', async () => {
    expect(await checkIndex(stored)).toMatchObject({ documents: 300, segments: 2 });
    const index = await Index.open(stored);
    const documents = new Map([...FIRST_COMMIT, ...SECOND_COMMIT].map((document) => [document.id, document]));
    for (const [id, document] of documents) expect(index.get(id)).toEqual(id === DELETED ? undefined : document);
  });

  test('answers as an index made today does', async () => {
    const today = scratchFolder();
    await writeStoredIndex(today, codec);
    const [old, fresh] = [await Index.open(stored), await Index.open(today)];
    for (const search of SEARCHES) {
      expect(old.search(...search).hits.length).toBeGreaterThan(0);
      expect(old.search(...search)).toEqual(fresh.search(...search));
    }
    expect(old.complete('caf')).toEqual([{ text: 'café', word: 'café', frequency: 60 }]);
  });

  test('takes new documents, and merges', async () => {
    const copy = scratchFolder();
    cpSync(stored, copy, { recursive: true });
    const indexer = await Indexer.open(copy);
    await indexer.add({ id: 'log-8', text: 'Fog again' });
    await indexer.optimize();
    await indexer.close();
    expect(await checkIndex(copy)).toMatchObject({ documents: 300, segments: 1 });
    expect(idsOf((await Index.open(copy)).search('fog')).sort()).toEqual(['log-7', 'log-8']);
  });
});

function expectDocumentsOf(name, index) {
  const documents = new Map(commitsOf(name).flatMap((commit) => commit.map((document) => [document.id, document])));
  documents.delete(DELETED);
  expect(new Map([...index.documents()].map((document) => [document.id, document]))).toEqual(documents);
}

async function expectAnswersOf(name, index) {
  const today = scratchFolder();
  await writeIndexNamed(name, today);
  const fresh = await Index.open(today);
  for (const search of STORED_INDEXES[name].searches) {
    expect(index.search(...search).hits.length).toBeGreaterThan(0);
    expect(index.search(...search)).toEqual(fresh.search(...search));
  }
}

describe.each(Object.keys(STORED_INDEXES))('format 2 with %s', (name) => {
  const stored = join(ROOT, 'test/fixtures/index/format-2', name);

  test('names its features, passes its check, and has every document', async () => {
    const [head, manifest] = readFileSync(join(stored, 'airedale.manifest'), 'utf8').split('\n');
    expect([head.split(' ')[1], JSON.parse(manifest).features]).toEqual(['2', STORED_INDEXES[name].features]);
    expect(await checkIndex(stored)).toMatchObject({ segments: 2 });
    expectDocumentsOf(name, await Index.open(stored));
  });

  test('answers as an index made today does', async () => expectAnswersOf(name, await Index.open(stored)));

  test('takes new documents, and merges', async () => {
    const copy = scratchFolder();
    cpSync(stored, copy, { recursive: true });
    const indexer = await Indexer.open(copy);
    await indexer.add(commitsOf(name)[1]);
    await indexer.optimize();
    await indexer.close();
    expect(await checkIndex(copy)).toMatchObject({ segments: 1 });
    expectDocumentsOf(name, await Index.open(copy));
  });
});

test('an index as one array, in format 1, opens whole', async () => {
  const index = await Index.fromBytes(readFileSync(join(ROOT, 'test/fixtures/index/bytes-1/app.bin')));
  expectDocumentsOf('app', index);
  await expectAnswersOf('app', index);
});
