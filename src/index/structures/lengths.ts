import { sumOf } from '../../common/arrays.js';
import { corrupt } from '../../common/errors.js';
import { type Lengths, openLengths, writeLengths } from '../documents/lengths.js';
import { invertedLayout } from '../segment/segment-info.js';
import type { SegmentStructure } from './structure.js';

const total = (lengths: Iterable<number> = []): number => sumOf(lengths, (length) => length);

export const lengthsStructure: SegmentStructure<Lengths> = {
  files: ['lengths'],
  open: openLengths,

  async write({ segment, batch }) {
    const hasFields = invertedLayout(segment.settings, batch.contents).fields > 0;
    writeLengths(segment.create('lengths'), batch.lengths, hasFields ? batch.fieldLengths() : []);
  },

  async merge(_, { segment, inputs, contents, lengths }) {
    function* fieldLengths(): IterableIterator<Uint32Array> {
      for (const { name } of invertedLayout(segment.settings, contents).fields > 0 ? contents.fields : []) {
        const field = new Uint32Array(lengths.length);
        for (const input of inputs) input.copyFieldLengths(name, field);
        yield field;
      }
    }
    writeLengths(segment.create('lengths'), lengths, fieldLengths());
  },

  async check(lengths, segment) {
    const { tokens, fields } = segment.info;
    if (
      total(lengths.all()) !== tokens ||
      fields.some((field, i) => total(segment.fieldLengths(i, false)) !== field.tokens)
    ) {
      throw corrupt(lengths.file.name, 'the lengths disagree with the manifest');
    }
  },
};
