import { booleanOption, checkKeys, invalidOption, oneOf, stringList } from '../common/options.js';
import { normalizeWord } from './fold.js';
import { stemmerName, stemmerNamed, stopList } from './languages.js';
import type { TermStage, Tokenizer } from './stage.js';
import { MAX_TOKEN_LENGTH, splitTerrier, splitUnicode, splitWith, type WordSplitter } from './tokenizers.js';

export interface PipelineOptions {
  /** `'terrier'`: Terrier's tokenizer, and positions that count only the words that are kept. */
  readonly preset?: 'terrier';
  readonly tokenizer?: Tokenizer;
  /** A language (`'en'`, the default), a list of words, or `'none'`. */
  readonly stopwords?: string | readonly string[];
  /** Gives stop words terms like any other word. */
  readonly keepStopwords?: boolean;
  /** Run in order, after the stop list and before the stemmer. */
  readonly stages?: readonly TermStage[];
  /** `'porter'` (the default), `'weak-porter'`, a Snowball language such as `'german'`, or `'none'`. */
  readonly stemmer?: string;
}

export const PIPELINE_OPTIONS = ['preset', 'tokenizer', 'stopwords', 'keepStopwords', 'stages', 'stemmer'] as const;

/** A word of a text, with what the pipeline made of it. */
export interface AnalyzedWord {
  /** Normalised and in lower case, with its accents. */
  readonly word: string;
  /** Empty when the word is dropped. */
  readonly terms: readonly string[];
  readonly stopword: boolean;
  /** Whether the tokenizer refused it, as for being too long. */
  readonly discarded: boolean;
  readonly position: number;
  /** UTF-16 offsets into the text. */
  readonly start: number;
  readonly end: number;
}

const NO_TERMS: readonly string[] = [];

function checkPart(what: string, part: unknown, method: string): void {
  const members = (part ?? {}) as Record<string, unknown>;
  if (typeof members.name !== 'string' || typeof members[method] !== 'function') {
    throw invalidOption(`${what} must be an object with a name and a ${method} method`);
  }
}

/** Turns text into terms: tokenizer, stop words, the user's stages, stemmer. */
export class TermPipeline {
  /** @internal */ readonly preset: 'terrier' | undefined;
  /** @internal */ readonly tokenizer: Tokenizer | undefined;
  /** @internal */ readonly stopwords: ReadonlySet<string>;
  /** @internal */ readonly keepStopwords: boolean;
  /** @internal */ readonly stages: readonly TermStage[];
  /** @internal */ readonly stemmer: string;
  private readonly split: WordSplitter;
  private readonly stem: (word: string) => string;

  /**
   * Takes the same options as an indexer.
   * @throws `INVALID_OPTION`.
   * @example
   * new TermPipeline().terms('The white whales'); // ['white', 'whale']
   */
  constructor(options: PipelineOptions = {}) {
    checkKeys(options, PIPELINE_OPTIONS);
    const { preset, tokenizer, stopwords = 'en', stages = [], stemmer = 'porter' } = options;
    if (tokenizer !== undefined) checkPart('tokenizer', tokenizer, 'tokenize');
    if (!Array.isArray(stages)) throw invalidOption('stages must be a list');
    for (const stage of stages) checkPart('a stage', stage, 'process');
    const stopped = typeof stopwords === 'string' ? stopList(stopwords) : stringList('stopwords', stopwords);
    this.preset = preset === undefined ? undefined : oneOf('preset', preset, ['terrier']);
    this.tokenizer = tokenizer;
    this.stopwords = new Set(stopped.map((word) => normalizeWord(word.trim())));
    this.keepStopwords = booleanOption('keepStopwords', options.keepStopwords, false);
    this.stages = [...stages];
    this.stemmer = stemmerName(stemmer);
    this.stem = stemmerNamed(this.stemmer);
    this.split = tokenizer ? splitWith(tokenizer) : preset ? splitTerrier : splitUnicode;
  }

  /** The terms of a text, in order. */
  terms(text: string): string[] {
    return this.analyze(text).flatMap((word) => word.terms);
  }

  /**
   * Every word of a text, dropped ones included. In scripts without spaces a document yields each character and
   * each pair of neighbours, and a query the pairs alone.
   */
  analyze(text: string, as: 'document' | 'query' = 'document'): AnalyzedWord[] {
    const words: AnalyzedWord[] = [];
    this.visit(text, as, (word) => words.push(word));
    return words;
  }

  /**
   * Like `analyze`, word by word. Returns the number of positions that the text takes. `memo` keeps the terms of
   * each word for later calls.
   * @internal
   */
  visit(
    text: string,
    as: 'document' | 'query',
    visitor: (word: AnalyzedWord) => void,
    memo?: Map<string, readonly string[]>,
  ): number {
    let next = 0;
    this.split(text, (word, start, end, role) => {
      const discarded = role === 'discarded';
      const stopword = !discarded && this.stopwords.size > 0 && this.stopwords.has(word);
      const terms = discarded || (stopword && !this.keepStopwords) ? NO_TERMS : this.rememberedTerms(word, memo);
      const position = role === 'pair' ? next - 1 : next;
      if (role !== 'pair' && (terms.length > 0 || !this.preset)) next++;
      if (role !== 'character' || as === 'document')
        visitor({ word, terms, stopword, discarded, position, start, end });
    });
    return next;
  }

  /**
   * The stages and the stemmer, applied to one normalised word.
   * @internal
   */
  termsOfWord(word: string): readonly string[] {
    if (this.stages.length === 0) {
      const term = this.stem(word);
      return term === '' ? NO_TERMS : [term];
    }
    let terms: readonly string[] = [word];
    for (const stage of this.stages) terms = terms.flatMap((term) => stage.process(term) ?? NO_TERMS);
    const stems = terms.map((term) => this.stem(normalizeWord(term.slice(0, MAX_TOKEN_LENGTH))));
    return [...new Set(stems)].filter((stem) => stem !== '');
  }

  private rememberedTerms(word: string, memo: Map<string, readonly string[]> | undefined): readonly string[] {
    let terms = memo?.get(word);
    if (!terms) {
      terms = this.termsOfWord(word);
      memo?.set(word, terms);
    }
    return terms;
  }
}
