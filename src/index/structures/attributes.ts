import { corrupt } from '../../common/errors.js';
import { type AttributeColumn, type Attributes, AttributesWriter, openAttributes } from '../documents/attributes.js';
import { attributeNames } from '../settings.js';
import { NumberList } from '../table/arrays.js';
import { checkTable } from '../table/check-table.js';
import { ENTRY_WORK } from '../table/keys.js';
import { TableMerge } from '../table/table-merge.js';
import type { Merging, SegmentStructure } from './structure.js';

async function mergeAttribute(
  writer: AttributesWriter,
  columns: readonly AttributeColumn[],
  { inputs, contents, pacer }: Merging,
): Promise<void> {
  const eachSurvivingValue = async (visit: (source: number, rank: number, doc: number) => void): Promise<void> => {
    for (const [source, { starts, ranks }] of columns.entries()) {
      await pacer.each(starts.length - 1, (doc) => {
        const number = inputs[source].renumber(doc);
        for (let i = starts[doc]; number >= 0 && i < starts[doc + 1]; i++) visit(source, ranks[i], number);
        return 2;
      });
    }
  };

  // First 1 for each value that a survivor has, then its merged rank.
  const newRanks = columns.map((column) => new Uint32Array(column.size));
  await eachSurvivingValue((source, rank) => {
    newRanks[source][rank] = 1;
  });
  const merge = new TableMerge(columns.map((column) => column.cursor()));
  await pacer.repeat(() => {
    if (!merge.nextKey()) return 0;
    let used = false;
    while (merge.nextEntry()) {
      used ||= newRanks[merge.source][merge.cursor.rank] === 1;
      newRanks[merge.source][merge.cursor.rank] = writer.values.count;
    }
    if (used) writer.values.add(merge.key.bytes, 0, merge.key.length);
    return ENTRY_WORK;
  });

  const counts = new Uint32Array(contents.documents);
  const ranks = new NumberList();
  await eachSurvivingValue((source, rank, doc) => {
    counts[doc]++;
    ranks.push(newRanks[source][rank]);
  });
  writer.endAttribute(counts, ranks.view());
}

export const attributesStructure: SegmentStructure<Attributes> = {
  files: ['attributes'],
  isUsed: (settings) => attributeNames(settings).length > 0,
  open: openAttributes,

  async write({ segment, batch, pacer }) {
    const writer = new AttributesWriter(segment.create('attributes'));
    await pacer.each(batch.attributes.length, (attribute) => {
      const {
        values: { keys },
        counts,
        numbers,
      } = batch.attributes[attribute];
      const ranks = new Uint32Array(keys.count);
      keys.sortedNumbers().forEach((number, rank) => {
        writer.values.add(keys.bytes, keys.starts[number], keys.starts[number + 1]);
        ranks[number] = rank;
      });
      writer.endAttribute(
        counts.view(),
        numbers.view().map((number) => ranks[number]),
      );
      return numbers.length * 10;
    });
    writer.finish();
  },

  async merge(readers, merging) {
    const { settings } = merging.segment;
    const writer = new AttributesWriter(merging.segment.create('attributes'));
    for (const name of attributeNames(settings)) {
      await mergeAttribute(
        writer,
        readers.map((attributes) => attributes.column(name, settings.attributes)),
        merging,
      );
    }
    writer.finish();
  },

  async check(attributes, segment, pacer) {
    const { documents, settings } = segment;
    const { name: file } = segment.file('attributes');
    for (const name of attributeNames(settings)) {
      const column = attributes.column(name, settings.attributes);
      await checkTable(column.cursor(), column.cursor(), file, pacer);
      const { starts, ranks, size } = column;
      if (starts.length !== documents + 1 || starts[documents] !== ranks.length || ranks.some((rank) => rank >= size)) {
        throw corrupt(file, `the values of ${JSON.stringify(name)} disagree with the documents`);
      }
    }
  },
};
