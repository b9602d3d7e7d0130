// Word lists in columns, as editors and spreadsheets save them.

import { AiredaleError, type ErrorPlace } from '../../common/errors.js';
import { shown } from '../../common/options.js';
import { unquote, withoutEmptyEnd, writtenCells } from '../../formats/cells.js';
import { type Line, readLines, sourceName, type TextSource } from '../../formats/text.js';

export interface ReadOptions {
  /** Needed only for encodings other than UTF-8, UTF-16, UTF-32 and windows-1252. */
  readonly encoding?: string;
}

export type Column = 'word' | 'tag' | 'lemma';

/** A file's lines, with its first ones at hand to tell its format. */
export interface PeekedLines {
  readonly file: string;
  readonly head: readonly Line[];
  /** All the lines, the head's too. */
  readonly batches: AsyncIterable<readonly Line[]>;
}

export interface Row extends Partial<Record<Column, string>> {
  readonly line: number;
}

/** The columns of a row, for each number of cells that it may have. */
export type Layouts = readonly (readonly Column[])[];

const HEAD_LINES = 200;
const MAX_TITLE_LINES = 5;
/** The first wins a tie: `1,200 CD` is a word and its tag. */
const DELIMITERS = ['\t', ' ', ';', ','];
const HEADINGS: Readonly<Record<Column, RegExp>> = {
  word: /^(word|form|word[ _-]?form|token)$/i,
  tag: /^(tag|[ux]?pos([ _-]?tag)?)$/i,
  lemma: /^(lemma|stem)$/i,
};

export const invalidInput = (reason: string, place: ErrorPlace): AiredaleError =>
  new AiredaleError('INVALID_INPUT', reason, place);

export async function peekLines(source: TextSource, { encoding }: ReadOptions): Promise<PeekedLines> {
  const rest = readLines(source, { encoding });
  let first: Line[] = [];
  while (first.length < HEAD_LINES) {
    const { done, value } = await rest.next();
    if (done) break;
    first = first.concat(value);
  }
  async function* batches(): AsyncGenerator<Line[]> {
    try {
      yield first;
      yield* rest;
    } finally {
      await rest.return(undefined);
    }
  }
  return { file: sourceName(source), head: first.slice(0, HEAD_LINES), batches: batches() };
}

/** Drops the quotes that a spreadsheet adds. Quotation marks that are themselves the word stay. */
export const unquoteWord = (cell: string): string => (cell === '""' ? cell : unquote(cell));

export function cellsOf(text: string, delimiter: string): string[] {
  // Only between commas and semicolons may a quoted cell hold the delimiter: elsewhere a lone `"` is common.
  const written = writtenCells(text, delimiter, delimiter === ',' || delimiter === ';');
  // `""` is an empty cell where every cell is quoted, and a token elsewhere.
  return withoutEmptyEnd(written.map(written.every((cell) => cell.startsWith('"')) ? unquote : unquoteWord));
}

/** The delimiter that gives most lines two or three cells. A file of single words has none, and counts as tabs. */
export function findDelimiter(head: readonly Line[]): string {
  const lines = head.filter(({ text }) => /[^\s,;]/.test(text) && !text.startsWith('#'));
  const count = (holds: (text: string) => boolean): number => lines.filter(({ text }) => holds(text)).length;
  if (count((text) => text.trim().includes('\t')) * 2 >= lines.length) return '\t';
  const parts = (text: string, delimiter: string): boolean =>
    [2, 3].includes(cellsOf(text, delimiter).length) && !(delimiter === ' ' && /[^\s,;][,;] /.test(text));
  const fits = DELIMITERS.map((delimiter) => count((text) => parts(text, delimiter)));
  const most = Math.max(...fits);
  return most * 2 >= lines.length ? DELIMITERS[fits.indexOf(most)] : '\t';
}

interface Header {
  readonly line: number;
  /** Undefined for a column that is not ours, such as a frequency. */
  readonly columns: readonly (Column | undefined)[];
}

/** A row of column names, with nothing but a title above it. */
function findHeader(head: readonly Line[], delimiter: string): Header | undefined {
  const names = Object.keys(HEADINGS) as Column[];
  for (const { text, number } of head.filter((line) => line.text.trim()).slice(0, MAX_TITLE_LINES)) {
    const cells = cellsOf(text, delimiter);
    if (cells.length < 2 || text.startsWith('#')) continue;
    const columns = cells.map((cell) => names.find((name) => HEADINGS[name].test(cell)));
    const known = columns.filter((column) => column !== undefined);
    const isHeader = known.length > 1 && new Set(known).size === known.length && known.includes('word');
    return isHeader ? { line: number, columns } : undefined;
  }
  return undefined;
}

/** Yields batches of rows. A blank line gives a row without a word. */
export async function* readRows(lines: PeekedLines, layouts: Layouts): AsyncGenerator<Row[]> {
  const { file, head } = lines;
  const delimiter = findDelimiter(head);
  const header = findHeader(head, delimiter);
  const required = layouts[0].filter((column) => layouts.every((layout) => layout.includes(column)));
  const layoutOf = (cells: string[]): Header['columns'] | undefined =>
    header && cells.length <= header.columns.length
      ? header.columns
      : layouts.find(({ length }) => length === cells.length);

  const tags = new Set<string>();

  function parse({ text, number: line }: Line): Row[] {
    if (line <= (header?.line ?? 0) || (line === 1 && /^sep=.$/.test(text))) return [];
    let cells = cellsOf(text, delimiter);
    if (cells.length === 0) return [{ line }];
    if (/^#.*\s\S/.test(cells[0]) && cells.length === 1) return [];
    if (cells.length === 1 && required.length > 1) cells = cellsOf(text, ' ');
    const row: Row = { line };
    layoutOf(cells)?.forEach((column, at) => {
      if (column && cells[at]) row[column] = cells[at];
    });
    if (row.tag) tags.add(row.tag);
    // Where lines without a tag are allowed, `dogs⇥NNS⇥` would otherwise give dogs the lemma NNS.
    const lacksLemma = !row.tag && tags.has(cells[1]) && cells[1] !== cells[0] && text.endsWith(delimiter);
    if (!lacksLemma && required.every((column) => row[column])) return [row];
    if (delimiter === ' ' && cells[0] === '#') return [];
    const expected = layouts.map((layout) => layout.join('⇥')).join(' or ');
    throw invalidInput(`expected ${expected}, but found ${shown(text)}`, { file, line });
  }

  for await (const batch of lines.batches) yield batch.flatMap(parse);
}
