// Which of a table's first rows names its columns.
import { findIdName } from './document-id.js';
import type { Row } from './rows.js';

/** The rows that may stand above a header. */
const MAX_TITLE_ROWS = 20;
const TEXT_COLUMN = /^(?:text|body|contents?|passage|document|description|title|abstract|name)$/i;
/** Under such a name, `id` is a value: the table describes the columns of another. */
const LIST_OF_COLUMNS = /col|field|name|var|attr|key|prop|param|feature|header|tag|word|term/i;
const NO_VALUE = /^(?:|na|n\/a|nan|null|none|[-?.])$/i;

export const filledCount = ({ cells }: Row): number => cells.filter(Boolean).length;
/** The number of cells without the empty ones at the end. */
export const extentOf = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;

export function idColumn(names: readonly string[], named: string | undefined): number {
  if (named === undefined) {
    const name = findIdName(names);
    return name === undefined ? -1 : names.indexOf(name);
  }
  const exact = names.indexOf(named);
  return exact >= 0 ? exact : names.findIndex((name) => name.toLowerCase() === named.trim().toLowerCase());
}

/** Dates and times count as figures. */
function kindOf(cell: string): 'year' | 'figure' | 'words' {
  if (/^(?:1[5-9]|20)\d\d$/.test(cell)) return 'year';
  return /^[-+$€£(]?[.,]?\d[\d.,:/ TZeE+%)-]*$/.test(cell) ? 'figure' : 'words';
}

const hasOnlyNames = ({ cells }: Row): boolean => cells.every((cell) => kindOf(cell) === 'words' && !/:$/.test(cell));
const hasDigit = (cell: string): boolean => /\d/.test(cell);
const valuesIn = (rows: readonly Row[], column: number): string[] =>
  rows.map(({ cells }) => cells[column] ?? '').filter((cell) => !NO_VALUE.test(cell));

/** Whether a cell is of another kind than all the figures under it, as `price` or `2019` above `2.5` and `7`. */
export function headsFigures({ cells }: Row, below: readonly Row[]): boolean {
  return cells.some((cell, column) => {
    const kinds = new Set(valuesIn(below, column).map(kindOf));
    if (NO_VALUE.test(cell) || kinds.size === 0 || kinds.has('words')) return false;
    return kindOf(cell) !== 'figure' && !kinds.has(kindOf(cell));
  });
}

/** Two columns may be ids and texts without a header, as MS MARCO's passages are. */
function namesTwoColumns(row: Row, below: readonly Row[], delimiter: string): boolean {
  const [first, second = ''] = row.cells;
  if (TEXT_COLUMN.test(second) || headsFigures({ ...row, cells: ['', second] }, below)) return true;
  const isName = /^[\p{L}_][^,;!?]{0,39}$/u.test(second) && !second.endsWith('.');
  if (!isName) return first === '' && second === '0';
  if (first === '' || headsFigures(row, below)) return true;
  const ids = valuesIn(below, 0);
  if (ids.length === 0) return delimiter !== '\t' && /^\D{2,}$/.test(first) && !second.includes(' ');
  if (new Set(ids).size < ids.length / 2 || ids.filter((id) => id.includes(' ')).length > ids.length / 2) return true;
  if (hasDigit(first)) return false;
  if (ids.every(hasDigit) && second.length <= 16) return true;
  const isLikeTheIds = ids.every((id) => id.length === first.length);
  return !isLikeTheIds && (delimiter === '\t' ? !second.includes(' ') : second.split(' ').length <= 3);
}

/** Whether a cell is one of a series with all those under it, as `doc1` above `doc2` and `doc3`. */
function isNumberedLike(cell: string, below: readonly string[]): boolean {
  const shapeOf = (text: string): string => text.replace(/\d+/g, '0');
  const isCode = hasDigit(cell) && kindOf(cell) === 'words';
  return isCode && below.length > 0 && below.every((other) => shapeOf(other) === shapeOf(cell));
}

/** Whether a row only groups the columns that the next one names, as merged cells above a spreadsheet's header do. */
function groupsColumns(row: Row, [next, ...below]: readonly Row[]): boolean {
  if (below.length < 2 || !row.cells.slice(1, extentOf(next)).includes('')) return false;
  const isNew = (cell: string, column: number): boolean => cell !== '' && !valuesIn(below, column).includes(cell);
  return hasOnlyNames(next) && next.cells.every(isNew) && headsFigures(next, below);
}

/** Whether the first row of a table without an id column is a header, and not a record. */
function isHeader(row: Row, below: readonly Row[], delimiter: string): boolean {
  const { cells } = row;
  if (Math.max(extentOf(row), ...below.filter((other) => other.cells.length === cells.length).map(extentOf)) === 2)
    return namesTwoColumns(row, below, delimiter);
  if (headsFigures(row, below)) return true;
  if (cells.some((cell) => /^https?:\/\/\S+$/.test(cell))) return false;
  if (isNumberedLike(cells[0], valuesIn(below, 0))) return false;
  const figures = cells.filter((cell) => kindOf(cell) !== 'words');
  const countsUp = figures.length > 2 && figures.every((cell, i) => Number(cell) === Number(figures[0]) + i);
  return figures.length === 0 || countsUp;
}

/** Whether a row with a cell called `id` is the header, although `first`, above it, is as wide as the table. */
function outranks(row: Row, first: Row, rows: readonly Row[]): boolean {
  const at = rows.indexOf(row);
  const column = idColumn(row.cells, undefined);
  const [above, below] = [rows.slice(rows.indexOf(first), at), rows.slice(at + 1)];
  const others = [...above, ...below];
  const recurs = (cell: string, i: number): boolean =>
    cell !== '' &&
    (row.cells.indexOf(cell) < i ||
      others.some(({ cells }) => cells[i] === cell && cells[column] !== row.cells[column]));
  if (!hasOnlyNames(row) || row.cells.some(recurs)) return false;
  const previous = rows[at - 1];
  const isApart =
    row.line > previous.line + previous.cells.join('').split('\n').length && below[0]?.line === row.line + 1;
  const idsBegin =
    below.length > 0 && valuesIn(below, column).every(hasDigit) && !valuesIn(above, column).some(hasDigit);
  const isNarrower = above.every((other) => extentOf(other) < extentOf(row));
  const isRemark = !hasOnlyNames(first) && !headsFigures(first, rows.slice(rows.indexOf(first) + 1));
  const namesText =
    row.cells.some((cell) => TEXT_COLUMN.test(cell)) && !LIST_OF_COLUMNS.test(first.cells[column] ?? '');
  return isApart || namesText || idsBegin || isNarrower || isRemark;
}

export interface TableStart {
  /** The first row under any title. */
  first?: Row;
  /** That row, if it names the columns. */
  header?: Row;
}

/**
 * The header is the first row that fills the table's width, unless it looks like the records under it.
 * `width` is the usual number of cells, and `id` the name that the user gave for the id column.
 */
export function findHeader(rows: readonly Row[], width: number, delimiter: string, id?: string): TableStart {
  const top = rows.slice(0, MAX_TITLE_ROWS + 1);
  const usual = rows.filter(({ cells }) => cells.length === width);
  const [extent, filled] = [extentOf, filledCount].map((count) => Math.max(0, ...usual.map(count)));
  const isComment = ({ cells, line }: Row): boolean =>
    /^(?:#\s|```)/.test(cells[0]) && (cells.length !== width || line < rows[1]?.line - 1 || cells[0].length > 24);
  const fillsWidth = (row: Row): boolean =>
    !isComment(row) &&
    (row.cells.length >= width || extentOf(row) >= extent) &&
    (filledCount(row) * 2 > filled || (extentOf(row) >= extent && row.cells[0] === ''));
  let first = top.find(fillsWidth);

  const withId = top.filter((row) => filledCount(row) >= Math.min(2, width) && idColumn(row.cells, id) >= 0);
  const isWide = (row: Row): boolean => row.cells.length >= width || (row === rows[0] && !/, /.test(row.cells.join()));
  const named = withId.find(isWide) ?? withId[0];
  if (named && (id !== undefined || !first || named.line <= first.line || outranks(named, first, rows))) {
    if (
      id !== undefined ||
      !first ||
      named.line >= first.line ||
      named.cells.every((cell) => cell.split(' ').length <= 4)
    )
      return { first: named, header: named };
  }
  if (!first) return { first: rows[0] };
  const below = rows.slice(rows.indexOf(first) + 1);
  if (groupsColumns(first, below)) return { first: below[0], header: below[0] };
  if (!first.fault && isHeader(first, below, delimiter)) return { first, header: first };
  // R leaves out the name of the first column. Its rows are then reported as too long, and none is taken for the header.
  const above = rows[rows.indexOf(first) - 1];
  if (above && width > 2 && filledCount(above) === width - 1 && hasOnlyNames(above)) first = above;
  return first === above ? { first, header: first } : { first };
}
