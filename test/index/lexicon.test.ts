import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  Lexicon,
  LexiconBuilder,
  LexiconInputStream,
  LexiconOutputStream,
  MultiLexicon,
} from '../../src/api/structures.entry.js';
import { mergeInRounds } from '../../src/index/lexicon/flush-merge.js';
import { typedError } from '../support/errors.js';
import { scratchFolder } from '../support/files.js';

const letters = fc.string({ unit: fc.constantFrom('a', 'b', 'é', '\uffee', '🐳'), maxLength: 4 });
const term = fc.tuple(fc.constantFrom('', '', 'a-long-shared-beginning-'), letters).map((parts) => parts.join(''));
const documents = fc.array(fc.array(term, { maxLength: 12 }), { maxLength: 30, size: 'max' });
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const row = (entry) => entry && [entry.term, entry.documentFrequency, entry.frequency, entry.maxFrequency];
const newPrefix = () => join(scratchFolder(), 'data');

function expectedRows(documents) {
  return [...new Set(documents.flat())].sort(byBytes).map((term) => {
    const counts = documents.map((terms) => terms.filter((other) => other === term).length).filter(Boolean);
    return [term, counts.length, counts.reduce((a, b) => a + b), Math.max(...counts)];
  });
}

function build(documents, options, prefix = newPrefix()) {
  const builder = new LexiconBuilder(prefix, options);
  for (const terms of documents) builder.addDocumentTerms(terms);
  return builder.finish();
}

function expectLookUps(lexicon, rows, [from, to]) {
  expect([...lexicon].map(row)).toEqual(rows);
  for (const expected of rows) expect(row(lexicon.byId(lexicon.get(expected[0]).id))).toEqual(expected);
  expect(row(lexicon.get(from))).toEqual(rows.find(([term]) => term === from));
  expect([...lexicon.range(from, to)].map(row)).toEqual(
    rows.filter(([term]) => byBytes(term, from) >= 0 && byBytes(term, to) < 0),
  );
}

test('any flush size and fan-in give the same lexicon, with ids by falling frequency', () => {
  const options = fc.record({ flushTerms: fc.integer({ min: 3, max: 60 }), fanIn: fc.integer({ min: 2, max: 17 }) });
  fc.assert(
    fc.property(documents, options, fc.tuple(term, term), (documents, options, range) => {
      const [rows, prefix] = [expectedRows(documents), newPrefix()];
      const lexicon = build(documents, options, prefix);
      expectLookUps(lexicon, rows, range);
      expect(rows.map((_, rank) => row(lexicon.byRank(rank)))).toEqual(rows);
      expect(rows.map((_, id) => row(lexicon.byId(id)))).toEqual(rows.toSorted((a, b) => b[2] - a[2]));
      expect([lexicon.byId(rows.length), lexicon.byRank(-1), lexicon.tokens]).toEqual([
        undefined,
        undefined,
        documents.flat().length,
      ]);
      expect(readdirSync(dirname(prefix)).sort()).toEqual(['data.hash', 'data.lexicon', 'data.lexid']);
      lexicon.close();
    }),
    { numRuns: 40 },
  );
});

test('a MultiLexicon is the lexicon of all the documents', () => {
  fc.assert(
    fc.property(fc.array(documents, { maxLength: 4 }), fc.tuple(term, term), (parts, range) => {
      const rows = expectedRows(parts.flat());
      const lexicon = new MultiLexicon(parts.map((part) => build(part)));
      expectLookUps(lexicon, rows, range);
      expect([...lexicon].map(({ id }) => id)).toEqual(rows.map(([term]) => lexicon.get(term).id));
      expect([lexicon.countTerms(), lexicon.estimateTerms(), lexicon.lexicons.length]).toEqual([
        rows.length,
        rows.length,
        parts.length,
      ]);
      lexicon.close();
    }),
    { numRuns: 25 },
  );
});

test('the estimate of many distinct terms is close', () => {
  const terms = (step) => Array.from({ length: 6000 }, (_, i) => `t${i * step}`);
  const lexicon = new MultiLexicon([1, 2, 3].map((step) => build([terms(step)])));
  expect(Math.abs(lexicon.estimateTerms() / lexicon.countTerms() - 1)).toBeLessThan(0.05);
});

test('streams keep running counts, and entries add and subtract', () => {
  const prefix = newPrefix();
  const out = new LexiconOutputStream(prefix);
  const counts = ({ terms, pointers, tokens }) => [terms, pointers, tokens];
  out.write('ant', { documentFrequency: 2, frequency: 5, maxFrequency: 4 });
  expect(counts(out)).toEqual([1, 2, 5]);
  expect(() => out.write('ant', { documentFrequency: 1, frequency: 1, maxFrequency: 1 })).toThrow(
    typedError('INVALID_OPTION', 'ascend'),
  );
  out.write('bee', { documentFrequency: 3, frequency: 2 ** 40, maxFrequency: 2 ** 39 });
  out.close();

  const input = new LexiconInputStream(prefix);
  const ant = input.read();
  expect(counts(input)).toEqual([1, 2, 5]);
  const [bee] = input;
  expect([counts(input), input.read()]).toEqual([counts(out), undefined]);
  expect(row(ant.add(bee))).toEqual(['ant', 5, 2 ** 40 + 5, 2 ** 39]);
  expect(row(ant.add(ant).subtract(ant))).toEqual(row(ant));
  expect(() => new LexiconBuilder(prefix)).toThrow(typedError('CONFLICT'));
  expect(() => Lexicon.open(`${prefix}x`)).toThrow(typedError('NOT_FOUND'));
});

test('runs merge in order, a few at a time, and a few too many do not make all of them merge twice', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 2, max: 16 }), (count, fanIn) => {
      const numbers = Array.from({ length: count }, (_, i) => i);
      let mergedEarly = 0;
      const merge = (group, isLast) => {
        expect(group.length).toBeLessThanOrEqual(fanIn);
        if (!isLast) mergedEarly += group.flat().length;
        return group.flat();
      };
      expect(
        mergeInRounds(
          numbers.map((number) => [number]),
          fanIn,
          merge,
        ),
      ).toEqual(numbers);
      if (count > fanIn && count < 2 * fanIn) expect(mergedEarly).toBe(count - fanIn + 1);
    }),
    { numRuns: 500 },
  );
});
