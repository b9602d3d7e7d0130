// Gives the kernel a query's clauses in one segment.

import { mapped } from '../../common/arrays.js';
import { spend } from '../../common/work.js';
import type { TermPostings } from '../../index/lexicon/lexicon-cursor.js';
import { END_OF_POSTINGS } from '../../index/postings/postings.js';
import type { AppWeights } from '../matching/app-weights.js';
import type { SegmentTerms } from '../matching/matcher.js';
import type { FieldWeights, WeightedPlan } from '../matching/weighted-plan.js';
import { NO_FIT } from '../models/app.js';
import type { Clause, Occur, Plan } from '../query/clause.js';
import { isPositional } from '../query/clause.js';
import { ADD_FREQUENCIES, FIRST_IS_BEST, KEEP_BEST, MUST, NOT, SATURATING, SHOULD } from './codes.js';
import type { Kernel } from './kernel.js';

/** Up to so many are compared in pairs. */
const FEW_TERMS = 8;

const occurCode = (occur: Occur): number => (occur === 'should' ? SHOULD : occur === 'must' ? MUST : NOT);

/** False when the segment lacks a required clause, or every optional one. */
export function canMatch({ clauses, matchesAll }: Plan, segment: SegmentTerms): boolean {
  let hasAny = matchesAll;
  for (let index = 0; index < clauses.length; index++) {
    const clause = clauses[index];
    if (clause.occur === 'not' || (clause.occur === 'should' && hasAny)) continue;
    const needsAll = isPositional(clause);
    let found = needsAll;
    for (let i = 0; i < clause.terms.length && found === needsAll; i++)
      found = segment.find(clause.terms[i]) !== undefined;
    if (clause.occur === 'must' && !found) return false;
    hasAny ||= found;
  }
  return hasAny;
}

/** Says how the next lists are scored. Returns false when no field has any weight. */
function beginClause(kernel: Kernel, { rest, byField }: FieldWeights, clause: number, weight: number): boolean {
  const highest = byField ? Math.max(rest, ...byField) : rest;
  const address = kernel.exports.beginClause(clause, weight, highest, byField ? byField.length + 1 : 0);
  if (byField) kernel.f64.set([rest, ...byField], address >>> 3);
  return highest > 0;
}

/** For each term, how often the list has it. */
function repeatsIn(terms: readonly string[]): number[] {
  const counts = new Map<string, number>();
  for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + 1);
  return mapped(terms, (term) => counts.get(term) as number);
}

function repeatsOf(term: string, terms: readonly string[]): number {
  let count = 0;
  for (let i = 0; i < terms.length; i++) if (terms[i] === term) count++;
  return count;
}

/** A phrase has each word at its offset, and a window each distinct word once. */
function addPhrase({ exports }: Kernel, { kind, terms, offsets, window, occur }: Clause, segment: SegmentTerms): void {
  const lists = mapped(terms, segment.find);
  if (lists.includes(undefined)) return;
  const allRepeats = terms.length > FEW_TERMS ? repeatsIn(terms) : undefined;
  let repeated: Set<string> | undefined;
  let most = Infinity;
  for (let i = 0; i < terms.length; i++) {
    spend();
    const repeats = allRepeats ? allRepeats[i] : repeatsOf(terms[i], terms);
    if (kind === 'window' && repeats > 1) {
      repeated ??= new Set();
      if (repeated.has(terms[i])) continue;
      repeated.add(terms[i]);
    }
    const list = lists[i] as TermPostings;
    exports.addPhraseWord(
      kind === 'window' ? 0 : offsets[i],
      repeats,
      list.offset,
      list.size,
      list.count,
      list.positionsOffset,
    );
    most = Math.min(most, list.maxFrequency);
  }
  exports.addPhrase(occurCode(occur), kind === 'window' ? Math.min(window, END_OF_POSTINGS) : 0, most);
}

function addGroup(
  { exports }: Kernel,
  query: WeightedPlan,
  index: number,
  segment: SegmentTerms,
  isScored: boolean,
): void {
  const { kind, occur, terms, shares, closeness, exactFirst } = query.plan.clauses[index];
  const bonus = isScored ? query.exactBonus(index) : 0;
  let isFirstBest = exactFirst && isScored && segment.find(terms[0]) !== undefined;
  for (let place = 0; place < terms.length; place++) {
    spend();
    const list = segment.find(terms[place]);
    if (!list) continue;
    const share = shares[place] ?? 1;
    isFirstBest &&= place === 0 || share <= 1 - closeness[0];
    exports.addMember(share, place === 0 ? bonus : 0, list.offset, list.size, list.count, list.maxFrequency);
  }
  exports.addGroup(occurCode(occur), kind === 'synonyms' ? ADD_FREQUENCIES : isFirstBest ? FIRST_IS_BEST : KEEP_BEST);
}

/** Unless `isScored`, the clause only matches. Returns false when it is required and cannot. */
function addClause(
  kernel: Kernel,
  query: WeightedPlan,
  index: number,
  segment: SegmentTerms,
  isScored: boolean,
): boolean {
  spend();
  const clause = query.plan.clauses[index];
  const ceiling = isScored && clause.scores ? query.ceilings[index] : 0;
  const weights = query.fieldWeights(clause, segment.reader);
  if (!beginClause(kernel, weights, ceiling >= 0 ? SATURATING : index, ceiling ?? 0)) return clause.occur !== 'must';
  if (isPositional(clause)) {
    if (isScored || clause.occur !== 'should') addPhrase(kernel, clause, segment);
  } else if (clause.kind !== 'term' && clause.occur !== 'not') {
    addGroup(kernel, query, index, segment, isScored);
  } else {
    for (let i = 0; i < clause.terms.length; i++) {
      const list = segment.find(clause.terms[i]);
      if (list) kernel.exports.addTerm(occurCode(clause.occur), list.offset, list.size, list.count, list.maxFrequency);
    }
  }
  return true;
}

/** Returns false when nothing can match. */
export function addClauses(kernel: Kernel, query: WeightedPlan, segment: SegmentTerms, isScored: boolean): boolean {
  if (isScored && query.hasPenalties) kernel.exports.allowPenalties();
  for (let index = 0; index < query.plan.clauses.length; index++)
    if (!addClause(kernel, query, index, segment, isScored)) return false;
  return true;
}

/** The same under the app model, where the clauses that are not its words only match. */
export function addWords(kernel: Kernel, query: WeightedPlan, app: AppWeights, segment: SegmentTerms): boolean {
  const { exports } = kernel;
  const { reader } = segment;
  const averages = app.averagesIn(reader);
  const { total, level, typed, length, bestFit } = app;
  const fields = exports.beginWords(
    total,
    level,
    typed.length,
    length,
    bestFit,
    app.titleIn(reader),
    reader.soleField,
    averages.length,
  );
  for (let field = 0; field < averages.length; field++) kernel.f64[(fields >>> 3) + field * 2] = averages[field];
  let before = 0;
  for (let index = 0; index < app.words.length; index++) {
    const word = app.words[index];
    const { terms, shares, occur, word: details } = word.clause;
    const canOccur = beginClause(kernel, query.fieldWeights(word.clause, reader), SATURATING, 0);
    const address = exports.beginWord(word.weight, word.position, occur === 'must' ? 1 : 0, word.isPaired ? before : 0);
    if (word.isPaired) before = address;
    for (let i = 0; canOccur && i < terms.length; i++) {
      spend();
      const list = segment.find(terms[i]);
      if (!list) continue;
      exports.addWordTerm(
        shares[i] ?? 1,
        details ? details.fits[i] : NO_FIT,
        details ? details.spans[i] : 1,
        list.offset,
        list.size,
        list.count,
        list.positionsOffset,
      );
    }
    exports.endWord();
  }
  const { clauses } = query.plan;
  for (let index = 0; app.words.length < clauses.length && index < clauses.length; index++) {
    const isWord = clauses[index].scores && !isPositional(clauses[index]);
    if (!isWord && !addClause(kernel, query, index, segment, false)) return false;
  }
  return true;
}
