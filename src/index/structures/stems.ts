import { Pacer } from '../../platform/pacer.js';
import { wordOfTerm } from '../../terms/app/terms.js';
import { FOR_STEMS } from '../building/kernel-codes.js';
import { builtInPipeline } from '../kept-pipeline.js';
import { openStems } from '../lexicon/stems.js';
import { WORD_SEPARATOR } from '../lexicon/words.js';
import type { SegmentWriter } from '../segment/segment-writer.js';
import { writeTrailer } from '../table/arrays.js';
import { checkTable } from '../table/check-table.js';
import type { KeyList } from '../table/key-list.js';
import { KeySet } from '../table/key-set.js';
import { ENTRY_WORK } from '../table/keys.js';
import { type Table, TableCursor } from '../table/table.js';
import { TableMerge } from '../table/table-merge.js';
import { TableWriter } from '../table/table-writer.js';
import type { SegmentStructure } from './structure.js';

const STEMMING_WORK = 100;

function writeTable(segment: SegmentWriter, fill: (table: TableWriter) => Promise<void>): Promise<void> {
  const out = segment.create('stems');
  const table = new TableWriter(out);
  return fill(table).then(() => writeTrailer(out, [table.finish()]));
}

/** For an imported segment, which has only its terms. */
export async function writeStemsOf(segment: SegmentWriter, terms: KeyList): Promise<void> {
  const pipeline = builtInPipeline(segment.settings);
  const pacer = new Pacer();
  const stems = new KeySet();
  await pacer.each(terms.count, (number) => {
    const term = terms.text(number);
    const word = wordOfTerm(term);
    for (const stem of pipeline.stemsOfWord(word)) if (stem !== word) stems.internText(stem + WORD_SEPARATOR + term);
    return STEMMING_WORK;
  });
  const { bytes, starts } = stems.keys;
  const order = stems.keys.sortedNumbers();
  await writeTable(segment, (table) =>
    pacer.each(order.length, (rank) => {
      table.add(bytes, starts[order[rank]], starts[order[rank] + 1]);
      return ENTRY_WORK;
    }),
  );
}

export const stemsStructure: SegmentStructure<Table> = {
  files: ['stems'],
  isUsed: ({ preset }) => preset === 'app',
  open: openStems,

  async write({ segment, kernel }) {
    const out = segment.create('stems');
    kernel.exports.writeListed(FOR_STEMS);
    writeTrailer(out, [kernel.takeTable(out)]);
  },

  merge(tables, { segment, vanished, pacer }) {
    const merge = new TableMerge(tables.map((table) => new TableCursor(table)));
    return writeTable(segment, (table) =>
      pacer.repeat(() => {
        if (!merge.nextKey()) return 0;
        while (merge.nextEntry());
        const { bytes, length } = merge.key;
        const term = vanished.keys.count > 0 ? bytes.subarray(bytes.indexOf(0) + 1, length) : undefined;
        if (!term || vanished.find(term, term.length) < 0) table.add(bytes, 0, length);
        return ENTRY_WORK;
      }),
    );
  },

  check: (table, segment, pacer) =>
    checkTable(new TableCursor(table), new TableCursor(table), segment.file('stems').name, pacer),
};
