import { describe, expect, it } from 'vitest';
import { readTopics } from '../../src/evaluation/index.js';
import { typedError } from '../support/errors.js';
import { describeShared, sharedData } from '../support/files.js';
import { bytes, SAVED_FORMS } from './support.js';

const pairs = async (source, options?) => (await readTopics(source, options)).map(({ id, text }) => [id, text]);
const ALL = { fields: ['title', 'description', 'narrative'] };
const TREC =
  '<top>\n<num> Number: 051\n<dom> Domain: Trade\n<title> Topic: AT&amp;T < 5\n<desc> Description:\nA description\n<narr> Narrative: Why\n<con> no\n</top>';

describe('formats', () => {
  const formats = {
    TREC: '<top>\n<num> Number: 1\n<title> café, au lait\n<desc> no\n</top>\n<top>\n<num> 2\n<title>\ntea\n</top>\n',
    'TREC in capitals, unclosed':
      'Our topics\n<TOP>\n<NUM>1<TITLE>café, au lait\n<TOP>\n<NUM>2</NUM><TITLE>tea</TITLE>\n',
    XML: '<?xml version="1.0"?>\n<topics>\n<!-- <topic> -->\n<topic number=\'1\'><query>caf&#233;, <b>au</b> lait</query></topic>\n<topic><number>2</number><title><![CDATA[tea]]></title></topic></topics>\n',
    CLEF: '<top lang="en"><num>1</num><EN-title>caf&eacute;, au lait</EN-title></top>\n<top><num>2</num><EN-title>tea</EN-title></top>\n',
    Indri:
      '<parameters>\n<query><number>1</number><text>café, au lait</text></query>\n<query><number>2</number><text>tea</text></query></parameters>\n',
    'single-line': '# two topics\n1 café, au lait\n2:tea\n',
    'tab-separated': '1\tcafé, au lait\n2\ttea\t\n',
    'tab-separated, with a space typed once': '1\tcafé, au lait\n2 tea\n',
    'tab-separated, under a title': 'Topics of 2024\t\n1\tcafé, au lait\n2\ttea\n',
    'CSV without a header': '1,"café, au lait"\n"2",tea\n',
    'CSV with a header': 'Query,QID\n"café,\nau lait",1\ntea,2\n',
    'a spreadsheet': 'My "best" topics;\n;\nTopic ID;Title\n1;café, au lait\n2;"tea"\n;\n',
    BEIR: '{"_id":"1","text":"café, au lait","metadata":{"query":"no"}}\n{"_id":2,"title":"","text":"tea"}\n',
    'a JSON list': '[\n{"qid":1,"query":"café, au lait"},\n{"qid":2,"query":"tea"}\n]\n',
    'a JSON object': '{"1":"café, au lait",\n"2":{"title":"tea"}}\n',
  };

  it.each(Object.entries(formats))('%s, however it is saved', async (_, text) => {
    for (const save of [bytes, ...Object.values(SAVED_FORMS)]) {
      expect(await pairs(save(text))).toEqual([
        ['1', 'café, au lait'],
        ['2', 'tea'],
      ]);
    }
  });

  it('does not let a stray quote or a tag in a query swallow others', async () => {
    const expected = [
      ['1', '"12 inch'],
      ['2', 'the <top> tag"'],
    ];
    for (const header of ['', 'qid\tquery\n']) {
      expect(await pairs(bytes(`${header}1\t"12 inch\n2\tthe <top> tag"\n`))).toEqual(expected);
    }
  });

  it('keeps the quotes of a phrase, but not those of a spreadsheet', async () => {
    expect(await pairs(bytes('1\t"a b"\n2\t"""a b"" c"\n'))).toEqual([
      ['1', '"a b"'],
      ['2', '"a b" c'],
    ]);
  });
});

describe('parts', () => {
  it('are chosen by name, and lose their labels', async () => {
    expect(await pairs(bytes(TREC), ALL)).toEqual([['051', 'AT&T < 5 A description Why']]);
    expect(await pairs(bytes(TREC), { fields: ['NARR', 'desc'] })).toEqual([['051', 'Why A description']]);
    const beir = '{"_id":"1","text":"a","metadata":{"description":"b","narrative":"c"}}';
    expect(await pairs(bytes(beir), ALL)).toEqual([['1', 'a b c']]);
  });

  it('hold the words that Terrier reads, under its preset', async () => {
    expect(await pairs(bytes(TREC), { ...ALL, preset: 'terrier' })).toEqual([['051', 'Topic: AT T < 5 A Why']]);
  });

  it('are in the query language only in single-line topics under the preset', async () => {
    const syntax = async (text, preset?) => (await readTopics(bytes(text), { preset }))[0].syntax;
    expect(await syntax('1 +a', 'terrier')).toBe('query');
    expect([await syntax('1 +a'), await syntax('1\t+a', 'terrier'), await syntax(TREC, 'terrier')]).toEqual([
      'text',
      'text',
      'text',
    ]);
  });

  it('are missed aloud', async () => {
    const warnings = [];
    await readTopics(bytes('white whale\nmoby'), { ...ALL, onWarning: (warning) => warnings.push(warning) });
    expect(warnings).toEqual([
      expect.stringContaining('no topic has a description'),
      expect.stringContaining('no text in 1 topic ("moby")'),
      expect.stringContaining('first word'),
    ]);
    await expect(readTopics(bytes('<top><num>1<desc>a</top>'))).rejects.toThrow(
      typedError('INVALID_INPUT', 'from description'),
    );
    await expect(readTopics(bytes(TREC), { fields: ['titel'] })).rejects.toThrow(
      typedError('INVALID_OPTION', '"title"'),
    );
  });
});

describe('bad files', () => {
  it.each([
    ['', 'there are no topics'],
    ['1 a\n\n1 b', 'line 3: a second topic has the id "1"'],
    ['1\ta\nrest of a\n2\tb', 'line 2: expected an id, a tab and a query'],
    ['qid,query\n1,a, b', 'line 2: found 3 columns'],
    ['<top><num>1<title>a</top>\n<top>\n<title>b</top>', 'line 2: topic 2 of the file has no id'],
    ['<top><num>1<title>a</top>\n<num>2<title>b</top>', 'line 2: <num> is outside any <top>'],
    ['<top><num>1<title>a\n<num>2<title>b</top>', 'line 1: the topic has more than one <num>'],
    ['{"_id":1,"text":"a"}\n{"_id":2,', 'line 2: this is not valid JSON'],
  ])('%j', async (text, message) => {
    await expect(readTopics(bytes(text))).rejects.toThrow(typedError('INVALID_INPUT', message));
  });

  it.each([
    ['characters', () => Buffer.alloc(2 ** 26 + 1, 'a')],
    ['tags', () => bytes(`<top>${'<p>'.repeat(10_000)}`)],
  ])('past the limit of %s', async (unit, make) => {
    await expect(readTopics(make())).rejects.toThrow(typedError('LIMIT_EXCEEDED', unit));
  });
});

describeShared('published topic files', () => {
  const read = (name, options?) => pairs(sharedData('topics', name), options);

  it('are read whole', async () => {
    const tipster = await read('topics.51-100.gz');
    expect([tipster.length, tipster[0], tipster[49][0]]).toEqual([50, ['051', 'Airbus Subsidies'], '100']);
    expect(await read('singleline.topics')).toEqual([
      ['1', 'one'],
      ['2', 'two words'],
    ]);
    expect((await read('topics.trec', { fields: ['title', 'desc'] }))[1]).toEqual(['2', 'radiowave radiowaves']);
    expect(await read('topics.trecxml')).toEqual([
      ['1', 'lights'],
      ['2', 'radiowaves'],
      ['3', 'sounds'],
    ]);
  });
});

it.each([
  '```json\n[{"qid":1,"query":"a"}]\n```',
  '```csv\nqid,query\n1,a\n```',
  '// made today\n{"qid":1,"query":"a"}',
])('topics under a comment or in a fence: %j', async (json) => {
  expect(await readTopics(Buffer.from(json))).toMatchObject([{ id: '1', text: 'a' }]);
});

it('weights that are not numbers are refused, not left out', async () => {
  const topics = Buffer.from('{"qid":1,"query":"a","vector":{"a":"2"}}');
  await expect(readTopics(topics)).rejects.toThrow('"vector" must map terms to numbers');
});
