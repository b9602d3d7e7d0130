import { Pacer } from '../../platform/pacer.js';
import { wordOfTerm } from '../../terms/app/terms.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { usedNumbers } from '../building/vocabulary.js';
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

/** `spellings` has the words that were written otherwise than their terms, such as with accents. */
async function writeStems(
  segment: SegmentWriter,
  terms: KeyList,
  used: Uint32Array,
  spellings: ReadonlyMap<string, readonly string[]>,
  pipeline: TermPipeline,
  pacer: Pacer,
): Promise<void> {
  const stems = new KeySet();
  await pacer.each(used.length, (i) => {
    const term = terms.text(used[i]);
    const word = wordOfTerm(term);
    for (const spelling of spellings.get(word) ?? [word]) {
      for (const stem of pipeline.stemsOfWord(spelling))
        if (stem !== word) stems.internText(stem + WORD_SEPARATOR + term);
    }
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

/** For an imported segment, which has only its terms. */
export const writeStemsOf = (segment: SegmentWriter, terms: KeyList): Promise<void> =>
  writeStems(segment, terms, terms.sortedNumbers(), new Map(), builtInPipeline(segment.settings), new Pacer());

export const stemsStructure: SegmentStructure<Table> = {
  files: ['stems'],
  isUsed: ({ preset }) => preset === 'app',
  open: openStems,

  write({ segment, vocabulary: { terms, words, wordCounts, pipeline }, tokens, pacer }) {
    const spellings = new Map<string, string[]>();
    for (const number of usedNumbers(wordCounts, 1)) {
      const [word, spelling] = words.keys.text(number).split(WORD_SEPARATOR);
      spellings.set(word, [...(spellings.get(word) ?? []), spelling]);
    }
    const isUsed = new Uint32Array(terms.keys.count);
    for (let i = 0; i < tokens.count; i++) isUsed[tokens.terms[i]] = 1;
    return writeStems(segment, terms.keys, usedNumbers(isUsed, 0), spellings, pipeline, pacer);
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
