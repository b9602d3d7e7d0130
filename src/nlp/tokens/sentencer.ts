import { checkKeys, invalidOption, shown } from '../../common/options.js';
import type { Token, Tokenizer } from '../../terms/stage.js';
import { checkString } from '../files.js';
import type { Language } from './language.js';
import { SentenceEnds } from './sentence-ends.js';
import { checkTokenizer } from './stopword-filter.js';
import { TREE_TAGGER_OPTIONS, type TreeTaggerOptions, TreeTaggerTokenizer } from './tree-tagger.js';

export interface Sentence<T extends Token = Token> {
  /** The source from the first token to the last. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly tokens: T[];
}

export interface SentencerOptions extends TreeTaggerOptions {
  /** By default a `TreeTaggerTokenizer` with the other options. */
  readonly tokenizer?: Tokenizer;
}

/** A blank line, or a paragraph separator. */
const PARAGRAPH_BREAK = /(?:\r\n|\r(?!\n)|\n)[^\S\r\n]*[\r\n]|\u2029/g;

function* paragraphsOf(text: string): Generator<{ start: number; end: number }> {
  let start = 0;
  for (const { 0: gap, index } of text.matchAll(PARAGRAPH_BREAK)) {
    yield { start, end: index };
    start = index + gap.length;
  }
  yield { start, end: text.length };
}

function checkTokens(text: string, tokens: readonly Token[]): void {
  const isPlaced = (token: Token, at: number): boolean =>
    token?.start >= (tokens[at - 1]?.end ?? 0) && token.start <= token.end && token.end <= text.length;
  if (Array.isArray(tokens) && tokens.every(isPlaced)) return;
  throw invalidOption(`tokens must be a list, in order, with a start and an end in the text; not ${shown(tokens)}`);
}

/** Groups tokens into sentences. A blank line always ends one, and so does the end of the text. */
export class Sentencer {
  /** @internal */ readonly rules: TreeTaggerTokenizer;
  private readonly tokenizer: Tokenizer | undefined;

  /** @throws `INVALID_OPTION`. */
  constructor(options: SentencerOptions = {}) {
    checkKeys(options, ['tokenizer', ...TREE_TAGGER_OPTIONS]);
    const { tokenizer, ...rest } = options;
    const isRules = tokenizer instanceof TreeTaggerTokenizer && Object.keys(rest).length === 0;
    this.rules = isRules ? tokenizer : new TreeTaggerTokenizer(rest);
    this.tokenizer = isRules || tokenizer === undefined ? undefined : checkTokenizer(tokenizer);
  }

  /** Tokenizes a text and groups the tokens. */
  sentences(text: string): Sentence[] {
    return this.sentencesIn(text, this.rules.languageOf(text));
  }

  /** Groups tokens that the caller made of `text`; the sentences hold those very objects. */
  group<T extends Token>(text: string, tokens: readonly T[]): Sentence<T>[] {
    checkTokens(checkString('the text', text), tokens);
    let next = 0;
    return this.byParagraph(text, this.rules.languageOf(text), (_start, end) => {
      const first = next;
      while (next < tokens.length && (tokens[next].start < end || end === text.length)) next++;
      return tokens.slice(first, next);
    });
  }

  /**
   * The sentences of a passage in a document whose language is known.
   * @internal
   */
  sentencesIn(text: string, document: Language): Sentence[] {
    return this.byParagraph(text, document, (start, end, language) => {
      const paragraph = text.slice(start, end);
      const tokens = this.tokenizer?.tokenize(paragraph) ?? this.rules.tokenizeAs(paragraph, language);
      return Array.from(tokens, (token) => ({ ...token, start: start + token.start, end: start + token.end }));
    });
  }

  private byParagraph<T extends Token>(
    text: string,
    document: Language,
    tokensOf: (start: number, end: number, language: Language) => T[],
  ): Sentence<T>[] {
    const sentences: Sentence<T>[] = [];
    for (const paragraph of paragraphsOf(text)) {
      const language = this.rules.languageOf(text.slice(paragraph.start, paragraph.end), document);
      const all = tokensOf(paragraph.start, paragraph.end, language);
      const ends = new SentenceEnds(text, all, language);
      for (let first = 0; first < all.length; ) {
        const tokens = all.slice(first, ends.after(first));
        const [start, end] = [tokens[0].start, tokens[tokens.length - 1].end];
        sentences.push({ text: text.slice(start, end), start, end, tokens });
        first += tokens.length;
      }
    }
    return sentences;
  }
}
