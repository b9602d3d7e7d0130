import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { typedError } from '../support/errors.js';
import { readAll, readFile } from './support.js';

const numbers = (ids) => ids.map((id) => id.replace(/.*#/, '#'));

describe('ids', () => {
  test('a bad record keeps its number, so that mending it moves no other', async () => {
    expect(numbers((await readFile('a.jsonl', '{"t":"a"}\noops\n{"t":"c"}')).ids)).toEqual(['#1', '#3']);
  });

  test('a stream is named after its content', async () => {
    const streams = ['[{"t":"a"}]', '[{"t":"b"}]', '[{"t":"a"}]', 'a,b,c\n1,2,3\n'].map((text) => Buffer.from(text));
    const { ids } = await readAll(streams);
    expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 1, 0, 3]);
  });

  test('an id that belongs to something else is kept as a property, except in a log', async () => {
    const rows = Array.from({ length: 40 }, (_, i) => ({ id: i % 4, band: `b${i >> 2}`, share: i / 100 }));
    const { documents, ids, notes } = await readFile('a.json', JSON.stringify(rows));
    expect([documents, new Set(ids).size]).toEqual([rows, 40]);
    expect(notes).toEqual([expect.stringContaining('"id" has the same few values')]);
    const log = await readFile('a.jsonl', rows.map((row) => JSON.stringify(row)).join('\n'));
    for (const read of [log, await readFile('a.json', JSON.stringify(rows), { id: 'id' })]) {
      expect(new Set(read.ids).size).toBe(4);
      expect(read.notes).toEqual([expect.stringMatching(/36 of 40 records replaced.*--row-ids/)]);
    }
  });

  test.each([
    ['a list in an answer', '{"n":2,"rows":[{"t":"a"},{"t":"b"}]}', ['#1', '#2']],
    ["a data frame's columns", '{"t":{"0":"a","1":"b"},"n":{"0":1,"1":2}}', ['#1', '#2']],
    ['keys, of which one is "id"', '{"id":{"t":"a"},"in":{"t":"b"}}', ['id', 'in']],
    ['lines that each have a list', '{"t":"a","parts":[{"id":1}]}\n{"t":"b","parts":[{"id":2}]}', ['#1', '#2']],
  ])('%s', async (_, json, expected) => {
    const { ids, documents } = await readFile('a.json', json);
    expect([numbers(ids), documents.map(({ t }) => t)]).toEqual([expected, ['a', 'b']]);
  });

  test('an object may have more keys than a record has properties', async () => {
    const keys = Array.from({ length: 5000 }, (_, i) => `d${i}`);
    for (const item of [{ text: 'a' }, 'a']) {
      const { documents } = await readFile(
        'a.json',
        JSON.stringify(Object.fromEntries(keys.map((key) => [key, item]))),
      );
      expect(documents).toEqual(keys.map((id) => ({ id, text: 'a' })));
    }
  });
});

describe('front matter', () => {
  const read = (yaml) => readFile('a.md', `---\n${yaml}\n---\nBody`);

  test.each([
    ['title: 1984\nversion: 1.10\ndraft: true', { title: '1984', version: '1.10', draft: 'true' }],
    ['title: Ships: a history\nby: @jo\ntags: [a]', { title: 'Ships: a history', by: '@jo', tags: ['a'] }],
    ['title: [Draft] Ships', { title: '[Draft] Ships' }],
    ['a: &x { b: c }\nd: *x\nnote: >\n  two\n  lines', { a: { b: 'c' }, d: { b: 'c' }, note: 'two lines' }],
  ])('%j', async (yaml, properties) => {
    expect((await read(yaml)).documents).toMatchObject([{ ...properties, text: 'Body' }]);
  });

  test('TOML gives text too', async () => {
    const { documents } = await readFile('a.md', '+++\ndate = 2020-03-25\nn = 3\n[extra]\nby = "Jo"\n+++\nBody');
    expect(documents).toMatchObject([{ date: '2020-03-25', n: '3', extra: { by: 'Jo' } }]);
  });

  test('what cannot be parsed stays in the text, with a note', async () => {
    const { documents, notes } = await read('tags: [a,\ntitle: "b');
    expect(documents[0].text).toContain('tags: [a');
    expect(notes).toEqual([expect.stringContaining('not valid YAML')]);
  });

  test('aliases, depth and length are bounded', async () => {
    const laughs = Array.from({ length: 30 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`).join('\n');
    const deep = (levels) => `a: ${'['.repeat(levels)}${']'.repeat(levels)}`;
    for (const yaml of [`a0: &a0 x\n${laughs}`, 'a: &a [*a]', deep(70), deep(20_000), `a: ${'x'.repeat(2 ** 18)}`])
      await expect(read(yaml)).rejects.toThrow(typedError('LIMIT_EXCEEDED', 'front matter'));
  });
});

describe("a page's label", () => {
  const page = (label, bytes) => Buffer.concat([Buffer.from(`<meta charset="${label}"><p>`), bytes]);

  test.each([
    ['iso8859-1', 'windows-1252', '“café” – €5'],
    ['iso-8859-9', 'windows-1254', '“ışık” – €5'],
    ['tis-620', 'windows-874', 'ไทย…'],
    ['gb2312', 'gb18030', '中文𠀀'],
    ['x-sjis', 'shift_jis', '表'],
    ['x-mac-cyrillic', 'maccyrillic', 'кит'],
  ])('%s means %s', async (label, encoding, text) => {
    expect(await readFile('a.html', page(label, iconv.encode(text, encoding)))).toMatchObject({
      documents: [{ text }],
      notes: [],
    });
  });

  test('iso-2022-jp is refused, unless the page was saved anew', async () => {
    await expect(readFile('a.html', page('ISO-2022-JP', Buffer.from('\x1b$BI=\x1b(B')))).rejects.toThrow(
      typedError('UNSUPPORTED', 'iso-2022-jp'),
    );
    expect((await readFile('a.html', page('iso-2022-jp', Buffer.from('表')))).documents[0].text).toBe('表');
  });
});
