import { loadParts, moduleUrl } from '../../cluster/workers/options.js';
import { MultiIndex } from '../../search/multi-index.js';
import type { Command } from '../command.js';
import { indexPaths, PARTS_FLAG, SHARDS } from '../index-flags.js';

export const command: Command = {
  usage: 'backup -i DIR COPY...',
  description:
    'Copies the last commit, whole, whatever a writer does meanwhile. With several -i, give a folder for each.',
  flags: {
    ...SHARDS,
    replace: { help: "take the place of the index in COPY as one commit, which is safe under that index's readers" },
    ...PARTS_FLAG,
  },
  async run(args) {
    const targets = args.expect('COPY...');
    const index = await MultiIndex.open(indexPaths(args), await loadParts(moduleUrl(args.text('parts'))));
    try {
      await index.backup(targets, { replace: args.has('replace') });
    } finally {
      await index.close();
    }
  },
};
