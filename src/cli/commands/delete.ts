import { counted } from '../../common/counted.js';
import { readLinesSync } from '../../formats/text.js';
import type { Command } from '../command.js';
import { existingPaths, indexerOptions, SHARDS, withIndexer } from '../index-flags.js';
import { printNote } from '../output.js';

export const command: Command = {
  usage: 'delete -i DIR ID...',
  description: 'Deletes documents by id, and commits.',
  flags: {
    ...SHARDS,
    ids: { value: 'FILE', help: 'read ids from a file, one on a line' },
    encoding: { value: 'NAME', help: 'of that file, if it is not Unicode or windows-1252' },
  },
  async run(args) {
    const file = args.text('ids');
    const listed =
      file === undefined ? [] : readLinesSync(file, { encoding: args.text('encoding') }).map(({ text }) => text.trim());
    const ids = new Set([...(file === undefined ? args.expect('ID...') : args.positionals), ...listed.filter(Boolean)]);
    let deleted = 0;
    for (const path of existingPaths(args)) {
      deleted += await withIndexer([path], indexerOptions(args), async (indexer) => {
        await indexer.delete(ids);
        return (await indexer.commit()).deleted;
      });
    }
    printNote(
      `Deleted ${counted(deleted, 'document')}${deleted < ids.size ? `; ${counted(ids.size - deleted, 'id')} not found` : ''}`,
    );
  },
};
