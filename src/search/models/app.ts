// The app preset's ranking model, which docs/ranking.md explains. A score has a part for each query word, and four for
// the query as a whole: coverage, title, nearness, and the title's start.
//
// The search kernel compiles this same file, so it has only arithmetic on numbers, and no imports.

const K1: number = 1.4;
const B: number = 0.75;
/** What a word earns for being there at all, beside up to 1 for how often it is. */
const PRESENCE: number = 0.1;
/** An occurrence in the title counts as this many elsewhere. */
export const TITLE_WEIGHT: number = 2.5;
/** The most that each part can add, as a share of the weight of the query's words. */
const MOST_WORDS: number = 0.25;
const ALL_WORDS: number = 0.75;
const TITLE_WORDS: number = 0.3;
const WHOLE_TITLE: number = 2;
const NEARNESS: number = 0.15;
/** What is left of the title's part in a very long title. */
const LONG_TITLE_SHARE: number = 0.3;

/** Words are near each other up to this many positions apart, and within so many of the start of a document. */
export const NEAR_POSITIONS: number = 48;
export const LAST_NEAR_POSITION: number = 1048575;
/** How far joined and parted words may move a title's positions from the query's, either way. */
export const MAX_SHIFT: number = 15;

/** How a term fits a query word, for the title's start: not at all, in place of an unknown word, or as it was typed. */
export const NO_FIT: number = 0;
export const STANDS_IN: number = 1;
export const COMPLETES: number = 2;
export const AS_TYPED: number = 3;
export const TOP_LEVEL: number = 5;

/** Adding and subtracting this rounds to 2^-24, so that frequencies add up exactly in any order. */
const FREQUENCY_GRID: number = 268435456;
const MAX_FREQUENCY: number = 4096;

/** BM25F: a term's frequency in one field, weighted, and normalised by the field's own length. */
export function fieldFrequency(weighted: number, length: number, averageLength: number): number {
  return Math.min(weighted / (1 - B + (B * length) / averageLength), MAX_FREQUENCY) + FREQUENCY_GRID - FREQUENCY_GRID;
}

/** `closeness` is that of the best of the word's terms in the document, and `frequency` the sum over all of them. */
export function wordScore(weight: number, closeness: number, frequency: number): number {
  return weight * closeness * (PRESENCE + frequency / (frequency + K1));
}

export function wordCeiling(weight: number): number {
  return weight * (PRESENCE + 1);
}

function fourthPower(value: number): number {
  return value * value * (value * value);
}

/**
 * `covered` is the weight of the words that the document has, out of `total`. The sixteenth power decides between
 * documents for a few typed words, and hardly touches a long question, since no document has all of that.
 */
export function coverageScore(covered: number, total: number): number {
  const most = fourthPower(covered / total);
  return total * (MOST_WORDS * most + ALL_WORDS * fourthPower(most));
}

/** `covered` is the weight of the words in the title, each times its closeness, and `filled` their share of the title. */
export function titleScore(covered: number, total: number, filled: number): number {
  const fit = LONG_TITLE_SHARE + (1 - LONG_TITLE_SHARE) * Math.min(filled, 1);
  return TITLE_WORDS * covered + WHOLE_TITLE * total * fourthPower(covered / total) * fit;
}

/** For two neighbouring query words, the second `distance` positions after the first where the query has `expected`. */
export function nearness(distance: number, expected: number): number {
  return distance > 0 ? 1 / (1 + Math.max(0, distance - expected)) : 1 / (2 - distance);
}

export function nearnessScore(weight: number, otherWeight: number, near: number): number {
  return NEARNESS * Math.min(weight, otherWeight) * near;
}

/** From 1 to TOP_LEVEL for a title that starts with the query; `fit` is the worst of its words'. */
export function titleLevel(fit: number, isWholeTitle: boolean): number {
  if (fit === COMPLETES) return 3;
  return (fit === AS_TYPED ? 4 : 1) + (isWholeTitle ? 1 : 0);
}

/** What each level is worth: more than all other parts together. `total` leaves out the words that were not typed. */
export function levelScore(ceilings: number, total: number): number {
  return ceilings + (MOST_WORDS + ALL_WORDS + TITLE_WORDS + WHOLE_TITLE + NEARNESS) * total;
}
