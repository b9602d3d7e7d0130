import { counted } from '../../common/counted.js';
import { AiredaleError } from '../../common/errors.js';
import { shown } from '../../common/options.js';
import type { AddFilesOptions, FilesSummary } from '../../index/writer/add-files.js';
import type { CommitSummary } from '../../index/writer/index-writer.js';
import type { Arguments, Command } from '../command.js';
import { INDEXER_FLAGS, indexerOptions, indexPaths, SHARDS, withIndexer } from '../index-flags.js';
import { ProgressBar, printNote } from '../output.js';

const readOptions = (args: Arguments): AddFilesOptions =>
  ({
    format: args.text('format'),
    id: args.text('id'),
    rowIds: args.has('row-ids'),
    dateNumbers: args.text('date-numbers'),
    encoding: args.text('encoding'),
    dateOrder: args.text('date-order'),
    decimal: args.text('decimal'),
    delimiter: args.text('delimiter'),
    columns: args.list('columns'),
    sections: args.has('sections'),
    skipBad: args.has('skip-bad'),
  }) as AddFilesOptions;

function closingSummary(files: FilesSummary, commit: CommitSummary, milliseconds: number): string {
  const counts: [number, string][] = [
    [commit.replaced, `${counted(commit.replaced, 'duplicate id')} replaced an earlier document`],
    [files.withoutText, `${counted(files.withoutText, 'record')} with no text`],
    [commit.discardedTokens, `${counted(commit.discardedTokens, 'over-long or refused token')} left out`],
    [files.skipped, `${counted(files.skipped, 'bad record')} skipped`],
  ];
  const remarks = counts.filter(([count]) => count > 0).map(([, text]) => `; ${text}`);
  if (files.idProperties?.length) remarks.push(`; ids from ${files.idProperties.map(shown).join(', ')}`);
  return `Indexed ${counted(files.documents, 'document')} in ${(milliseconds / 1000).toFixed(1)} s${remarks.join('')}`;
}

export const command: Command = {
  usage: 'index -i DIR FILE|FOLDER...',
  description:
    'Adds documents to an index, making it if need be: JSON Lines, JSON, CSV, TSV, TREC, text, Markdown or HTML,\n' +
    'plain or gzipped; - is standard input. With several -i, each document goes to one shard by its id.',
  flags: {
    ...SHARDS,
    ...INDEXER_FLAGS,
    id: { value: 'NAME', help: 'the property or column that holds the id' },
    'row-ids': { help: 'number the records by file and row, even if they have ids' },
    format: { value: 'NAME', help: 'jsonl, json, csv, tsv, trec, trecweb, text, markdown or html; found by default' },
    encoding: { value: 'NAME', help: 'for text that is not Unicode or windows-1252' },
    delimiter: { value: 'CHAR', help: 'what parts the cells of a table' },
    columns: { value: 'A,B', help: 'the columns of a table that has no header' },
    'date-order': { value: 'dmy|mdy', help: 'how to read 03/04/2020' },
    'date-numbers': {
      value: 'UNIT',
      help: 'what a plain number in a date counts: milliseconds, seconds, or auto by its digits',
    },
    decimal: { value: '.|,', help: 'the decimal mark' },
    sections: { help: 'make a document of each heading in Markdown and HTML, with the id path#anchor' },
    'skip-bad': { help: 'count malformed records and go on; by default one stops all, and nothing is added' },
  },
  async run(args) {
    const sources = args.expect('FILE...');
    const bar = new ProgressBar();
    const started = performance.now();
    await withIndexer(indexPaths(args), indexerOptions(args), async (indexer) => {
      const files = await indexer.addFiles(sources, {
        ...readOptions(args),
        onSkip: (error) => printNote(`Skipped ${error.message}`),
        onProgress: ({ documents, bytesRead, totalBytes }) =>
          bar.update(counted(documents, 'document'), totalBytes && bytesRead / totalBytes),
      });
      for (const note of files.notes) printNote(note);
      if (files.documents === 0)
        throw new AiredaleError('INVALID_INPUT', 'no document was found, so nothing was indexed');
      const commit = await indexer.commit();
      printNote(closingSummary(files, commit, performance.now() - started));
    });
  },
};
