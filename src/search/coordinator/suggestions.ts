// Completions and corrections, in words as the documents have them.

import { sumOf } from '../../common/arrays.js';
import { AiredaleError } from '../../common/errors.js';
import { checkKeys, integerOption } from '../../common/options.js';
import { wordOfKey } from '../../index/lexicon/words.js';
import { MAX_PIECES } from '../../terms/app/compound-rules.js';
import { foldLetters, joinedTerm, pieceTerm, spanOf, wordOfTerm } from '../../terms/app/terms.js';
import { isUnspaced } from '../../terms/characters.js';
import { foldAccents } from '../../terms/fold.js';
import type { AnalyzedWord } from '../../terms/pipeline.js';
import { MAX_EXPANSIONS, MAX_FUZZY_WORDS } from '../limits.js';
import type { Steps, WordMatch, WordPattern } from '../protocol.js';
import { findField } from '../query/analysis.js';
import { compile } from '../query/compile.js';
import { isWhole } from '../query/words.js';
import type { Completion, CompletionOptions } from '../types.js';
import { byMerit } from '../words/find-words.js';
import { checkQuery, ResultRequest } from './options.js';
import { fuzzyOption, matchWords, nearestStopword, patternOf } from './patterns.js';
import { planOf } from './ranking.js';
import { askAll, type Scope } from './scope.js';
import { understand, widened } from './understand.js';
import { termsOfMatch } from './variants.js';

const DEFAULT_COMPLETIONS = 10;
/** Candidates beyond those wanted, for the ones that only deleted documents have. */
const SPARE_CANDIDATES = 1000;
const MIN_BATCH = 16;
const MAX_NAME_LENGTH = 100;
const CORRECTION_DISTANCE = 2;
const JOINED_SPANS = Array.from({ length: MAX_PIECES - 1 }, (_, i) => i + 2);

/** For each list of terms, whether any is in a document that is not deleted. */
function* areLive(scope: Scope, lists: readonly (readonly string[])[]): Steps<boolean[]> {
  const terms = lists.flat();
  const replies = yield* askAll(scope, 'live', terms);
  const live = new Set(terms.filter((_, i) => replies.some((reply) => reply[i])));
  return lists.map((list) => list.some((term) => live.has(term)));
}

/** Under the app preset a word may be in the index only as a piece of another, or only joined. */
function termsOf({ pipeline }: Scope, match: WordMatch): readonly string[] {
  if (pipeline.preset !== 'app') return termsOfMatch(pipeline, match);
  return pipeline
    .termsOfWord(wordOf(match))
    .flatMap((term) => [term, pieceTerm(term), ...JOINED_SPANS.map((span) => joinedTerm(term, span))]);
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
      batch.map((match) => termsOf(scope, match)),
    );
    for (const [i, match] of batch.entries()) if (live[i]) found.push(match);
  }
  return found.slice(0, limit);
}

const wordOf = ({ key, isTerm }: WordMatch): string => (isTerm ? wordOfTerm(key) : wordOfKey(key));
const foldedIn = ({ settings }: Scope, word: string): string =>
  settings.preset === 'app' ? foldLetters(word) : foldAccents(word);

/** Matches that show the same word become one, the closest, with their frequencies added. */
function distinctWords(matches: readonly WordMatch[]): WordMatch[] {
  const byWord = new Map<string, WordMatch>();
  for (const match of matches) {
    const known = byWord.get(wordOf(match));
    if (known) known.frequency += match.frequency;
    else byWord.set(wordOf(match), match);
  }
  return [...byWord.values()].sort(byMerit);
}

/** The matches, with first those that most documents have together with the earlier words. */
function* fittingFirst(scope: Scope, earlier: string, matches: readonly WordMatch[]): Steps<readonly WordMatch[]> {
  const request = new ResultRequest(scope, {});
  const query = yield* widened(understand(scope, earlier, { operator: 'and' }, request));
  if (query.words.length === 0 || matches.length < 2) return matches;
  const plan = yield* planOf(scope, compile(query, true), request);
  const terms = matches.map((match) => termsOfMatch(scope.pipeline, match)[0] ?? '');
  const replies = yield* askAll(scope, 'together', { plan, terms });
  const together = new Map(matches.map((match, i) => [match, sumOf(replies, (reply) => reply[i])]));
  const fit = (match: WordMatch): number => together.get(match) ?? 0;
  return matches.toSorted(
    (a, b) => Math.sign(fit(b)) - Math.sign(fit(a)) || a.distance - b.distance || fit(b) - fit(a),
  );
}

/** `compound` is the last word joined to those before it, where the text ends as "os.pa" does. */
function* appCompletions(
  scope: Scope,
  pattern: WordPattern,
  compound: AnalyzedWord | undefined,
  most: number,
): Steps<WordMatch[]> {
  const [found] = yield* matchWords(scope, [pattern], most, true);
  const respelled = foldLetters(scope.pipeline.language.spellBack(pattern.word));
  if (respelled !== pattern.word) {
    // "mue" goes on as "münchen", but not as "mutter".
    const [others] = yield* matchWords(scope, [patternOf(respelled, 0, true)], most, true);
    const { language } = scope.pipeline;
    const known = new Set(found.map(wordOf));
    const fits = (word: string): boolean => !known.has(word) && language.spellOut(word).startsWith(pattern.word);
    found.push(...others.filter((match) => fits(wordOf(match))));
  }
  // Nobody wrote "ospathjoin", so such a term is offered only when no word is as close.
  const written = new Set(found.filter(({ key }) => spanOf(key) === 1).map(wordOf));
  const all = distinctWords(found);
  const closest = all.find((match) => written.has(wordOf(match)))?.distance ?? Infinity;
  const matches = all.filter((match) => written.has(wordOf(match)) || match.distance < closest);
  if (!compound) return matches;
  const joined = foldLetters(compound.word);
  const [compounds] = yield* matchWords(scope, [patternOf(joined, 0, true)], most, false);
  const endings = compounds.map(({ key }) => key.slice(joined.length - pattern.word.length));
  const continuing = matches.filter((match) => {
    const word = foldLetters(wordOf(match));
    return endings.some((ending) => ending.startsWith(word));
  });
  return continuing.length > 0 ? continuing : matches;
}

export function* complete(scope: Scope, text: string, options: CompletionOptions): Steps<Completion[]> {
  checkQuery(text);
  checkKeys(options, ['limit', 'fuzzy']);
  const limit = integerOption('limit', options.limit ?? DEFAULT_COMPLETIONS, 0, MAX_EXPANSIONS);
  const fuzzy = fuzzyOption(options.fuzzy);
  const words = scope.pipeline.analyze(text, 'query');
  const last = words.findLast(isWhole);
  if (!last || last.discarded || /\s/.test(text.slice(last.end))) return [];
  const earlier = text.slice(0, last.start);
  const pattern = patternOf(foldedIn(scope, last.word), fuzzy, true);
  const compound = words.find(({ role, end }) => role === 'joined' && end === last.end);
  const matches =
    scope.settings.preset === 'app'
      ? yield* fittingFirst(scope, earlier, yield* appCompletions(scope, pattern, compound, limit + SPARE_CANDIDATES))
      : (yield* matchWords(scope, [pattern], limit + SPARE_CANDIDATES, true))[0];
  return (yield* firstLive(scope, matches, limit)).map((match) => ({
    text: earlier + wordOf(match),
    word: wordOf(match),
    frequency: match.frequency,
  }));
}

/** For each word, whether a search for it finds anything. */
function* areFound(scope: Scope, words: readonly AnalyzedWord[]): Steps<boolean[]> {
  if (scope.settings.preset !== 'app')
    return yield* areLive(
      scope,
      words.map((word) => word.terms),
    );
  const terms: string[][] = [];
  for (const { word } of words) {
    const query = yield* widened(understand(scope, word, {}, new ResultRequest(scope, {})));
    terms.push(query.words.flatMap(({ clause, position }) => (position < 0 ? [] : clause.terms)));
  }
  return yield* areLive(scope, terms);
}

/** An operator, a field's name, or half a word beside a `*`: a correction must leave the query's meaning alone. */
function isSyntax({ collection }: Scope, text: string, { start, end }: AnalyzedWord): boolean {
  if (/^(?:AND|OR|NOT)$/.test(text.slice(start, end)) || text[start - 1] === '*' || text[end] === '*') return true;
  const rest = /^[\p{L}\p{N}_.]*(?=:\S)/u.exec(text.slice(end, end + MAX_NAME_LENGTH))?.[0];
  if (rest === undefined) return false;
  const name = /[\p{L}\p{N}_.]*$/u.exec(text.slice(Math.max(0, end - MAX_NAME_LENGTH), end))?.[0] + rest;
  return findField(name, collection) !== undefined;
}

/**
 * The text with each word that finds nothing replaced by the closest that does; undefined if none changes. Text in a
 * script without spaces is left alone, as the index does not know its words.
 */
export function* suggest(scope: Scope, text: string): Steps<string | undefined> {
  checkQuery(text);
  const { pipeline } = scope;
  const isCorrectable = (word: AnalyzedWord): boolean =>
    isWhole(word) &&
    word.terms.length > 0 &&
    !word.stopword &&
    !isSyntax(scope, text, word) &&
    !pipeline.foldedStopwords.has(word.word) &&
    (pipeline.tokenizer !== undefined || !isUnspaced(word.word));
  const words = pipeline.analyze(text, 'query').filter(isCorrectable);
  if (words.length > MAX_FUZZY_WORDS)
    throw new AiredaleError('LIMIT_EXCEEDED', `suggest takes up to ${MAX_FUZZY_WORDS} words`);
  const live = yield* areFound(scope, words);
  const unknown = words.filter((_, i) => !live[i]);
  const patterns = unknown.map(({ word }) => patternOf(foldedIn(scope, word), CORRECTION_DISTANCE));
  const matches = yield* matchWords(scope, patterns, SPARE_CANDIDATES, true);
  let corrected = text;
  for (let i = unknown.length - 1; i >= 0; i--) {
    const [best] = yield* firstLive(scope, pipeline.preset === 'app' ? distinctWords(matches[i]) : matches[i], 1);
    // Stop words that are not indexed would be the commonest words, and so win among equally close ones.
    const stop = pipeline.keepStopwords ? undefined : nearestStopword(pipeline, patterns[i]);
    const word = stop && (!best || stop.distance <= best.distance) ? stop.word : best && wordOf(best);
    if (word) corrected = corrected.slice(0, unknown[i].start) + word + corrected.slice(unknown[i].end);
  }
  return corrected === text ? undefined : corrected;
}
