import { after, afterCharacter, classAt, EMOJI, isDecimalPoint, LETTER, MARK, UNSPACED_LETTER } from './characters.js';
import { normalizeWord } from './fold.js';
import type { Tokenizer } from './stage.js';

/** Longer tokens are dropped and counted. */
export const MAX_TOKEN_LENGTH = 255;

/**
 * How a word takes part in the text:
 * - `word` takes the next position;
 * - `character` does too, in a script without spaces, but a query leaves it out in favour of the pairs;
 * - `pair`, two such characters, shares the position of the first;
 * - `piece`, a part of the word before it, shares that word's position, as "invoice" does in parseInvoice;
 * - `joined`, the last `span` words written as one, shares the position of the first, as "wifi" does in wi-fi;
 * - `discarded` broke the tokenizer's rules.
 */
export type WordRole = 'word' | 'character' | 'pair' | 'piece' | 'joined' | 'discarded';
export type WordSink = (word: string, start: number, end: number, role: WordRole, span?: number) => void;
/** Feeds the normalised words of a text to a sink, in order. */
export type WordSplitter = (text: string, sink: WordSink) => void;

export function afterLowerCase(text: string, start: number): number {
  let at = start;
  while (at < text.length && (text.charCodeAt(at) - 0x61) >>> 0 < 26) at++;
  return at;
}

function afterWord(text: string, start: number): number {
  for (let at = start; ; at = after(text, at)) {
    const kind = classAt(text, at);
    if (kind !== LETTER && kind !== MARK && !isDecimalPoint(text, at)) return at;
  }
}

function emit(text: string, start: number, end: number, role: WordRole, sink: WordSink): void {
  if (end - start <= MAX_TOKEN_LENGTH) sink(normalizeWord(text.slice(start, end)), start, end, role);
  else if (role !== 'pair') sink(text.slice(start, end), start, end, 'discarded');
}

/** Emits each character of a run and each pair of neighbours; returns where the run ends. */
export function splitUnspaced(text: string, first: number, sink: WordSink): number {
  let start = first;
  let end = afterCharacter(text, start);
  while (classAt(text, end) === UNSPACED_LETTER) {
    const next = afterCharacter(text, end);
    emit(text, start, end, 'character', sink);
    emit(text, start, next, 'pair', sink);
    start = end;
    end = next;
  }
  emit(text, start, end, start === first ? 'word' : 'character', sink);
  return end;
}

/** The default: runs of letters and digits, with a point between digits kept, as in 3.14. */
export const splitUnicode: WordSplitter = (text, sink) => {
  for (let at = 0; at < text.length; ) {
    const start = at;
    const kind = classAt(text, at);
    if (kind === UNSPACED_LETTER) {
      at = splitUnspaced(text, at, sink);
    } else if (kind === LETTER) {
      // A word of lower-case ASCII is normalised already.
      const plainEnd = afterLowerCase(text, at);
      at = afterWord(text, plainEnd);
      if (at === plainEnd && at - start <= MAX_TOKEN_LENGTH) sink(text.slice(start, at), start, at, 'word');
      else emit(text, start, at, 'word', sink);
    } else {
      at = after(text, at);
      if (kind === EMOJI) emit(text, start, at, 'word', sink);
    }
  }
};

const TERRIER_MAX_LENGTH = 20;

/** `noise` finds more than four digits, or one character four times in a row. */
function splitAsTerrier(tokens: Iterable<RegExpExecArray>, noise: RegExp, sink: WordSink): void {
  for (const { 0: word, index } of tokens) {
    const discarded = word.length > TERRIER_MAX_LENGTH || noise.test(word);
    sink(word.toLowerCase(), index, index + word.length, discarded ? 'discarded' : 'word');
  }
}

/** Terrier's EnglishTokeniser. */
export const splitTerrier: WordSplitter = (text, sink) =>
  splitAsTerrier(text.matchAll(/[A-Za-z0-9]+/g), /(?:\d\D*){5}|(.)\1{3}/, sink);

let utf: { token: RegExp; noise: RegExp } | undefined;

/** Terrier's UTFTokeniser. It tests UTF-16 units, so a character past U+FFFF parts words. */
export const splitTerrierUtf: WordSplitter = (text, sink) => {
  utf ??= {
    token: /(?:(?![\u{10000}-\u{10ffff}])[\p{L}\p{Nd}\p{Mn}\p{Mc}])+/gu,
    noise: /(?:\p{Nd}\P{Nd}*){5}|(.)\1{3}/u,
  };
  splitAsTerrier(text.matchAll(utf.token), utf.noise, sink);
};

export function splitWith(tokenizer: Tokenizer): WordSplitter {
  return (text, sink) => {
    for (const { text: token, start, end } of tokenizer.tokenize(text)) {
      if (token.length > MAX_TOKEN_LENGTH) sink(token, start, end, 'discarded');
      else if (/[\p{L}\p{N}]/u.test(token)) sink(normalizeWord(token).replace(/\p{Cc}/gu, ' '), start, end, 'word');
    }
  };
}
