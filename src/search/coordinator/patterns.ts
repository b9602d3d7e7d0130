// Patterns, by which the shards find the words that a query word may stand for.

import { editDistance, integerOption, oneOf } from '../../common/options.js';
import { foldAccents } from '../../terms/fold.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { MAX_EXPANSIONS } from '../limits.js';
import type { Steps, WordMatch, WordPattern } from '../protocol.js';
import { byMerit, joinMatches } from '../words/find-words.js';
import type { Scope } from './scope.js';
import { askAll } from './scope.js';

export type Fuzziness = number | 'auto';

const MAX_DISTANCE = 2;
/** Under `'auto'`. */
const LETTERS_FOR_ONE_EDIT = 4;
const LETTERS_FOR_TWO_EDITS = 8;
const PLAIN_WORD = /^[a-z]+$/;

export function fuzzyOption(fuzzy: unknown): Fuzziness {
  if (typeof fuzzy === 'string') return oneOf('fuzzy', fuzzy, ['auto'] as const);
  return typeof fuzzy === 'boolean' ? Number(fuzzy) : integerOption('fuzzy', fuzzy ?? 0, 0, MAX_DISTANCE);
}

/** Edits must leave most of a word standing, and a number with one digit changed is another number. */
function editsIn(word: string, fuzzy: Fuzziness): number {
  const isAuto = typeof fuzzy === 'string';
  if (!isAuto && fuzzy === 0) return 0;
  const isPlain = PLAIN_WORD.test(word);
  if (!isPlain && !/\p{L}/u.test(word)) return 0;
  const letters = isPlain ? word.length : [...word].length;
  if (!isAuto) return Math.min(fuzzy, (letters - 1) >> 1);
  return letters >= LETTERS_FOR_TWO_EDITS ? 2 : letters >= LETTERS_FOR_ONE_EDIT ? 1 : 0;
}

/** `word` is without accents. */
export const patternOf = (word: string, fuzzy: Fuzziness = 0, prefix = false, suffix = false): WordPattern => ({
  word,
  prefix,
  suffix,
  isStem: false,
  distance: suffix ? 0 : editsIn(word, fuzzy),
});

/** A whole word, within so many edits whatever its length. */
export const wholePattern = (word: string, distance = 0): WordPattern => ({
  word,
  prefix: false,
  suffix: false,
  isStem: false,
  distance,
});

export const stemPattern = (stem: string): WordPattern => ({
  word: stem,
  prefix: false,
  suffix: false,
  isStem: true,
  distance: 0,
});

/** How many words each of so many patterns may stand for. */
export const expansionsAllowed = (most: number, patterns: number): number =>
  Math.min(most, Math.floor(MAX_EXPANSIONS / Math.max(1, patterns)));

/** The stop word that is fewest edits from a pattern's word, if any is within its distance. */
export function nearestStopword(
  pipeline: TermPipeline,
  { word, distance }: WordPattern,
): { word: string; distance: number } | undefined {
  return [...pipeline.stopwords]
    .filter((stop) => distance > 0 && Math.abs(stop.length - word.length) <= distance)
    .map((stop) => ({ word: stop, distance: editDistance(word, foldAccents(stop)) }))
    .filter((stop) => stop.distance <= distance)
    .sort((a, b) => a.distance - b.distance)[0];
}

/** For each pattern its `best` matches over all shards, in order. */
export function* matchWords(
  scope: Scope,
  patterns: readonly WordPattern[],
  best: number,
  forDisplay: boolean,
): Steps<WordMatch[][]> {
  const isAlone = scope.shards.length === 1;
  const replies = yield* askAll(scope, 'words', { patterns, forDisplay, best: isAlone ? best : undefined });
  if (isAlone) return replies[0];
  return patterns.map((_, i) =>
    joinMatches(replies.map((reply) => reply[i]))
      .sort(byMerit)
      .slice(0, best),
  );
}
