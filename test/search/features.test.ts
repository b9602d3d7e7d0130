import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { snippetToHtml } from '../../src/airedale.js';
import { documentsFrom, idsOf, indexOf, PLAIN_WORDS, randomDocuments, rankingOf, wordOf } from '../support/corpus.js';
import { typedError } from '../support/errors.js';

const QUERY = { syntax: 'query' };
const from = (texts, options = {}) => indexOf(options, documentsFrom(texts));

describe('the query language', () => {
  const texts = {
    a: { title: 'red fox', text: 'quick QX-4471' },
    b: { title: 'fox', text: 'red hen and fox' },
    c: { title: 'red hen', text: '4471 qx' },
  };

  test.each([
    ['+fox -hen', 'a'],
    ['title:"red fox"', 'a'],
    ['+TITLE:fox +text:fox', 'b'],
    ['title:(quick hen)', 'c'],
    ['red -title:hen', 'ab'],
    ['red -"red hen"', 'a'],
    ['+(quick hen) +fox', 'ab'],
    ['+(quick zebra) red', 'a'],
    ['red -(quick zebra)', 'bc'],
    ['+{quick zebra}', 'a'],
    ['+zebra red', ''],
    ['"red zebra" fox', ''],
    ['+QX-4471', 'a'],
    ['QX-4471', 'ac'],
    ['-fox', ''],
    ['+the quick!', 'a'],
  ])('%s', async (query, expected) => {
    expect(
      idsOf((await from(texts)).search(query, QUERY))
        .sort()
        .join(''),
    ).toBe(expected);
  });

  test.each([
    ['red "fox', 5],
    ['(red (fox)', 1],
    ['red) fox', 4],
    ['red^ fox', 5],
    ['red +', 6],
    ['{red', 1],
    ['red~2', 4],
    ['"red fox"~0', 11],
    ['red titel:fox', 5],
    ['-(+red fox)', 1],
  ])('%s is an error at column %i', async (query, column) => {
    const index = await from(texts, { fields: ['title', 'text'] });
    expect(() => index.search(query, QUERY)).toThrow(typedError('QUERY_SYNTAX', `column ${column}:`));
  });

  test('weights multiply through groups, and explain adds up', async () => {
    const [hit] = (await from(texts)).search('(quick fox^3)^2 "red fox"', { ...QUERY, explain: true }).hits;
    expect(hit.explanation.map(({ term, weight }) => `${term}^${weight}`)).toEqual([
      'quick^2',
      'fox^6',
      'red^1',
      'fox^1',
      '"red fox"^1',
    ]);
    expect(hit.explanation.reduce((sum, { score }) => sum + score, 0)).toBe(hit.score);
  });

  test('a search says what the index lacks', async () => {
    const index = await from(texts, { positions: false, direct: false, store: false });
    for (const [call, lacking] of [
      [() => index.search('"red fox"', QUERY), 'positions'],
      [() => index.search('fox', { expand: true }), 'direct'],
      [() => index.search('fox', { snippet: true }), 'store'],
      [() => index.get('a'), 'store'],
    ]) {
      expect(call).toThrow(typedError('UNSUPPORTED', lacking));
    }
    expect([index.has('a'), index.has('z')]).toEqual([true, false]);
  });
});

describe('ranking', () => {
  test('boosts and the operator', async () => {
    const texts = { a: { title: 'x', text: 'whale whale' }, b: { title: 'whale', text: 'white x' } };
    const index = await from(texts, { fields: ['title', 'text'] });
    expect([{}, { title: 5 }, { text: 0 }].map((boost) => idsOf(index.search('whale', { boost })).join(''))).toEqual([
      'ab',
      'ba',
      'b',
    ]);
    expect(idsOf(index.search('the white whale', { operator: 'and' }))).toEqual(['b']);
    expect(() => index.search('whale', { boost: { titel: 2 } })).toThrow(
      typedError('INVALID_OPTION', 'did you mean "title"'),
    );
  });

  test("a user's own model, and parameters", async () => {
    const index = await from({ a: 'tea', b: 'tea tea pot pot pot pot' });
    const model = {
      scorer: (term, collection) => (frequency, length) =>
        term.documentFrequency * 100 + collection.tokens * frequency + length,
    };
    expect(rankingOf(index.search('tea', { model }))).toEqual([
      ['b', 220],
      ['a', 208],
    ]);
    expect([0, 1].map((b) => idsOf(index.search('tea', { model: { name: 'BM25', b } })).join(''))).toEqual([
      'ba',
      'ab',
    ]);
    expect(() => index.search('tea', { model: { name: 'PL2', mu: 1 } })).toThrow(
      typedError('INVALID_OPTION', 'PL2 parameter'),
    );
    expect(() => index.search('tea', { model: 'bm25' })).toThrow(typedError('INVALID_OPTION', 'did you mean "BM25"'));
  });

  test('DLH13 and In_expB2 follow their formulas', async () => {
    const index = await from({ a: 'tea tea pot lid', b: 'tea cup', c: 'mug jar tin box' });
    const [N, average, tf, length, df, F] = [3, 10 / 3, 2, 4, 2, 3];
    const t = tf * Math.log2(1 + average / length);
    const scoreOf = (model) => index.search('tea', { model }).hits.find(({ id }) => id === 'a').score;
    expect(scoreOf('DLH13')).toBeCloseTo(
      (tf * Math.log2(((tf * average) / length) * (N / F)) + 0.5 * Math.log2(2 * Math.PI * tf * (1 - tf / length))) /
        (tf + 0.5),
      12,
    );
    expect(scoreOf('In_expB2')).toBeCloseTo(
      (t * Math.log2((N + 1) / (N * (1 - Math.exp(-F / N)) + 0.5)) * (F + 1)) / (df * (t + 1)),
      12,
    );
  });

  test('dependence favours words that stand together', async () => {
    const index = await from({
      a: `white ${'x '.repeat(9)}whale`,
      b: `whale x white${' x'.repeat(8)}`,
      c: `white whale${' x'.repeat(9)}`,
    });
    expect([false, true].map((dependence) => idsOf(index.search('white whale', { dependence })).join(''))).toEqual([
      'abc',
      'cba',
    ]);
  });

  test.each([true, 'Bo1', 'Bo2', 'KL', 'RM3'])('expansion by %s finds a document without the word', async (expand) => {
    const index = await from({
      a: 'whale harpoon',
      b: 'whale harpoon',
      c: 'harpoon',
      d: 'garden rose tulip',
      e: 'rose',
    });
    const result = index.search('whale', { expand });
    expect([idsOf(result), result.expanded.map(({ term }) => term)]).toEqual([
      ['a', 'b', 'c'],
      ['whale', 'harpoon'],
    ]);
  });

  test('similar leaves the document itself out', async () => {
    const index = await from({ a: 'whale harpoon ship', b: 'ship rose', c: 'whale harpoon', d: 'rose' });
    expect(index.similar('a', { count: true })).toMatchObject({ hits: [{ id: 'c' }, { id: 'b' }], total: 2 });
    expect(() => index.similar('z')).toThrow(typedError('NOT_FOUND'));
  });

  test('pages join up, and a timeout spoils no later search', async () => {
    const index = await indexOf(PLAIN_WORDS, randomDocuments(3000, 11));
    const query = Array.from({ length: 300 }, (_, rank) => wordOf(rank)).join(' ');
    const expected = idsOf(index.search(query, { limit: 60 }));
    for (const timeout of [0, 0.05, 0.2, 0.4, 0.8, 1.6]) {
      try {
        expect(idsOf(index.search(query, { limit: 60, timeout }))).toEqual(expected);
      } catch (error) {
        expect(error).toEqual(typedError('TIMEOUT'));
      }
      expect([0, 20, 40].flatMap((offset) => idsOf(index.search(query, { limit: 20, offset })))).toEqual(expected);
    }
    expect(() => index.search(query, { timeout: 0 })).toThrow(typedError('TIMEOUT'));
  });
});

function editDistance(a, b) {
  const memo = new Map();
  const distance = (i, j) => {
    if (i === 0 || j === 0) return i + j;
    const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
    if (!memo.has(i * 99 + j)) {
      memo.set(
        i * 99 + j,
        Math.min(
          distance(i - 1, j) + 1,
          distance(i, j - 1) + 1,
          distance(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1),
          swapped ? distance(i - 2, j - 2) + 1 : 99,
        ),
      );
    }
    return memo.get(i * 99 + j);
  };
  return distance(a.length, b.length);
}

describe('prefixes and typos', () => {
  test('they find exactly the words within the distance', async () => {
    const word = fc.string({ unit: fc.constantFrom('b', 'd', 'k', 'ж', '𐐨'), minLength: 1, maxLength: 7 });
    const words = [...new Set(fc.sample(word, 4000))];
    const index = await indexOf(
      { stemmer: 'none' },
      words.map((text) => ({ id: text, text })),
    );
    fc.assert(
      fc.property(word, fc.nat(2), fc.boolean(), (typed, fuzzy, prefix) => {
        const allowed = Math.min(fuzzy, ([...typed].length - 1) >> 1);
        const forms = (letters) => (prefix ? letters.map((_, i) => letters.slice(0, i + 1)) : [letters]);
        const expected = words.filter((other) =>
          forms([...other]).some((form) => editDistance([...typed], form) <= allowed),
        );
        expect(
          idsOf(index.search(typed, { fuzzy, prefix, limit: 5000, maxExpansions: 5000, store: false })).sort(),
        ).toEqual(expected.sort());
      }),
      { numRuns: 120 },
    );
  });

  test('an exact match ranks first, however poor', async () => {
    const index = await from({ rare: 'plume plume plume', a: `plum ${'x '.repeat(500)}`, b: 'plum y', c: 'plum y' });
    expect(idsOf(index.search('plum', { fuzzy: 1 }))).toEqual(['b', 'c', 'a', 'rare']);
  });

  test('a prefix with too many words keeps the most frequent, and says so', async () => {
    const index = await from({ a: 'carp', b: 'cart cart cart', c: 'card card' });
    const result = index.search('car', { prefix: true, maxExpansions: 2 });
    expect([idsOf(result).sort(), result.truncated]).toEqual([['b', 'c'], ['car']]);
  });

  test.each(['porter', 'none', 'french'])(
    'completions and corrections are real words, under the stemmer %s',
    async (stemmer) => {
      const index = await from({ a: 'Navigation navigation navy', b: 'crème brûlée university' }, { stemmer });
      expect(index.complete('the NAV')).toEqual([
        { text: 'the navigation', word: 'navigation', frequency: 2 },
        { text: 'the navy', word: 'navy', frequency: 1 },
      ]);
      expect(
        [index.complete('crem'), index.complete('bruk', { fuzzy: 1 })].map((words) => words.map(({ word }) => word)),
      ).toEqual([['crème'], ['brûlée']]);
      expect(['The univrsity of crme!', 'navy', 'zzzzzz'].map((text) => index.suggest(text))).toEqual([
        'The university of crème!',
        undefined,
        undefined,
      ]);
    },
  );

  test('under a Snowball stemmer a word is found with or without its accents', async () => {
    const index = await from({ a: 'les universités', b: 'elle a continué' }, { stemmer: 'french', stopwords: 'fr' });
    expect(['universites', 'université', 'continuer'].map((query) => idsOf(index.search(query)))).toEqual([
      ['a'],
      ['a'],
      ['b'],
    ]);
  });
});

describe('attributes', () => {
  const values = {
    number: fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double({ noNaN: true })).map((value) => value + 0),
    keyword: fc.string({ unit: fc.constantFrom('a', 'B', 'é', '\0', '\uffee', '🐳'), maxLength: 2 }),
  };
  const compare = (a, b) =>
    typeof a === 'string' ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : a < b ? -1 : Number(a > b);

  test.each(['number', 'keyword'])('filters, facets and sorting on a %s agree with the documents', async (type) => {
    const lists = fc.array(fc.array(values[type], { maxLength: 3 }), { maxLength: 30 });
    await fc.assert(
      fc.asyncProperty(
        lists,
        lists,
        values[type],
        values[type],
        fc.constantFrom(1, -1),
        async (first, second, a, b, direction) => {
          const documents = [...first, ...second].map((v, id) => ({ id: String(id), text: 'tea', v }));
          const index = await indexOf(
            { attributes: { v: type } },
            documents.slice(0, first.length),
            documents.slice(first.length),
          );
          const found = (options) => idsOf(index.search('tea', { limit: 100, ...options }));
          const having = (accepts) => documents.filter(({ v }) => v.some(accepts)).map(({ id }) => id);
          expect(found({ filter: { v: [a, b] } })).toEqual(having((v) => v === a || v === b));
          expect(found({ filter: { v: { gt: a, lte: b } } })).toEqual(
            having((v) => compare(v, a) > 0 && compare(v, b) <= 0),
          );
          expect(found({ filter: { v: { gte: a, lt: b } } })).toEqual(
            having((v) => compare(v, a) >= 0 && compare(v, b) < 0),
          );

          const distinct = [...new Set(documents.flatMap(({ v }) => v))].sort(compare);
          const counts = distinct.map((value) => ({ value, count: having((v) => v === value).length }));
          expect(index.search('tea', { facets: ['v'], limit: 0 }).facets.v).toEqual(
            counts.sort((x, y) => y.count - x.count),
          );
          const place = ({ v }) => Math.min(1000, ...v.map((value) => direction * distinct.indexOf(value)));
          const sorted = documents.toSorted((x, y) => place(x) - place(y)).map(({ id }) => id);
          expect(found({ sort: { by: 'v', order: direction > 0 ? 'asc' : 'desc' }, offset: 1, limit: 7 })).toEqual(
            sorted.slice(1, 8),
          );
        },
      ),
      { numRuns: 60 },
    );
  });

  test('dates are Dates, ISO strings or milliseconds', async () => {
    const index = await from(
      { a: { day: '1969-07-20' }, b: { day: new Date('2020-01-01T12:00Z') }, c: { day: 1.7e12 } },
      { attributes: { day: 'date' } },
    );
    expect(
      index.search('', { filter: { day: { gte: new Date(0), lt: '2021-01-01' } }, facets: ['day'] }),
    ).toMatchObject({
      hits: [{ id: 'b' }],
      facets: { day: [{ value: '2020-01-01T12:00:00.000Z', count: 1 }] },
    });
    expect(() => index.search('', { filter: { dya: 1 } })).toThrow(typedError('INVALID_OPTION', 'did you mean "day"'));
    expect(() => index.search('', { filter: { day: { gte: 'soon' } } })).toThrow(
      typedError('INVALID_OPTION', 'filter on "day"'),
    );
  });
});

describe('snippets', () => {
  const snippetOf = async (text, query, options) =>
    (await from({ a: text })).search(query, { snippet: true, ...options }).hits[0].snippet;

  test.each([
    ['𝒳 🐳 Running CAFÉS <b>', 'run cafe', {}, '𝒳 🐳 <mark>Running</mark> <mark>CAFÉS</mark> &lt;b&gt;'],
    ['cre\u0300me "x"', 'crème', {}, '<mark>cre\u0300me</mark> &quot;x&quot;'],
    ['我去图书馆看书', '图书馆', {}, '我去<mark>图书馆</mark>看书'],
    [
      'a lantern, navigation',
      'lanten navigati',
      { prefix: true, fuzzy: 1 },
      'a <mark>lantern</mark>, <mark>navigation</mark>',
    ],
    ['tea or coffee', 'tea -zebra', QUERY, '<mark>tea</mark> or coffee'],
  ])('%s', async (text, query, options, html) =>
    expect(snippetToHtml(await snippetOf(text, query, options))).toBe(html),
  );

  test('the passage with most of the words wins, cut between words', async () => {
    const filler = 'filler '.repeat(60);
    const snippet = await snippetOf(
      { title: 'whale', text: ['x', `whale whale ${filler}white whale ${filler}`] },
      'white whale',
      { snippet: { length: 45 } },
    );
    expect([snippet.field, snippet.item, snippetToHtml(snippet)]).toEqual([
      'text',
      1,
      'filler filler <mark>white</mark> <mark>whale</mark> filler filler',
    ]);
  });

  test('a passage never splits a character', async () => {
    const { text } = await snippetOf(`${'🐳'.repeat(300)}tea${'🐳'.repeat(300)}`, 'tea', { snippet: { length: 50 } });
    expect(text).toMatch(/^🐳+tea🐳+$/u);
  });
});
