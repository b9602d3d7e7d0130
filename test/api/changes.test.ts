import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkIndex, Index, Indexer, MultiIndex, ShardedIndexer } from '../../src/airedale.js';
import { exportCiff, importCiff } from '../../src/interchange/index.js';
import { WhitespaceTokenizer } from '../../src/nlp/index.js';
import { airedale } from '../support/cli.js';
import { idsOf, indexOf, PLAIN_WORDS, randomDocuments, rankingOf } from '../support/corpus.js';
import { typedError } from '../support/errors.js';
import { scratchFile, scratchFolder } from '../support/files.js';

const KETTLE = { id: 'a', title: 'Copper kettles', price: 12, brand: 'Acme', made: new Date(0) };
const POT = { id: 'b', title: 'Iron pot', price: 30, brand: 'Bolt' };

async function openWith(documents, options = {}, folder = scratchFolder()) {
  const indexer = await Indexer.open(folder, options);
  await indexer.add(documents);
  await indexer.commit();
  return indexer;
}

describe('update', () => {
  test('keeps every change before a commit, and undefined removes a property', async () => {
    const indexer = await openWith([KETTLE, POT], { attributes: { price: 'number' } });
    await Promise.all([
      indexer.update('a', { price: 9 }),
      indexer.update('a', { title: 'Brass kettle', brand: undefined }),
    ]);
    await indexer.close();
    const index = await indexer.openIndex();
    expect(index.get('a')).toStrictEqual({ id: 'a', title: 'Brass kettle', price: 9, made: new Date(0) });
    expect(idsOf(index.search('brass', { filter: { price: 9 } }))).toEqual(['a']);
    expect(idsOf(index.search('copper acme'))).toEqual([]);
  });

  test('finds the last of many uncommitted versions in a temporary segment', async () => {
    const indexer = Indexer.inMemory({ memoryBudget: 32 * 20_000 });
    await indexer.add(Array.from({ length: 300 }, (_, version) => ({ id: 'a', version })));
    await indexer.add(randomDocuments(300, 1));
    await indexer.update('a', { seen: true });
    await indexer.close();
    expect((await indexer.openIndex()).get('a')).toEqual({ id: 'a', version: 299, seen: true });
  });

  test('that is refused leaves the document as it was', async () => {
    const indexer = await openWith([KETTLE], { attributes: { price: 'number' } });
    for (const changes of [{ price: 'low' }, { id: 'z' }, { id: undefined }, new Map([['price', 1]]), null, [1]])
      await expect(indexer.update('a', changes)).rejects.toThrow(typedError('INVALID_DOCUMENT', '"a"'));
    await expect(indexer.update('z', {})).rejects.toThrow(typedError('NOT_FOUND', '"z"'));
    await indexer.close();
    expect([...(await indexer.openIndex()).documents()]).toEqual([KETTLE]);
  });
});

test('update, reindex and documents need stored documents', async () => {
  const indexer = await openWith([KETTLE], { store: false });
  const refused = typedError('UNSUPPORTED', 'stored documents');
  await expect(indexer.update('a', {})).rejects.toThrow(refused);
  await expect(indexer.reindex({ store: true })).rejects.toThrow(refused);
  await indexer.close();
  const index = await indexer.openIndex();
  expect(() => index.documents()).toThrow(refused);
});

test('update and reindex refuse imported postings, whose text they would lose', async () => {
  const [file, folder] = [join(scratchFolder(), 'a.ciff'), scratchFolder()];
  await exportCiff(await indexOf({}, [KETTLE]), file);
  await importCiff(file, folder, { store: true, stemmer: 'porter' });
  const indexer = await Indexer.open(folder);
  for (const call of [indexer.update('a', {}), indexer.reindex()])
    await expect(call).rejects.toThrow(typedError('UNSUPPORTED', 'imported'));
  await indexer.close();
  expect(idsOf((await indexer.openIndex()).search('kettle'))).toEqual(['a']);
});

test.for([
  ['a.jsonl', '{"id":7,"sku":"x1","name":"pot"}\n{"sku":"x2","name":"pot"}', { id: 'sku' }, {}],
  ['a.jsonl', '{"meta":{"sku":"x1"},"name":"pot"}', { id: 'meta.sku' }, {}],
  ['a.csv', 'name,sku\npot,x1\n', { id: 'sku' }, {}],
  [
    'a.trec',
    '<DOC><DOCNO>x1</DOCNO><TITLE>iron</TITLE>pot</DOC>',
    {},
    { preset: 'terrier', stopwords: 'none', fields: ['title'] },
  ],
])('update and reindex index %s (%s) as its file did', async ([name, content, reading, options]) => {
  const indexer = Indexer.inMemory(options);
  const state = async () => {
    await indexer.optimize();
    const index = await indexer.openIndex();
    return [index.stats().fields, index.stats().tokens, rankingOf(index.search('pot x1')).sort()];
  };
  await indexer.addFiles(scratchFile(name, content), reading);
  const expected = await state();
  await indexer.update('x1', {});
  await indexer.update('x1', {});
  expect(await state()).toEqual(expected);
  await indexer.reindex();
  expect(await state()).toEqual(expected);
});

describe('reindex', () => {
  test('is the way on from a conflict, and readers go on until they refresh', async () => {
    const folder = scratchFolder();
    const attributes = { brand: 'keyword' };
    await (await openWith([KETTLE], { stemmer: 'none' }, folder)).close();
    await expect(Indexer.open(folder, { attributes })).rejects.toThrow(
      typedError('CONFLICT', /attributes is .*reindex/),
    );
    const [indexer, index] = [await Indexer.open(folder), await Index.open(folder)];
    await indexer.add(POT);
    await indexer.reindex({ attributes });
    expect(idsOf(index.search('acme pot'))).toEqual(['a']);
    await indexer.add({ id: 'c', title: 'pot', brand: 'Bolt' });
    await indexer.close();
    await index.refresh();
    expect(index.settings).toMatchObject({ attributes, stemmer: 'none' });
    expect(idsOf(index.search('pot', { filter: { brand: 'Bolt' } })).sort()).toEqual(['b', 'c']);
    await (await Indexer.open(folder, { attributes })).close();
  });

  test('gives the index that the new options would have given, and null is the default', async () => {
    const documents = randomDocuments(4000, 3);
    const indexer = await openWith(documents, { fields: ['title'], positions: false, memoryBudget: 4 << 20 });
    await indexer.reindex({ ...PLAIN_WORDS, fields: null, positions: null });
    await indexer.close();
    const [index, direct] = [await indexer.openIndex(), await indexOf(PLAIN_WORDS, documents)];
    expect([index.settings, index.stats().tokens]).toEqual([direct.settings, direct.stats().tokens]);
    const query = ['"kbz kdz" kfz', { syntax: 'query', facets: ['tags'] }];
    expect(index.search(...query)).toEqual(direct.search(...query));
  });

  test.for([
    [{}, { preset: 'app', language: 'de' }, { preset: 'app', language: 'de' }],
    [{ language: 'de', stopwords: ['tee'] }, { language: 'fr' }, { language: 'fr' }],
    [{ stemmer: 'none', positions: false }, { preset: 'app' }, { preset: 'app', stemmer: 'none', positions: false }],
    [{ preset: 'app', language: 'de' }, { preset: null }, { language: 'de' }],
    [{ preset: 'app', language: 'de' }, { language: null }, { preset: 'app' }],
    [{ language: 'de', stemmer: 'none' }, { language: 'german' }, { language: 'de', stemmer: 'none' }],
  ])('of an index made with %o to %o gives one made with %o', async ([before, changes, after]) => {
    const indexer = await openWith([KETTLE, POT], before);
    await indexer.reindex(changes);
    await indexer.close();
    const [index, direct] = [await indexer.openIndex(), await indexOf(after, [KETTLE, POT])];
    expect([index.settings, index.search('kettle pot')]).toEqual([direct.settings, direct.search('kettle pot')]);
  });

  test('changes a saved tokenizer under a reader', async () => {
    const indexer = await openWith([{ id: 'a', text: 'x-ray' }]);
    const index = await indexer.openIndex();
    for (const [tokenizer, ids] of [
      [new WhitespaceTokenizer(), []],
      [undefined, []],
      [null, ['a']],
    ]) {
      await indexer.reindex({ tokenizer });
      await index.refresh();
      expect(idsOf(index.search('ray'))).toEqual(ids);
    }
    await indexer.close();
  });

  test('changes no shard and loses nothing pending when a document does not fit', async () => {
    const paths = [scratchFolder(), scratchFolder()];
    const indexer = await ShardedIndexer.open(paths);
    await indexer.add([...'abcdefgh'].map((id) => ({ id, size: 1 })));
    await indexer.commit();
    const index = await indexer.openIndex();
    const last = [...index.documents()].at(-1).id;
    await indexer.update(last, { size: 'large' });
    const attributes = { size: 'number' };
    await expect(indexer.reindex({ attributes })).rejects.toThrow(typedError('INVALID_DOCUMENT', `"${last}"`));
    expect(await index.refresh()).toBe(false);
    await indexer.reindex({ attributes: { size: 'keyword' } });
    await indexer.close();
    await index.refresh();
    expect(idsOf(index.search('', { filter: { size: 'large' } }))).toEqual([last]);
    for (const path of paths) expect(readdirSync(path)).toHaveLength((await checkIndex(path)).files);
  });

  test('of only some shards leaves a MultiIndex searching', async () => {
    const indexers = [await openWith([KETTLE]), await openWith([POT])];
    const index = new MultiIndex(await Promise.all(indexers.map((indexer) => indexer.openIndex())));
    await indexers[0].reindex({ stemmer: 'none' });
    await expect(index.refresh()).rejects.toThrow(typedError('CONFLICT', 'stemmer'));
    expect(idsOf(index.search('kettle'))).toEqual(['a']);
    await indexers[1].reindex({ stemmer: 'none' });
    expect([await index.refresh(), idsOf(index.search('kettle'))]).toEqual([true, []]);
    await Promise.all(indexers.map((indexer) => indexer.close()));
  });
});

test('documents keeps its commit through a refresh, and ends with the index', async () => {
  const documents = randomDocuments(3000, 2);
  const indexer = await openWith(documents);
  const index = await indexer.openIndex();
  const walk = index.documents();
  const first = walk.next().value;
  await indexer.delete('d5');
  await indexer.optimize();
  await index.refresh();
  expect([first, ...walk]).toEqual(documents);
  const cutShort = index.documents();
  cutShort.next();
  await Promise.all([indexer.close(), index.close()]);
  expect(() => cutShort.next()).toThrow(typedError('CLOSED'));
});

describe('backup', () => {
  test('passes check 50 times of 50 under a busy writer', async () => {
    const documents = randomDocuments(600, 4);
    const indexer = await openWith(documents, { ...PLAIN_WORDS, tokenizer: new WhitespaceTokenizer() });
    const index = await indexer.openIndex();
    let [isBusy, commits] = [true, 0];
    const writing = (async () => {
      for (; isBusy; commits++) {
        for (let i = 0; i < 20; i++) await indexer.update(`d${(commits * 20 + i) % 600}`, { version: commits });
        await (commits % 9 === 8 ? indexer.reindex() : commits % 4 === 3 ? indexer.optimize() : indexer.commit());
      }
    })();
    for (let round = 0; round < 50; round++) {
      const [copy, expected] = [scratchFolder(), [...index.documents()]];
      await Promise.all([index.backup(copy), index.refresh()]);
      expect((await checkIndex(copy)).documents).toBe(600);
      const restored = await Index.open(copy);
      expect([...restored.documents()]).toEqual(expected);
      await restored.close();
    }
    isBusy = false;
    await writing;
    expect(commits).toBeGreaterThan(10);
    await Promise.all([indexer.close(), index.close()]);
  });

  test.for(['buffered', 'memory'])(
    'of a %s reader is an index to go on with, and overwrites none unasked',
    async (reader) => {
      const source = await openWith([KETTLE, POT, { id: 'c' }, { id: 'd' }, { id: 'e' }]);
      await source.delete('c');
      await source.close();
      const [index, copy] = [await source.openIndex({ reader }), join(scratchFolder(), 'new/copy')];
      await index.backup(copy);
      await expect(index.backup(copy)).rejects.toThrow(typedError('CONFLICT', 'replace'));
      const indexer = await openWith({ id: 'f' }, {}, copy);
      await expect(index.backup(copy, { replace: true })).rejects.toThrow(typedError('LOCKED'));
      await indexer.close();
      expect((await checkIndex(copy)).documents).toBe(5);
    },
  );

  test('with replace keeps the sound segments, mends the damaged ones, and disturbs no reader', async () => {
    const [folder, copy] = [scratchFolder(), scratchFolder()];
    const source = await openWith(randomDocuments(2000, 5), {}, folder);
    const replace = async (from) => {
      const index = await from.openIndex();
      await index.backup(copy, { replace: true });
      await index.close();
    };
    const stored = () => readdirSync(copy).find((name) => name.endsWith('.stored'));
    await replace(source);
    const [first, reader] = [stored(), await Index.open(copy)];
    await source.delete('d0');
    await source.close();
    await replace(source);
    expect(stored()).toBe(first);
    await replace(await openWith([KETTLE]));
    expect([[...reader.documents()].length, await reader.refresh(), [...reader.documents()]]).toEqual([
      2000,
      true,
      [KETTLE],
    ]);
    for (const damaged of [stored, () => 'airedale.manifest']) {
      await replace(source);
      writeFileSync(join(copy, damaged()), readFileSync(join(copy, damaged())).fill(0, 20, 30));
      await expect(checkIndex(copy)).rejects.toThrow(typedError('CORRUPT'));
      await replace(source);
      expect(readdirSync(copy)).toHaveLength((await checkIndex(copy)).files);
    }
  });

  test('of a damaged index fails, and leaves nothing', async () => {
    const [folder, copy] = [scratchFolder(), scratchFolder()];
    await (await openWith(randomDocuments(2000, 5), {}, folder)).close();
    const path = join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('.stored')),
    );
    writeFileSync(path, readFileSync(path).fill(0, 20, 30));
    await expect((await Index.open(folder)).backup(copy)).rejects.toThrow(typedError('CORRUPT', path));
    expect(readdirSync(copy)).toEqual([]);
  });
});

test('the commands update, reindex, back up and list shards', () => {
  const [shards, copies] = [0, 1].map(() => [scratchFolder(), scratchFolder()]);
  const run = (command, paths, ...args) => airedale([command, ...paths.flatMap((path) => ['-i', path]), ...args]);
  const file = scratchFile('shop.jsonl', [KETTLE, POT].map((document) => JSON.stringify(document)).join('\n'));
  for (const args of [
    ['index', shards, file, '--fields', 'brand'],
    ['update', shards, 'a', '{"price": 9}', '--unset', 'made'],
    ['reindex', shards, '--attributes', 'price:number', '--reset', 'fields'],
    ['backup', shards, ...copies],
    ['backup', shards, ...copies, '--replace'],
  ])
    expect(run(...args).status).toBe(0);
  const lines = run('documents', copies).stdout.trim().split('\n').sort();
  expect(lines.map((line) => JSON.parse(line))).toEqual([{ ...KETTLE, price: 9, made: undefined }, POT]);
  expect(run('search', copies, 'kettle', '--filter', 'price=9').stdout).toContain('Copper');
  expect(run('update', shards, 'z', '{}')).toMatchObject({ status: 1, stderr: expect.stringContaining('"z"') });
  expect(run('update', shards, 'a', '{price')).toMatchObject({ status: 2, stderr: expect.stringContaining('JSON') });
  expect(run('backup', shards, copies[0])).toMatchObject({ status: 2, stderr: expect.stringContaining('2 shards') });
});
