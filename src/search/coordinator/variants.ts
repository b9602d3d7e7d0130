// Prefixes and typos: the words that a query word may stand for become the variants of its clause.

import { mapSpending, spend } from '../../common/work.js';
import { wordOfKey } from '../../index/lexicon/words.js';
import { foldAccents } from '../../terms/fold.js';
import { stemsBeforeFolding } from '../../terms/languages.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import type { Steps, WordMatch, WordPattern } from '../protocol.js';
import type { AnalyzedQuery } from '../query/analysis.js';
import type { QueryWord } from '../query/words.js';
import type { Fuzziness } from './patterns.js';
import { expansionsAllowed, matchWords, nearestStopword, patternOf } from './patterns.js';
import { type Scope, statisticsOf } from './scope.js';

/** What no edit, one and two leave of a variant's score. */
const SHARE_BY_EDITS = [1, 0.5, 0.25];
/** The closeness of the word as typed beside its completions and typos; see `WeightedPlan.exactBonus`. */
const EXACT_SHARE = 0.5;

export const termsOfMatch = (pipeline: TermPipeline, { key, isTerm }: WordMatch): readonly string[] =>
  isTerm ? [key] : pipeline.termsOfWord(wordOfKey(key));

/** Where accents steer the stemmer or a stage, a word typed without them must find the spellings that have them. */
export const accentsMatter = (pipeline: TermPipeline): boolean =>
  !pipeline.keepAccents && (stemsBeforeFolding(pipeline.stemmer) || pipeline.stages.length > 0);

/** Whether a word stands for others that start, end or are spelled like it. */
const isWidening = ({ prefix, suffix, distance }: WordPattern): boolean => prefix || suffix || distance > 0;

function addTerms({ clause }: QueryWord, terms: readonly string[]): void {
  const added = terms.filter((term) => !clause.terms.includes(term));
  if (added.length === 0) return;
  clause.terms = [...clause.terms, ...new Set(added)];
  if (clause.kind === 'variants') clause.closeness = clause.terms.map((_, i) => clause.closeness[i] ?? EXACT_SHARE);
  else clause.kind = clause.terms.length > 1 ? 'synonyms' : 'term';
}

function widen(
  word: QueryWord,
  pattern: WordPattern,
  matches: readonly WordMatch[],
  exact: readonly string[],
  pipeline: TermPipeline,
): void {
  const { clause } = word;
  if (!isWidening(pattern) || clause.occur === 'not') {
    const spellings = matches.map((match) => termsOfMatch(pipeline, match));
    addTerms(word, spellings.flat());
    if (spellings.length > 0)
      word.spellings = [...new Set([...word.spellings, ...spellings.flatMap((terms) => terms.slice(0, 1))])];
    return;
  }
  const terms = [...new Set(exact)];
  const typed = terms.length;
  const closeness = terms.map(() => EXACT_SHARE);
  // Matches that are terms differ from one another already.
  const seen = matches.every(({ isTerm }) => isTerm) ? undefined : new Set(exact);
  const add = (term: string, share: number): void => {
    if (seen ? seen.has(term) : exact.includes(term)) return;
    seen?.add(term);
    terms.push(term);
    closeness.push(share);
  };
  for (const match of matches) {
    spend();
    const share =
      exact.length > 0
        ? EXACT_SHARE * SHARE_BY_EDITS[match.distance]
        : SHARE_BY_EDITS[match.distance - matches[0].distance];
    if (match.isTerm) add(match.key, share);
    else for (const term of termsOfMatch(pipeline, match)) add(term, share);
  }
  if (terms.length === typed) return;
  clause.kind = 'variants';
  clause.terms = terms;
  clause.closeness = closeness;
  clause.exactFirst = exact.length > 0;
}

/** Widens the clauses of the words, each to at most `most` words. */
export function* addVariants(scope: Scope, query: AnalyzedQuery, fuzzy: Fuzziness, most: number): Steps<void> {
  const { pipeline } = scope;
  const { words } = query;
  const editsFor = (word: QueryWord): Fuzziness => (word.isLoose && word.clause.terms.length > 0 ? fuzzy : 0);
  const sought = words.filter(
    (word) => word.isPrefix || word.isSuffix || editsFor(word) !== 0 || accentsMatter(pipeline),
  );
  const patterns = mapSpending(sought, (word) =>
    patternOf(foldAccents(word.word), editsFor(word), word.isPrefix, word.isSuffix),
  );
  const widened = patterns.filter(isWidening).length;
  const allowed = expansionsAllowed(most, widened);
  const matches = yield* matchWords(scope, patterns, allowed + 1, false);
  const own = sought.flatMap(({ clause }) => clause.terms);
  const counts = widened > 0 ? yield* statisticsOf(scope, own) : [];
  const known = new Set(own.filter((_, i) => counts[i]?.documentFrequency > 0));
  for (const [i, word] of sought.entries()) {
    spend();
    const exact = word.clause.terms.filter((term) => known.has(term));
    // A mistyped stop word is no more required than the stop word is.
    if (word.isImplied && exact.length === 0 && nearestStopword(pipeline, patterns[i])) word.clause.occur = 'should';
    if (matches[i].length > allowed) query.truncate(word);
    widen(word, patterns[i], matches[i].slice(0, allowed), exact, pipeline);
  }
  for (const word of words)
    addTerms(
      word,
      word.synonyms.flatMap(({ terms }) => terms),
    );
}
