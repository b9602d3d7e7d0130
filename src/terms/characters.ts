// The classes of characters that the built-in tokenizers tell apart.

const SCRIPTS = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Thai', 'Lao', 'Khmer', 'Myanmar'];
const UNSPACED = new RegExp(`[${SCRIPTS.map((name) => `\\p{sc=${name}}`).join('')}ーｰ〆]`, 'u');
/** Marks, joiners, half-width voicing marks and trailing Hangul jamo belong to the character before them. */
const ATTACHED = /\p{M}|[\u00ad\u2060\uff9e\uff9f\u1160-\u11ff]|\u200c|\u200d/u;

const UNKNOWN = 0;
const SEPARATOR = 1;
export const LETTER = 2;
export const UNSPACED_LETTER = 3;
export const MARK = 4;
export const EMOJI = 5;

const ASCII_CLASSES = new Uint8Array(0x80)
  .fill(SEPARATOR)
  .fill(LETTER, 0x30, 0x3a)
  .fill(LETTER, 0x41, 0x5b)
  .fill(LETTER, 0x61, 0x7b);
/** Latin, Greek and Cyrillic letters, and common punctuation, need none of the patterns that are slow to compile. */
const COMMON_LETTER = /[À-ÖØ-öø-ɏΑ-ΡΣ-ωЀ-џ]/;
const COMMON_SEPARATOR = /[\xa0-©«¬®-´¶-¹»-¿×÷˘-˝‐-⁞€™]/;
let knownClasses: Uint8Array | undefined;

function classify(character: string): number {
  if (COMMON_LETTER.test(character)) return LETTER;
  if (COMMON_SEPARATOR.test(character)) return SEPARATOR;
  if (ATTACHED.test(character)) return MARK;
  if (/[\p{Nd}₀-₉]/u.test(character)) return LETTER;
  if (/[\p{L}\p{Nl}]/u.test(character)) return UNSPACED.test(character) ? UNSPACED_LETTER : LETTER;
  return /\p{Emoji_Presentation}/u.test(character) && !/\p{Emoji_Modifier}/u.test(character) ? EMOJI : SEPARATOR;
}

export function classAt(text: string, at: number): number {
  if (at >= text.length) return SEPARATOR;
  const point = text.codePointAt(at) as number;
  if (point < 0x80) return ASCII_CLASSES[point];
  knownClasses ??= new Uint8Array(0x110000);
  if (knownClasses[point] === UNKNOWN) knownClasses[point] = classify(String.fromCodePoint(point));
  return knownClasses[point];
}

export const after = (text: string, at: number): number => at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1);
export const isDigit = (code: number): boolean => code >= 0x30 && code <= 0x39;
export const isDecimalPoint = (text: string, at: number): boolean =>
  at + 1 < text.length && text[at] === '.' && isDigit(text.charCodeAt(at - 1)) && isDigit(text.charCodeAt(at + 1));

export function afterCharacter(text: string, start: number): number {
  let at = after(text, start);
  while (classAt(text, at) === MARK) at = after(text, at);
  return at;
}

/** Whether a word is in a script that has no spaces, and so is a character or a pair of them. */
export const isUnspaced = (word: string): boolean => classAt(word, 0) === UNSPACED_LETTER;
