import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Index, Indexer } from '../../src/airedale.js';
import { TermPipeline } from '../../src/terms/pipeline.js';
import { typedError } from '../support/errors.js';
import { scratchFolder } from '../support/files.js';

const UTF = { preset: 'terrier', utfTokens: true, keepAccents: true, stopwords: 'none' };

// bench/lucene-terms.mjs gives the same from Lucene itself.
test.each([
  ["The U.S. and O'Neil's 1,000 cafés", "u. o'neil 1,000 café"],
  ['wi-fi a_b x:y 3.14 1.a a@b.org which', 'wi fi a_b x:y 3.14 1 b.org which'],
  ['ΟΔΟΣ İstanbul 中文 カタカナ ไทย 👍🏽', 'οδοσ istanbul 中 文 カタカナ ไทย 👍🏽'],
  ['x'.repeat(300), `${'x'.repeat(255)} ${'x'.repeat(45)}`],
])('the lucene preset: %s', (text, terms) => {
  expect(new TermPipeline({ preset: 'lucene' }).terms(text).join(' ')).toBe(terms);
});

test("Terrier's UTFTokeniser keeps accents, and has the limits of the English one", () => {
  const terms = (text, options?) => new TermPipeline({ ...UTF, stemmer: 'none', ...options }).terms(text).join(' ');
  expect(terms("L'Été ﬁn 中文 a𠀀b e\u0301 éééé ١٢٣٤٥ 3.14")).toBe('l été ﬁn 中文 a b e\u0301 3 14');
  expect(terms('Élèves', { stemmer: 'french' })).toBe('élev');
  expect(terms('Élèves', { keepAccents: false })).toBe('eleves');
});

test.each([
  { preset: 'sparse', stemmer: 'porter' },
  { preset: 'lucene', keepAccents: false },
  { preset: 'app', keepAccents: true },
  { preset: 'lucene', utfTokens: true },
])('%j is refused', (options) => {
  expect(() => new TermPipeline(options)).toThrow(typedError('INVALID_OPTION', options.preset));
});

test.each([
  { preset: 'lucene' },
  UTF,
  { utfTokens: true },
  { keepAccents: true },
  { preset: 'sparse', fields: ['text'] },
])('indexing under %j agrees with the pipeline', async ({ fields, ...options }) => {
  const unit = fc.constantFrom(...'aA1.,\':;_-#" \n\u0301é中カא’\u202f', "'s", 'the', 'ไ', '👍', '\ufe0f\u20e3');
  const texts = fc.sample(fc.string({ unit, maxLength: 40, size: 'max' }), { numRuns: 2000, seed: 1 });
  texts.push(texts.join(''));
  const path = join(scratchFolder(), 'a.idx');
  const indexer = await Indexer.open(path, { ...options, fields, threads: 0 });
  await indexer.addAll(texts.map((text, id) => ({ id, text })));
  await indexer.close();
  const expected = new Map();
  const pipeline = new TermPipeline(options);
  for (const term of texts.flatMap((text) => pipeline.terms(text))) expected.set(term, (expected.get(term) ?? 0) + 1);
  const index = await Index.open(path);
  expect(new Map([...index.lexicon].map(({ term, frequency }) => [term, frequency]))).toEqual(expected);
  await index.close();
});

test.each([
  [{}, /^airedale 1 /],
  [{ preset: 'lucene' }, /^airedale 2 .*"features":\[[^\]]*"lucene"/s],
  [{ preset: 'sparse' }, /^airedale 2 .*"features":\[[^\]]*"sparse"/s],
  [{ utfTokens: true }, /^airedale 2 .*"features":\["utf-tokens"\]/s],
  [{ keepAccents: true }, /^airedale 2 .*"features":\["keep-accents"\]/s],
])('an index under %j names what the first release lacks', async (options, manifest) => {
  const folder = scratchFolder();
  await (await Indexer.open(folder, options)).close();
  expect(readFileSync(join(folder, 'airedale.manifest'), 'utf8')).toMatch(manifest);
});

test('kept accents tell words apart, and a prefix still finds both', async () => {
  const path = join(scratchFolder(), 'a.idx');
  const indexer = await Indexer.open(path, { keepAccents: true, stemmer: 'french', stopwords: 'none' });
  await indexer.addAll([
    { id: 'a', text: 'côte' },
    { id: 'b', text: 'cote' },
  ]);
  await indexer.close();
  const index = await Index.open(path);
  const found = (query, options?) => index.search(query, options).hits.map(({ id }) => id);
  expect([found('côte'), found('cote'), found('cô', { prefix: true }).sort()]).toEqual([['a'], ['b'], ['a', 'b']]);
  await index.close();
});
