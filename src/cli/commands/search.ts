import { invalidOption, shown } from '../../common/options.js';
import type { TermWeights } from '../../search/query/term-weights.js';
import type { SearchOptions } from '../../search/types.js';
import type { Command } from '../command.js';
import { READING_FLAGS, withIndex } from '../index-flags.js';
import { printJson, printLines, printNote } from '../output.js';
import { PAGE_FLAGS, pageOptions } from '../page-flags.js';
import { resultLines, resultNotes } from '../result-lines.js';
import { RANKING_FLAGS, searchOptions } from '../search-flags.js';

/** Short enough to be within what `suggest` takes. */
const LONGEST_CORRECTED = 256;

function weightsIn(json: string): TermWeights {
  try {
    return { ...JSON.parse(json.trim()[0] === '{' ? json : '') };
  } catch {
    throw invalidOption(`with --weights the query must be a JSON object, not ${shown(json)}`);
  }
}

export const command: Command = {
  usage: 'search -i DIR QUERY',
  description: 'Prints the best documents: rank, id, score and a preview. Put -- before a query that starts with -.',
  flags: {
    ...READING_FLAGS,
    ...RANKING_FLAGS,
    offset: { value: 'N', help: 'hits to skip' },
    ...PAGE_FLAGS,
    count: { help: 'count all matches' },
    snippet: { help: 'show the best passage of each hit' },
    explain: { help: 'show each score term by term' },
    'no-store': { help: 'leave the documents out' },
    weights: { help: `the query is a JSON object of terms and weights, such as '{"whale": 2.5, "##ing": 1}'` },
    json: { help: 'print the whole result as JSON' },
  },
  async run(args) {
    const query = args.expect('QUERY...').join(' ');
    const options = {
      ...searchOptions(args),
      offset: args.number('offset'),
      count: args.has('count'),
      snippet: args.has('snippet'),
      explain: args.has('explain'),
      store: !args.has('no-store'),
    } as SearchOptions;
    const [result, correction] = await withIndex(args, (index) => {
      const found = index.search(args.has('weights') ? weightsIn(query) : query, {
        ...options,
        ...pageOptions(args, index.settings),
      });
      const offersHelp =
        found.hits.length === 0 &&
        !args.has('weights') &&
        !options.offset &&
        options.limit !== 0 &&
        query.length <= LONGEST_CORRECTED;
      return [found, offersHelp ? index.suggest(query) : undefined] as const;
    });
    if (args.has('json')) return printJson(result);
    await printLines(resultLines(result, options.offset ?? 0));
    for (const note of resultNotes(result)) printNote(note);
    if (correction) printNote(`Did you mean: ${correction}`);
  },
};
