// Damage to the files of an index: every outcome is the right result or a typed error that names the file.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { checkIndex, Index, Indexer } from '../../src/airedale.js';
import { encodeManifest, readManifest } from '../../src/index/manifest.js';
import { DiskDirectory } from '../../src/platform/node/disk-directory.js';
import { readChecked, writeChecked } from '../../src/store/checked-file.js';
import { CALLS, outcomeOf } from '../support/calls.js';
import { PLAIN_WORDS, randomDocuments } from '../support/corpus.js';
import { typedError } from '../support/errors.js';
import { scratchFolder } from '../support/files.js';
import { hasMmap } from '../support/mmap.js';

const original = scratchFolder();
let names;
let expected;

/** The answer to each of the calls, or the error that it or the opening threw. */
async function exercise(folder, reader) {
  const index = await Index.open(folder, { reader }).catch((error) => error);
  if (index instanceof Error) return [index];
  const outcomes = [...CALLS, ...CALLS].map((call) => outcomeOf(call, index));
  await index.close();
  return outcomes;
}

beforeAll(async () => {
  const indexer = await Indexer.open(original, { attributes: PLAIN_WORDS.attributes });
  await indexer.add(randomDocuments(1200, 4));
  await indexer.commit();
  await indexer.delete('d5');
  await indexer.close();
  names = readdirSync(original).sort();
  expected = await exercise(original);
  expect(expected.filter((outcome) => outcome instanceof Error)).toEqual([]);
});

function copy() {
  const folder = scratchFolder();
  cpSync(original, folder, { recursive: true });
  return folder;
}

const DAMAGE = {
  flip: (bytes, at) => bytes.map((byte, i) => (i === at ? byte ^ 0x10 : byte)),
  cut: (bytes, at) => bytes.subarray(0, at),
  extend: (bytes) => Buffer.concat([bytes, Buffer.of(0)]),
  overwrite: (bytes, at) => bytes.map((byte, i) => (i >= at && i < at + 4096 ? ~byte : byte)),
};

test('check finds any damage, and every search, also after an error, is right or names the file', async () => {
  const folder = copy();
  const reader = fc.constantFrom('buffered', 'memory', ...(hasMmap ? ['mmap'] : []));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...names),
      fc.constantFrom(...Object.keys(DAMAGE)),
      fc.nat(),
      reader,
      async (name, kind, at, reader) => {
        const bytes = readFileSync(join(original, name));
        writeFileSync(join(folder, name), DAMAGE[kind](bytes, at % bytes.length));
        const named = typedError('CORRUPT', join(folder, name));
        await expect(checkIndex(folder)).rejects.toThrow(named);
        for (const [i, outcome] of (await exercise(folder, reader)).entries())
          expect(outcome).toEqual(outcome instanceof Error ? named : expected[i]);
        writeFileSync(join(folder, name), bytes);
      },
    ),
    { numRuns: Number(process.env.FUZZ_RUNS ?? 100) },
  );
});

test('a missing file is named, and a writer does not take the rest for leftovers', async () => {
  for (const name of names) {
    const folder = copy();
    rmSync(join(folder, name));
    await expect(Index.open(folder)).rejects.toThrow(name);
    if (name !== 'airedale.manifest') continue;
    await expect(Indexer.open(folder)).rejects.toThrow(typedError('CORRUPT', name));
    expect(readdirSync(folder)).toHaveLength(names.length - 1);
  }
});

test('a newer format is refused by name', async () => {
  const folder = copy();
  const path = join(
    folder,
    names.find((name) => name.endsWith('.lexicon')),
  );
  const bytes = readFileSync(path);
  bytes.writeUInt32LE(2, bytes.length - 12);
  bytes.writeUInt32LE(crc32(bytes.subarray(-24, -8)), bytes.length - 8);
  writeFileSync(path, bytes);
  await expect(Index.open(folder)).rejects.toThrow(typedError('NEWER_FORMAT', `${path}: has format version 2`));
  writeFileSync(join(folder, 'airedale.manifest'), 'airedale 7 00000000\nanything');
  for (const open of [Index.open, Indexer.open])
    await expect(open(folder)).rejects.toThrow(typedError('NEWER_FORMAT', 'version 7'));
});

test.each(['lengths', 'inverted', 'direct', 'lexid', 'ids', 'lexicon'])(
  'check notices a wrong %s file whose checksums are right',
  async (kind) => {
    const directory = new DiskDirectory(copy());
    const manifest = readManifest(directory);
    const name = names.find((file) => file.endsWith(`.${kind}`));
    const bytes = readChecked(directory, name, manifest.segments[0].files[kind]);
    bytes[40] ^= 0x40;
    await directory.remove(name);
    manifest.segments[0].files[kind] = writeChecked(directory, name, bytes);
    writeFileSync(directory.describe('airedale.manifest'), encodeManifest(manifest));
    await expect(checkIndex(directory.path)).rejects.toThrow(typedError('CORRUPT'));
  },
);
