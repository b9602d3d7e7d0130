import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { importTerrier } from '../../src/interchange/index.js';
import { typedError } from '../support/errors.js';
import { scratchFolder } from '../support/files.js';
import { idsOf, imported, lexiconOf, newPath } from './support.js';
import { DOCUMENTS, saveTerrier, terrierFiles } from './terrier-fixture.js';

const QUERY = { syntax: 'query' };
const FULL = { blocks: true, fields: ['TITLE', 'BODY'] };
const fromTerrier = (fixture, inspect, options = {}) =>
  imported(importTerrier, saveTerrier(terrierFiles(fixture)), options, inspect);
const failure = (files, options = {}) => importTerrier(saveTerrier(files), newPath(), options);

describe('layouts', () => {
  it.each([
    ['plain', {}],
    ['blocks', { blocks: true }],
    ['fields', { fields: ['TITLE'] }],
    ['blocks and fields', FULL],
    ['Zstandard metadata', { meta: 'ZstdCompressedMetaIndex' }],
    ['uncompressed metadata', { meta: 'UncompressedMetaIndex' }],
    ['single-pass', { singlePass: true }],
    ['a wider lexicon', { termLength: 200 }],
  ])('%s', (_, fixture) =>
    fromTerrier(fixture, (index, warnings) => {
      expect(index.stats()).toMatchObject({ documents: 4, terms: 8, tokens: 15 });
      expect(lexiconOf(index).slice(-2)).toEqual([
        ['whale', 2, 4],
        ['white', 2, 2],
      ]);
      expect(index.search('whale').hits.map((hit) => hit.document)).toEqual([
        { id: 'a', title: 'white whale' },
        { id: 'b é', title: 'sea' },
      ]);
      expect(warnings).toEqual([]);
    }),
  );

  it('keeps positions and fields, and builds the direct file', () =>
    fromTerrier(FULL, (index) => {
      expect(idsOf(index, '"white whale"', QUERY)).toEqual(['a']);
      expect(idsOf(index, '+title:hunt', QUERY)).toEqual(['d']);
      expect(index.stats().fields).toEqual({ TITLE: 4, BODY: 11 });
      expect(index.similar('d').hits[0].id).toBe('a');
    }));

  it('says what a search needs and the import lacks', async () => {
    const needsPositions = (index) =>
      expect(() => index.search('"white whale"', QUERY)).toThrow(typedError('UNSUPPORTED', 'positions'));
    await fromTerrier({}, needsPositions);
    await fromTerrier(FULL, needsPositions, { positions: false });
    await fromTerrier({ blocks: true, properties: { 'index.inverted.blocks': 5 } }, (index, warnings) => {
      needsPositions(index);
      expect(warnings).toEqual([expect.stringContaining('several words')]);
    });
    await expect(failure(terrierFiles(), { positions: true })).rejects.toThrow(
      typedError('UNSUPPORTED', 'no positions'),
    );
  });

  it('keeps frequencies where Terrier stopped counting positions', () =>
    fromTerrier({ blocks: true, maxBlock: 2 }, (index) => {
      expect(lexiconOf(index)).toContainEqual(['whale', 2, 4]);
      expect(idsOf(index, '"white whale"', QUERY)).toEqual(['a']);
      expect(idsOf(index, '"hunt sea"', QUERY)).toEqual([]);
    }));

  it('reads long terms, and tells of those that queries cannot reach', () => {
    const documents = [{ id: 'a', TITLE: 'é'.repeat(70), BODY: 'plain' }];
    return fromTerrier({ documents, termLength: 100 }, (index, warnings) => {
      expect(lexiconOf(index)[1][0]).toBe(documents[0].TITLE);
      expect(warnings).toEqual([expect.stringContaining('cannot yield 1 of the terms')]);
    });
  });

  it('is found by its folder, its properties file or its prefix', async () => {
    const folder = saveTerrier(terrierFiles(), 'mine');
    for (const path of [folder, join(folder, 'mine'), join(folder, 'mine.properties')]) {
      expect(await importTerrier(path, newPath())).toEqual({ documents: 4, terms: 8 });
    }
    saveTerrier(terrierFiles(), 'other', folder);
    await expect(importTerrier(folder, newPath())).rejects.toThrow(typedError('INVALID_INPUT', '"other.properties"'));
    await expect(importTerrier(scratchFolder(), newPath())).rejects.toThrow(
      typedError('INVALID_INPUT', 'not a Terrier index'),
    );
    await expect(importTerrier(newPath(), newPath())).rejects.toThrow(typedError('NOT_FOUND'));
  });
});

describe('the pipeline', () => {
  const pipeline = (properties, options = {}) =>
    fromTerrier({ properties }, ({ settings }, warnings) => ({ ...settings, warnings }), options);

  it('follows termpipelines, unless overridden', async () => {
    expect(await pipeline({})).toMatchObject({ preset: 'terrier', stemmer: 'none', stopwords: [] });
    expect((await pipeline({ termpipelines: 'org.terrier.terms.GermanSnowballStemmer' })).stemmer).toBe('german');
    expect((await pipeline({ termpipelines: 'WeakPorterStemmer' }, { stemmer: undefined })).stemmer).toBe(
      'weak-porter',
    );
    expect((await pipeline({ termpipelines: 'PorterStemmer' }, { stemmer: 'none' })).stemmer).toBe('none');
    expect((await pipeline({ termpipelines: 'NoOp,my.Stage' })).warnings).toEqual([expect.stringContaining('"Stage"')]);
  });

  it("asks for Terrier's stop list, and takes PyTerrier's from the index", async () => {
    expect((await pipeline({ termpipelines: 'Stopwords' })).warnings).toEqual([expect.stringContaining('stop list')]);
    expect(await pipeline({ termpipelines: 'Stopwords' }, { stopwords: ['x'] })).toMatchObject({
      stopwords: ['x'],
      warnings: [],
    });
    const custom = {
      termpipelines: 'org.terrier.python.PyTerrierCustomStopwordList$Retrieval',
      'pyterrier.stopwords': 'a\\\\,b,\\\n  f\\u00fcr',
    };
    expect((await pipeline(custom)).stopwords).toEqual(['a,b', 'für']);
  });
});

describe('refusals', () => {
  it.each([
    ['index.inverted.class', 'org.terrier.structures.integer.IntegerCodingPostingIndex', 'UNSUPPORTED'],
    ['index.meta.class', 'org.terrier.structures.LZ4CompressedMetaIndex', 'UNSUPPORTED'],
    ['index.terrier.version', '4.2', 'UNSUPPORTED'],
    ['num.Terms', '9', 'INVALID_INPUT'],
    ['num.Documents', 'many', 'INVALID_INPUT'],
    ['max.term.length', '6000000', 'LIMIT_EXCEEDED'],
    ['index.meta.value-lengths', '6000000,20', 'LIMIT_EXCEEDED'],
    ['index.inverted.fields.count', '1025', 'LIMIT_EXCEEDED'],
  ])('%s=%s', async (key, value, code) => {
    await expect(failure(terrierFiles({ properties: { [key]: value } }))).rejects.toThrow(
      typedError(code, /airedale-test/),
    );
  });

  it.each(Object.keys(terrierFiles()).slice(1))('names a %s that is cut short or missing', async (suffix) => {
    const { [suffix]: bytes, ...others } = terrierFiles(FULL);
    await expect(failure({ ...others, [suffix]: bytes.subarray(0, -5) })).rejects.toThrow(
      typedError('INVALID_INPUT', suffix),
    );
    await expect(failure(others)).rejects.toThrow(typedError('NOT_FOUND', suffix));
  });

  it('does not unpack more metadata than a record holds', async () => {
    const documents = DOCUMENTS.slice(0, 1);
    const zlibBomb = { ...terrierFiles({ documents }), 'meta.zdata': deflateSync(Buffer.alloc(1 << 20)) };
    const zstdBomb = terrierFiles({ documents, meta: 'ZstdCompressedMetaIndex' });
    zstdBomb['meta.zdata'].writeUInt32LE(2e9, 5);
    for (const files of [zlibBomb, zstdBomb]) {
      await expect(failure(files)).rejects.toThrow(typedError('INVALID_INPUT', 'cannot be unpacked'));
    }
  });

  it('leaves a folder fit for another try, and never overwrites an index', async () => {
    const [path, good] = [newPath(), saveTerrier(terrierFiles())];
    const twins = saveTerrier(terrierFiles({ ...FULL, documents: [DOCUMENTS[0], DOCUMENTS[0]] }));
    await expect(importTerrier(twins, path)).rejects.toThrow(
      typedError('INVALID_INPUT', /airedale-test.*"a" occurs twice/),
    );
    await importTerrier(good, path);
    await expect(importTerrier(good, path)).rejects.toThrow(typedError('CONFLICT'));
  });
});

describe("the terms show Terrier's tokenizer", () => {
  const french = (BODY, termpipelines) => ({
    documents: [{ id: 'a', TITLE: '', BODY }],
    properties: { termpipelines },
  });

  it('by their accents, which queries then keep', () =>
    fromTerrier(french('élev été', 'FrenchSnowballStemmer'), (index, warnings) => {
      expect(["L'Élève", 'eleve'].map((query) => idsOf(index, query))).toEqual([['a'], []]);
      expect(warnings).toEqual([expect.stringContaining('UTFTokeniser')]);
    }));

  it('or by the stage that takes them off', () =>
    fromTerrier(french('eleve', 'RemoveDiacritics'), (index) => expect(idsOf(index, 'Élève')).toEqual(['a'])));
});
