// Completions and corrections, in words as the documents have them.
import { AiredaleError } from '../../common/errors.js';
import { checkKeys, integerOption } from '../../common/options.js';
import { wordOfKey } from '../../index/lexicon/words.js';
import { MAX_EXPANSIONS, MAX_FUZZY_WORDS } from '../limits.js';
import type { Steps, WordMatch } from '../protocol.js';
import type { Completion, CompletionOptions } from '../types.js';
import { checkQuery } from './options.js';
import { askAll, type Scope } from './scope.js';
import { fuzzyOption, matchWords, patternOf, termsOfMatch } from './variants.js';

const DEFAULT_COMPLETIONS = 10;
/** Candidates beyond those wanted, for the ones that only deleted documents have. */
const SPARE_CANDIDATES = 1000;
const MIN_BATCH = 16;
const CORRECTION_DISTANCE = 2;

/** For each list of terms, whether any is in a document that is not deleted. */
function* areLive(scope: Scope, lists: readonly (readonly string[])[]): Steps<boolean[]> {
  const terms = lists.flat();
  const replies = yield* askAll(scope, 'live', terms);
  const live = new Set(terms.filter((_, i) => replies.some((reply) => reply[i])));
  return lists.map((list) => list.some((term) => live.has(term)));
}

/** The first `limit` of the matches that a search would find. */
function* firstLive(scope: Scope, matches: readonly WordMatch[], limit: number): Steps<WordMatch[]> {
  const found: WordMatch[] = [];
  for (
    let start = 0, size = Math.max(limit, MIN_BATCH);
    start < matches.length && found.length < limit;
    start += size, size *= 2
  ) {
    const batch = matches.slice(start, start + size);
    const live = yield* areLive(
      scope,
      batch.map((match) => termsOfMatch(scope.pipeline, match)),
    );
    for (const [i, match] of batch.entries()) if (live[i]) found.push(match);
  }
  return found.slice(0, limit);
}

export function* complete(scope: Scope, text: string, options: CompletionOptions): Steps<Completion[]> {
  checkQuery(text);
  checkKeys(options, ['limit', 'fuzzy']);
  const limit = integerOption('limit', options.limit ?? DEFAULT_COMPLETIONS, 0, MAX_EXPANSIONS);
  const fuzzy = fuzzyOption(options.fuzzy);
  const last = scope.pipeline.analyze(text, 'query').at(-1);
  if (!last || last.discarded) return [];
  const [matches] = yield* matchWords(scope, [patternOf(last.word, true, fuzzy)], limit + SPARE_CANDIDATES, true);
  return (yield* firstLive(scope, matches, limit)).map(({ key, frequency }) => {
    const word = wordOfKey(key);
    return { text: text.slice(0, last.start) + word, word, frequency };
  });
}

/** The text with each word that finds nothing replaced by the closest that does; undefined if none changes. */
export function* suggest(scope: Scope, text: string): Steps<string | undefined> {
  checkQuery(text);
  const words = scope.pipeline.analyze(text, 'query').filter((word) => word.terms.length > 0 && !word.stopword);
  if (words.length > MAX_FUZZY_WORDS)
    throw new AiredaleError('LIMIT_EXCEEDED', `suggest takes up to ${MAX_FUZZY_WORDS} words`);
  const live = yield* areLive(
    scope,
    words.map((word) => word.terms),
  );
  const unknown = words.filter((_, i) => !live[i]);
  const patterns = unknown.map(({ word }) => patternOf(word, false, CORRECTION_DISTANCE));
  const matches = yield* matchWords(scope, patterns, SPARE_CANDIDATES, true);
  let corrected = text;
  for (let i = unknown.length - 1; i >= 0; i--) {
    const [best] = yield* firstLive(scope, matches[i], 1);
    if (best) corrected = corrected.slice(0, unknown[i].start) + wordOfKey(best.key) + corrected.slice(unknown[i].end);
  }
  return corrected === text ? undefined : corrected;
}
