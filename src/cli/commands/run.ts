import { topicLines } from '../../evaluation/files/run.js';
import { searchTopics } from '../../evaluation/run-topics.js';
import type { Command } from '../command.js';
import { withIndex } from '../index-flags.js';
import { printLines } from '../output.js';
import { RUN_FLAGS, runOptions, topicsFor } from '../run-flags.js';

export const command: Command = {
  usage: 'run -i DIR TOPICS',
  description: 'Searches for every topic and writes a TREC run. Topics are TREC, XML, single-line, TSV, CSV or JSON.',
  flags: { ...RUN_FLAGS, name: { value: 'TEXT', help: "the run's name; by default the model's" } },
  async run(args) {
    const [path] = args.expect('TOPICS');
    await withIndex(args, async (index) => {
      const options = runOptions(
        args,
        args.text('model') ?? (index.settings.preset === 'sparse' ? 'DotProduct' : undefined),
      );
      const results = searchTopics(index, await topicsFor(index, path, args), options);
      await printLines(topicLines(results, args.text('name') ?? options.name));
    });
  },
};
