// The app preset's tokenizer: words as people type them. A run of letters and digits that hyphens, points, underscores
// or ampersands connect is a compound. Each of its words takes a position, and the compound is also indexed joined.

import { after, classAt, isDigit, LETTER, MARK, UNSPACED_LETTER } from '../characters.js';
import type { WordSink, WordSplitter } from '../tokenizers.js';
import { afterLowerCase, MAX_TOKEN_LENGTH, splitUnspaced } from '../tokenizers.js';
import { MAX_PIECES, MIN_JOINED_DIGITS } from './compound-rules.js';
import { boundsOf, CASELESS, DIGITS, LETTERS, LOWER, MARKS, NUMBERS, shapeOf, UPPER } from './shapes.js';

const CONNECTORS = "-‐‑_.&'’‘`´";
const APOSTROPHES = /['’‘`´ʻʼ]/g;
/** Nothing in it needs a closer look. */
const PLAIN_WORD = /^(?:[A-Za-z][a-z]*|[A-Z]+|\d+)$/;
/** U.S.A, AT&T and R&D are one word each; in any other, a point or a comma stays only between digits. */
const WORD = new RegExp(
  `(?:[${LETTERS}](?:\\.[${LETTERS}])+|[${LETTERS}]{1,2}&[${LETTERS}]{1,2})(?:'s)?(?![${LETTERS}${NUMBERS}${MARKS}])` +
    `|(?:[^-_.,&]|(?<=[${DIGITS}])[.,](?=[${DIGITS}]))+`,
  'gu',
);
const ACRONYM = new RegExp(`[.&][${LETTERS}]`, 'u');
/** The parts of parseHTMLPage, mp3 and v1.2.3. */
const PIECE = new RegExp(
  `[${DIGITS}]+(?:[.,][${DIGITS}]+)*|[${UPPER}]+(?![${LOWER}]{2})s?|[${UPPER}]?[${LOWER}${CASELESS}${MARKS}]+|[${UPPER}]`,
  'gu',
);
const EMOJI_SEQUENCE = /\p{RI}\p{RI}|(?![©®™])\p{ExtPict}(?:[\ufe0f\p{EMod}\u{e0020}-\u{e007f}]|\u200d\p{ExtPict})*/uy;
/** ‼ comes first, after the dashes and quotation marks. */
const FIRST_EMOJI = 0x203c;
const SPACE = 0x20;
const VARIATION_SELECTOR = 0xfe0f;

function afterEmoji(text: string, start: number): number {
  if (!(text.charCodeAt(start) >= FIRST_EMOJI)) return start;
  EMOJI_SEQUENCE.lastIndex = start;
  return EMOJI_SEQUENCE.test(text) ? EMOJI_SEQUENCE.lastIndex : start;
}

/** ℹ is a letter, unless it asks to be drawn as an emoji. */
const isLetterAt = (text: string, at: number): boolean =>
  classAt(text, at) === LETTER &&
  (at + 1 === text.length || text.charCodeAt(at + 1) !== VARIATION_SELECTOR || afterEmoji(text, at) === at);

/** The symbols of C++, C# and Disney+ belong to the word. */
function afterSymbols(text: string, start: number, end: number): number {
  if (isDigit(text.charCodeAt(end - 1))) return end;
  const symbols = text.startsWith('++', end)
    ? 2
    : text[end] === '+' || (text[end] === '#' && end - start === 1)
      ? 1
      : 0;
  const goesOn = isLetterAt(text, end + symbols) && !(symbols === 2 && isDigit(text.charCodeAt(end + 2)));
  return goesOn ? end : end + symbols;
}

function afterCompound(text: string, start: number): number {
  let at = start;
  for (;;) {
    while (isLetterAt(text, at) || classAt(text, at) === MARK) at = after(text, at);
    const isInNumber = text[at] === ',' && isDigit(text.charCodeAt(at - 1)) && isDigit(text.charCodeAt(at + 1));
    if (!isInNumber && !(isLetterAt(text, at + 1) && CONNECTORS.includes(text[at])))
      return afterSymbols(text, start, at);
    at++;
  }
}

/** 1,000 is 1000, 3,5 is 3.5, and U.S.A is USA. */
function withoutPunctuation(word: string): string {
  if (!/[.,&]/.test(word)) return word;
  const ungrouped = word.replace(
    /(?<![\d.,])[1-9]\d{0,2}(?:(?:,\d\d)*(?:,\d{3})+|(?:\.\d{3})+(?=,\d))(?!\d)/g,
    (number) => number.replace(/[.,]/g, ''),
  );
  return ungrouped.replace(/(?<!\p{Nd})[.&]/gu, '').replaceAll(',', '.');
}

/** Tells `found` what else finds a word, each with its offset and length in the word. */
function findPieces(
  written: string,
  shape: string,
  found: (piece: string, offset: number, length: number) => void,
): void {
  const parts = written.split(APOSTROPHES);
  if (parts.length > 1) {
    // The Dwyer of O'Dwyer and the "or" of l'or, but neither half of don't.
    for (let i = 0, offset = 0; i < parts.length; offset += parts[i++].length + 1) {
      const shortest = i > 0 && parts[i - 1].length === 1 ? 2 : 3;
      if (parts[i].length >= shortest && parts[i + 1]?.toLowerCase() !== 't') found(parts[i], offset, parts[i].length);
    }
    return;
  }
  const bounds = ACRONYM.test(shape) ? [] : boundsOf(PIECE, shape);
  for (let i = 0; i < bounds.length && bounds.length <= 2 * MAX_PIECES; i += 2) {
    const index = bounds[i];
    const piece = written.slice(index, bounds[i + 1]);
    if (piece.length > 1 || isDigit(piece.charCodeAt(0))) found(piece, index, piece.length);
    if (!/[.,]/.test(piece)) continue;
    // Half of Europe writes a thousand as 1.000.
    if (/^[1-9]\d{0,2}(?:\.\d{3})+$/.test(piece)) found(piece.replaceAll('.', ''), index, piece.length);
    else if (withoutPunctuation(piece).split('.').length > 2) {
      for (const number of piece.matchAll(/[^.,]+/g)) found(number[0], index + number.index, number[0].length);
    }
  }
}

function splitCompound(compound: string, start: number, normalize: (word: string) => string, sink: WordSink): void {
  const spelling = (written: string): string => withoutPunctuation(normalize(written.replace(APOSTROPHES, "'")));
  const words: string[] = [];
  const shape = shapeOf(compound);
  const bounds = boundsOf(WORD, shape);
  for (let i = 0; i < bounds.length; i += 2) {
    const written = compound.slice(bounds[i], bounds[i + 1]);
    const at = start + bounds[i];
    if (written.length > MAX_TOKEN_LENGTH) {
      sink(written, at, at + written.length, 'discarded');
      words.push(written);
      continue;
    }
    const isPlain = PLAIN_WORD.test(written);
    const seen = [isPlain ? normalize(written) : spelling(written)];
    words.push(seen[0]);
    sink(seen[0], at, at + written.length, 'word');
    if (isPlain) continue;
    findPieces(written, shape.slice(bounds[i], bounds[i + 1]), (piece, offset, length) => {
      const word = spelling(piece);
      if (!seen.includes(word) && seen.push(word)) sink(word, at + offset, at + offset + length, 'piece');
    });
  }
  const joined = words.join('');
  if (words.length < 2 || words.length > MAX_PIECES || joined.length > MAX_TOKEN_LENGTH) return;
  if (joined.length >= MIN_JOINED_DIGITS || !/\d\W\d/.test(words.join('-').replaceAll('.', ''))) {
    sink(joined, start, start + compound.length, 'joined', words.length);
  }
}

/** `normalize` gives a word its one spelling in the index's language. */
export function appSplitter(normalize: (word: string) => string): WordSplitter {
  return (text, sink) => {
    for (let at = 0; at < text.length; ) {
      const start = at;
      if (isLetterAt(text, at)) {
        const plainEnd = afterLowerCase(text, at);
        at = plainEnd === text.length || text.charCodeAt(plainEnd) === SPACE ? plainEnd : afterCompound(text, at);
        const compound = text.slice(start, at);
        if (at - start <= MAX_TOKEN_LENGTH && PLAIN_WORD.test(compound)) sink(normalize(compound), start, at, 'word');
        else splitCompound(compound, start, normalize, sink);
      } else if (classAt(text, at) === UNSPACED_LETTER) {
        at = splitUnspaced(text, at, sink);
      } else {
        at = afterEmoji(text, at);
        if (at === start) at = after(text, at);
        else
          sink(
            text.slice(start, at).replace(/\ufe0f|\p{EMod}/gu, ''),
            start,
            at,
            at - start > MAX_TOKEN_LENGTH ? 'discarded' : 'word',
          );
      }
    }
  };
}
