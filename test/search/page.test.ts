// The parts of a results page, case by case. page-model.test.ts has them at random.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { Index, Indexer, MultiIndex, snippetToHtml } from '../../src/airedale.js';
import { Cluster, SearchPool } from '../../src/cluster/index.js';
import { airedale } from '../support/cli.js';
import { documentsFrom, idsOf, indexOf } from '../support/corpus.js';
import { typedError } from '../support/errors.js';
import { scratchFile, scratchFolder } from '../support/files.js';

const QUERY = { syntax: 'query' };
const attributes = { brand: 'keyword', price: 'number', stocked: 'boolean', added: 'date' };
const SHOP = [
  {
    id: 'a',
    title: 'Copper kettle',
    text: 'A kettle for tea',
    brand: 'Acme',
    price: 30,
    stocked: true,
    added: '2020-01-01',
  },
  {
    id: 'b',
    title: 'Steel kettle',
    text: 'A kettle for tea',
    brand: 'Ärla',
    price: 8,
    stocked: false,
    added: '2024-06-01',
  },
  { id: 'c', title: 'Glass kettle', text: 'A kettle for tea', brand: 'Bolt', price: 900, stocked: true },
  { id: 'd', title: 'Tin kettle', text: 'A kettle for tea' },
];
const path = scratchFolder();
const searchers = {};

beforeAll(async () => {
  const indexer = await Indexer.open(path, { attributes });
  await indexer.add(SHOP);
  await indexer.close();
  searchers.Index = await Index.open(path);
  searchers.MultiIndex = await MultiIndex.open([path]);
  searchers.SearchPool = await SearchPool.open(path, { workers: 1 });
  searchers.Cluster = await Cluster.onWorkers([path]);
});
afterAll(() => Promise.all(Object.values(searchers).map((searcher) => searcher.close())));

describe.each(['Index', 'MultiIndex', 'SearchPool', 'Cluster'])('%s', (kind) => {
  const search = async (options, query = 'kettle') => searchers[kind].search(query, options);
  const found = async (options, query) => idsOf(await search(options, query)).join('');

  test('filters by a Set, by inherited properties and by getters', async () => {
    class Mine {
      get brand() {
        return 'Bolt';
      }
    }
    expect(await found({ filter: { brand: new Set(['Acme']) } })).toBe('a');
    expect(await found({ filter: new Mine() })).toBe('c');
    expect(await found(Object.create({ filter: Object.create({ brand: 'Bolt' }) }))).toBe('c');
    expect(await found({ filter: { brand: { not: 'Acme' } } })).toBe('bcd');
    expect(await found({ filter: { $or: [] } })).toBe('');
    expect(await found({ filter: { $and: [], brand: { all: [] }, price: undefined } })).toBe('abcd');
  });

  test('refuses what it does not understand', async () => {
    const odd = [
      new Map([['brand', 'Acme']]),
      Promise.resolve({}),
      /Acme/,
      ['Acme'].values(),
      new WeakSet(),
      new Uint8Array(0),
    ];
    const places = [
      (value) => value,
      ...[
        'filter',
        'sort',
        'facets',
        'boost',
        'boostBy',
        'distinct',
        'snippet',
        'highlight',
        'expand',
        'dependence',
        'model',
        'fuzzy',
        'limit',
      ].map((name) => (value) => ({ [name]: value })),
      ...['$and', '$or', '$not', 'brand'].map((name) => (value) => ({ filter: { [name]: value } })),
      ...['not', 'all', 'exists', 'gte'].map((name) => (value) => ({ filter: { brand: { [name]: value } } })),
      (value) => ({ facets: { brand: value } }),
      (value) => ({ model: { name: 'BM25F', b: value } }),
    ];
    const wrong = [
      ...places.flatMap((place) => odd.map(place)),
      { filter: { brand: new (class Opaque {})() } },
      { filter: new (class Opaque {})() },
      { filter: { brand: null } },
      { filter: { brand: new Array(1) } },
      { filter: { $or: [undefined] } },
      { filter: { $or: { brand: 'Acme' } } },
      { filter: { $nor: [] } },
      { filter: { brand: { nto: 'Acme' } } },
      { filter: { stocked: 'perhaps' } },
      { sort: ['price'] },
      { sort: { by: 'price', locale: 'de' } },
      { sort: { by: 'brand', locale: 'zz' } },
      { sort: { by: 'brand', locale: 'not a locale' } },
      { facets: { brand: { ranges: [1] } } },
      { facets: { price: { ranges: [5, 5] } } },
      { facets: { price: { ranges: [5], limit: 1 } } },
      { facets: { brand: { multiSelect: 1 } } },
      { boostBy: { by: 'brand' } },
      { boostBy: { by: 'price', now: 0 } },
      { highlight: true },
      { highlight: {} },
      { snippet: { fields: '' } },
      { expand: 0 },
      { dependence: '' },
    ];
    for (const [i, options] of wrong.entries())
      await expect(search(options), `case ${i}`).rejects.toThrow(typedError('INVALID_OPTION'));
    await expect(async () => searchers[kind].complete('ke', odd[0])).rejects.toThrow(
      typedError('INVALID_OPTION', 'a Map'),
    );
  });

  test('keeps to its limits', async () => {
    const nested = (depth, wrap) => (depth === 0 ? { brand: 'Acme' } : wrap(nested(depth - 1, wrap)));
    const loop = {};
    loop.$not = loop;
    expect(await found({ filter: nested(32, (inner) => ({ $or: [inner, { price: 1 }] })) })).toBe('a');
    for (const options of [
      { filter: nested(33, (inner) => ({ $not: inner })) },
      { filter: nested(30, (inner) => ({ $or: [inner, inner] })) },
      { filter: loop },
      { sort: Array(17).fill({ by: 'price' }) },
      { facets: { price: { ranges: [...Array(1001).keys()] } } },
    ])
      await expect(search(options)).rejects.toThrow(typedError('LIMIT_EXCEEDED'));
  });

  test('gives marks in two fields, and ranges of dates', async () => {
    const { hits, facets, facetStats } = await search(
      { highlight: ['title', 'text'], store: false, facets: { added: { ranges: [new Date('2022-01-01')] } } },
      'copper kettle',
    );
    expect(Object.values(hits[0].highlights).map(snippetToHtml)).toEqual([
      '<mark>Copper</mark> <mark>kettle</mark>',
      'A <mark>kettle</mark> for tea',
    ]);
    expect(facets.added).toStrictEqual([
      { to: '2022-01-01T00:00:00.000Z', count: 1 },
      { from: '2022-01-01T00:00:00.000Z', count: 1 },
    ]);
    expect(facetStats).toEqual({ added: { min: '2020-01-01T00:00:00.000Z', max: '2024-06-01T00:00:00.000Z' } });
  });

  test('lifts by a number or by recency, within bounds', async () => {
    const [{ score }] = (await search({})).hits;
    const { hits } = await search({ boostBy: { by: 'price', pivot: 30 }, explain: true });
    expect(hits.map(({ id }) => id).join('')).toBe('cabd');
    expect([hits[0].score < 2 * score, hits[1].score, hits[3].score]).toEqual([true, 1.5 * score, score]);
    expect(hits[1].explanation.reduce((sum, part) => sum + part.score, 0)).toBeCloseTo(hits[1].score, 12);
    expect(await found({ boostBy: { by: 'added' } })).toBe('bacd');
    const recent = await search({ boostBy: { by: 'added', now: '2024-06-02', pivot: 86_400_000 } });
    expect(recent.hits[0].score).toBe(1.5 * score);
    expect(await found({ boostBy: { by: 'price' } }, 'tin kettle')).toBe('dcab');
    expect(await found({ boostBy: { by: 'price' } }, '')).toBe('cabd');
  });
});

test('a lift and a group are right when every score ties, past the widest ranking', async () => {
  const documents = Array.from({ length: 70_000 }, (_, id) => ({
    id,
    text: 'tea',
    price: id,
    brand: id < 69_999 ? 'x' : 'y',
  }));
  const index = await indexOf({ attributes, store: false }, documents);
  expect(idsOf(index.search('tea', { boostBy: { by: 'price' }, limit: 2 }))).toEqual(['69999', '69998']);
  expect(idsOf(index.search('tea', { distinct: 'brand' }))).toEqual(['0', '69999']);
  expect(idsOf(index.search('tea', { filter: { price: [3, 69_000] } }))).toEqual(['3', '69000']);
});

test('attributes that are named like operators stay attributes', async () => {
  const index = await indexOf({ attributes: { $or: 'number', _score: 'number' } }, [
    { id: 'a', $or: 1, _score: 2 },
    { id: 'b', $or: 1, _score: 1 },
    { id: 'c' },
  ]);
  expect(idsOf(index.search('', { filter: { $or: 1 }, sort: { by: '_score' } }))).toEqual(['b', 'a']);
});

test('the timeout is checked while hits are fetched', async () => {
  const index = await indexOf(
    {},
    Array.from({ length: 50 }, (_, id) => ({ id, text: 'tea' })),
  );
  const { reader } = index.view().snapshots[0].segments[0];
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  const read = vi.spyOn(reader, 'document').mockImplementation(() => ({ at: ++now }));
  try {
    expect(() => index.search('tea', { limit: 50, timeout: 5 })).toThrow(typedError('TIMEOUT'));
  } finally {
    clock.mockRestore();
  }
  expect(read).toHaveBeenCalledTimes(5);
});

describe('attribute values', () => {
  test('keywords with lone surrogates stay apart, and sort by their codes', async () => {
    const brands = ['\ud7ff', '\ud800', '\ud83d\uffff', '\ud83d\uffff \udc00', '\udfff', '\ufffd', '😀'];
    const documents = brands.map((brand, id) => ({ id, brand })).reverse();
    const index = await indexOf({ attributes }, documents.slice(0, 1), documents.slice(1));
    for (const [id, brand] of brands.entries())
      expect(idsOf(index.search('', { filter: { brand } }))).toEqual([`${id}`]);
    const result = index.search('', { facets: ['brand'], sort: { by: 'brand' } });
    expect([idsOf(result).join(''), result.facets.brand.map(({ value }) => value)]).toEqual(['0123456', brands]);
  });

  test('an integer that a number would round is refused, wherever it comes from', async () => {
    const advice = /make the attribute a keyword/;
    const indexer = await Indexer.inMemory({ attributes: { n: 'number', 'in.n': 'number', 'in.k': 'keyword' } });
    for (const n of ['9007199254740993', '-9007199254740993.0', 9007199254740993n])
      await expect(indexer.add({ id: 'a', n })).rejects.toThrow(typedError('INVALID_DOCUMENT', advice));
    for (const [name, content] of [
      ['a.csv', 'id,n\na,9007199254740993\n'],
      ['a.csv', 'id,n\na,"9,007,199,254,740,993"\n'],
      ['a.jsonl', '{"id":"a","n":9007199254740993}\n'],
      ['a.jsonl', '{"id":"a","in":[{"n":[1,9007199254740993]}]}\n'],
    ])
      await expect(indexer.addFiles(scratchFile(name, content))).rejects.toThrow(typedError('INVALID_INPUT', advice));
    await indexer.addFiles(
      scratchFile('a.jsonl', '{"id":"a","n":[9007199254740992,1e30],"in":{"k":[9007199254740993]}}\n'),
    );
    await indexer.add({ id: 'b', n: String(2 ** 60) });
    await indexer.close();
    const index = await indexer.openIndex();
    expect(idsOf(index.search('', { filter: { n: 2n ** 53n, 'in.k': '9007199254740993' } }))).toEqual(['a']);
    expect(() => index.search('', { filter: { n: '9007199254740993' } })).toThrow(typedError('INVALID_OPTION', advice));
  });

  test('booleans are read as files write them, and the manifest names the feature', async () => {
    const indexer = await Indexer.inMemory({ attributes });
    await indexer.addFiles(scratchFile('a.csv', 'id,stocked\na,TRUE\nb,no\nc,\nd,1\n'));
    await indexer.close();
    const index = await indexer.openIndex();
    expect(index.search('', { facets: ['stocked'] }).facets.stocked).toEqual([
      { value: true, count: 2 },
      { value: false, count: 1 },
    ]);
    expect(index.get('b').stocked).toBe(false);
    expect(readFileSync(join(path, 'airedale.manifest'), 'utf8')).toContain('boolean-attributes');
    await expect(Indexer.open(scratchFolder(), { attributes: new Map() })).rejects.toThrow(
      typedError('INVALID_OPTION'),
    );
  });
});

describe.each([{}, { preset: 'app' }])('marks, with %o', (settings) => {
  const snippetOf = async (a, query, options) =>
    (await indexOf(settings, documentsFrom({ a }))).search(query, { snippet: true, ...options }).hits[0].snippet;

  test('a snippet shows the phrase, and marks no stray word of it', async () => {
    const html = snippetToHtml(
      await snippetOf(`wine red stains ${'filler '.repeat(60)}good red wine`, '"red wine"', QUERY),
    );
    expect(html).toMatch(/^[ filer]+good <mark>red<\/mark> <mark>wine<\/mark>$/);
  });

  test.each([
    ['red cup, red wine, wine', '"red wine"', 'red cup, [red] [wine], wine'],
    ['red cup, red wine', '"red wine" red', '[red] cup, [red] [wine]'],
    ['cup tea, cup of tea', '"cup of tea"', `cup tea, [cup] ${settings.preset ? '[of]' : 'of'} [tea]`],
    ['red x y z wine x red', '"red wine"~3', 'red x y z [wine] x [red]'],
    ['图书 和 图书馆', '"图书馆"', '图书 和 [图书馆]'],
    ['good 👍🏽', '👍', 'good [👍🏽]'],
    ['a 👩‍🚀 flies', settings.preset ? '👩‍🚀' : '🚀', 'a [👩‍🚀] flies'],
  ])('%s, for %s', async (text, query, marked) =>
    expect(
      snippetToHtml(await snippetOf(text, query, QUERY))
        .replaceAll('<mark>', '[')
        .replaceAll('</mark>', ']'),
    ).toBe(marked),
  );

  test.each(['👍🏽', '🇩🇪', '👨‍👩‍👧'])('a passage does not cut %s', async (character) => {
    const run = character.repeat(40);
    for (let length = 20; length < 36; length++) {
      const { text } = await snippetOf(`${run}tea${run}`, 'tea', { snippet: { length } });
      expect(text.replaceAll(character, '')).toBe('tea');
    }
  });

  test.each([
    [{ tags: ['cups', null, 'kettle'] }, 2],
    [{ tags: [7, '', true, 'kettle'] }, 3],
    [{ parts: [{ name: 'kettle' }] }, 0],
    [{ parts: [{ name: 'lid' }, {}, null, { name: 'kettle' }] }, 3],
    [{ box: { tags: ['kettle'] } }, 0],
    [{ box: { name: 'kettle' } }, undefined],
  ])('the item of %j is %s', async (document, item) => expect((await snippetOf(document, 'kettle')).item).toBe(item));

  test('a highlight is there for a field without a match, and not for one that the document lacks', async () => {
    const index = await indexOf(
      {},
      documentsFrom({ a: { title: 'Pot', text: `${'filler '.repeat(60)}tea` }, b: { note: 'x' } }),
    );
    const [{ highlights }] = index.search('tea', { highlight: { fields: ['title', 'text', 'note'], length: 12 } }).hits;
    expect(Object.entries(highlights).map(([field, snippet]) => [field, snippetToHtml(snippet)])).toEqual([
      ['title', 'Pot'],
      ['text', 'filler <mark>tea</mark>'],
    ]);
  });
});

test('the command line has a flag for each', () => {
  const run = (...flags) => airedale(['search', '-i', path, 'kettle', ...flags]).stdout;
  const found = (...flags) => idsOf(JSON.parse(run('--json', ...flags))).join('');
  expect(
    found('--filter', 'brand!=Acme,Bolt', '--filter', '{"price":{"exists":true}}', '--filter', '{"price":{"lt":99}}'),
  ).toBe('b');
  expect(found('--sort', 'stocked:desc,price:desc')).toBe('cabd');
  expect(found('--sort', '_score', '--sort', 'brand', '--locale', 'de')).toBe('abcd');
  expect(found('--boost-by', 'price:weight=2', '--distinct', 'stocked')).toBe('cbd');
  const lines = run(
    ...'--filter stocked=false --multi-select stocked --facet-limit 1 --ranges price:10 --highlight title'.split(' '),
  );
  expect(lines.split('\n').slice(1)).toEqual([
    '\ttitle\tSteel [kettle]',
    'price\t..10\t1',
    'price\t10..\t0',
    'stocked\ttrue\t2',
    '',
  ]);
});
