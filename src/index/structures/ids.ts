import { corrupt } from '../../common/errors.js';
import { endIds, type Ids, IdsWriter, openIds } from '../documents/ids.js';
import { checkTable } from '../table/check-table.js';
import { ENTRY_WORK } from '../table/keys.js';
import { TableMerge } from '../table/table-merge.js';
import type { SegmentStructure } from './structure.js';

export const idsStructure: SegmentStructure<Ids> = {
  files: ['ids'],
  open: openIds,

  async write({ segment, batch, kernel }) {
    const out = segment.create('ids');
    batch.hasDistinctIds = kernel.exports.writeIds() !== 0;
    endIds(out, kernel.takeTable(out), kernel.numbers('idRanks'));
  },

  async merge(readers, { segment, inputs, contents, pacer }) {
    const writer = new IdsWriter(segment.create('ids'), contents.documents);
    const merge = new TableMerge(readers.map((ids) => ids.cursor()));
    await pacer.repeat(() => {
      if (!merge.nextKey()) return 0;
      while (merge.nextEntry()) {
        const number = inputs[merge.source].renumber(merge.cursor.doc);
        if (number >= 0) writer.add(merge.key.bytes, 0, merge.key.length, number);
      }
      return ENTRY_WORK;
    });
    writer.finish();
  },

  async check(ids, segment, pacer) {
    const { documents } = segment;
    const { name } = segment.file('ids');
    const cursor = ids.cursor();
    await checkTable(cursor, ids.cursor(), name, pacer, () => {
      if (cursor.doc >= documents || ids.idOf(cursor.doc) !== cursor.text())
        throw corrupt(name, `id ${cursor.rank} has the wrong document`);
      return 0;
    });
    if (cursor.rank !== documents) throw corrupt(name, `there are ${cursor.rank} ids for ${documents} documents`);
  },
};
