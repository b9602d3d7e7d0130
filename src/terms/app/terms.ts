// The app preset's terms. A term is a word as it was written, less the differences that people do not type: case,
// accents, apostrophes and variant letters. After a zero byte it may say how the word stood in its text:
//
//   invoice\0+   a piece of a longer word, such as parseInvoice
//   wifi\02      so many words written as one, such as wi-fi
import { foldAccents } from '../fold.js';
import { JOINED_MARK, PIECE_MARK } from './compound-rules.js';

const MARK = '\0';
const PIECE = '+';
const NEEDS_NO_FOLDING = /^[a-z\d]*$/;
/** Latin and Greek letters have no variants beside their accents. */
const MAY_BE_VARIANT = /[\u0400-\uffff]/;
const VARIANT_LETTERS: Readonly<Record<string, string>> = { ی: 'ي', ى: 'ي', ک: 'ك', ة: 'ه', ۀ: 'ه', ٱ: 'ا' };
const KANA_SHIFT = 'ア'.charCodeAt(0) - 'あ'.charCodeAt(0);
/** Apostrophes, the frame of a keycap, and the stress marks of Cyrillic vowels. */
const UNTYPED = /'|\u20e3|(?<=\p{sc=Cyrillic})[\u0300\u0301]/gu;

/** Unicode keeps each script's digits in a row of ten, from zero, and some rows follow one another. */
function asciiDigit(digit: string): string {
  const point = digit.codePointAt(0) as number;
  let first = point;
  while (/\p{Nd}/u.test(String.fromCodePoint(first - 1))) first--;
  return String((point - first) % 10);
}

/** A normalised word as a term. */
export function foldLetters(word: string): string {
  if (NEEDS_NO_FOLDING.test(word)) return word;
  const folded = foldAccents(word);
  if (!MAY_BE_VARIANT.test(folded)) return folded.replaceAll("'", '');
  return folded
    .replace(UNTYPED, '')
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - KANA_SHIFT))
    .replace(/[یىکةۀٱ]/g, (letter) => VARIANT_LETTERS[letter])
    .replace(/(?!\d)\p{Nd}/gu, asciiDigit);
}

export const pieceTerm = (term: string): string => term + MARK + PIECE;
export const joinedTerm = (term: string, span: number): string => term + MARK + span;

/** A term without its mark. */
export function wordOfTerm(term: string): string {
  const mark = term.indexOf(MARK);
  return mark < 0 ? term : term.slice(0, mark);
}

/** The code of the character after a term's zero byte, or 0. */
const markOf = (term: string): number =>
  term.length > 1 && term.charCodeAt(term.length - 2) === 0 ? term.charCodeAt(term.length - 1) : 0;

export const isPiece = (term: string): boolean => markOf(term) === PIECE_MARK;

/** How many positions a term covers. */
export const spanOf = (term: string): number => Math.max(1, markOf(term) - JOINED_MARK);
