import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findIdKey } from '../../src/formats/document-id.js';
import { typedError } from '../support/errors.js';
import { inChunks, readAll, readFile } from './support.js';

const [A, B] = ['{"id":"a","text":"x ] } \\" NaN,]"}', '{"id":"b"}'];

test.each([
  ['blank lines and stray spaces', `\n  ${A} \n\n\t${B}`],
  ['commas after the lines', `${A},\n${B},\n`],
  ['files joined without a line end', `${A}\ufeff${B}\n\n`],
  ['an array on one line', `[${A},${B}]`],
  ['an array with a last comma', `[\n${A},\n${B},\n]`],
  ['two arrays', `[${A}]\n[${B}]`],
  ['objects over many lines', [A, B].map((json) => JSON.stringify(JSON.parse(json), null, 2)).join('\n')],
  ['a list inside an answer', `{"count":2,"documents":[${A},${B}]}`],
  ['such a list with an item on each line', `{"count":2,"documents":[${A},\n${B},\n]}`],
  ['a comment', `// exported, today\n${A}\n# more\n${B}`],
  ['a code fence', `\`\`\`json\n[${A},\n${B}]\n\`\`\`\n`],
])('%s', async (_, json) => {
  for (const name of ['a.json', 'a.jsonl']) {
    expect(await readFile(name, json)).toMatchObject({ errors: [], documents: [JSON.parse(A), JSON.parse(B)] });
  }
});

test('any documents come back from any layout, cut anywhere', async () => {
  const lists = fc.array(fc.record({ id: fc.nat(), value: fc.jsonValue({ maxDepth: 3 }) }), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(lists, fc.nat(2), fc.integer({ min: 1, max: 9 }), async (list, indent, size) => {
      for (const json of [
        JSON.stringify(list, null, indent),
        list.map((item) => JSON.stringify(item, null, indent)).join('\n'),
      ]) {
        const { documents } = await readAll([Buffer.from(json)], { format: 'json' });
        expect(JSON.stringify(documents)).toBe(JSON.stringify(list));
        expect((await readAll([inChunks(json, size)], { format: 'json' })).documents).toEqual(documents);
      }
    }),
    { numRuns: 40 },
  );
});

test('the id is found in any letter case, or named', async () => {
  expect([{ _id: 1, id: 0 }, { DocNo: 1, _ID: 2 }, { DOCID: 1 }, { key: 1 }].map(findIdKey)).toEqual([
    'id',
    '_ID',
    'DOCID',
    undefined,
  ]);
  const json = '{"id":0,"Key":"k","meta":{"n":7}}';
  expect((await readFile('a.jsonl', json)).records).toMatchObject([{ id: '0', idKey: 'id', line: 1 }]);
  expect((await readFile('a.jsonl', json, { id: 'key' })).records).toMatchObject([{ id: 'k', idKey: 'Key' }]);
  expect((await readFile('a.jsonl', json, { id: 'meta.n' })).ids).toEqual(['7']);
  expect((await readFile('a.jsonl', '{"_id":{"$oid":"5f1"}}')).ids).toEqual(['5f1']);
  expect((await readFile('a.json', '{"_id":{"$oid":"5f1"},"user":{"$oid":"6"}}')).ids).toEqual(['5f1']);
});

test('long numeric ids and keywords keep their digits', async () => {
  const json = '{"t":"\\"id\\":1","id":9007199254740993,"user":12345678901234567891,"n":2}\n{"id":1.10}';
  const { ids, documents } = await readFile('a.jsonl', json, {}, { attributes: { user: 'keyword' } });
  expect(ids).toEqual(['9007199254740993', '1.10']);
  expect(documents[0]).toEqual({ t: '"id":1', id: '9007199254740993', user: '12345678901234567891', n: 2 });
  expect((await readFile('a.json', '{"all":[{"id":9007199254740993}]}')).ids).toEqual(['9007199254740993']);
});

test("Python's NaN is a missing value", async () => {
  const { documents, notes } = await readFile('a.jsonl', '{"id":"NaN","n":NaN}\n{"id":"b","n":-Infinity}');
  expect(documents).toEqual([
    { id: 'NaN', n: null },
    { id: 'b', n: null },
  ]);
  expect(notes).toEqual([expect.stringContaining('line 2: Infinity')]);
});

test('a bad line is one error, and the next is read', async () => {
  const lines = ['{"id":"cut', A, 'oops, twice', '{"text":"t"}', '[1]', '{"id":null}', '{"id":" "}', '7', B];
  const { ids, errors } = await readFile('a.jsonl', lines.join('\n'));
  expect(ids).toEqual(['a', 'b']);
  expect(errors.map(({ line }) => line)).toEqual([1, 3, 4, 5, 6, 7, 8]);
  expect(errors[0]).toEqual(typedError('INVALID_INPUT', /a\.jsonl, line 1: the record is not valid JSON/));
  expect(errors[2]).toEqual(typedError('INVALID_INPUT', /"text".*--id/));
});

test('faults in an array have the line of their record', async () => {
  const { ids, errors } = await readFile('a.json', `[\n{\n"id": "x\n},\n${A},\n5,\n${B},\n{"id":`);
  expect(ids).toEqual(['a', 'b']);
  expect(errors.map(({ line }) => line)).toEqual([2, 6, 8]);
  expect((await readFile('a.json', `[${A},`)).errors).toEqual([typedError('INVALID_INPUT', 'cut short')]);
});
