import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pack } from '../../src/compression/blocks.js';
import { ByteReader, ByteWriter } from '../../src/compression/bytes.js';
import { packBlocks, unpackBlocks } from '../../src/compression/index.js';
import { compress, compressDensely, compressItems, decompress, decompressItem } from '../../src/compression/lz.js';
import { bitsAt, unpack } from '../../src/compression/packing.js';
import { PageCache } from '../../src/compression/page-cache.js';
import { compareUtf8, readUtf8, writeUtf8 } from '../../src/compression/utf8.js';
import { typedError } from '../support/errors.js';

test.each(Array.from({ length: 33 }, (_, width) => width))(
  'SIMD, scalar and random access agree at %i bits',
  (width) => {
    fc.assert(
      fc.property(fc.uint32Array({ max: 2 ** width - 1, maxLength: 300, size: 'max' }), (values) => {
        expect(unpackBlocks(packBlocks(values), values.length)).toEqual(values);
        const out = new ByteWriter();
        pack(out, values, width);
        const decoded = new Uint32Array(values.length);
        expect(unpack(out.view(), 0, values.length, width, decoded, 0)).toBe(out.length);
        expect(decoded).toEqual(values);
        expect(values.map((_, i) => bitsAt(out.bytes, (i * width) >> 3, (i * width) & 7, width))).toEqual(values);
      }),
      { numRuns: 10 },
    );
  },
);

test('a cut block is an error', () => {
  expect(() => unpackBlocks(packBlocks(Uint32Array.of(900, 7)).subarray(0, 2), 2)).toThrow(typedError('END_OF_DATA'));
});

test('varints and fixed-width numbers round-trip', () => {
  fc.assert(
    fc.property(fc.oneof(fc.nat(), fc.maxSafeNat()), (value) => {
      const out = new ByteWriter(1);
      out.varint(value);
      out.uint64(value);
      const reader = new ByteReader(out.view());
      expect([reader.varint(), reader.uint64()]).toEqual([value, value]);
    }),
  );
});

test('text round-trips, and compares as its bytes do', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', '\ufeff', '\uffff', '🐳', '🐴'), maxLength: 50 });
  fc.assert(
    fc.property(text, text, (a, b) => {
      const out = new ByteWriter(1);
      const length = writeUtf8(out, a);
      expect(readUtf8(out.bytes, 0, length)).toBe(a);
      expect(Math.sign(compareUtf8(a, b))).toBe(Buffer.compare(Buffer.from(a), Buffer.from(b)));
    }),
  );
});

test.each([compress, compressDensely])('any prefix of a block from %o decodes', (compress) => {
  const run = fc.tuple(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.nat(5));
  fc.assert(
    fc.property(fc.array(run), fc.nat(), (runs, pick) => {
      const source = Uint8Array.from(
        runs.flatMap(([bytes, times]) =>
          Array(times)
            .fill([...bytes])
            .flat(),
        ),
      );
      const out = new ByteWriter();
      compress(source, out);
      for (const wanted of [source.length, pick % (source.length + 1)]) {
        expect(Buffer.compare(decompress(out.view(), source.length, 0, wanted), source.subarray(0, wanted))).toBe(0);
      }
    }),
  );
});

test('items that lie apart are compressed together, and each can be had alone', () => {
  const piece = fc.uint8Array({ max: 3, maxLength: 300, size: 'max' });
  fc.assert(
    fc.property(fc.array(fc.tuple(piece, piece), { minLength: 1 }), (gapsAndItems) => {
      let at = 0;
      const bounds = Uint32Array.from(gapsAndItems.flat(), ({ length }) => (at += length));
      const out = new ByteWriter();
      compressItems(Buffer.concat(gapsAndItems.flat()), bounds, out);
      for (const [index, [, item]] of gapsAndItems.entries())
        expect([...decompressItem(out.view(), gapsAndItems.length, index)]).toEqual([...item]);
    }),
  );
});

test.each([compress, compressDensely])('with %o, a block larger than the kept workspace round-trips', (compress) => {
  const source = Uint8Array.from({ length: 3 << 20 }, (_, i) =>
    i < 1 << 20 ? (i * i) % 251 : Math.imul(i, i * 7919) >>> 13,
  );
  const out = new ByteWriter();
  compress(source, out);
  expect(Buffer.compare(decompress(out.view(), source.length, 0, source.length), source)).toBe(0);
});

test('dense blocks round-trip, whatever their symbols and however skewed', () => {
  const shape = fc.record({
    seed: fc.nat(),
    symbols: fc.integer({ min: 1, max: 256 }),
    skew: fc.integer({ min: 1, max: 30 }),
    length: fc.nat(150_000),
  });
  let smaller = 0;
  fc.assert(
    fc.property(shape, ({ seed, symbols, skew, length }) => {
      const random = () => {
        seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
        return seed / 2 ** 32;
      };
      const source = Uint8Array.from({ length }, () => symbols * random() ** skew);
      const [plain, dense] = [new ByteWriter(), new ByteWriter()];
      compress(source, plain);
      compressDensely(source, dense);
      smaller += dense.length < plain.length * 0.8;
      expect(Buffer.compare(decompress(dense.view(), length, 0, length), source)).toBe(0);
    }),
  );
  expect(smaller).toBeGreaterThan(20);
});

test('the page cache stays within its bytes, and keeps the pages in use', () => {
  const cache = new PageCache(1000);
  const slot = cache.takeSlot();
  for (let number = 0; number < 100; number++) {
    cache.set(slot, number, new Uint8Array(100).fill(number));
    if (number >= 20) expect(cache.get(slot, 20)[0]).toBe(20);
  }
  const kept = Array.from({ length: 100 }, (_, number) => number).filter((number) => cache.get(slot, number));
  expect(kept.length).toBeLessThanOrEqual(10);
  expect(kept).toEqual(expect.arrayContaining([20, 93, 99]));
});

test('values of several slices come back, and bytes that are cut short are refused', () => {
  const values = Uint32Array.from({ length: 10_000 }, (_, i) => Math.imul(i, 0x9e3779b1) >>> ((i >> 7) % 32));
  const packed = packBlocks(values);
  expect(unpackBlocks(packed, values.length)).toEqual(values);
  expect(() => unpackBlocks(packed.subarray(0, -1), values.length)).toThrow('do not hold');
});
