import { NotTextError } from './decoder.js';
import { type Line, readLinesSync, type TextOptions } from './text.js';

/** A comment in the style of Lucene's lists (`#`) or Snowball's (`|`). A sign that stands alone is an entry. */
const COMMENT = /^[#|].*\S|\s[#|].*/s;

/** A command's `--encoding` is for its other files too, so a list that is UTF-8 is read as that. */
function linesOf(path: string, options: TextOptions): Line[] {
  if (options.encoding === undefined) return readLinesSync(path, options);
  let isUnicode = true;
  try {
    const lines = readLinesSync(path, {
      onNote: () => {
        isUnicode = false;
      },
    });
    if (isUnicode) return lines;
  } catch (error) {
    if (!(error instanceof NotTextError)) throw error;
  }
  return readLinesSync(path, options);
}

/**
 * The entries of a stop list or an abbreviation list, in order and once each. Line ends, tabs, commas and semicolons
 * part them; the quotes that a spreadsheet adds are dropped. Spaces inside an entry stay, as in `z. B.`.
 */
export function readWordList(path: string, options: TextOptions = {}): string[] {
  const words = new Set<string>();
  for (const { text } of linesOf(path, options)) {
    const line = text.trim().replace(COMMENT, '');
    for (const cell of line.length === 1 ? [line] : line.split(/[\t,;]/)) {
      const word = cell.trim().replace(/^"(.+)"$/, (_, inner: string) => inner.replaceAll('""', '"').trim());
      if (word) words.add(word);
    }
  }
  return [...words];
}
