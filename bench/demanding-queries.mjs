// Searches at the limits of docs/limits.md. Each is made from the corpus's words, the most frequent first, and is
// the arguments of `search`. The attributes are those of budget.mjs.
const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
const QUERY = { syntax: 'query' };
const WEB = { syntax: 'web' };
const ALL = 1_000_000;

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const first = (words, count) => words.slice(0, count).join(' ');
/** Distinct pairs of the most frequent words. */
function pairs(words, count, spell, separator = ' ') {
  const side = Math.ceil(Math.sqrt(count));
  return times(count, (i) => spell(`${words[i % side]} ${words[side + Math.floor(i / side)]}`)).join(separator);
}
const longWords = (words) => words.filter((word) => word.length >= 5);
const nested = (depth) =>
  depth === 0 ? { year: 1950 } : { $or: [{ group: `g${depth}` }, { $not: nested(depth - 2) }] };
const scattered = (i) => (i * 7919) % 4_000_037;

export const DEMANDING_QUERIES = {
  '10,000 words': (words) => [first(words, 10_000)],
  '10,000 words, under PL2F': (words) => [first(words, 10_000), { model: 'PL2F', boost: { title: 3 } }],
  '10,000 excluded words': (words) => [`${words[0]} -${words.slice(1, 10_001).join(' -')}`, WEB],
  'a million characters': (words) => [`${first(words, 500)} `.repeat(1000).slice(0, 1e6)],
  '1,000 synonym groups': (words) => [pairs(words, 1000, (pair) => `{${pair}}`), QUERY],
  'a group of 16,000 words': (words) => [`{${first(words, 16_000)}}`, QUERY],
  '100,000 synonyms': (words) => [
    first(words, 500),
    {
      synonyms: times(10_000, (i) =>
        times(10, (j) => (j < 2 ? words[(i + j * 10_000) % words.length] : `${words[j]}${i}`)),
      ),
    },
  ],
  '1,000 phrases': (words) => [pairs(words, 1000, (pair) => `"${pair}"`, ' OR '), WEB],
  '4,000 excluded windows': (words) => [`${words[0]} ${pairs(words.slice(1), 4000, (pair) => `-"${pair}"~3`)}`, QUERY],
  '1,000 required windows': (words) => [times(1000, (i) => `"${first(words, 2)}"~${1000 + i}`).join(' '), QUERY],
  'a phrase of 16,000 words': (words) => [`"${times(16_000, (i) => words[i % 2]).join(' ')}"`, QUERY],
  'dependence of 5,000 words': (words) => [first(words, 5000), { dependence: true }],
  'brackets 60 deep': (words) => [
    `${times(60, (i) => `${words[i]} ${i % 2 ? 'AND' : 'OR'} (`).join('')}${first(words, 2000)}${')'.repeat(60)}`,
    WEB,
  ],
  '26 one-letter prefixes': () => [LETTERS.join(' '), { prefix: 'all', maxExpansions: 65_536 }],
  '676 two-letter prefixes': () => [LETTERS.flatMap((a) => LETTERS.map((b) => a + b)).join(' '), { prefix: 'all' }],
  'one prefix of 65,536 words': () => ['s', { prefix: true, maxExpansions: 65_536 }],
  '26 one-letter suffixes': () => [`*${LETTERS.join(' *')}`, { ...WEB, maxExpansions: 65_536 }],
  '256 words, fuzzy 2': (words) => [first(longWords(words), 256), { fuzzy: 2, prefix: 'all', maxExpansions: 65_536 }],
  'every hit': (words) => [first(words, 100), { limit: ALL, store: false }],
  'every hit, with documents': (words) => [first(words, 100), { limit: ALL }],
  'the last page': (words) => [first(words, 100), { offset: 250_000, snippet: true }],
  'a filter of 8,000 parts': (words) => [
    first(words, 10),
    { filter: { $or: times(2700, (i) => ({ serial: { gte: i * 100, lt: i * 100 + 50 }, tags: `t${i % 1000}` })) } },
  ],
  'a filter of 4,000,000 values': (words) => [
    first(words, 10),
    { filter: { $or: times(4, (list) => ({ serial: times(ALL, (i) => scattered(list * ALL + i)) })) } },
  ],
  'a filter of 1,000,000 keywords': (words) => [
    first(words, 10),
    { filter: { code: times(ALL, (i) => `c${scattered(i)}`) } },
  ],
  'a filter 32 deep': () => ['', { filter: nested(32), count: true }],
  'facets of every value': () => ['', { facets: ['code', 'serial', 'tags', 'group', 'year'] }],
  'facets of 1,000 ranges': (words) => [
    first(words, 100),
    { filter: { year: { lt: 1990 } }, facets: { serial: { ranges: times(1000, (i) => i * 250), multiSelect: true } } },
  ],
  'every hit, by 16 keys': (words) => [
    first(words, 100),
    {
      limit: ALL,
      store: false,
      sort: times(16, (i) => ({ by: ['year', 'group', 'tags', '_score', 'serial'][i % 5] })),
    },
  ],
  'sorted as in German': () => ['', { sort: { by: 'code', locale: 'de' } }],
  'every distinct hit': (words) => [first(words, 100), { limit: ALL, store: false, distinct: 'code' }],
  'a lift, and few distinct hits': (words) => [
    first(words, 100),
    { limit: 200, distinct: 'group', boostBy: { by: 'serial' } },
  ],
  '1,000 hits of 10,000 words, explained': (words) => [first(words, 10_000), { limit: 1000, explain: true }],
  '50,000 hits, explained': (words) => [first(words, 100), { limit: 50_000, explain: true, store: false }],
  '10,000 snippets of 2,000 words': (words) => [
    first(words, 2000),
    { limit: 10_000, snippet: true, highlight: ['title'] },
  ],
  'expansion from 1,000 documents': (words) => [first(words, 100), { expand: { documents: 1000, terms: 1000 } }],
};
