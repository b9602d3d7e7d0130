import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { typedError } from '../support/errors.js';
import { readFile } from './support.js';

const shape = { attributes: { price: 'number' }, fields: ['text'] };
const DOCUMENTS = [
  { id: '007', text: 'a, "b";\nc', price: 1.5 },
  { id: 'x', text: '5" disk' },
];
const CLEAN = 'id,text,price\n007,"a, ""b"";\nc",1.5\nx,5" disk,\n';

test.each([
  ['commas', CLEAN],
  ['semicolons and decimal commas', 'id;text;price\n007;"a, ""b"";\nc";1,5\nx;"5"" disk";'],
  ['tabs', 'id\ttext\tprice\n007\t"a, ""b"";\nc"\t1.5\nx\t5" disk\t\n'],
  ['bars', 'id|text|price\n007|"a, ""b"";\nc"|1.5\nx|5" disk|\n'],
  ["Excel's sep line", `sep=,\n${CLEAN}`],
  ['a title', `Stock; as of today\n\n${CLEAN}`],
  ['a title padded with cells', `Stock,,\n,,\n${CLEAN},,\n,,\n`],
  ['a header in capitals, and spaces', 'id , TEXT , Price\n="007" , "a, ""b"";\nc" , 1.5\n x , 5" disk ,\n'],
  ['empty columns at both sides', ',id,text,price,\n,007,"a, ""b"";\nc",1.5,\n,x,5" disk,,\n'],
  ['the header again', CLEAN.replace('\nx', '\n\ufeffid,text,price\nx')],
  ['a row of totals', `${CLEAN}Total,,1.5\n`],
  ['a code fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
])('%s', async (_, csv) => {
  const { documents, errors } = await readFile('a.csv', csv, {}, shape);
  expect({ documents, errors }).toEqual({ documents: DOCUMENTS, errors: [] });
});

test('what is passed over or filled in is noted', async () => {
  const { notes, records } = await readFile('a.csv', 'Stock\nid,text,price\na,b\nTotal,,3\n');
  expect(records).toMatchObject([{ id: 'a', line: 3 }]);
  expect(notes).toEqual(
    [/line 2: .*above/, /line 4: .*totals/, /line 3: .*too few/].map((note) => expect.stringMatching(note)),
  );
});

test('quoted tables are read as csv-parse reads them', async () => {
  const cell = fc.string({ unit: fc.constantFrom('a', ' ', '"', ',', ';', '\n', 'é') });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(cell, cell)), fc.constantFrom(',', ';', '\t'), async (rows, delimiter) => {
      const quoted = (text) =>
        /["\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
      const csv = [['id', 'a', 'b'], ...rows.map((row, i) => [String(i), ...row])]
        .map((row) => row.map(quoted).join(delimiter))
        .join('\n');
      const expected = parse(csv, { delimiter, from: 2 }).map((row) => row.map((text) => text.trim()));
      const { documents } = await readFile('a.csv', csv);
      expect(documents.map(({ id, a = '', b = '' }) => [id, a, b])).toEqual(expected);
    }),
  );
});

test("MS MARCO's passages have no header, and their quotes are text", async () => {
  const texts = ['"Opens, only', 'closes, only"', '"Quoted" words, more', '"Never, closed', 'last, one'];
  const tsv = texts.map((text, i) => `${i}\t${text}\n`).join('');
  for (const title of ['', 'All passages\n', 'All passages\t\n\t\n', '# made today\n']) {
    const { documents, errors } = await readFile('collection.tsv', title + tsv);
    expect({ documents, errors }).toEqual({ documents: texts.map((text, i) => ({ id: String(i), text })), errors: [] });
  }
  expect((await readFile('a.tsv', 'intro\tSome words, and more.\nd2\tb\n')).ids).toEqual(['intro', 'd2']);
});

test("MS MARCO's documents have four columns", async () => {
  const { documents } = await readFile('docs.tsv', 'D1\thttp://example.org/\tT\tB\n');
  expect(documents).toEqual([{ id: 'D1', url: 'http://example.org/', title: 'T', body: 'B' }]);
});

test('an id column that was named must be there', async () => {
  for (const tsv of ['pid\tpassage\n1\tb\n', 'sku\tlabel\n1\tb\n', 'a\tb\tc\n1\t2\t3\n']) {
    await expect(readFile('a.tsv', tsv, { id: 'key' })).rejects.toThrow(
      typedError('INVALID_INPUT', /line 1: .*"key".*--id/),
    );
  }
  expect((await readFile('a.tsv', 'pid\tpassage\n1\tb\n', { id: 'PID' })).records).toMatchObject([
    { id: '1', idKey: 'pid' },
  ]);
  const { documents } = await readFile('a.csv', 'x:1:y\n', { columns: ['a', 'id', 'b'], delimiter: ':' });
  expect(documents).toEqual([{ a: 'x', id: '1', b: 'y' }]);
});

test('no column is lost to its name', async () => {
  const { documents } = await readFile('a.csv', 'id,a,a,,__proto__\n1,2,3,4,5');
  expect(JSON.stringify(documents)).toBe('[{"id":"1","a":"2","a_3":"3","column4":"4","__proto__":"5"}]');
});

test('a bad row is one error, and swallows no other', async () => {
  const { ids, errors } = await readFile(
    'a.csv',
    'id,text\n1,"open\n2,b\n3,"c"\n4,d,e\nalone\n,f\n1.23E+17,g\n5,"end\n6,h',
  );
  expect(ids).toEqual(['2', '3', '6']);
  const causes = [
    /line 2: the quote/,
    /line 5: .*3 cells/,
    /line 6: .*1 cell/,
    /line 7: .*empty/,
    /line 8: .*rounded/,
    /line 9: the quote/,
  ];
  expect(errors).toEqual(causes.map((cause) => typedError('INVALID_INPUT', cause)));
});

const withoutNumbers = ({ id, ...cells }) => (/#\d+$/.test(id) ? cells : { id, ...cells });

test.each([
  [
    'two columns of words',
    'word,meaning\nkeel,The spine of a ship\nbow,Its front',
    { word: 'keel', meaning: 'The spine of a ship' },
    2,
  ],
  ['"id" in the first record', 'column,type\nid,text\nname,text', { column: 'id', type: 'text' }, 2],
  ['"ID" beside figures', 'code,2019,2020\nID,1.5,2\nIN,3,4', { code: 'ID', 2019: '1.5', 2020: '2' }, 2],
  ['names with digits', 'x1,x2\n1,2\n3,4', { x1: '1', x2: '2' }, 2],
  [
    'a title with a comma',
    'Ships, by year\nname,port,year\nAda,Hull,1901\nBo,Rye,1902',
    { name: 'Ada', port: 'Hull', year: '1901' },
    2,
  ],
  ['a padded title', 'Ships,2020,,,\na,b,c,d,e\n1,2,3,4,5', { a: '1', b: '2', c: '3', d: '4', e: '5' }, 1],
  ['remarks as wide as the table', 'Author,Jo\nid,text\n1,a\n2,b', { id: '1', text: 'a' }, 2],
  ['groups above the names', 'Who,Who else,Where\nid,name,city\nx,Jo,Hull', { id: 'x', name: 'Jo', city: 'Hull' }, 1],
  [
    'a long name',
    'Report, final\nid,What do you like best of all\n1,a',
    { id: '1', 'What do you like best of all': 'a' },
    1,
  ],
  ['a date above', 'Exported,2020-03-25\nid,text\na,b', { id: 'a', text: 'b' }, 1],
  ["a data frame's unnamed index", ',word\n0,keel\n1,bow', { column1: '0', word: 'keel' }, 2],
  ['one column', 'name\nAda Ann\n"Bo, Jr"', { name: 'Ada Ann' }, 2],
  ['semicolons and decimal commas', 'a;b\n1,5;2,5\n3,5;4', { a: '1,5', b: '2,5' }, 2],
  ['no header', '5.1,3.5,setosa\n4.9,3,setosa', { column1: '5.1', column2: '3.5', column3: 'setosa' }, 2],
  [
    'totals among the records',
    'kind,year,n\nTotal,1900,5\nFlood,1900,2\nTotal,,7',
    { kind: 'Total', year: '1900', n: '5' },
    2,
  ],
  [
    'an odd first id above a sentence',
    'intro,"White whale, big"\n1,b\n2,c',
    { id: 'intro', text: 'White whale, big' },
    3,
  ],
  [
    'merged cells above the names',
    'Who,,When\nname,city,born\nJo,Hull,1901\nAl,Rye,1902',
    { name: 'Jo', city: 'Hull', born: '1901' },
    2,
  ],
  [
    'no header, and numbered codes',
    'p1,Tea is sold.,Shops\np2,A whale.,Sea',
    { column1: 'p1', column2: 'Tea is sold.', column3: 'Shops' },
    2,
  ],
  ['an id column left empty', 'id,text\n,a\n,b', { text: 'a' }, 2],
])('the header is found with %s', async (_, csv, first, count) => {
  const { documents, errors } = await readFile('a.csv', csv);
  expect([withoutNumbers(documents[0]), documents.length, errors]).toEqual([first, count, []]);
});

test('tables without ids are read as csv-parse reads them', async () => {
  const cell = fc.oneof(fc.constantFrom('ID', 'id', 'a, b', 'x;y', '', '2019', 'NA'), fc.integer().map(String));
  const table = fc.array(fc.tuple(fc.constantFrom('AK', 'ID', 'Hull'), cell, cell), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(table, async (rows) => {
      const csv = ['state,left,right', ...rows.map((row) => row.map((text) => `"${text}"`))].join('\n');
      const { documents } = await readFile('a.csv', csv);
      expect(documents.map(({ state, left = '', right = '' }) => ({ state, left, right }))).toEqual(
        parse(csv, { columns: true }),
      );
    }),
    { seed: 1 },
  );
});
