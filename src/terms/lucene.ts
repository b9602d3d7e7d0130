// Lucene's EnglishAnalyzer, up to its stemmer: the word boundaries of Unicode's UAX #29, less possessives, in lower case.
import { MAX_TOKEN_LENGTH, type WordSplitter } from './tokenizers.js';

export const LUCENE_STOP_WORDS: readonly string[] = (
  'a an and are as at be but by for if in into is it no not of on or such that the their then there these they this ' +
  'to was will with'
).split(' ');

/** Lucene has Emoji 11, in which chess pieces, cards and other signs were pictographs too. */
const PICTURES =
  '[\\p{Extended_Pictographic}\\u2388\\u2600-\\u2605\\u2607-\\u2612\\u2614-\\u2685\\u2690-\\u2705\\u2708-\\u2712\\u2763-\\u2767' +
  '\\u{1f000}-\\u{1f0ff}\\u{1f300}-\\u{1f3fa}\\u{1f400}-\\u{1f53d}\\u{1f546}-\\u{1f64f}\\u{1f680}-\\u{1f6ff}]';

/** JavaScript has no Word_Break property, so its classes are made from the properties that define them. */
function tokenPattern(): RegExp {
  const scripts = (names: string): string => names.replace(/(\w+) ?/g, '\\p{sc=$1}');
  const southeastAsian = `[[${scripts('Thai Lao Myanmar Khmer Tai_Le New_Tai_Lue Tai_Tham Tai_Viet Ahom')}]&&[\\p{L}\\p{M}]]`;
  const attached = '[[\\p{M}\\p{Cf}\\p{Grapheme_Extend}]--\\u200b]';
  const katakana = '[\\p{sc=Katakana}\\u3031-\\u3035\\u309b\\u309c\\u30a0\\u30fc\\uff70]';
  const others = `[\\p{Ideographic}\\p{sc=Hiragana}${katakana}${southeastAsian}${attached}]`;
  const unit = (characters: string): string => `(?:${characters}${attached}*)`;
  const letter = unit(`[[\\p{Alphabetic}\\u05f3]--${others}]`);
  const hebrew = unit('[\\p{sc=Hebrew}&&\\p{Lo}]');
  const digit = unit('[\\p{Nd}\\u066b]');
  const connector = unit('[\\p{Pc}\\u202f]');
  const points = ".'\\u2018\\u2019\\u2024\\ufe52\\uff07\\uff0e";
  const inWord = unit(`[${points}:\\u00b7\\u02d7\\u0387\\u05f4\\u2027\\ufe13\\ufe55\\uff1a]`);
  const inNumber = unit(
    `[${points},;\\u037e\\u0589\\u060c\\u060d\\u066c\\u07f8\\u2044\\ufe10\\ufe14\\ufe50\\ufe54\\uff0c\\uff1b]`,
  );
  const hebrewQuote = `${hebrew}(?:${unit('"')}${hebrew}|${unit("'")})`;
  const part = `(?:${unit(katakana)}+|(?:${hebrewQuote}|${letter}(?:${inWord}(?=${letter}))?|${digit}(?:${inNumber}(?=${digit}))?)+)`;
  const word = `${connector}*${part}(?:${connector}+${part})*${connector}*`;
  const trailing = `[${attached}--[\\ufe0e\\ufe0f]]*`;
  const picture = `(?:(?:\\u200d*\\p{Emoji_Modifier_Base}${trailing})?\\p{Emoji_Modifier}${trailing}|\\u200d*${PICTURES}${trailing}\\ufe0f?)`;
  const keycap = `[#*]${trailing}\\ufe0f?\\u20e3${trailing}`;
  const emoji = `${picture}(?:(?:(?<=\\u200d)|(?=\\u200d))${picture})*|${unit('\\p{Regional_Indicator}')}{2}|${keycap}`;
  const single = unit('[\\p{sc=Han}\\p{sc=Hiragana}]');
  return new RegExp(`${word}|${emoji}|${unit(southeastAsian)}+|${single}`, 'vy');
}

let token: RegExp | undefined;
const POSSESSIVE = /['’＇][sS]$/;

/** Java lowers each character alone, so a final Σ becomes σ, and İ a plain i. */
const lowerCase = (word: string): string =>
  (/[Σİ]/.test(word) ? word.replaceAll('Σ', 'σ').replaceAll('İ', 'i') : word).toLowerCase();

/** Like Lucene's scanner, it sees 255 characters at a time, and so cuts a longer word into several. */
export const splitLucene: WordSplitter = (text, sink) => {
  token ??= tokenPattern();
  for (let at = 0; at < text.length; ) {
    token.lastIndex = 0;
    const word = text.charCodeAt(at) <= 0x20 ? undefined : token.exec(text.slice(at, at + MAX_TOKEN_LENGTH))?.[0];
    if (word) sink(lowerCase(word.replace(POSSESSIVE, '')), at, at + word.length, 'word');
    at += word?.length ?? 1;
  }
};
