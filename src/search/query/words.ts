// The parts of a query once its text has been through the pipeline.
import { isUnspaced } from '../../terms/characters.js';
import type { AnalyzedWord } from '../../terms/pipeline.js';
import type { Clause, Occur } from './clause.js';

const NONE: readonly never[] = [];

/** A word of the query with its clause, which has no terms if the word is a stop word kept only as a prefix. */
export class QueryWord {
  readonly source: AnalyzedWord;
  readonly clause: Clause;
  /** In the whole query; -1 for a word that was not typed. */
  position: number;
  /** False for a word that only stands in a phrase or a condition that is excluded. */
  isClause = true;
  /** Whether it is required only because all words are. */
  isImplied = false;
  isQuoted = false;
  isPrefix = false;
  isSuffix = false;
  /** The terms that may stand for it in a phrase. */
  spellings: readonly string[];
  /** Under the app preset: its pieces, and the compound that it ends. */
  pieces: readonly AnalyzedWord[] = NONE;
  compound: AnalyzedWord | undefined = undefined;
  /** In a phrase, the terms that may stand for that whole compound. */
  compoundSpellings: readonly string[] = NONE;
  /** Single words, and phrases, that mean the same. */
  synonyms: readonly AnalyzedWord[] = NONE;
  paraphrases: readonly QueryPhrase[] = NONE;

  constructor(source: AnalyzedWord, clause: Clause, position: number) {
    this.source = source;
    this.clause = clause;
    this.position = position;
    this.spellings = clause.terms.length > 1 ? clause.terms.slice(0, 1) : clause.terms;
  }

  get word(): string {
    return this.source.word;
  }

  /** Whether prefix and typo matching may apply: it is typed, and not quoted or excluded. */
  get isLoose(): boolean {
    return !this.isQuoted && this.clause.occur !== 'not' && this.position >= 0;
  }
}

/** Two or more words in order, or within a window. */
export interface QueryPhrase {
  readonly words: readonly QueryWord[];
  readonly occur: Occur;
  readonly weight: number;
  readonly window: number;
  /** As for a word. */
  readonly isClause: boolean;
}

/** What an item became. */
export type ItemParts = QueryPhrase | readonly QueryWord[] | Clause;

/** False for the pieces and joined compounds that the app preset finds beside a word. */
export const isWhole = (word: AnalyzedWord): boolean => word.role === undefined;

/** In a script without spaces, a query's word is a pair of characters. */
export const isPair = ({ word }: AnalyzedWord): boolean =>
  word.length > 1 && word.charCodeAt(0) > 0x7f && isUnspaced(word) && [...word.replace(/\p{M}/gu, '')].length > 1;

export const positionsOf = (word: AnalyzedWord): number => (isPair(word) ? 2 : 1);
