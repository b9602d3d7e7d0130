// What the `language` option chooses: a stemmer, a stop list, and rules for letters.

import { unknownName } from '../common/options.js';
import { FUNCTION_WORDS } from './app/function-words.js';
import { normalizeWord } from './fold.js';
import { hasStopList, stemmerName, stopList } from './languages.js';

const SNOWBALL_LANGUAGES = (
  'arabic armenian basque catalan czech danish dutch finnish french german hungarian irish italian norwegian ' +
  'portuguese romanian russian slovene spanish swedish tamil turkish'
).split(' ');

/** Codes of the languages that languages.ts has no stop list for, and second codes of those that it has. */
const OTHER_CODES: Readonly<Record<string, string>> = {
  ja: 'japanese',
  ko: 'korean',
  nb: 'norwegian',
  nn: 'norwegian',
  ta: 'tamil',
  th: 'thai',
  zh: 'chinese',
};

const NORDIC = { å: 'aa', ø: 'oe' };
/** How a language's letters are spelled out where a keyboard lacks them. */
const SPELLED_OUT: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  german: { ä: 'ae', ö: 'oe', ü: 'ue' },
  danish: NORDIC,
  norwegian: NORDIC,
  swedish: { å: 'aa', ä: 'ae', ö: 'oe' },
};

export class Language {
  /** In English, and in lower case. */
  readonly name: string;
  private readonly spelledOut: readonly (readonly [letter: string, spelling: string])[];

  /** Takes a name, an ISO 639 code, or a tag such as `pt-BR`. */
  constructor(option: unknown = 'english') {
    const code = typeof option === 'string' ? option.toLowerCase().split(/[-_]/)[0] : '';
    this.name = Object.hasOwn(OTHER_CODES, code) ? OTHER_CODES[code] : stemmerName(code);
    const others = Object.values(OTHER_CODES);
    if (this.name === 'none' || !(hasStopList(this.name) || others.includes(this.name))) {
      throw unknownName('language', option, new Set(['english', ...SNOWBALL_LANGUAGES, ...others]));
    }
    this.spelledOut = Object.entries(SPELLED_OUT[this.name] ?? {});
  }

  get stemmer(): string {
    return this.name === 'english' ? 'porter' : SNOWBALL_LANGUAGES.includes(this.name) ? this.name : 'none';
  }

  /** Empty for a language that has no list; its common words still count for little, by their idf. */
  get functionWords(): readonly string[] {
    return this.name === 'english' ? stopList('en') : (FUNCTION_WORDS[this.name]?.split(' ') ?? []);
  }

  /** In Turkish the lower case of I is ı. */
  get normalize(): (word: string) => string {
    return this.name === 'turkish' ? (word) => normalizeWord(word.replaceAll('I', 'ı')) : normalizeWord;
  }

  /** brücke → bruecke */
  spellOut(word: string): string {
    return this.spelledOut.reduce((text, [letter, spelling]) => text.replaceAll(letter, spelling), word);
  }

  /** bruecke → brücke */
  spellBack(word: string): string {
    if (this.spelledOut.length === 0) return word;
    return this.spelledOut.reduce((text, [letter, spelling]) => text.replaceAll(spelling, letter), word);
  }
}
