// Kinds of fault that users have reported against search libraries, each as a small input with the right answer.
import { describe, expect, test } from 'vitest';
import { Indexer } from '../../src/airedale.js';
import { documentsFrom, idsOf, indexOf } from '../support/corpus.js';

const Q = { syntax: 'query' };
const W = { syntax: 'web' };
const P = { prefix: true };
const AND = { operator: 'and' };

/** `find` gives the ids in order, and `all` in the order of the alphabet. Both check the two paths against each other. */
async function searchIn(texts, settings) {
  const index = await indexOf(settings, documentsFrom(texts));
  const find = (query, options) => {
    const result = index.search(query, options);
    expect(result).toEqual(index.search(query, { ...options, exhaustive: true }));
    return idsOf(result).join(' ');
  };
  return { index, find, all: (query, options) => find(query, options).split(' ').sort().join(' ') };
}

const keystrokes = (text) => Array.from(text, (_, i) => text.slice(0, i + 1));

describe.each([{}, { preset: 'app' }])('in an index with %o', (preset) => {
  const within = (texts, settings) => searchIn(texts, { ...preset, ...settings });

  test('a half-typed stop word is not required', async () => {
    const { find } = await within({ a: 'tea with the neighbours', b: 'wind chimes' });
    for (const query of keystrokes('tea with the neighbours')) expect(find(query, { ...P, ...AND }), query).toBe('a');
  });

  test('a finished word is no prefix', async () => {
    const { index, find } = await within({ a: 'car wash', b: 'carpet' });
    expect(find('car ', P)).toBe('a');
    expect(index.complete('car ')).toEqual([]);
  });

  test('the word itself beats its completions', async () => {
    const { find } = await within({ a: 'car wash', b: 'carpet', c: 'cart' });
    expect(find('car', P)).toBe('a b c');
  });

  test('a mistyped stop word is not required', async () => {
    const { index, find } = await within({ a: 'copper kettle with lid', b: 'white cup' });
    for (const fuzzy of [1, 'auto']) expect(find('kettle wiht lid', { fuzzy, ...AND })).toBe('a');
    expect(index.suggest('kettle wiht lid')).toBe('kettle with lid');
  });

  test('accents do not matter in phrases and exclusions', async () => {
    const { find } = await within({ a: 'sécurité routière', b: 'carte routière' }, { stemmer: 'french' });
    expect(find('"securite routiere"', Q)).toBe('a');
    expect(find('routière -securite', Q)).toBe('b');
    expect(find('routière -"securite routiere"', Q)).toBe('b');
  });

  test.each([{ language: 'de' }, { stemmer: 'german', stopwords: 'de' }])(
    'a stop word may lack its accent, with %o',
    async (german) => {
      const { find } = await within({ a: 'Tee für Kinder' }, german);
      expect(find('tee fur kinder', AND)).toBe('a');
    },
  );

  test('a phrase may be one choice of a group', async () => {
    const { all } = await within({ a: 'green tea', b: 'black coffee', c: 'cocoa', d: 'tea, green' });
    expect(all('+("green tea" cocoa)', Q)).toBe('a c');
  });

  test.each(['„green tea“', '«green tea»', '“green tea”', '「green tea」'])('%s is a phrase', async (query) => {
    const { find } = await within({ a: 'green tea', b: 'green cup' });
    expect([find(query, Q), find(query, W)]).toEqual(['a', 'a']);
  });

  test('a phrase does not match in a field of boost 0', async () => {
    const { find } = await within({ a: { title: 'tea and green', text: 'green tea' } });
    expect(find('"green tea"', { ...Q, boost: { text: 0 } })).toBe('');
    expect(find('"green tea"', { ...Q, boost: { title: 0 } })).toBe('a');
  });

  test('a script without spaces is not garbled by a correction', async () => {
    const { index } = await within({ a: 'น้ำชาเขียว' });
    expect(index.suggest('ชาเขี่ยว')).toBeUndefined();
  });

  test('operators work as people type them', async () => {
    const { all } = await within({ a: 'tea', b: 'milk', c: 'tea milk', d: 'teapot' });
    const expected = {
      'tea NOT milk': 'a',
      'tea AND milk': 'c',
      'tea AND NOT milk': 'a',
      '-tea': 'b d',
      'tea*': 'a c d',
      '*pot': 'd',
      '*eap*': 'd',
      'milk -tea*': 'b',
      '("tea': 'a c',
      'teapot OR (tea AND milk)': 'c d',
      'teapot OR "milk tea"': 'd',
      'teapot OR NOT tea': 'b d',
      '-(tea AND milk)': 'a b d',
      '+tea milk': 'a c',
      'text:milk': 'b c',
      'nosuch:teapot': 'd',
      'milk AND': 'b c',
    };
    for (const [query, ids] of Object.entries(expected)) expect(all(query, W), query).toBe(ids);
    expect(all('milk tea OR teapot', { ...W, ...AND })).toBe('c');
  });

  test('every word may be a prefix', async () => {
    const { find } = await within({ a: 'copper kettle', b: 'copper pan' });
    expect(find('cop ket', { prefix: 'all', ...AND })).toBe('a');
  });

  test('synonyms may have one word or several', async () => {
    const { all, find } = await within({
      a: 'tv shop in nyc',
      b: 'televisions of New York',
      c: 'new shop in York',
      d: 'radio',
    });
    const synonyms = [
      ['tv', 'television'],
      ['nyc', 'new york'],
    ];
    expect(find('tv', { synonyms })).toBe('a b');
    expect(find('nyc', { synonyms })).toMatch(/^(a b|b a)$/);
    expect(all('tv nyc', { synonyms, ...AND })).toBe('a b');
    expect(all('new york television', { synonyms, ...AND })).toBe('a b');
    expect(all('shop television -nyc', { synonyms, ...Q })).toBe('c');
    expect(all('radio OR (nyc AND tv)', { synonyms, ...W })).toBe('a b d');
    expect(() => find('tv', { synonyms: ['tv', 'television'] })).toThrow(/list of strings/);
  });

  test('a field that no document has yet is no error', async () => {
    const { find } = await within({ a: 'tea' });
    expect(find('tea', { boost: { title: 2 }, snippet: { fields: ['title'] } })).toBe('a');
    expect(find('title:tea', Q)).toBe('');
  });
});

describe('under the app preset', () => {
  const within = (texts, settings) => searchIn(texts, { preset: 'app', ...settings });
  const titled = (titles) => Object.fromEntries(Object.entries(titles).map(([id, title]) => [id, { title }]));
  const filler = (count) => Array.from({ length: count }, (_, i) => `filler${'abcdefg'[i % 7]}`).join(' ');

  test('names that spell stop words are found', async () => {
    const { find } = await within({ a: 'IT support', b: 'vitamin A', c: 'vitamin D', d: 'The Others' });
    expect([find('IT'), find('vitamin a'), find('the others')]).toEqual(['a', 'b c', 'd']);
  });

  test('a stop word counts in an excluded phrase', async () => {
    const { find } = await within({ a: 'flights to Oslo', b: 'flights from Oslo' });
    expect(find('flights -"from Oslo"', Q)).toBe('a');
  });

  test('a title that is the query comes first, and then one that starts with it', async () => {
    const { find } = await within({
      ...titled({ a: 'Raise the Titanic', b: 'Clash of the Titans', c: 'Titanic' }),
      d: { title: 'Titanic II', text: 'titanic titanic' },
    });
    expect(find('titanic')).toBe('c d a b');
    expect(find('titanik', { fuzzy: 'auto' })).toBe('c d a');
    expect(find('raise th', P)).toMatch(/^a/);
  });

  test.each([
    [{}, 'name'],
    [{}, 'Title'],
    [{ titleField: 'label' }, 'label'],
  ])('with %o, %s names a document', async (settings, field) => {
    const { find } = await within(
      { a: { body: 'tea tea', [field]: 'green tea' }, b: { body: filler(9), [field]: 'tea for two' } },
      settings,
    );
    expect(find('tea')).toBe('b a');
  });

  test('a long body does not drown its title', async () => {
    const { find } = await within({
      a: { title: 'Old Kettle', text: filler(1500) },
      b: { title: 'Shopping', text: `kettle ${filler(100)}` },
    });
    expect(find('kettle')).toBe('a b');
  });

  test('more words beat fewer, and near words scattered ones', async () => {
    const { find } = await within({
      a: 'copper copper copper copper copper',
      b: 'copper x y z kettle',
      c: 'kettle copper x y z',
      d: 'x copper kettle y z',
      e: 'kettle',
    });
    expect(find('copper kettle')).toMatch(/^d c b /);
  });

  test('the word as typed beats those with its stem', async () => {
    const texts = { a: 'new kettle', b: 'evening news report', c: 'animal', d: 'animation' };
    for (const documents of [texts, titled(texts)]) {
      const { find } = await within(documents);
      expect(find('news')).toBe('b a');
      expect(find('animati', P)).toMatch(/^d/);
    }
  });

  test('symbols belong to a word', async () => {
    const { find } = await within({ a: 'C primer', b: 'C++ primer', c: 'C# primer' });
    expect(['C', 'C++', 'c#'].map((name) => find(`${name} primer`)[0])).toEqual(['a', 'b', 'c']);
  });

  test.each([
    [
      { a: 'wi-fi router', b: 'wifi dongle', c: 'Spider-Man', d: 'parseInvoiceDate', e: 'ice cream' },
      {
        wifi: 'a b',
        'wi-fi': 'a b',
        'wi fi': 'a b',
        spiderman: 'c',
        invoice: 'd',
        parseinvoicedate: 'd',
        icecream: 'e',
      },
    ],
    [
      { a: 'made in the U.S.A.', b: 'USA road map', c: 'U bolt' },
      { USA: 'a b', 'U.S.A.': 'a b' },
    ],
    [
      { a: "don't panic", b: "O'Dwyer farm", c: 'Hawaiʻi guide', d: 'James’s hat' },
      { dont: 'a', 'don’t': 'a', odwyer: 'b', dwyer: 'b', hawaii: 'c', 'AT&T': '', james: 'd' },
    ],
    [
      { a: '1,000 bolts', b: '1000 nuts', c: '25,000 nails', d: 'release v1.2.3', e: 'due 24.12.2025' },
      { 1000: 'a b', '1,000': 'a b', '1.000': 'a b', '1.2.3': 'd', 2025: 'e' },
    ],
    [
      { a: 'tea ❤️', b: 'go 🇸🇪', c: 'go 🇪🇸', d: 'ℹ️notice', e: 'good 👍🏽' },
      { '❤️': 'a', '❤': 'a', '🇸🇪': 'b', notice: 'd', '👍': 'e' },
    ],
    [
      { a: 'молоко́', b: 'کیف', c: 'سال ۱۴۰۲', d: 'リンゴ' },
      { молоко: 'a', كيف: 'b', 1402: 'c', りんご: 'd' },
    ],
  ])('%o is found as people type it', async (texts, expected) => {
    const { all } = await within(texts);
    for (const [query, ids] of Object.entries(expected)) expect(all(query), query).toBe(ids);
  });

  test('a phrase runs through a joined word', async () => {
    const { all } = await within({ a: 'my wi-fi router', b: 'my wifi router', c: 'router wifi' });
    expect(all('"my wifi router"', W)).toBe('a b');
  });

  test('symbols alone match nothing, and no words everything', async () => {
    const { find } = await within({ a: { text: 'tea', kind: 'drink' } }, { attributes: { kind: 'keyword' } });
    expect([find('@@', { facets: ['kind'] }), find(' ', { facets: ['kind'] })]).toEqual(['', 'a']);
  });

  test.each([
    ['fr', 'les activités', 'activite'],
    ['fr', "l'activité", 'activités'],
    ['de', 'Brücke', 'bruecke'],
    ['German', 'Bruecken', 'Brücke'],
    ['tr', 'KAPILARI', 'kapı'],
    ['pt-BR', 'livros', 'livro'],
  ])('in %s, %s is found by %s', async (language, text, query) => {
    expect((await within({ a: text }, { language })).find(query)).toBe('a');
  });

  test('a stop list swallows no nouns', async () => {
    const german = await within({ a: 'Zeit', b: 'Mann', c: 'Mann ohne Zeit' }, { language: 'de' });
    expect([german.all('Zeit'), german.all('Mann Hut'), german.find('Mann Zeit', AND)]).toEqual(['a c', 'b c', 'c']);
    const french = await within({ c: 'bague en or', d: 'bague' }, { language: 'fr' });
    expect([french.find('or'), french.find('bague or', AND)]).toEqual(['c', 'c']);
  });

  test('words may run together in a Chinese query', async () => {
    const { find } = await within({ a: '绿茶的价格', b: '绿茶' });
    expect(find('绿茶价格', AND)).toBe('a');
  });

  test('a Hangul syllable may be unfinished', async () => {
    const { find } = await within({ a: '도서관' });
    for (const query of ['도', '돗', '도서', '도석', '도서ㄱ', '도서고', '도서과', '도서관'])
      expect(find(query, { ...P, ...AND }), query).toBe('a');
  });

  test('keywords and numbers can be searched', async () => {
    const { find } = await within(
      { a: { title: 300, brand: 'Acme', year: 1987 } },
      { attributes: { brand: 'keyword' } },
    );
    expect(['300', 'acme', '1987'].map((query) => find(query))).toEqual(['a', 'a', 'a']);
  });

  test('completions fit the earlier words', async () => {
    const { index } = await within({ a: 'copper kettle', b: 'door key', c: 'car key' });
    expect(index.complete('copper ke').map(({ text }) => text)).toEqual(['copper kettle', 'copper key']);
    expect(index.complete('ke')[0].word).toBe('key');
  });

  test('a deleted word is not completed', async () => {
    const indexer = Indexer.inMemory({ preset: 'app' });
    await indexer.add(documentsFrom({ a: 'organization', b: 'organ' }));
    await indexer.commit();
    await indexer.delete('a');
    await indexer.optimize();
    expect((await indexer.openIndex()).complete('orga').map(({ word }) => word)).toEqual(['organ']);
  });

  test('an explanation adds up to the score', async () => {
    const { index } = await within(titled({ a: 'Copper kettles', b: 'Kettle' }));
    const [{ score, explanation }] = index.search('copper kettles', { explain: true }).hits;
    expect(explanation.map(({ term }) => term)).toEqual([
      'copper',
      'kettles',
      '(coverage)',
      '(title)',
      '(nearness)',
      '(title start)',
    ]);
    expect(explanation.reduce((sum, part) => sum + part.score, 0)).toBe(score);
  });
});
