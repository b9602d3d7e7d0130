// The flags that say how to match and rank.
import { invalidOption, shown } from '../common/options.js';
import type { ModelOption } from '../search/models/registry.js';
import type { SearchOptions } from '../search/types.js';
import type { Arguments, Command } from './command.js';
import { parseFilter } from './filter-flag.js';
import { pairs } from './index-flags.js';

export const RANKING_FLAGS: Command['flags'] = {
  syntax: {
    value: 'NAME',
    help: "text (a bag of words), web (quotes, -word, AND, OR, NOT) or query (Terrier's query language)",
  },
  operator: { value: 'or|and', help: 'whether a hit needs any word (the default) or all' },
  model: { value: 'NAME[:P=V,...]', help: 'the weighting model, such as PL2 or BM25:k1=0.9,b=0.4' },
  boost: { value: 'FIELD:WEIGHT', multiple: true, help: 'how much a field counts' },
  expand: {
    value: '[NAME]',
    takes: /^(bo1|bo2|kl|rm3|true)$/i,
    help: 'expand the query: Bo1, Bo2, KL, RM3, or by the default method',
  },
  'expand-documents': { value: 'N', help: 'documents that expansion learns from' },
  'expand-terms': { value: 'N', help: 'terms that expansion adds' },
  dependence: { help: 'reward query words that stand close together' },
  prefix: { help: 'the last word may be the start of a word' },
  'prefix-all': { help: 'every word may be the start of a word' },
  synonyms: { value: 'A,B', multiple: true, help: "words or phrases that mean the same, such as 'nyc,new york'" },
  fuzzy: { value: '[1|2|auto]', takes: /^(\d|auto)$/, help: 'match words within this many edits' },
  'max-expansions': { value: 'N', help: 'words that a prefix or a typo may stand for (1024)' },
  filter: {
    value: 'CONDITION',
    multiple: true,
    help: "such as 'year>=1800', 'tags=sea,war', 'brand!=Acme', or the option as JSON",
  },
  limit: { value: 'N', help: 'hits to return' },
  timeout: { value: 'MS', help: 'fail a search that takes longer' },
};

function numberIn(text: string, flag: string): number {
  if (!Number.isFinite(Number(text))) throw invalidOption(`--${flag} needs a number, not ${shown(text)}`);
  return Number(text);
}

/** Reads `NAME` or `NAME:P=V,...`. A field model's parameter for one field is `P.FIELD=V`. */
export function parseModel(text: string): ModelOption {
  const [name, list] = text.split(/:(.*)/s);
  if (!list) return name as ModelOption;
  const parameters = new Map<string, number | Record<string, number>>();
  for (const [key, value] of pairs(list.split(','), 'model')) {
    const [parameter, field] = key.split(/\.(.*)/s);
    const known = parameters.get(parameter);
    const number = numberIn(value, 'model');
    parameters.set(parameter, field ? { ...(typeof known === 'object' && known), [field]: number } : number);
  }
  return { ...Object.fromEntries(parameters), name } as ModelOption;
}

/** Options for the flags that are given; the others are undefined. An empty `model` is the default. */
export function searchOptions(args: Arguments, model = args.text('model')): SearchOptions {
  const [expand, boost] = [args.text('expand'), args.list('boost')];
  const [documents, terms] = [args.number('expand-documents'), args.number('expand-terms')];
  const expands = (expand ?? documents ?? terms) !== undefined;
  return {
    syntax: args.text('syntax'),
    operator: args.text('operator'),
    model: model ? parseModel(model) : undefined,
    boost:
      boost && Object.fromEntries(pairs(boost, 'boost').map(([field, weight]) => [field, numberIn(weight, 'boost')])),
    expand: expands ? { model: expand === 'true' ? undefined : expand, documents, terms } : undefined,
    dependence: args.has('dependence'),
    prefix: args.has('prefix-all') ? 'all' : args.has('prefix'),
    synonyms: args.has('synonyms') ? args.all('synonyms').map((group) => group.split(',')) : undefined,
    fuzzy: args.text('fuzzy') === 'auto' ? 'auto' : args.text('fuzzy') === 'true' || args.number('fuzzy'),
    maxExpansions: args.number('max-expansions'),
    filter: args.has('filter') ? parseFilter(args.all('filter')) : undefined,
    limit: args.number('limit'),
    timeout: args.number('timeout'),
  } as SearchOptions;
}
