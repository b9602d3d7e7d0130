// What the shards are asked about each word of a query under the app preset: the word itself, its other forms, its
// synonyms, itself joined to a neighbour, and its completions and typos.

import { spend } from '../../common/work.js';
import { finishedSyllables } from '../../terms/app/hangul.js';
import { foldLetters, spanOf } from '../../terms/app/terms.js';
import { isUnspaced } from '../../terms/characters.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { AS_TYPED, COMPLETES, NO_FIT, STANDS_IN } from '../models/app.js';
import type { WordMatch, WordPattern } from '../protocol.js';
import type { QueryWord } from '../query/words.js';
import { type Fuzziness, patternOf, stemPattern, wholePattern } from './patterns.js';

/** How a term comes to stand for a word. A term that has several relations keeps the one of the lowest `order`. */
export interface Relation {
  readonly order: number;
  /** For a word that some document has as it was typed, and for one that none has. */
  readonly closeness: number;
  readonly ifUnknown: number;
  readonly fit: number;
  /** Whether it counts towards the word's document frequency. */
  readonly isForm: boolean;
}

export const TYPED: Relation = { order: 0, closeness: 1, ifUnknown: 1, fit: AS_TYPED, isForm: true };
export const FORM: Relation = { order: 1, closeness: 0.85, ifUnknown: 0.95, fit: NO_FIT, isForm: true };
const SYNONYM: Relation = { order: 2, closeness: 0.75, ifUnknown: 0.9, fit: STANDS_IN, isForm: true };
export const COMPOUND: Relation = { order: 3, closeness: 0.95, ifUnknown: 0.95, fit: AS_TYPED, isForm: false };
const JOINED: Relation = { order: 4, closeness: 0.8, ifUnknown: 0.9, fit: STANDS_IN, isForm: false };
export const COMPLETION: Relation = { order: 5, closeness: 0.5, ifUnknown: 0.9, fit: COMPLETES, isForm: false };
const TYPO: Relation = { order: 6, closeness: 0.25, ifUnknown: 0.7, fit: NO_FIT, isForm: false };

/** Such a character is indexed wherever it stands, so the pairs that start with it would find nothing more. */
const WHOLE_CHARACTER = /^[\u3041-\u3096\u4e00-\u9fff\uac00-\ud7a3]$/;
const PLAIN_WORD = /^[a-z]+$/;

export interface Inquiry {
  readonly relation: Relation;
  readonly pattern: WordPattern;
  /** The place of the word that its matches stand for, or of the last of several that they are written as one. */
  readonly place: number;
  matches: readonly WordMatch[] | undefined;
}

/** Collects the inquiries about a query's words, a round at a time. */
export class Inquiries {
  /** For each word that has been asked about, in the order of their relations. */
  readonly byWord: Inquiry[][] = [];
  /** Those that the shards have not been asked yet. */
  round: Inquiry[] = [];
  private readonly words: readonly QueryWord[];
  private readonly fuzzy: Fuzziness;
  private readonly pipeline: TermPipeline;

  constructor(words: readonly QueryWord[], fuzzy: Fuzziness, pipeline: TermPipeline) {
    this.words = words;
    this.fuzzy = fuzzy;
    this.pipeline = pipeline;
  }

  /** The matches also stand for the words from `first` up to `place`. */
  ask(relation: Relation, pattern: WordPattern, place: number, first: number = place): void {
    const inquiry: Inquiry = { relation, pattern, place, matches: undefined };
    this.round.push(inquiry);
    for (let word = first; word <= place; word++) {
      const own = this.byWord[word];
      let at = own.push(inquiry) - 1;
      for (; at > 0 && own[at - 1].relation.order > relation.order; at--) own[at] = own[at - 1];
      own[at] = inquiry;
    }
  }

  /** Asks about the words that have been added to the query since the last call. */
  askAboutNewWords(): void {
    const { words, byWord } = this;
    for (let place = byWord.length; place < words.length; place++) {
      spend();
      const word = words[place];
      const { source, isLoose } = word;
      const term = foldLetters(source.word);
      byWord.push([]);
      this.ask(TYPED, wholePattern(term), place);
      if (word.compound && (isLoose || word.isQuoted)) this.askForCompound(place);
      if (word.isQuoted && word.position >= 0) continue;
      this.askForStems(FORM, source.word, place);
      if (word.pieces.length + word.synonyms.length > 0) this.askForOtherWords(place);
      if (word.isPrefix || word.isSuffix) this.askForCompletions(place, term);
      if (!isLoose || isUnspaced(term)) continue;
      this.askForTypos(place, term, false);
      if (place > 0 && !word.compound) this.askForJoined(place, term);
    }
  }

  /**
   * What is sought only for a word that no document has: its second edit under `'auto'`, which costs ten times the
   * first, and the words whose start it mistypes.
   */
  askAsLastResort(place: number): void {
    const { fuzzy } = this;
    const { word, isPrefix } = this.words[place];
    const term = foldLetters(word);
    if (isUnspaced(term)) return;
    if (fuzzy === 'auto') this.askForTypos(place, term, true);
    if (!isPrefix) return;
    const starts = patternOf(term, fuzzy === 'auto' ? Math.min(1, patternOf(term, fuzzy).distance) : fuzzy, true);
    if (starts.distance > 0) this.ask(TYPO, starts, place);
  }

  /** Whether a word has a match, counting typos of up to so many edits. */
  finds(place: number, edits: number): boolean {
    const own = this.byWord[place];
    for (let i = 0; i < own.length; i++) {
      const { matches } = own[i];
      if (matches && matches[0].distance <= edits) return true;
    }
    return false;
  }

  private askForStems(relation: Relation, text: string, place: number): void {
    const stems = this.pipeline.stemsOfWord(text);
    for (let i = 0; i < stems.length; i++) this.ask(relation, stemPattern(stems[i]), place);
  }

  private askForCompound(place: number): void {
    const { compound, isPrefix } = this.words[place];
    const term = foldLetters(compound?.word ?? '');
    const first = Math.max(0, place + 1 - spanOf(compound?.terms[0] ?? ''));
    this.ask(COMPOUND, wholePattern(term), place, first);
    if (isPrefix) this.ask(COMPLETION, patternOf(term, 0, true), place, first);
  }

  /** A number's other spelling, the parts around an apostrophe, and synonyms. */
  private askForOtherWords(place: number): void {
    const { source, pieces, synonyms } = this.words[place];
    const askForForms = (relation: Relation, text: string): void => {
      this.ask(relation, wholePattern(foldLetters(text)), place);
      this.askForStems(relation, text, place);
    };
    for (const { word, start, end } of pieces)
      if ((start === source.start && end === source.end) || source.word.includes("'")) askForForms(FORM, word);
    for (const { word } of synonyms) askForForms(SYNONYM, word);
  }

  private askForCompletions(place: number, term: string): void {
    const { word, pieces, isPrefix, isSuffix } = this.words[place];
    const respelled = this.pipeline.language.spellBack(term);
    if (respelled === word && PLAIN_WORD.test(term)) {
      this.ask(COMPLETION, patternOf(term, 0, isPrefix, isSuffix), place);
      return;
    }
    const starts = new Set(WHOLE_CHARACTER.test(term) ? [] : [term, foldLetters(respelled)]);
    if (isPrefix && word[1] === "'" && pieces.length > 0) starts.add(foldLetters(pieces[pieces.length - 1].word));
    for (const start of starts) this.ask(COMPLETION, patternOf(start, 0, isPrefix, isSuffix), place);
    if (isPrefix) for (const finished of finishedSyllables(term)) this.ask(COMPLETION, wholePattern(finished), place);
  }

  private askForTypos(place: number, term: string, isLastResort: boolean): void {
    const { fuzzy } = this;
    const { distance } = patternOf(term, fuzzy);
    if (distance < (isLastResort ? 2 : 1)) return;
    const edits = fuzzy === 'auto' && !isLastResort ? 1 : distance;
    const respelled = this.pipeline.language.spellBack(term);
    this.ask(TYPO, wholePattern(term, edits), place);
    if (respelled !== term) this.ask(TYPO, wholePattern(foldLetters(respelled), edits), place);
  }

  private askForJoined(place: number, term: string): void {
    const previous = this.words[place - 1];
    if (!previous.isLoose || previous.position !== this.words[place].position - 1) return;
    const joined = foldLetters(previous.source.word) + term;
    if (!/^\d+$/.test(joined)) this.ask(JOINED, wholePattern(joined), place, place - 1);
  }
}
