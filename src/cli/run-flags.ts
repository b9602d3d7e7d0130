// The flags that `run` and `experiment` share.
import type { ReadOptions } from '../evaluation/files/read-options.js';
import { type RunOptions, runName } from '../evaluation/run-topics.js';
import { readTopics, type TopicOptions } from '../evaluation/topics/read.js';
import type { Topic } from '../evaluation/types.js';
import type { Searcher } from '../search/searcher.js';
import type { ExpansionName, ExpansionOptions } from '../search/types.js';
import type { Arguments, Command } from './command.js';
import { READING_FLAGS } from './index-flags.js';
import { RANKING_FLAGS, searchOptions } from './search-flags.js';
import { printWarning } from './warnings.js';

export const RUN_FLAGS: Command['flags'] = {
  ...READING_FLAGS,
  fields: { value: 'A,B', multiple: true, help: 'the parts of a topic: title (the default), description, narrative' },
  encoding: { value: 'NAME', help: 'for text that is not Unicode or windows-1252' },
  ...RANKING_FLAGS,
  limit: { value: 'N', help: 'documents for each topic (1000)' },
};

export const readOptions = (args: Arguments): ReadOptions => ({
  encoding: args.text('encoding'),
  onWarning: printWarning,
});

export function topicsFor(index: Searcher, path: string, args: Arguments): Promise<Topic[]> {
  const fields = args.list('fields') as TopicOptions['fields'];
  return readTopics(path, {
    ...readOptions(args),
    fields,
    preset: index.settings.preset,
  });
}

/** The options for one `--model`, which may end in an expansion, as `DPH+Bo1` does. The run is named as typed. */
export function runOptions(args: Arguments, system: string | undefined): RunOptions & { name: string } {
  const [, model, method] = /^(.*?)(?:\+([a-z]\w*))?$/is.exec(system ?? '') as string[];
  const shared = searchOptions(args, model);
  const named = method === 'expand' ? undefined : (method as ExpansionName);
  const expand = method ? { ...(shared.expand as ExpansionOptions), model: named } : shared.expand;
  return {
    ...shared,
    expand,
    name: runName({ model: (model || undefined) as RunOptions['model'], expand }),
    onWarning: printWarning,
  };
}
