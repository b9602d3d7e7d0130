// The app preset as an application uses it: marks, completions, corrections, changes and shards.
import { describe, expect, test } from 'vitest';
import { Index, Indexer, MultiIndex, snippetToHtml } from '../../src/airedale.js';
import { Cluster, SearchPool } from '../../src/cluster/index.js';
import { documentsFrom, idsOf, indexOf } from '../support/corpus.js';
import { scratchFolder } from '../support/files.js';

const BOX = { prefix: true, fuzzy: 'auto', operator: 'and' };
const WEB = { syntax: 'web' };
const SYNONYMS = { synonyms: [['nyc', 'new york']] };

const appIndex = (texts, settings) => indexOf({ preset: 'app', ...settings }, documentsFrom({ ...texts }));
const bracketed = (snippet) => snippetToHtml(snippet).replaceAll('<mark>', '[').replaceAll('</mark>', ']');
const marked = (index, query, options) => bracketed(index.search(query, { snippet: true, ...options }).hits[0].snippet);

describe('marks', () => {
  test.each([
    ['The cat sat on the mat in the house', 'the cat', {}, '[The] [cat] sat on the mat in the house'],
    ['the end of the house of the sun', 'house of the sun', {}, 'the end [of] [the] [house] [of] [the] [sun]'],
    ['A cat. The end', 'the cat', {}, 'A [cat]. The end'],
    ['to be or not', 'to be', {}, '[to] [be] or not'],
    ['the IT department', 'IT support', {}, 'the [IT] department'],
    ['cat in the theory', 'cat the', BOX, '[cat] in [the] [theory]'],
    ['copper kettles', 'coper ket', BOX, '[copper] [kettles]'],
    ['scrollbar-color', 'scroll', BOX, '[scrollbar]-color'],
    ['Spider-Man', 'spiderm', BOX, '[Spider-Man]'],
    ['my wi-fi router', 'wifi', {}, 'my [wi-fi] router'],
    ['a wifi dongle, a dongle', '"wi-fi dongle"', WEB, 'a [wifi] [dongle], a dongle'],
    ['a wifi dongle', '+wi-fi', WEB, 'a [wifi] dongle'],
    ['call parseInvoiceDate', 'invoice', {}, 'call parse[Invoice]Date'],
    ['cream, ice cream', 'icecream', {}, 'cream, [ice] [cream]'],
    ['绿茶的价格', '茶', BOX, '绿[茶]的价格'],
  ])('%s, for %s', async (text, query, options, expected) =>
    expect(marked(await appIndex([text]), query, options)).toBe(expected),
  );

  test.each([{}, { preset: undefined }])('with %o, the words of a phrase are not marked apart', async (settings) => {
    const index = await appIndex(['New York, a new shop in York'], settings);
    expect(marked(index, 'nyc', SYNONYMS)).toBe('[New] [York], a new shop in York');
    expect(marked(index, 'tea OR "new york"', WEB)).toBe('[New] [York], a new shop in York');
    expect(marked(index, 'new nyc', SYNONYMS)).toBe('[New] [York], a [new] shop in York');
  });

  test('stop words do not choose the passage', async () => {
    const index = await appIndex([`of the year ${'filler '.repeat(60)}whale`]);
    expect(marked(index, 'of the whale')).toMatch(/^[ filer]+\[whale]$/);
  });

  test('a highlight has no stray stop word', async () => {
    const index = await appIndex([{ title: 'The Sea', text: 'the whale' }]);
    const [{ highlights }] = index.search('the whale', { highlight: ['title', 'text'] }).hits;
    expect([highlights.title, highlights.text].map(bracketed)).toEqual(['The Sea', '[the] [whale]']);
  });
});

test('a compound in a phrase, or under a sign, may be written as one word', async () => {
  const index = await appIndex({ a: 'my wi-fi router', b: 'my wifi router', c: 'fi wi router', d: 'my router wifi' });
  const expected = {
    '"my wi-fi router"': 'a b',
    '+wi-fi': 'a b d',
    'router -wi-fi': 'c',
    'router -"wi-fi router"': 'c d',
  };
  for (const [query, ids] of Object.entries(expected)) {
    const result = index.search(query, WEB);
    expect(idsOf(result).sort().join(' '), query).toBe(ids);
    expect(result).toEqual(index.search(query, { ...WEB, exhaustive: true }));
  }
});

test.each([
  ['de', 'München', 'muenchn'],
  ['de', 'Brücke', 'brue'],
  ['fr', 'un hôtel', "l'hot"],
  ['tr', "Ankara'da IŞIK", 'ankara isi'],
  ['ru', 'Ёлки зелёные', 'елка зелн'],
  ['ja', '東京タワーへ行く', 'たわ'],
])('in %s, %s is found while typing %s', async (language, text, query) =>
  expect(idsOf((await appIndex({ a: text }, { language })).search(query, BOX))).toEqual(['a']),
);

test.each([
  ['en', ['snake_case_name', 'call'], 'sna', ['snake']],
  ['en', ['Spider-Man'], 'spiderm', ['spiderman']],
  ['en', ['os.path.join parse panic', 'os parse'], 'os.pa', ['os.path']],
  ['en', ['wi-fi for you'], 'wi-f', ['wi-fi']],
  ['fr', ["près d'Orléans"], 'orl', ['orléans']],
  ['de', ['München Mutter'], 'mue', ['münchen']],
])('in %s, with %j, %s is completed', async (language, texts, typed, expected) =>
  expect((await appIndex(texts, { language })).complete(typed).map(({ text }) => text)).toEqual(expected),
);

test.each([{}, { preset: undefined }])('with %o, a correction leaves the syntax alone', async (settings) => {
  const index = await appIndex([{ title: 'Titel Hand Nota', sub_text: 'Kessel Test Sud' }], {
    language: 'de',
    ...settings,
  });
  expect(index.suggest('title:kesel AND NOT sub_text:kes* -kesel')).toBe('title:kessel AND NOT sub_text:kes* -kessel');
  expect(index.suggest('title kessel')).toBe('titel kessel');
});

test('a correction counts a word however it was joined', async () =>
  expect((await appIndex(['wi-fi', 'wifi'])).suggest('wfi')).toBe('wifi'));

const SHOP = [
  { id: 'a', title: 'Copper kettle', text: 'Boils the water for tea in New York' },
  { id: 'b', title: 'Wi-Fi kettles', text: 'The kettle of the future, in copper' },
  { id: 'c', text: 'A café with wifi and no title' },
  { id: 'd', title: 'Kettle', text: 'Sold in NYC' },
  { id: 'e', title: 'Door key', text: 'Cut from copper, for cafés' },
];
const CALLS = [
  ...['kettle', 'coper ket', 'the wifi', 'cafe', 'nyc', 'copper -"door key"', '"wi-fi kettles" OR title:key'].map(
    (query) => async (index) =>
      (await index.search(query, { ...BOX, ...WEB, ...SYNONYMS, snippet: true, explain: true })).hits
        .map(({ shard, ...hit }) => hit)
        .sort((a, b) => b.score - a.score || a.id.localeCompare(b.id)),
  ),
  (index) => index.complete('copper ke'),
  (index) => index.complete('caf'),
  (index) => index.suggest('coper cafée'),
];
const answersOf = (index) => Promise.all(CALLS.map((call) => call(index)));

async function folderOf(documents, settings = { preset: 'app' }, change = () => {}) {
  const path = scratchFolder();
  const indexer = await Indexer.open(path, { threads: 0, ...settings });
  await indexer.add(documents);
  await indexer.commit();
  await change(indexer);
  await indexer.close();
  return path;
}

test('updating and reindexing give what indexing anew gives', async () => {
  const expected = await answersOf(await Index.open(await folderOf(SHOP)));
  expect(expected.every((answer) => answer.length > 0)).toBe(true);
  const updated = await folderOf(
    [{ ...SHOP[0], title: 'Kettlebell' }, ...SHOP.slice(1)],
    undefined,
    async (indexer) => {
      await indexer.update('a', { title: SHOP[0].title });
      await indexer.optimize();
    },
  );
  const reindexed = await folderOf(SHOP, {}, (indexer) => indexer.reindex({ preset: 'app' }));
  for (const path of [updated, reindexed]) expect(await answersOf(await Index.open(path))).toEqual(expected);
});

test('shards, pools and clusters give what one index gives', async () => {
  const whole = await folderOf(SHOP);
  const expected = await answersOf(await Index.open(whole));
  const paths = await Promise.all([SHOP.slice(0, 2), SHOP.slice(2, 3), SHOP.slice(3)].map((part) => folderOf(part)));
  for (const open of [
    () => MultiIndex.open(paths),
    () => SearchPool.open(whole, { workers: 1 }),
    () => Cluster.onWorkers(paths),
  ]) {
    const searcher = await open();
    expect(await answersOf(searcher)).toEqual(expected);
    await searcher.close();
  }
});
