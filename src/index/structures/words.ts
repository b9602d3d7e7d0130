import { readUtf8, utf8Bytes } from '../../compression/utf8.js';
import { platform } from '../../platform/current.js';
import { FOR_WORDS } from '../building/kernel-codes.js';
import { openWords, WordCursor, WordsWriter, wordOfKey } from '../lexicon/words.js';
import { writeTrailer } from '../table/arrays.js';
import { checkTable } from '../table/check-table.js';
import { ENTRY_WORK } from '../table/keys.js';
import type { Table } from '../table/table.js';
import { TableMerge } from '../table/table-merge.js';
import type { SegmentStructure } from './structure.js';

export const wordsStructure: SegmentStructure<Table> = {
  files: ['words'],
  open: openWords,

  async write({ segment, kernel }) {
    const out = segment.create('words');
    kernel.exports.writeListed(FOR_WORDS);
    writeTrailer(out, [kernel.takeTable(out)]);
  },

  /** A word that has lost a term is in no document, and is left out. */
  async merge(tables, { segment, vanished, pipeline, pacer }) {
    const writer = new WordsWriter(segment.create('words'));
    const merge = new TableMerge(tables.map((table) => new WordCursor(table)));
    const hasVanished = (term: string): boolean => vanished.find(utf8Bytes(term), platform.utf8Length(term)) >= 0;
    await pacer.repeat(() => {
      if (!merge.nextKey()) return 0;
      let frequency = 0;
      while (merge.nextEntry()) frequency += merge.cursor.frequency;
      const { bytes, length } = merge.key;
      const gone =
        vanished.keys.count > 0 && pipeline.termsOfWord(wordOfKey(readUtf8(bytes, 0, length))).some(hasVanished);
      if (!gone) writer.add(bytes, 0, length, frequency);
      return ENTRY_WORK * 4;
    });
    writer.finish();
  },

  check: (table, segment, pacer) =>
    checkTable(new WordCursor(table), new WordCursor(table), segment.file('words').name, pacer),
};
