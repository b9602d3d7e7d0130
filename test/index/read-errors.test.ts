// Reads that fail for a while: no cursor or cache is left half-moved, so every later answer is right.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Index, Indexer } from '../../src/airedale.js';
import { AiredaleError } from '../../src/common/errors.js';
import { BitFileBuffered } from '../../src/compression/bit-file-buffered.js';
import { BitOutputStream } from '../../src/compression/bit-output.js';
import { END_OF_POSTINGS } from '../../src/index/postings/postings.js';
import { PostingInputStream, PostingOutputStream } from '../../src/index/postings/streams.js';
import { MemoryDirectory, MemoryFile } from '../../src/store/memory-directory.js';
import { CALLS, outcomeOf } from '../support/calls.js';
import { PLAIN_WORDS, randomDocuments } from '../support/corpus.js';
import { typedError } from '../support/errors.js';

/** `file`, with the reads failing for which `fails` says so. */
const flaky = (file, fails) => ({
  name: file.name,
  size: file.size,
  close() {},
  read(target, position) {
    if (!fails()) return file.read(target, position);
    target.fill(0x55);
    throw new AiredaleError('IO', 'EIO: i/o error', { file: file.name });
  },
});

test.each(['packed', 'gamma'])('with the %s codec, every answer is right or the I/O error', async (codec) => {
  const directory = new MemoryDirectory();
  const indexer = await Indexer.inDirectory(directory, { attributes: PLAIN_WORDS.attributes, codec });
  await indexer.add(randomDocuments(6000, 4));
  await indexer.close();
  const sound = await indexer.openIndex();
  const expected = CALLS.map((call) => call(sound));
  let failing = new Set();
  let reads = 0;
  let errors = 0;
  const open = directory.open.bind(directory);
  directory.open = (name) => flaky(open(name), () => failing.has(reads++));

  const calls = fc.array(fc.nat(CALLS.length - 1), { minLength: 4, maxLength: 8 });
  const failures = fc.array(fc.nat(60), { minLength: 5, maxLength: 20 });
  await fc.assert(
    fc.asyncProperty(calls, failures, fc.constantFrom(1, 1 << 24), async (calls, failures, cacheBytes) => {
      failing = new Set();
      const index = await Index.inDirectory(directory, { cacheBytes });
      [failing, reads] = [new Set(failures), 0];
      for (const call of calls) {
        let outcome = outcomeOf(CALLS[call], index);
        for (; outcome instanceof Error; outcome = outcomeOf(CALLS[call], index)) {
          expect(outcome).toEqual(typedError('IO', 'EIO'));
          errors++;
        }
        expect(outcome).toEqual(expected[call]);
      }
      await index.close();
    }),
    { numRuns: Number(process.env.FUZZ_RUNS ?? 20) },
  );
  expect(errors).toBeGreaterThan(50);
});

test('a bit stream stays in front of a code that it could not read', () => {
  const values = Array.from({ length: 200 }, (_, i) => i ** 4 + 1);
  const out = new BitOutputStream();
  for (const value of values) out.writeDelta(value);
  const file = new MemoryFile('codes');
  file.write(out.finish());
  let reads = 0;
  const everyOther = flaky(file, () => reads++ % 2 === 0);
  const input = new BitFileBuffered(everyOther, { bufferSize: 8 }, null).readReset(0, 0);
  const read = [];
  while (read.length < values.length) {
    const outcome = outcomeOf(() => input.readDelta());
    if (!(outcome instanceof Error)) read.push(outcome);
    else expect(outcome).toEqual(typedError('IO'));
  }
  expect(read).toEqual(values);
});

test.each(['packed', 'gamma'])('a %s posting cursor loses no posting to a failed read', (codec) => {
  const ids = Array.from({ length: 3000 }, (_, i) => i * 5 + (i % 3));
  const file = new MemoryFile('postings');
  const out = new PostingOutputStream({ codec }, (bytes) => file.write(bytes));
  const pointer = out.writePostings(ids.map((id) => ({ id, frequency: 1 + (id % 7) })));
  out.close();
  let reads = 0;
  const everyOther = flaky(file, () => reads++ % 2 === 0);
  const input = new PostingInputStream({ codec }, new BitFileBuffered(everyOther, { bufferSize: 64 }));
  const cursor = input.readPostings(pointer);
  const retried = (move) => {
    const outcome = outcomeOf(move);
    return outcome.code === 'IO' ? retried(move) : outcome;
  };
  const read = [retried(() => cursor.seek(ids[1000]))];
  while (retried(() => cursor.next()) !== END_OF_POSTINGS) read.push(cursor.doc);
  expect(read).toEqual(ids.slice(1000));
  expect(reads).toBeGreaterThan(20);
});
