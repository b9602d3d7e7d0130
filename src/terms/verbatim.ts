// The sparse preset's terms are a model's own, such as `##ing`, `Ġwhale` and `?`. Only white space parts them.
import { MAX_TOKEN_LENGTH, type WordSplitter } from './tokenizers.js';

/** A noncharacter, which no text has. The character after it stands for the one 0x100 lower. */
const ESCAPE = '\uffff';
const ESCAPED = /\uffff([\u0100-\u0120\uffff])/g;

/** A term as text that `splitVerbatim` turns back into it, even if it holds a space or a line end. */
export const spellTerm = (term: string): string =>
  term.replace(/[^!-\ufffe]/g, (it) => ESCAPE + (it === ESCAPE ? it : String.fromCharCode(it.charCodeAt(0) + 0x100)));

export const splitVerbatim: WordSplitter = (text, sink) => {
  for (const { 0: spelled, index } of text.matchAll(/[!-\uffff]+/g)) {
    const term = spelled.replace(ESCAPED, (_, it) =>
      it === ESCAPE ? it : String.fromCharCode(it.charCodeAt(0) - 0x100),
    );
    sink(term, index, index + spelled.length, term.length > MAX_TOKEN_LENGTH ? 'discarded' : 'word');
  }
};
