import { wordOf } from './corpus.js';

const [a, b, c] = [wordOf(0), wordOf(7), wordOf(90)];

/** Calls that between them read every file of an index of `randomDocuments`. Each takes the index. */
export const CALLS = [
  (index) => index.search(c),
  // With one hit, the look-up that failed is also the first of the next try.
  ...[20, 30, 40, 50].map((word) => (index) => index.search(wordOf(word), { limit: 1 })),
  (index) =>
    index.search(`"${a} ${b}" title:${b}`, {
      syntax: 'query',
      snippet: true,
      facets: ['tags'],
      filter: { year: { gt: 1995 } },
    }),
  (index) => index.search(`${a} ${b}`, { model: 'PL2F', expand: true, prefix: true }),
  (index) => index.search(`${a} ${b} ${c}`, { fuzzy: 1, count: true }),
  (index) => index.search(`${b} ${c}`, { operator: 'and', sort: { by: 'year' } }),
  (index) => index.complete('kd'),
  (index) => index.get('d700'),
  (index) => index.has('d5'),
  (index) => index.similar('d31'),
];

/** What a call returns, or throws. */
export function outcomeOf(call, index) {
  try {
    return call(index);
  } catch (error) {
    return error;
  }
}
