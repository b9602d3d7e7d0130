import { corrupt } from '../../common/errors.js';
import { openStored, type StoredReader, StoredWriter } from '../documents/stored.js';
import type { SegmentStructure } from './structure.js';

/** The work of decoding a document, in the pacer's units. */
const DECODING_WORK = 500;

export const storedStructure: SegmentStructure<StoredReader> = {
  files: ['stored'],
  isUsed: (settings) => settings.store,
  open: openStored,

  async write({ segment, batch, pacer }) {
    const writer = new StoredWriter(segment.create('stored'), segment.settings);
    const bounds = batch.storedBounds;
    let doc = 0;
    await pacer.repeat(() => {
      if (doc * 2 === bounds.length) return 0;
      const start = bounds[doc * 2];
      doc += writer.addSome(batch.bytes, bounds, doc);
      return bounds[doc * 2 - 1] - start;
    });
    writer.finish();
  },

  async merge(readers, { segment, inputs, pacer }) {
    const writer = new StoredWriter(segment.create('stored'), segment.settings);
    for (const [source, stored] of readers.entries()) {
      await pacer.each(stored.blocks, (block) => {
        writer.addBlock(stored, block, (doc) => inputs[source].renumber(doc) >= 0);
        return stored.sizeOf(block);
      });
    }
    writer.finish();
  },

  async check(stored, segment, pacer) {
    if (stored.firstDocs.at(-1) !== segment.documents)
      throw corrupt(segment.file('stored').name, 'the number of documents is wrong');
    await pacer.each(segment.documents, (doc) => segment.document(doc) && DECODING_WORK);
  },
};
