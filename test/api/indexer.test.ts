import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { Index, Indexer } from '../../src/airedale.js';
import { READ_OPTIONS } from '../../src/formats/documents.js';
import { openStored } from '../../src/index/documents/stored.js';
import { SETTINGS_OPTIONS } from '../../src/index/settings.js';
import { TUNING_OPTIONS } from '../../src/index/writer/tuning.js';
import { platform } from '../../src/platform/current.js';
import { documentsFrom, idsOf, indexOf, randomDocuments } from '../support/corpus.js';
import { typedError } from '../support/errors.js';
import { scratchFile, scratchFolder } from '../support/files.js';

test.each([
  [null, 'must be an object'],
  [{ text: 'tea' }, 'needs an id'],
  [{ id: '' }, 'an id must be'],
  [{ id: 2 ** 60 }, 'an id must be'],
  [{ id: Number.NaN }, 'an id must be'],
  [{ id: 'x', text: 'tea', year: 'soon' }, 'document "x": attribute "year": "soon" is not a number'],
  [{ id: 'x', text: 'tea', day: new Date(Number.NaN) }, 'attribute "day"'],
])('the bad document %o spoils nothing else', async (document, message) => {
  const indexer = Indexer.inMemory({ attributes: { year: 'number', day: 'date' } });
  await expect(indexer.add([{ id: 'x', text: 'tea' }, document])).rejects.toThrow(
    typedError('INVALID_DOCUMENT', message),
  );
  await indexer.add({ id: 'y', text: 'tea' });
  await indexer.close();
  expect(idsOf((await indexer.openIndex()).search('tea'))).toEqual(['x', 'y']);
});

test('a document on which a stage throws fails its add alone', async () => {
  const picky = { name: 'picky', process: (word) => (word === 'boom' ? expect.fail('no booms') : word) };
  const indexer = Indexer.inMemory({ stages: [picky] });
  await expect(indexer.add(documentsFrom({ a: 'tea', b: 'tea boom' }))).rejects.toThrow(
    typedError('INVALID_DOCUMENT', 'no booms'),
  );
  await indexer.close();
  expect(idsOf((await indexer.openIndex()).search('tea'))).toEqual(['a']);
});

test('documents come back as they were given', async () => {
  const documents = [
    { id: 1, text: 'lone \ud800 \0 🐳', nested: { list: [1, null, { a: true }] } },
    {
      id: 2,
      when: new Date(1e12),
      big: 2n ** 70n,
      ratio: -Infinity,
      bytes: Uint8Array.of(1),
      pattern: /a+/i,
      set: new Set(['a']),
      map: new Map([[1, { a: [] }]]),
    },
  ];
  const index = await indexOf({}, [...documents, { id: 3, buffer: Uint8Array.of(1, 2, 3).buffer }]);
  expect([index.get(1), index.get('2')]).toEqual(documents);
  expect(index.get(3).buffer).toBeInstanceOf(ArrayBuffer);
  expect([...new Uint8Array(index.get(3).buffer)]).toEqual([1, 2, 3]);
});

test('nested properties go by dotted path', async () => {
  const book = { id: 'a', authors: [{ name: 'Ada Byron', born: 1815 }], 'meta.note': 'fern', meta: { isbn: 4471 } };
  const query = { syntax: 'query', filter: { 'authors.born': 1815 } };
  const attributes = { 'authors.born': 'number' };
  expect(idsOf((await indexOf({ attributes }, [book])).search('+authors.name:byron +meta.note:fern', query))).toEqual([
    'a',
  ]);
  const declared = await indexOf({ attributes, fields: ['meta.isbn'] }, [book]);
  expect(['4471', 'byron'].map((text) => idsOf(declared.search(text, query)))).toEqual([['a'], []]);
});

test('a malformed record adds nothing unless it is skipped', async () => {
  const file = scratchFile('docs.jsonl', '{"id":1,"text":"tea"}\n{"id":2,"year":"soon"}\n{oops\n{"id":3}\n');
  const indexer = Indexer.inMemory({ attributes: { year: 'number' } });
  await indexer.add({ id: 1, text: 'coffee' });
  await expect(indexer.addFiles([file])).rejects.toThrow(typedError('INVALID_INPUT', `${file}, line 2`));
  await indexer.commit();
  expect((await indexer.openIndex()).get(1).text).toBe('coffee');
  const lines = [];
  const summary = await indexer.addFiles(file, { skipBad: true, onSkip: (error) => lines.push(error.line) });
  expect([summary, lines]).toMatchObject([{ documents: 2, skipped: 2, withoutText: 1 }, [2, 3]]);
});

test('options that conflict with the index, or are misspelt, are errors', async () => {
  const folder = scratchFolder();
  await (await Indexer.open(folder, { stemmer: 'de', fields: ['text'] })).close();
  await (await Indexer.open(folder, { stemmer: 'german', stopwords: 'english' })).close();
  for (const [options, message] of [
    [{ stemmer: 'porter' }, 'stemmer is "german" in the index, but "porter" in the options'],
    [{ stopwords: 'none' }, 'stopwords has "a" in the index'],
    [{ positions: false }, 'positions'],
    [{ fields: ['title'] }, 'fields'],
    [{ stages: [{ name: 'mine', process: String }] }, 'stages'],
  ]) {
    await expect(Indexer.open(folder, options)).rejects.toThrow(typedError('CONFLICT', message));
  }
  await expect(Indexer.open(folder, { stopWords: 'en' })).rejects.toThrow(
    typedError('INVALID_OPTION', 'did you mean "stopwords"'),
  );
  await expect(Index.open(join(folder, 'nothing'))).rejects.toThrow(typedError('NOT_FOUND', 'no index here'));
});

test("a user's own stage must be passed again", async () => {
  const folder = scratchFolder();
  const stages = [{ name: 'spelling', process: (word) => word.replace('our', 'or') }];
  const indexer = await Indexer.open(folder, { stages });
  await indexer.add({ id: 'a', text: 'colour' });
  await indexer.close();
  await expect(Index.open(folder)).rejects.toThrow(typedError('CONFLICT', 'your own "spelling"'));
  expect(idsOf((await Index.open(folder, { stages })).search('color'))).toEqual(['a']);
});

test('the Terrier preset says that it lacks its stop list', async () => {
  const warnings = [];
  await Indexer.inMemory({ preset: 'terrier', onWarning: (message) => warnings.push(message) }).close();
  expect(warnings).toEqual([expect.stringContaining("Terrier's stop list")]);
});

test('files that are not ours are left alone', async () => {
  const folder = scratchFolder();
  const names = ['notes.txt', 'airedale-000001.txt', 'airedale.lock', 'data.lexicon', 'manifest'];
  for (const name of names) writeFileSync(join(folder, name), name);
  const indexer = await Indexer.open(folder);
  await indexer.add({ id: 1, text: 'tea' });
  await indexer.optimize();
  await indexer.close();
  expect(names.map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual(names);
  const taken = scratchFile('airedale.manifest', 'mine');
  await expect(Indexer.open(join(taken, '..'))).rejects.toThrow(typedError('CORRUPT'));
  expect(readFileSync(taken, 'utf8')).toBe('mine');
});

test('merging keeps segments few, and reclaims deleted space and words', async () => {
  const folder = scratchFolder();
  const bytes = () => readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
  // With commits of one size, a sixth segment would need 3^5 of them, however the merges are timed.
  const documents = Array.from({ length: 1200 }, (_, id) => ({
    id,
    text: `${id === 0 ? 'zanzibar' : 'tea'} w${id} v${id * 7919}`,
  }));
  let indexer = await Indexer.open(folder);
  for (let start = 0; start < documents.length; start += 10) {
    await indexer.add(documents.slice(start, start + 10));
    await indexer.commit();
  }
  await indexer.close();
  const before = bytes();
  expect((await indexer.openIndex()).stats().segments).toBeLessThanOrEqual(5);
  indexer = await Indexer.open(folder);
  await indexer.delete(documents.filter((_, i) => i % 4 < 3).map(({ id }) => id));
  await indexer.close();
  expect(bytes()).toBeLessThan(before / 2);
  expect(readdirSync(folder).filter((name) => readFileSync(join(folder, name)).includes('zanzibar'))).toEqual([]);
});

test('a reader keeps its commit after its files are merged away', async () => {
  const indexer = await Indexer.open(scratchFolder());
  await indexer.add(randomDocuments(3000, 9));
  await indexer.commit();
  const index = await indexer.openIndex();
  await indexer.delete('d2999');
  await indexer.optimize();
  expect([index.get('d2999').id, await index.refresh(), index.get('d2999'), await index.refresh()]).toEqual([
    'd2999',
    true,
    undefined,
    false,
  ]);
  await Promise.all([indexer.close(), index.close(), index.close()]);
  expect(() => index.search('tea')).toThrow(typedError('CLOSED'));
});

test('an id that no document can have is not found', async () => {
  const index = await indexOf({}, [{ id: '\ufffd' }]);
  for (const id of ['', '\ud800', 'x'.repeat(5000), Number.NaN, 2 ** 60]) {
    expect([index.has(id), index.get(id)]).toEqual([false, undefined]);
    expect(() => index.similar(id)).toThrow(typedError('NOT_FOUND'));
  }
  expect(() => index.has({ id: 1 })).toThrow(typedError('INVALID_DOCUMENT'));
});

test('a large document shares its stored block with no other', async () => {
  const index = await indexOf({ fields: [] }, [{ id: 1 }, { id: 2, blob: 'x'.repeat(5 << 20) }, { id: 3 }]);
  expect([...index.snapshot.segments[0].reader.open(openStored).firstDocs]).toEqual([0, 1, 2, 3]);
});

test.for(['packed', 'gamma'])('fields that only deleted documents had are free after a merge (%s)', async (codec) => {
  const indexer = Indexer.inMemory({ codec });
  const wide = Object.fromEntries(Array.from({ length: 1022 }, (_, i) => [`key${i}`, i % 2 ? 'tea' : '']));
  await indexer.add([
    { id: 'a', body: 'tea', title: 'green tea' },
    { id: 'wide', ...wide },
  ]);
  await indexer.commit();
  await expect(indexer.add({ id: 'b', note: 'tea' })).rejects.toThrow(typedError('LIMIT_EXCEEDED', 'optimize'));
  await indexer.delete('wide');
  await indexer.optimize();
  await indexer.add({ id: 'b', note: 'tea' });
  await indexer.close();
  const index = await indexer.openIndex();
  expect(index.stats().fields).toEqual({ body: 1, note: 1, title: 2 });
  expect(idsOf(index.search('title:tea', { syntax: 'query' }))).toEqual(['a']);
});

test('refresh sees the new names of an index that was built again with the same values', async () => {
  const folder = scratchFolder();
  const build = async (field, attribute) => {
    rmSync(folder, { recursive: true });
    const indexer = await Indexer.open(folder, { store: false, attributes: { [attribute]: 'number' } });
    await indexer.add({ id: 'a', [field]: 'tea', [attribute]: 1 });
    await indexer.close();
  };
  await build('title', 'year');
  const index = await Index.open(folder);
  for (const [field, attribute] of [
    ['name', 'year'],
    ['name', 'size'],
  ]) {
    await build(field, attribute);
    expect(await index.refresh()).toBe(true);
    expect(idsOf(index.search(`${field}:tea`, { syntax: 'query', filter: { [attribute]: 1 } }))).toEqual(['a']);
  }
  await index.close();
});

test('an option of the wrong type is refused', async () => {
  const indexer = Indexer.inMemory();
  const file = scratchFile('a.jsonl', '{"id":1}');
  for (const value of [new Map([['a', 'keyword']]), new Set(['a']), Promise.resolve({}), new Date(), [7], Symbol()]) {
    const refused = typedError('INVALID_OPTION');
    expect(() => Indexer.inMemory(value)).toThrow(refused);
    for (const call of ['reindex', 'openIndex']) await expect(indexer[call](value)).rejects.toThrow(refused);
    for (const name of [...SETTINGS_OPTIONS, ...TUNING_OPTIONS])
      expect(() => Indexer.inMemory({ [name]: value }), name).toThrow(refused);
    for (const name of [...READ_OPTIONS, 'skipBad', 'onSkip', 'onProgress'])
      await expect(indexer.addFiles(file, { [name]: value }), name).rejects.toThrow(refused);
  }
});

test('with one thread, a commit does not queue behind a background merge', async () => {
  const { startWorker } = platform;
  let openGate;
  const gate = new Promise((resolve) => (openGate = resolve));
  let heldMerges = 0;
  const spy = vi.spyOn(platform, 'startWorker').mockImplementation((...args) => {
    const worker = startWorker(...args);
    const ask = async (job) => {
      if (job.sources && ++heldMerges) await gate;
      return worker.ask(job);
    };
    return { ...worker, ask };
  });
  const indexer = await Indexer.open(scratchFolder(), { threads: 1, fields: [] });
  for (const id of [1, 2, 3]) {
    await indexer.add({ id, blob: randomBytes(600_000).toString('base64') });
    await indexer.commit();
  }
  expect(heldMerges).toBe(1);
  openGate();
  await indexer.close();
  spy.mockRestore();
});
