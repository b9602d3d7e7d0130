import { booleanOption, checkKeys, invalidOption, oneOf, stringList } from '../common/options.js';
import { spend } from '../common/work.js';
import { foldLetters, joinedTerm, pieceTerm } from './app/terms.js';
import { appSplitter } from './app/tokenizer.js';
import { foldAccents, normalizeWord } from './fold.js';
import { Language } from './language.js';
import { stemmerName, stemmerNamed, stopList } from './languages.js';
import { LUCENE_STOP_WORDS, splitLucene } from './lucene.js';
import type { TermStage, Tokenizer } from './stage.js';
import {
  afterLowerCase,
  MAX_TOKEN_LENGTH,
  splitTerrier,
  splitTerrierUtf,
  splitUnicode,
  splitWith,
  type WordSplitter,
} from './tokenizers.js';
import { splitVerbatim } from './verbatim.js';

export const PRESETS = ['app', 'terrier', 'lucene', 'sparse'] as const;
export type Preset = (typeof PRESETS)[number];

export interface PipelineOptions {
  /**
   * `'app'`: analysis and ranking for an application's search box. `'terrier'`: Terrier's tokenizer, and positions
   * that count only the words that are kept. `'lucene'`: the terms of Lucene's `EnglishAnalyzer`. `'sparse'`: documents
   * and queries as term → weight, with the terms taken verbatim, ranked by their dot product.
   */
  readonly preset?: Preset;
  /** A name or an ISO code; English by default. It chooses the stemmer and the stop list, unless they are given. */
  readonly language?: string;
  readonly tokenizer?: Tokenizer;
  /** A language (`'en'`, the default), a list of words, or `'none'`. */
  readonly stopwords?: string | readonly string[];
  /** Gives stop words terms like any other word. */
  readonly keepStopwords?: boolean;
  /** Run in order, after the stop list and before the stemmer. */
  readonly stages?: readonly TermStage[];
  /** `'porter'` (the default), `'weak-porter'`, a Snowball language such as `'german'`, or `'none'`. */
  readonly stemmer?: string;
  /** Makes `café` and `cafe` two terms. The presets `lucene` and `sparse` always do. */
  readonly keepAccents?: boolean;
  /** Splits text as Terrier's `UTFTokeniser` does. */
  readonly utfTokens?: boolean;
}

export const PIPELINE_OPTIONS = [
  'preset',
  'language',
  'tokenizer',
  'stopwords',
  'keepStopwords',
  'stages',
  'stemmer',
  'keepAccents',
  'utfTokens',
] as const;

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
  /** @internal */
  readonly role?: 'piece' | 'joined';
}

const NO_TERMS: readonly string[] = [];

function checkPart(what: string, part: unknown, method: string): void {
  const members = (part ?? {}) as Record<string, unknown>;
  if (typeof members.name !== 'string' || typeof members[method] !== 'function') {
    throw invalidOption(`${what} must be an object with a name and a ${method} method`);
  }
}

const alwaysKeepsAccents = (preset: Preset | undefined): boolean => preset === 'lucene' || preset === 'sparse';

function defaultsOf(preset: Preset | undefined, language: Language): { stopwords: readonly string[]; stemmer: string } {
  if (preset === 'sparse') return { stopwords: [], stemmer: 'none' };
  const isLucene = preset === 'lucene' && language.name === 'english';
  return { stopwords: isLucene ? LUCENE_STOP_WORDS : language.functionWords, stemmer: language.stemmer };
}

function checkCombination({
  preset,
  tokenizer,
  stopwords,
  stages,
  stemmer,
  keepAccents,
  utfTokens,
}: TermPipeline): void {
  if (preset === 'sparse' && (tokenizer || stopwords.size > 0 || stages.length > 0 || stemmer !== 'none'))
    throw invalidOption(
      'the sparse preset takes terms verbatim, so it has no tokenizer, stop words, stages or stemmer',
    );
  if (keepAccents ? preset === 'app' : alwaysKeepsAccents(preset))
    throw invalidOption(`keepAccents cannot be ${keepAccents} under the ${preset} preset`);
  if (utfTokens && (tokenizer || (preset ?? 'terrier') !== 'terrier'))
    throw invalidOption(`utfTokens cannot go with ${tokenizer ? 'a tokenizer' : `the ${preset} preset`}`);
}

function splitterOf({ preset, tokenizer, utfTokens, language }: TermPipeline): WordSplitter {
  if (tokenizer) return splitWith(tokenizer);
  if (utfTokens) return splitTerrierUtf;
  if (preset === 'app') return appSplitter(language.normalize);
  return preset ? { terrier: splitTerrier, lucene: splitLucene, sparse: splitVerbatim }[preset] : splitUnicode;
}

/** Turns text into terms: tokenizer, stop words, the user's stages, stemmer. */
export class TermPipeline {
  /** @internal */ readonly preset: Preset | undefined;
  /** @internal */ readonly language: Language;
  /** @internal */ readonly tokenizer: Tokenizer | undefined;
  /** @internal */ readonly stopwords: ReadonlySet<string>;
  /** @internal */ readonly keepStopwords: boolean;
  /** @internal */ readonly stages: readonly TermStage[];
  /** @internal */ readonly stemmer: string;
  /** @internal */ readonly keepAccents: boolean;
  /** @internal */ readonly utfTokens: boolean;
  private folded: ReadonlySet<string> | undefined;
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
    this.language = new Language(options.language);
    const { language } = this;
    const defaults = defaultsOf(options.preset, language);
    const { preset, tokenizer, stopwords = defaults.stopwords, stages = [], stemmer = defaults.stemmer } = options;
    if (tokenizer !== undefined) checkPart('tokenizer', tokenizer, 'tokenize');
    if (!Array.isArray(stages)) throw invalidOption('stages must be a list');
    for (const stage of stages) checkPart('a stage', stage, 'process');
    const stopped = typeof stopwords === 'string' ? stopList(stopwords) : stringList('stopwords', stopwords);
    this.preset = preset === undefined ? undefined : oneOf('preset', preset, PRESETS);
    this.tokenizer = tokenizer;
    this.stopwords = new Set(stopped.map((word) => normalizeWord(word.trim())));
    this.keepStopwords = booleanOption('keepStopwords', options.keepStopwords, preset === 'app');
    this.stages = [...stages];
    this.stemmer = stemmerName(stemmer);
    this.keepAccents = booleanOption('keepAccents', options.keepAccents, alwaysKeepsAccents(preset));
    this.utfTokens = booleanOption('utfTokens', options.utfTokens, false);
    checkCombination(this);
    this.stem = stemmerNamed(this.stemmer, this.keepAccents);
    this.split = splitterOf(this);
  }

  /**
   * The stop words without their accents.
   * @internal
   */
  get foldedStopwords(): ReadonlySet<string> {
    this.folded ??= new Set([...this.stopwords].map(foldAccents));
    return this.folded;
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
    const end = text.length;
    // Most items of a query are one plain word, which needs no splitting.
    if (this.split === splitUnicode && end > 0 && end <= MAX_TOKEN_LENGTH && afterLowerCase(text, 0) === end) {
      spend();
      const stopword = this.stopwords.size > 0 && this.stopwords.has(text);
      const terms = stopword && !this.keepStopwords ? NO_TERMS : this.termsOfWord(text);
      return [{ word: text, terms, stopword, discarded: false, position: 0, start: 0, end }];
    }
    const words: AnalyzedWord[] = [];
    this.visit(text, as, (word) => {
      spend();
      words.push(word);
    });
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
    this.split(text, (word, start, end, role, span = 1) => {
      const discarded = role === 'discarded';
      const stopword = !discarded && this.stopwords.size > 0 && this.stopwords.has(word);
      const terms = discarded || (stopword && !this.keepStopwords) ? NO_TERMS : this.rememberedTerms(word, memo);
      if (role === 'piece' || role === 'joined') {
        const marked = terms.map((term) => (role === 'piece' ? pieceTerm(term) : joinedTerm(term, span)));
        visitor({ word, terms: marked, stopword, discarded, position: next - span, start, end, role });
        return;
      }
      const position = role === 'pair' ? next - 1 : next;
      if (role !== 'pair' && (terms.length > 0 || this.preset !== 'terrier')) next++;
      if (role !== 'character' || as === 'document')
        visitor({ word, terms, stopword, discarded, position, start, end });
    });
    return next;
  }

  /**
   * The terms of one normalised word. The app preset keeps the word itself, unless a stage drops it.
   * @internal
   */
  termsOfWord(word: string): readonly string[] {
    if (this.preset !== 'app') return this.stagedStems(word);
    const term = foldLetters(word);
    return term === '' || (this.stages.length > 0 && this.stagedStems(word).length === 0) ? NO_TERMS : [term];
  }

  /**
   * Under the app preset, two words are forms of one if they share any of these stems. A word is stemmed as it is
   * written, without its accents, and with them spelled out, since people type all three.
   * @internal
   */
  stemsOfWord(word: string): readonly string[] {
    if (this.stopwords.has(word)) return NO_TERMS;
    const folded = foldLetters(word);
    if (folded === word) return this.stagedStems(word);
    const spellings = new Set([word.replaceAll("'", ''), folded, this.language.spellOut(word).replaceAll("'", '')]);
    return [...new Set([...spellings].flatMap((spelling) => this.stagedStems(spelling).map(foldLetters)))];
  }

  /** The stages and the stemmer. */
  private stagedStems(word: string): readonly string[] {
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
