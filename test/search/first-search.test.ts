import { expect, test } from 'vitest';
import { Indexer } from '../../src/airedale.js';
import { PLAIN_WORDS } from '../support/corpus.js';

/** Enough for many windows of lengths in each of their three parts. */
const DOCUMENTS = 300_000;

function textOf(doc) {
  const words = [doc % 7 === 0 ? 'seven' : '', doc % 11 === 0 ? 'eleven' : '', doc % 9973 === 0 ? 'rare' : ''];
  const filler = doc % 30 === 0 ? 224 + ((doc * 31) % 41) : (doc * 31) % 5;
  return `${words.join(' ')} prefix${doc % 13} ${'x '.repeat(filler)}`;
}

test("a segment's first search, which reads lengths through windows, answers as later ones do", async () => {
  const indexer = Indexer.inMemory({ ...PLAIN_WORDS, store: false, direct: false });
  await indexer.add(Array.from({ length: DOCUMENTS }, (_, doc) => ({ id: doc, text: textOf(doc) })));
  await indexer.optimize();
  await indexer.close();
  const searches = [
    ['rare x', { limit: 40 }],
    ['seven eleven x', { limit: 5000 }],
    ['+x +"seven eleven"', { syntax: 'query', limit: 500 }],
    ['seven pref', { prefix: true, limit: 100 }],
    ['eleven x', { model: 'DPH', limit: 100 }],
  ];
  for (const [query, options] of searches) {
    const index = await indexer.openIndex();
    const answers = [1, 2, 3].map(() => index.search(query, options));
    const expected = index.search(query, { ...options, exhaustive: true });
    expect(expected.hits).toHaveLength(options.limit);
    expect(answers).toEqual([expected, expected, expected]);
    await index.close();
  }
});
