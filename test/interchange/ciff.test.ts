import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Index, Indexer, MultiIndex } from '../../src/airedale.js';
import { exportCiff, importCiff } from '../../src/interchange/index.js';
import { airedale } from '../support/cli.js';
import { typedError } from '../support/errors.js';
import { ciff, delimited, LISTS, list, message, RECORDS, record, varint } from './ciff-fixture.js';
import { idsOf, imported, lexiconOf, newPath } from './support.js';

const PLAIN = { stemmer: 'none' };
const ranked = (index, query, options = {}) =>
  index.search(query, { ...options, store: false, limit: 100 }).hits.map(({ id, score }) => [id, score]);

async function indexOf(documents, options = {}, deleted = []) {
  const indexer = await Indexer.inMemory({ threads: 0, ...options });
  await indexer.add(documents);
  await indexer.commit();
  for (const id of deleted) await indexer.delete(id);
  await indexer.commit();
  const index = await indexer.openIndex();
  await indexer.close();
  return index;
}

async function exported(index, name = 'out.ciff', options = {}) {
  const path = newPath(name);
  await exportCiff(index, path, options);
  return path;
}

async function* byteByByte(bytes) {
  for (const byte of bytes) yield Uint8Array.of(byte);
}

describe('import', () => {
  it.each([
    ['plain', () => ciff()],
    ['gzipped', () => gzipSync(ciff())],
    ['a byte at a time', () => byteByByte(ciff())],
    ['in any order', () => ciff({ lists: LISTS.toReversed(), records: RECORDS.toReversed() })],
    [
      'with fields that it does not know',
      () =>
        ciff({
          header: [
            [9, 'x'],
            [10, 7],
          ],
          lists: LISTS.map((bytes) => [...message([9, 'x']), ...bytes]),
        }),
    ],
  ])('reads a file %s', (_, source) =>
    imported(importCiff, source(), PLAIN, (index, warnings) => {
      expect(lexiconOf(index)).toEqual([
        ['sea', 2, 2],
        ['whale', 2, 3],
      ]);
      expect([idsOf(index, 'sea'), index.stats().tokens, index.get('b'), warnings]).toEqual([
        ['c', 'a'],
        5,
        { id: 'b' },
        [],
      ]);
      expect(() => index.search('"sea whale"', { syntax: 'query' })).toThrow(typedError('UNSUPPORTED', 'positions'));
    }),
  );

  it('scores by the full lengths where the file has only some terms', async () => {
    const whole = await imported(importCiff, ciff(), PLAIN, (index) => ranked(index, 'sea', { model: 'DPH' }));
    await imported(importCiff, ciff({ lists: [LISTS[0]], terms: 2 }), PLAIN, (index, warnings) => {
      expect(ranked(index, 'sea', { model: 'DPH' })).toEqual(whole);
      expect(warnings).toEqual([expect.stringContaining("1 of its index's 2 terms")]);
    });
  });

  it('warns of an unknown pipeline, and of postings without weight', () =>
    imported(
      importCiff,
      ciff({
        lists: [
          list('sea', [
            [0, 0],
            [1, 1],
          ]),
          list('void', [[1, 0]]),
        ],
      }),
      {},
      (index, warnings) => {
        expect([lexiconOf(index), idsOf(index, 'sea')]).toEqual([[['sea', 1, 1]], ['b']]);
        expect(warnings).toEqual([
          expect.stringContaining('does not say how'),
          expect.stringContaining('frequency of 0: 2'),
        ]);
      },
    ));

  it.each([
    ['the file ends before the header', Buffer.alloc(0)],
    ['not CIFF', Buffer.from('{"id": "a", "text": "words"}\n'.repeat(10))],
    ['no version', gzipSync(Buffer.alloc(1 << 20))],
    ['in document record 3 of 3, the file ends', ciff().subarray(0, -2)],
    ['data after the last record', Buffer.concat([ciff(), ciff()])],
    ['has 1 postings, but states 2', ciff({ lists: [list('a', [[0, 1]], 2)] })],
    [
      'document 1 has two postings',
      ciff({
        lists: [
          list('a', [
            [1, 1],
            [0, 1],
          ]),
        ],
      }),
    ],
    [
      'negative',
      ciff({
        lists: [
          list('a', [
            [2, 1],
            [-1, 1],
          ]),
        ],
      }),
    ],
    ['names document 3, but there are 3', ciff({ lists: [list('a', [[3, 1]])] })],
    ['the term "sea" occurs twice', ciff({ lists: [LISTS[0], LISTS[0]] })],
    ['the number 1 is used again', ciff({ records: [...RECORDS, record(1, 'd', 1)] })],
    ['the id "a" occurs twice', ciff({ records: [...RECORDS, record(3, 'a', 1)] })],
    ['has no id', ciff({ records: [...RECORDS, record(3, '', 1)] })],
    [
      'pipeline is damaged',
      ciff({ description: 'Exported by Airedale. Term pipeline: {"format":1,"parts":[],"codec":"x"}' }),
    ],
  ])('refuses a file: %s', async (reason, bytes) => {
    await expect(importCiff(bytes, newPath(), PLAIN)).rejects.toThrow(
      typedError('INVALID_INPUT', new RegExp(`^input: .*${reason}`)),
    );
  });

  it('refuses later versions', async () => {
    await expect(importCiff(ciff({ version: 2 }), newPath())).rejects.toThrow(typedError('UNSUPPORTED', 'version 2'));
    const description = 'Exported by Airedale. Term pipeline: {"format":2}';
    await expect(importCiff(ciff({ description }), newPath())).rejects.toThrow(typedError('NEWER_FORMAT'));
  });

  it.each([
    ['the header', varint(2 ** 24 + 1)],
    ['documents', delimited(message([1, 1], [3, 2 ** 30 + 1]))],
    ['postings list 1', [...delimited(message([1, 1], [2, 1])), ...varint(2 ** 30 + 1)]],
    ['document record 1', [...delimited(message([1, 1], [3, 1])), ...varint(2 ** 16 + 1)]],
    ['the term', ciff({ lists: [list('a'.repeat(1025), [[0, 1]])] })],
  ])('limits %s', async (what, bytes) => {
    await expect(importCiff(Buffer.from(bytes), newPath(), PLAIN)).rejects.toThrow(typedError('LIMIT_EXCEEDED', what));
  });
});

describe('export', () => {
  const documents = [
    { id: 'a', text: 'whale sea whale' },
    { id: 'gone', text: 'whale ghost' },
    { id: 'b', text: 'whale' },
    { id: 'c', text: 'sea' },
  ];

  it('writes the bytes that the format prescribes, without deleted documents', async () => {
    const bytes = readFileSync(await exported(await indexOf(documents, { stopwords: 'none' }, ['gone'])));
    const withTotal = (term, total, ...postings) =>
      message([1, term], [2, 2], [3, total], ...postings.map(([gap, tf]) => [4, message([1, gap], [2, tf])]));
    const body = Buffer.from(
      [withTotal('sea', 2, [0, 1], [2, 1]), withTotal('whale', 3, [0, 2], [1, 1]), ...RECORDS].flatMap(delimited),
    );
    const counts = Buffer.from(message([1, 1], [2, 2], [3, 3], [4, 2], [5, 3], [6, 5]));
    expect(bytes.subarray(-body.length)).toEqual(body);
    expect(bytes.readDoubleLE(bytes.indexOf(counts) + counts.length + 1)).toBe(5 / 3);
  });

  it('gzips by name, and leaves no other file', async () => {
    const index = await indexOf(documents);
    const path = await exported(index, 'out.ciff.gz');
    expect(gunzipSync(readFileSync(path))).toEqual(readFileSync(await exported(index)));
    expect(readdirSync(dirname(path))).toEqual(['out.ciff.gz']);
    await expect(exportCiff(index, `${newPath()}/none/out.ciff`)).rejects.toThrow(typedError('NOT_FOUND'));
  });

  it('and import again rank as the live documents do, across shards and with the same pipeline', async () => {
    const text = fc.array(fc.constantFrom('the', 'häuser', 'haus', 'whales', 'whale', 'sea', '京都', '0000'), {
      maxLength: 8,
    });
    const rows = fc.array(fc.record({ words: text, shard: fc.nat(1), deleted: fc.boolean() }), {
      maxLength: 25,
      size: 'max',
    });
    const pipeline = fc.constantFrom(
      {},
      { stemmer: 'german', stopwords: ['sea'] },
      { preset: 'terrier', stopwords: 'none' },
      { keepStopwords: true },
    );
    await fc.assert(
      fc.asyncProperty(rows, pipeline, text, async (drawn, options, words) => {
        const all = drawn.map((row, id) => ({ ...row, id: `d ${id}` })).sort((a, b) => a.shard - b.shard);
        const build = (kept) =>
          indexOf(
            kept.map(({ id, words }) => ({ id, text: words.join(' ') })),
            options,
            kept.filter((row) => row.deleted).map(({ id }) => id),
          );
        const shards = new MultiIndex(
          await Promise.all([0, 1].map((shard) => build(all.filter((row) => row.shard === shard)))),
        );
        const live = await build(all.filter((row) => !row.deleted));
        await imported(importCiff, await exported(shards), {}, (index, warnings) => {
          expect([lexiconOf(index), warnings]).toEqual([lexiconOf(live), []]);
          for (const search of [{}, { model: 'DPH' }, { expand: 'Bo1' }]) {
            expect(ranked(index, words.join(' '), search)).toEqual(ranked(live, words.join(' '), search));
          }
        });
      }),
      { numRuns: 20 },
    );
  });

  it('warns of stages that it cannot carry, on both sides', async () => {
    const stages = [{ name: 'mine', process: (term) => term }];
    const warnings = [];
    const path = await exported(await indexOf(documents, { stages }), 'out', {
      onWarning: (text) => warnings.push(text),
    });
    warnings.push(...(await imported(importCiff, path, {}, (_, heard) => heard)));
    await importCiff(path, newPath(), { stages, onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringContaining('"mine"'), expect.stringContaining('"mine"')]);
  });

  it('and import work through a pipe', async () => {
    const [first, second] = [newPath(), newPath()];
    await importCiff(ciff(), first, { stemmer: 'weak-porter' });
    const { stdout } = airedale(['export', 'ciff', '-', '--gzip', '-i', first], { encoding: 'buffer' });
    expect(airedale(['import', 'ciff', '-', '-i', second], { input: stdout }).stderr).toBe(
      'Imported 3 documents and 2 terms\n',
    );
    const index = await Index.open(second);
    expect([index.settings.stemmer, idsOf(index, 'seas')]).toEqual(['weak-porter', ['c', 'a']]);
    await index.close();
  });
});

describe("another engine's terms choose the preset", () => {
  const withTerm = (term) => ciff({ lists: [list(term, [[1, 1]]), ...LISTS] });

  it.each([
    ['u.', 'U.S.', 'lucene'],
    ["o'neil", "O'Neil's", 'lucene'],
    ['1,000', '1,000', 'lucene'],
    ['café', 'Cafés', 'lucene'],
    ['##ing', '##ing', 'sparse'],
    ['Ġwhale', 'Ġwhale', 'sparse'],
    ['NASA', 'NASA', 'sparse'],
    ['?', '?', 'sparse'],
  ])('%s', (term, query, preset) =>
    imported(importCiff, withTerm(term), {}, (index, warnings) => {
      expect([index.settings.preset, idsOf(index, query)]).toEqual([preset, ['b']]);
      expect(warnings).toEqual([expect.stringContaining(`the ${preset} preset`)]);
    }),
  );

  it('unless one is given', () =>
    imported(importCiff, withTerm('u.'), { preset: 'terrier', stopwords: 'none' }, (index) =>
      expect(index.settings.preset).toBe('terrier'),
    ));
});
