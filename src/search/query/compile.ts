// From the words and phrases of a query to its clauses and its condition.

import { mapped } from '../../common/arrays.js';
import { spend } from '../../common/work.js';
import { spanOf } from '../../terms/app/terms.js';
import { MAX_CLAUSES, MAX_PHRASE_SPELLINGS } from '../limits.js';
import type { AnalyzedQuery } from './analysis.js';
import type { Clause } from './clause.js';
import { checkClauseCount, newClause } from './clause.js';
import type { Expression } from './items.js';
import type { QueryNode } from './tree.js';
import { allOf, anyOf, NOTHING } from './tree.js';
import { joinAsTerrier, joinRepeats, normalizeWeights } from './weights.js';
import type { ItemParts, QueryPhrase } from './words.js';
import { isPair, type QueryWord } from './words.js';

/** A query whose clauses do not have their statistics yet. */
export interface CompiledQuery {
  readonly clauses: readonly Clause[];
  readonly condition: QueryNode | undefined;
  readonly matchesAll: boolean;
  /** The positions that its words take. */
  readonly length: number;
}

const leafOf = ({ terms, field, occur }: Clause): QueryNode => {
  if (terms.length === 0) return NOTHING;
  return { kind: 'clause', clause: newClause(terms.length === 1 ? 'term' : 'synonyms', occur, terms, 0, field) };
};

/** One way to spell the start of a phrase, as a list from its last term back. */
interface Spelling {
  readonly term: string;
  readonly offset: number;
  /** How far the terms so far move the later ones, by covering more or fewer positions than their words. */
  readonly shift: number;
  readonly before: Spelling | undefined;
}

const hasOneSpelling = ({ spellings, compoundSpellings }: QueryWord): boolean =>
  spellings.length === 1 && compoundSpellings.length === 0 && spanOf(spellings[0]) === 1;

function phraseClause({ words, occur, weight, window }: QueryPhrase, terms: string[], offsets: number[]): Clause {
  const { field } = words[0].clause;
  if (terms.length === 1) return newClause('term', occur, terms, weight, field);
  const clause = newClause(window > 0 ? 'window' : 'phrase', occur, terms, weight, field);
  clause.offsets = offsets;
  clause.window = window;
  return clause;
}

/** A clause for each way to spell a phrase: "wi-fi router" is also "wifi router", and the other way round. */
function spellingsOf(phrase: QueryPhrase): Clause[] {
  const { words } = phrase;
  const start = words[0].source.position;
  spend(words.length / 8);
  if (words.every(hasOneSpelling)) {
    const terms = mapped(words, ({ spellings }) => spellings[0]);
    return [
      phraseClause(
        phrase,
        terms,
        mapped(words, ({ source }) => source.position - start),
      ),
    ];
  }
  const most = Math.min(MAX_PHRASE_SPELLINGS, Math.ceil(MAX_CLAUSES / words.length));
  /** By the number of words that they spell. */
  const ways: (Spelling | undefined)[][] = [[undefined]];
  const extended = (first: number, count: number, terms: readonly string[]): Spelling[] =>
    (ways[first] ?? []).flatMap((before) => {
      const shift = before?.shift ?? 0;
      const offset = words[first].source.position - start + shift;
      return terms.map((term) => ({ term, offset, shift: shift + spanOf(term) - count, before }));
    });
  for (const [i, { spellings, compound, compoundSpellings }] of words.entries()) {
    spend();
    const span = spanOf(compound?.terms[0] ?? '');
    ways.push([...extended(i, 1, spellings), ...extended(i - span + 1, span, compoundSpellings)].slice(0, most));
  }
  return ways[words.length].map((way) => {
    const parts: Spelling[] = [];
    for (let part = way; part; part = part.before) parts.push(part);
    spend(parts.length);
    const terms = parts.reverse().map(({ term }) => term);
    return phraseClause(
      phrase,
      terms,
      parts.map(({ offset }) => offset),
    );
  });
}

/** Without positions, a phrase asks for its words anywhere. */
const phraseNode = (phrase: QueryPhrase, { context }: AnalyzedQuery): QueryNode =>
  context.settings.positions
    ? anyOf(spellingsOf(phrase).map((clause) => ({ kind: 'clause', clause })))
    : allOf(phrase.words.map(({ clause }) => leafOf(clause)));

function wordNode({ clause, paraphrases }: QueryWord, query: AnalyzedQuery): QueryNode {
  spend();
  return anyOf([leafOf(clause), ...paraphrases.map((phrase) => phraseNode(phrase, query))]);
}

/** Undefined for an expression with nothing to search for, such as a stop word. */
function nodeOf(expression: Expression, query: AnalyzedQuery): QueryNode | undefined {
  if (expression.kind === 'not') {
    const child = nodeOf(expression.child, query);
    return child && { kind: 'not', child };
  }
  if ('children' in expression) {
    const children = expression.children.flatMap((child) => nodeOf(child, query) ?? []);
    return children.length === 0 ? undefined : expression.kind === 'and' ? allOf(children) : anyOf(children);
  }
  const parts = query.parts?.get(expression) as ItemParts;
  if ('words' in parts) return phraseNode(parts, query);
  if ('terms' in parts) return parts.terms.length > 0 ? leafOf(parts) : undefined;
  const words = parts.filter(({ clause }) => clause.terms.length > 0).map((word) => wordNode(word, query));
  return words.length === 0 ? undefined : query.context.isLenient ? allOf(words) : anyOf(words);
}

/**
 * Text without spaces runs its words together, so a pair of characters may straddle two words. Of a run of required
 * pairs, it is enough that each character is in one that matches.
 */
function loosenPair(words: readonly QueryWord[], place: number, required: QueryNode[]): void {
  const overlaps = (i: number): boolean =>
    i > 0 &&
    i < words.length &&
    words[i].isImplied &&
    words[i].source.start < words[i - 1].source.end &&
    isPair(words[i].source);
  if (!overlaps(place) || !overlaps(place + 1)) return;
  const { clause } = words[place];
  clause.occur = 'should';
  if (overlaps(place + 2)) required.push(anyOf([leafOf(clause), leafOf(words[place + 1].clause)]));
}

/** A word that has paraphrases matches where it or one of them does. Their own words only add to the score. */
function requireParaphrases(query: AnalyzedQuery, required: QueryNode[]): void {
  const typed = query.words.filter(({ position, isClause }) => position >= 0 && isClause);
  const isRequired = ({ occur }: Clause): boolean => occur === 'must';
  if (
    query.parsed.conditions.length === 0 &&
    !typed.some(({ clause }) => isRequired(clause)) &&
    !query.groups.some(isRequired)
  ) {
    const optional = typed.filter(({ clause }) => clause.occur === 'should').map((word) => wordNode(word, query));
    const groups = query.groups.filter(({ occur }) => occur === 'should').map(leafOf);
    if (optional.length > 0) required.push(anyOf([...optional, ...groups]));
  }
  for (const word of typed.filter(({ paraphrases, clause }) => paraphrases.length > 0 && clause.occur !== 'should')) {
    if (word.clause.occur === 'not') required.push({ kind: 'not', child: wordNode(word, query) });
    else {
      required.push(wordNode(word, query));
      word.clause.occur = 'should';
    }
  }
}

function addPhrase(phrase: QueryPhrase, query: AnalyzedQuery, clauses: Clause[], required: QueryNode[]): void {
  if (!query.context.settings.positions) {
    if (phrase.occur === 'not') required.push({ kind: 'not', child: phraseNode(phrase, query) });
    return;
  }
  const spellings = spellingsOf(phrase);
  if (phrase.occur === 'must' && spellings.length !== 1) {
    required.push(phraseNode(phrase, query));
    for (const clause of spellings) clause.occur = 'should';
  }
  for (let i = 0; i < spellings.length; i++) clauses.push(spellings[i]);
}

/** Under the app model a repeated word stays two clauses, as each has its place in the query. */
export function compile(query: AnalyzedQuery, isAppModel: boolean): CompiledQuery {
  const { preset } = query.context.pipeline;
  const { groups, phrases, parsed } = query;
  const required: QueryNode[] = [];
  let hasParaphrases = false;
  let areAllClauses = true;
  for (let i = 0; i < query.words.length; i++) {
    const word = query.words[i];
    if (word.paraphrases.length > 0) hasParaphrases = true;
    if (!word.isClause) areAllClauses = false;
    if (word.isImplied && preset === 'app') loosenPair(query.words, i, required);
  }
  if (hasParaphrases) requireParaphrases(query, required);
  for (let i = 0; i < parsed.conditions.length; i++) {
    const node = nodeOf(parsed.conditions[i], query);
    if (node) required.push(node);
  }
  const words = areAllClauses ? query.words : query.words.filter(({ isClause }) => isClause);
  const clauses = isAppModel
    ? mapped(words, ({ clause }) => clause)
    : preset === 'terrier'
      ? joinAsTerrier(words)
      : joinRepeats(words);
  for (let i = 0; i < groups.length; i++) clauses.push(groups[i]);
  for (let i = 0; i < phrases.length; i++) if (phrases[i].isClause) addPhrase(phrases[i], query, clauses, required);
  checkClauseCount(clauses.length);
  if (preset === 'terrier') normalizeWeights(clauses);
  const condition = required.length > 0 ? allOf(required) : undefined;
  return { clauses, condition, matchesAll: query.parsed.matchesAll && query.words.length > 0, length: query.length };
}
