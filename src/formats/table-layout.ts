import { findHeader, idColumn, type TableStart } from './header-row.js';
import type { ReadOptions } from './read-options.js';
import { type Row, RowSplitter } from './rows.js';

const DELIMITERS = ['\t', ',', ';', '|'];
/** The rows that show a table's layout. */
const SAMPLE_ROWS = 50;
const SAMPLE_LINES = 500;
/** Excel's way to name the delimiter, on the first line. */
export const SEP_LINE = /^"?sep=(.)"?[\t ,;]*(?:\n|$)/i;

export interface TableLayout extends TableStart {
  delimiter: string;
  /** The first rows that are not empty. */
  rows: Row[];
  hasIdColumn: boolean;
  /** The usual number of cells, and the share of the rows that have it. */
  width: number;
  regularity: number;
}

export const isEmptyRow = ({ cells, fault }: Row): boolean => !fault && cells.every((cell) => cell === '');

function layoutWith(delimiter: string, head: string, { id }: ReadOptions): TableLayout {
  const lines = head
    .replace(SEP_LINE, '\n')
    .split('\n', SAMPLE_LINES)
    .map((text, i) => ({ text, number: i + 1 }));
  const splitter = new RowSplitter('', delimiter);
  const all = [...splitter.write(lines), ...splitter.end()];
  const rows = all.filter((row) => !isEmptyRow(row)).slice(0, SAMPLE_ROWS);
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  const start = findHeader(rows, width, delimiter, id);
  const hasIdColumn = idColumn(start.header?.cells ?? [], id) >= 0;
  return { ...start, delimiter, rows, hasIdColumn, width, regularity: count / (rows.length || 1) };
}

/** Finds the delimiter under which the head of a file has a header with an id, or else the most regular rows. */
export function findLayout(head: string, options: ReadOptions, preferred?: string): TableLayout {
  const given = options.delimiter ?? SEP_LINE.exec(head)?.[1];
  if (given !== undefined) return layoutWith(given, head, options);
  const merit = ({ delimiter, header, hasIdColumn, width, regularity, rows }: TableLayout): number => {
    if ((header && hasIdColumn ? header.cells.length : width) < 2) return hasIdColumn ? 0.1 : 0;
    const hasPlainIds = rows.every(({ cells }) => cells.length < width || !/[\t,;|]/.test(cells[0] ?? ''));
    const headerMerit = hasIdColumn ? 4 : header === rows[0] && header.cells.length === width ? 0.2 : 0;
    return headerMerit + regularity + (hasPlainIds ? 0.5 : 0) + (delimiter === preferred ? 0.25 : 0);
  };
  return DELIMITERS.map((delimiter) => layoutWith(delimiter, head, options)).sort((a, b) => merit(b) - merit(a))[0];
}
