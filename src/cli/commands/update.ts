import { AiredaleError, messageOf } from '../../common/errors.js';
import { invalidOption, isRecord, shown } from '../../common/options.js';
import type { Command } from '../command.js';
import { existingPaths, indexerOptions, SHARDS, withIndexer } from '../index-flags.js';

function changesIn(json: string): Record<string, unknown> {
  try {
    const changes: unknown = JSON.parse(json);
    if (isRecord(changes)) return changes;
    throw new Error(`it is ${shown(changes)}`);
  } catch (error) {
    throw invalidOption(`the changes must be a JSON object, such as '{"price": 9}': ${messageOf(error)}`);
  }
}

export const command: Command = {
  usage: 'update -i DIR ID [JSON]',
  description: `Changes some properties of a document, and commits: airedale update -i shop.idx a '{"price": 9}'`,
  flags: { ...SHARDS, unset: { value: 'A,B', multiple: true, help: 'properties to remove' } },
  async run(args) {
    const onlyUnsets = args.has('unset') && args.positionals.length < 2;
    const [id, json = '{}'] = onlyUnsets ? args.expect('ID') : args.expect('ID', 'JSON');
    const unset = Object.fromEntries((args.list('unset') ?? []).map((name) => [name, undefined]));
    const changes = { ...changesIn(json), ...unset };
    const paths = existingPaths(args);
    let missing = 0;
    for (const path of paths) {
      await withIndexer([path], indexerOptions(args), async (indexer) => {
        try {
          await indexer.update(id, changes);
        } catch (error) {
          if (error instanceof AiredaleError && error.code === 'NOT_FOUND' && ++missing < paths.length) return;
          throw error;
        }
        await indexer.commit();
      });
    }
  },
};
