// From the text of a query to its words, and the terms that they stand for.

import { AiredaleError } from '../../common/errors.js';
import { booleanOption, integerOption, oneOf } from '../../common/options.js';
import { withoutLoneConsonant } from '../../terms/app/hangul.js';
import { DEFAULT_EXPANSIONS, MAX_EXPANSIONS, MAX_FUZZY_WORDS } from '../limits.js';
import type { Steps } from '../protocol.js';
import type { AnalysisContext } from '../query/analysis.js';
import { AnalyzedQuery, findField } from '../query/analysis.js';
import { checkClauseCount } from '../query/clause.js';
import type { ParsedQuery } from '../query/items.js';
import { endsInSpace, parseText } from '../query/items.js';
import { parseQuery } from '../query/parser.js';
import { addSynonyms, synonymsOption } from '../query/synonyms.js';
import { parseWebQuery } from '../query/web-parser.js';
import type { SearchOptions } from '../types.js';
import { addAppVariants } from './app-variants.js';
import type { ResultRequest } from './options.js';
import { fuzzyOption } from './patterns.js';
import { ranksAsApp } from './ranking.js';
import type { Scope } from './scope.js';
import { accentsMatter, addVariants } from './variants.js';

const SYNTAXES = ['text', 'query', 'web'] as const;
const OPERATORS = ['or', 'and'] as const;

function parse(scope: Scope, text: string, syntax: (typeof SYNTAXES)[number], requiresAll: boolean): ParsedQuery {
  if (syntax !== 'web') return syntax === 'query' ? parseQuery(text) : parseText(text);
  return parseWebQuery(text, { requiresAll, fieldNamed: (name) => findField(name, scope.collection) });
}

/** A word with a space after it is finished. */
function prefixesOf(option: unknown, text: string): AnalysisContext['prefixes'] {
  if (typeof option === 'string') return oneOf('prefix', option, ['all'] as const);
  return booleanOption('prefix', option, false) && !endsInSpace(text) ? 'last' : 'none';
}

export interface Understood {
  readonly query: AnalyzedQuery;
  /** The steps, if any are needed, that widen each word to the terms it stands for. */
  readonly widening: Steps<void> | undefined;
}

/** Everything that a query's text asks for. */
export function understand(scope: Scope, typed: string, options: SearchOptions, request: ResultRequest): Understood {
  const { pipeline, collection, settings } = scope;
  const isApp = settings.preset === 'app';
  const fuzzy = fuzzyOption(options.fuzzy);
  const prefixes = prefixesOf(options.prefix, typed);
  const most = integerOption('maxExpansions', options.maxExpansions ?? DEFAULT_EXPANSIONS, 1, MAX_EXPANSIONS);
  const syntax = oneOf('syntax', options.syntax ?? 'text', SYNTAXES);
  const requiresAll = oneOf('operator', options.operator ?? 'or', OPERATORS) === 'and';
  const parsed = parse(scope, isApp && prefixes !== 'none' ? withoutLoneConsonant(typed) : typed, syntax, requiresAll);
  const query = new AnalyzedQuery(parsed, {
    pipeline,
    collection,
    settings,
    requiresAll,
    prefixes,
    isLenient: syntax === 'web',
  });
  const { words } = query;
  if (
    words.length > MAX_FUZZY_WORDS &&
    fuzzy !== 0 &&
    words.filter(({ isLoose }) => isLoose).length > MAX_FUZZY_WORDS
  ) {
    throw new AiredaleError('LIMIT_EXCEEDED', `a query with fuzzy may have up to ${MAX_FUZZY_WORDS} words`);
  }
  if (options.synonyms !== undefined) addSynonyms(query, synonymsOption(options.synonyms));
  if (isApp) {
    checkClauseCount(words.length);
    return {
      query,
      widening: addAppVariants(scope, query, fuzzy, most, ranksAsApp(scope, request)),
    };
  }
  const isWidened =
    prefixes !== 'none' || fuzzy !== 0 || syntax === 'web' || options.synonyms !== undefined || accentsMatter(pipeline);
  return { query, widening: isWidened ? addVariants(scope, query, fuzzy, most) : undefined };
}

export function* widened({ query, widening }: Understood): Steps<AnalyzedQuery> {
  if (widening) yield* widening;
  return query;
}
