import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { foldAccents } from '../../src/terms/fold.js';
import { stemmerNamed } from '../../src/terms/languages.js';

const require = createRequire(import.meta.url);
const snowball = require('snowball-stemmers');
const words = Object.values(require('stopword'))
  .filter(Array.isArray)
  .flat()
  .filter((_, i) => i % 5 === 0);

test.each(snowball.algorithms().filter((name) => name !== 'porter'))(
  'the %s stemmer, cut out of its package by the build, stems as the package does',
  (name) => {
    const original = snowball.newStemmer(name);
    expect(words.map(stemmerNamed(name))).toEqual(words.map((word) => foldAccents(original.stem(word) || word)));
  },
);
