import { existsSync } from 'node:fs';
import { booleanOption, checkKeys, invalidOption, shown, stringList } from '../../common/options.js';
import { readWordList } from '../../formats/word-list.js';
import { normalizeWord } from '../../terms/fold.js';
import { hasStopList, stopList } from '../../terms/languages.js';
import type { Token, Tokenizer } from '../../terms/stage.js';
import type { ReadOptions } from '../input/table.js';
import { packStored } from '../stored.js';

export interface StopwordOptions extends ReadOptions {
  /** A language (`'en'`, the default), the path of a list, or the words. */
  readonly stopwords?: string | readonly string[];
  /** Off by default. */
  readonly caseSensitive?: boolean;
}

export function checkTokenizer(tokenizer: Tokenizer): Tokenizer {
  if (typeof tokenizer?.tokenize === 'function') return tokenizer;
  throw invalidOption(`expected a tokenizer, with a tokenize method, not ${shown(tokenizer)}`);
}

function wordsOf(stopwords: string | readonly string[], encoding?: string): readonly string[] {
  if (typeof stopwords !== 'string') return stringList('stopwords', stopwords);
  return hasStopList(stopwords) || (!/[./\\]/.test(stopwords) && !existsSync(stopwords))
    ? stopList(stopwords)
    : readWordList(stopwords, { encoding });
}

/** Another tokenizer's tokens, without the stop words. */
export class StopwordFilter implements Tokenizer {
  readonly name: string;
  /**
   * Absent when the inner tokenizer is the user's own, which cannot be saved.
   * @internal
   */
  readonly save?: () => Uint8Array;
  private readonly caseSensitive: boolean;
  private readonly words: ReadonlySet<string>;

  /**
   * Wraps another tokenizer.
   * @throws `INVALID_OPTION`.
   */
  constructor(
    private readonly tokenizer: Tokenizer,
    options: StopwordOptions = {},
  ) {
    checkKeys(options, ['stopwords', 'caseSensitive', 'encoding']);
    this.name = `${checkTokenizer(tokenizer).name} without stop words`;
    this.caseSensitive = booleanOption('caseSensitive', options.caseSensitive, false);
    this.words = new Set(wordsOf(options.stopwords ?? 'en', options.encoding).map((word) => this.keyOf(word)));
    const saveInner = tokenizer.save?.bind(tokenizer);
    if (!saveInner) return;
    const fields = { words: [...this.words].sort(), caseSensitive: this.caseSensitive };
    this.save = () => packStored('stopword-filter', { tokenizer: saveInner(), ...fields });
  }

  /** The wrapped tokenizer's tokens, less the stop words. */
  tokenize(text: string): Token[] {
    return [...this.tokenizer.tokenize(text)].filter((token) => !this.words.has(this.keyOf(token.text)));
  }

  private keyOf(word: string): string {
    return this.caseSensitive ? word.normalize() : normalizeWord(word);
  }
}
