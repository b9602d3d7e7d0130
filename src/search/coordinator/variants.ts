// Prefixes and typos: the words that a query word may stand for become the variants of its clause.
import { AiredaleError } from '../../common/errors.js';
import { integerOption } from '../../common/options.js';
import { wordOfKey } from '../../index/lexicon/words.js';
import { foldAccents } from '../../terms/fold.js';
import { stemsBeforeFolding } from '../../terms/languages.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import type { Budget } from '../budget.js';
import { MAX_EXPANSIONS, MAX_FUZZY_WORDS } from '../limits.js';
import type { Steps, WordMatch, WordPattern } from '../protocol.js';
import type { QueryWord } from '../query/analysis.js';
import { byMerit, joinMatches } from '../words/find-words.js';
import { askAll, type Scope, statisticsOf } from './scope.js';

/** What each edit leaves of a variant's score. */
const SHARE_PER_EDIT = 0.5;
/** The closeness of the word as typed when it competes with typos; see `WeightedPlan.exactBonus`. */
const EXACT_SHARE = 0.5;
/** A longer word beside the one that was typed, when that is a word too. */
const COMPLETION_SHARE = 0.8;
const MAX_DISTANCE = 2;

export const fuzzyOption = (fuzzy: unknown): number =>
  typeof fuzzy === 'boolean' ? Number(fuzzy) : integerOption('fuzzy', fuzzy ?? 0, 0, MAX_DISTANCE);

/** Edits must leave most of a word standing, and a number with one digit changed is another number. */
export function patternOf(word: string, prefix: boolean, fuzzy: number): WordPattern {
  const folded = foldAccents(word);
  const allowed = fuzzy > 0 && /\p{L}/u.test(folded) ? ([...folded].length - 1) >> 1 : 0;
  return { word: folded, prefix, distance: Math.max(0, Math.min(fuzzy, allowed)) };
}

/** For each pattern its `best` matches over all shards, in order. */
export function* matchWords(
  scope: Scope,
  patterns: readonly WordPattern[],
  best: number,
  forDisplay: boolean,
  budget?: Budget,
): Steps<WordMatch[][]> {
  const request = {
    patterns,
    forDisplay,
    best: scope.shards.length === 1 ? best : undefined,
    timeout: budget?.remaining(),
  };
  const replies = yield* askAll(scope, 'words', request);
  return patterns.map((_, i) =>
    joinMatches(replies.map((reply) => reply[i]))
      .sort(byMerit)
      .slice(0, best),
  );
}

export const termsOfMatch = (pipeline: TermPipeline, { key, isTerm }: WordMatch): readonly string[] =>
  isTerm ? [key] : pipeline.termsOfWord(wordOfKey(key));

/** Where accents steer the stemmer or a stage, a word typed without them must find the spellings that have them. */
export const accentsMatter = (pipeline: TermPipeline): boolean =>
  stemsBeforeFolding(pipeline.stemmer) || pipeline.stages.length > 0;

function widen(
  { clause }: QueryWord,
  pattern: WordPattern,
  matches: readonly WordMatch[],
  exact: readonly string[],
  pipeline: TermPipeline,
): void {
  if (!pattern.prefix && pattern.distance === 0) {
    clause.terms = [...new Set([...clause.terms, ...matches.flatMap((match) => termsOfMatch(pipeline, match))])];
    if (clause.terms.length > 1) clause.kind = 'synonyms';
    return;
  }
  const ownShare = pattern.distance > 0 ? EXACT_SHARE : 1;
  const shares = new Map<string, number>(exact.map((term) => [term, ownShare]));
  for (const match of matches) {
    const distance = match.distance - matches[0].distance;
    const share =
      exact.length > 0
        ? Math.min(ownShare, COMPLETION_SHARE) * SHARE_PER_EDIT ** match.distance
        : SHARE_PER_EDIT ** distance;
    for (const term of termsOfMatch(pipeline, match)) if (!shares.has(term)) shares.set(term, share);
  }
  if (shares.size === exact.length) return;
  clause.kind = 'variants';
  clause.terms = [...shares.keys()];
  clause.closeness = [...shares.values()];
  clause.exactFirst = exact.length > 0;
}

/** Widens the clauses of the words. Returns those that stood for more than `most` words. */
export function* addVariants(
  scope: Scope,
  words: readonly QueryWord[],
  fuzzy: number,
  most: number,
  budget: Budget,
): Steps<string[]> {
  const { pipeline } = scope;
  const loose = words.filter((word) => word.isLoose && (word.isPrefix || fuzzy > 0 || accentsMatter(pipeline)));
  if (fuzzy > 0 && loose.length > MAX_FUZZY_WORDS) {
    throw new AiredaleError('LIMIT_EXCEEDED', `a query with fuzzy may have up to ${MAX_FUZZY_WORDS} words`);
  }
  const patterns = loose.map(({ word, isPrefix, clause }) =>
    patternOf(word, isPrefix, clause.terms.length > 0 ? fuzzy : 0),
  );
  const widened = patterns.filter((pattern) => pattern.prefix || pattern.distance > 0).length;
  const allowed = Math.min(most, Math.floor(MAX_EXPANSIONS / Math.max(1, widened)));
  const matches = yield* matchWords(scope, patterns, allowed + 1, false, budget);
  const own = loose.flatMap(({ clause }) => clause.terms);
  const counts = widened > 0 ? yield* statisticsOf(scope, own) : [];
  const known = new Set(own.filter((_, i) => counts[i]?.documentFrequency > 0));
  for (const [i, word] of loose.entries()) {
    widen(
      word,
      patterns[i],
      matches[i].slice(0, allowed),
      word.clause.terms.filter((term) => known.has(term)),
      pipeline,
    );
  }
  return loose.filter((_, i) => matches[i].length > allowed).map(({ word }) => word);
}
