// The kernel's reading of tables, against the plain reader and a plain edit distance.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editDistance } from '../../src/common/options.js';
import { indexOf } from '../support/corpus.js';

const word = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'abcжω𐐨'), minLength: 1, maxLength: 7 }),
  fc.string({ unit: fc.constantFrom(...'ab'), minLength: 1, maxLength: 4 }).map((end) => 'a'.repeat(30) + end),
);
const words = [...new Set(fc.sample(word, 6000))];
const open = (options) =>
  indexOf(
    { stemmer: 'none', stopwords: 'none', ...options },
    words.map((text) => ({ id: text, text })),
  );
/** One UTF-16 unit for each character. */
const narrow = (text) => text.replaceAll('𐐨', 'z');

test('a pattern finds exactly the words within its distance', async () => {
  const { snapshot } = await open();
  const pattern = fc.record({ word, distance: fc.nat(2), prefix: fc.boolean() });
  fc.assert(
    fc.property(pattern, ({ word, distance, prefix }) => {
      const distanceOf = (other) => {
        const text = narrow(other);
        const starts = prefix ? Array.from({ length: text.length + 1 }, (_, i) => text.slice(0, i)) : [text];
        return Math.min(
          ...starts
            .filter((start) => Math.abs(start.length - narrow(word).length) <= 2)
            .map((start) => editDistance(narrow(word), start)),
        );
      };
      const [found] = snapshot.words({ patterns: [{ word, distance, prefix }], forDisplay: false });
      const expected = words.map((other) => [other, distanceOf(other)]).filter(([, edits]) => edits <= distance);
      expect(new Map(found.map(({ key, distance }) => [key, distance]))).toEqual(new Map(expected));
    }),
    { numRuns: 60 },
  );
});

test('terms and ids are those that the plain readers find', async () => {
  const { snapshot } = await open();
  const [{ reader }] = snapshot.segments;
  const terms = [...words, ...fc.sample(word, { numRuns: 2000, seed: 1 })];
  expect(snapshot.find(0, terms)).toEqual(terms.map((term) => reader.lexicon.find(term)));
  const docs = [...words.keys()].reverse();
  expect(snapshot.fetch({ docs, store: false }).map(({ id }) => id)).toEqual(words.toReversed());
});

test('indexes share one kernel, and each still gets its own answers', async () => {
  const indexes = await Promise.all(['tea', 'milk', 'cocoa'].map((text) => indexOf({}, [{ id: text, text }])));
  expect(new Set(indexes.map(({ snapshot }) => snapshot.pruned)).size).toBe(1);
  expect(indexes.map((index) => index.search('tea milk cocoa').hits[0].id)).toEqual(['tea', 'milk', 'cocoa']);
  await indexes[0].close();
  expect(indexes[1].search('milk').hits[0].id).toBe('milk');
});
