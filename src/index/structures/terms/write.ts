// The kernel inverts a batch. It writes the packed codec itself; any other's writer is fed from the kernel's buffers.

import type { BuildingKernel } from '../../building/building-kernel.js';
import { flushTerms } from '../../lexicon/flush-merge.js';
import { hasPositionsFile } from '../../postings/codecs.js';
import { endDirect } from '../../postings/direct-writer.js';
import { invertedLayout } from '../../segment/segment-info.js';
import type { InvertedWriter } from '../../segment/segment-writer.js';
import { writePermutation, writeTrailer } from '../../table/arrays.js';
import type { Building } from '../structure.js';

async function writePacked({ segment, batch, kernel, pacer }: Building): Promise<void> {
  const { exports } = kernel;
  const layout = invertedLayout(segment.settings, batch.contents);
  const lexicon = segment.create('lexicon');
  kernel.outputs = [segment.create('inverted'), hasPositionsFile(layout) ? segment.create('positions') : undefined];
  exports.startLists(layout.fields, Number(layout.positions));
  await pacer.repeat(() => exports.writeSomePostings() * 2);
  const pointers = exports.endLists();
  kernel.outputs = [];
  const hash = segment.create('hash');
  writeTrailer(hash, [kernel.takeTable(lexicon, hash), pointers, kernel.numbers('tokenTerms').length]);
  writePermutation(segment.create('lexid'), kernel.numbers('ranksById'));
}

async function writePackedDirect({ segment, kernel, pacer }: Building): Promise<void> {
  const { exports } = kernel;
  const out = segment.create('direct');
  kernel.outputs = [out];
  exports.startLists(0, 0);
  await pacer.repeat(() => exports.writeSomeDirect() * 2);
  exports.endLists();
  kernel.outputs = [];
  endDirect(out, kernel.numbers('directCounts'), kernel.numbers('directSizes'));
}

/** Returns a function that gives the writer the postings of the term of a rank, and returns their number of tokens. */
function postingsFeed(kernel: BuildingKernel, { postings, layout }: InvertedWriter): (rank: number) => number {
  const names = ['work', 'termStarts', 'textDocs', 'textFields', 'lengths'] as const;
  const [pairs, starts, docs, fields, lengths] = names.map((name) => kernel.numbers(name));
  return (rank) => {
    for (let at = starts[rank], end = starts[rank + 1]; at < end; ) {
      const [doc, start] = [docs[pairs[at * 2]], at];
      for (let previous = -1; at < end && docs[pairs[at * 2]] === doc; at++) {
        postings.addToField(fields[pairs[at * 2]], 1);
        // A stage may give a character and its pair the same term, and so one position twice.
        const position = Math.max(pairs[at * 2 + 1], previous + 1);
        if (layout.positions) postings.addPositionGap(position - previous - 1);
        previous = position;
      }
      postings.add(doc, at - start, lengths[doc]);
    }
    return starts[rank + 1] - starts[rank];
  };
}

async function writeAnyCodec({ segment, batch, kernel, pacer }: Building): Promise<void> {
  const inverted = segment.inverted(batch.contents);
  const keys = { bytes: kernel.bytes('termBytes'), starts: kernel.numbers('termByteStarts') };
  await pacer.repeat(flushTerms(keys, kernel.numbers('termOrder'), inverted, postingsFeed(kernel, inverted)));
  inverted.finish();
}

async function writeAnyDirect({ segment, kernel, pacer }: Building): Promise<void> {
  const direct = segment.direct(kernel.numbers('termOrder').length);
  const [ids, ends] = [kernel.numbers('tokenTerms'), kernel.numbers('documentEnds')];
  await pacer.each(ends.length, (doc) => {
    for (let at = doc === 0 ? 0 : ends[doc - 1]; at < ends[doc]; at++) direct.add(ids[at], 1);
    return direct.endDocument() * 4;
  });
  direct.finish();
}

export async function writeTerms(building: Building): Promise<void> {
  const { segment, batch, kernel, pacer } = building;
  const { exports } = kernel;
  const isPacked = segment.settings.codec === 'packed';
  exports.orderTerms();
  await pacer.repeat(exports.scatterSome);
  exports.numberTerms();
  await (isPacked ? writePacked : writeAnyCodec)(building);
  if (!segment.settings.direct) return;
  exports.startRegrouping(batch.lengths.length);
  await pacer.repeat(exports.regroupSome);
  await (isPacked ? writePackedDirect : writeAnyDirect)(building);
}
