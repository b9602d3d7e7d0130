// Writers, and how a merge's lists reach one. A codec may have a quicker way of its own for that.
import type { ByteOutput } from '../../compression/file-output.js';
import { newPostingCursor } from './codecs.js';
import { GammaWriter } from './gamma-writer.js';
import { PackedWriter } from './packed-writer.js';
import {
  END_OF_POSTINGS,
  type ListCopier,
  type MergedLists,
  type PostingLayout,
  type PostingWriter,
} from './postings.js';

export function newPostingWriter(layout: PostingLayout, out: ByteOutput, positionsOut?: ByteOutput): PostingWriter {
  return layout.codec === 'packed' ? new PackedWriter(layout, out, positionsOut) : new GammaWriter(layout, out);
}

export function listCopier(writer: PostingWriter, layout: PostingLayout, lists: MergedLists): ListCopier {
  const quick = writer.takeLists?.(lists);
  if (quick) return quick;
  const { numbers, first, fieldMap, impliedField, lengths } = lists;
  const cursor = newPostingCursor(lists.layout, lists.files);
  return (list) => {
    for (let doc = cursor.reset(list).next(); doc !== END_OF_POSTINGS; doc = cursor.next()) {
      const number = numbers ? numbers[doc] : first + doc;
      if (number < 0) continue;
      if (layout.positions) addPositions(writer, cursor.positions());
      for (let field = 0; field < lists.layout.fields; field++) {
        if (cursor.fieldFrequency(field) > 0) writer.addToField(fieldMap[field], cursor.fieldFrequency(field));
      }
      if (impliedField >= 0) writer.addToField(impliedField, cursor.frequency);
      writer.add(number, cursor.frequency, lengths[number]);
    }
  };
}

export function addPositions(writer: PostingWriter, positions: ArrayLike<number>): void {
  for (let i = 0; i < positions.length; i++)
    writer.addPositionGap(i === 0 ? positions[0] : positions[i] - positions[i - 1] - 1);
}
