import { Indexer } from '../../api/indexer.js';
import { reindexAll } from '../../api/reindex.js';
import { allEnded } from '../../common/arrays.js';
import { oneOf } from '../../common/options.js';
import { SETTINGS_OPTIONS } from '../../index/settings.js';
import type { Command } from '../command.js';
import { existingPaths, INDEXER_FLAGS, indexerOptions, SHARDS } from '../index-flags.js';

const camelCase = (name: string): string => name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

export const command: Command = {
  usage: 'reindex -i DIR [OPTION...]',
  description:
    'Builds an index again from its stored documents, as one commit. Options that are not given stay as they are.',
  flags: {
    ...SHARDS,
    ...INDEXER_FLAGS,
    reset: { value: 'A,B', multiple: true, help: 'options to put back to their defaults, such as fields or positions' },
  },
  async run(args) {
    args.expect();
    const { memoryBudget, threads, fanIn, onWarning, ...changes } = indexerOptions(args);
    const reset = (args.list('reset') ?? []).map((name) => [oneOf('option', camelCase(name), SETTINGS_OPTIONS), null]);
    // Each is opened alone, so that this also mends shards whose options have come to differ.
    const shards: Indexer[] = [];
    try {
      for (const path of existingPaths(args)) {
        shards.push(await Indexer.open(path, { memoryBudget, threads, fanIn, onWarning }));
      }
      const writers = await allEnded(shards.map((shard) => shard.writerFor()));
      await reindexAll(writers, { ...changes, ...Object.fromEntries(reset) });
    } finally {
      await allEnded(shards.map((shard) => shard.abandon()));
    }
  },
};
