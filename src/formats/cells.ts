// The cells of delimited tables, for every reader that has them: documents, judgements, runs, topics and word lists.
// rows.ts adds cells that span lines. As a delimiter, a space stands for any run of white space.

/** The first quote from `from` that is not doubled, or -1. */
export function closingQuote(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

export function skipSpaces(text: string, from: number, delimiter: string): number {
  let at = from;
  while (text[at] !== delimiter && (text[at] === ' ' || text[at] === '\t' || text[at] === '\xa0')) at++;
  return at;
}

/** Where the cell ends if the quote at `quote` closes it, or -1 if more text follows. */
export function endAfter(text: string, quote: number, delimiter: string): number {
  const end = skipSpaces(text, quote + 1, delimiter);
  return end === text.length || text[end] === delimiter ? end : -1;
}

/** Trims a cell, and drops the quotes that a spreadsheet puts around it. Any other quotes are text. */
export function unquote(cell: string): string {
  const text = cell.trim();
  const isQuoted = text[0] === '"' && closingQuote(text, 1) === text.length - 1;
  return isQuoted ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
}

/** The cells of one line, trimmed but still in their quotes. With `hasQuoting`, a quoted cell may hold the delimiter. */
export function writtenCells(line: string, delimiter: string, hasQuoting = true): string[] {
  const text = delimiter === ' ' ? line.trim().replaceAll('\t', ' ') : line;
  const cells: string[] = [];
  for (let at = 0; at <= text.length; ) {
    const start = skipSpaces(text, at, delimiter === ' ' ? '' : delimiter);
    const quote = hasQuoting && text[start] === '"' ? closingQuote(text, start + 1) : -1;
    let end = quote < 0 ? -1 : endAfter(text, quote, delimiter);
    if (end < 0) end = text.indexOf(delimiter, start);
    if (end < 0) end = text.length;
    cells.push(text.slice(start, end).trim());
    at = end + 1;
  }
  return cells;
}

export const withoutEmptyEnd = (cells: string[]): string[] => cells.slice(0, cells.findLastIndex(Boolean) + 1);

/** The values in one line, without the empty ones at its end. */
export const splitCells = (line: string, delimiter: string): string[] =>
  withoutEmptyEnd(writtenCells(line, delimiter).map(unquote));
