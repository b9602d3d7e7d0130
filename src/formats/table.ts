import { shown } from '../common/options.js';
import { extentOf, filledCount, headsFigures, idColumn } from './header-row.js';
import { MAX_FIELDS } from './limits.js';
import { detached, NAME_THE_ID, type RecordParser, type RecordSink, setProperty } from './records.js';
import { type Row, RowSplitter } from './rows.js';
import { findLayout, isEmptyRow, SEP_LINE, type TableLayout } from './table-layout.js';
import { LineSplitter } from './text.js';

const TOO_WIDE = `the row has more than the limit of ${MAX_FIELDS} cells`;
/** What is left of a long number once a spreadsheet has had it. */
const ROUNDED_ID = /^\d(?:[.,]\d+)?E\+[1-9]\d$/;
const TOTAL = /^(?:(?:grand |sub)?totals?|totale|sum|summe|gesamt):?$/i;
const TOTAL_NOTE = 'this row of totals was passed over';
const CODE_FENCE = /^```\w*$/;

const sameNames = (cells: readonly string[], names: readonly string[]): boolean =>
  names.every((name, i) => name.toLowerCase() === (cells[i] ?? '').toLowerCase());

/** Above a table without a header, a title differs from a record in that no id looks like it. */
const isTitle = (row: Row): boolean =>
  !row.fault &&
  (/^(?:#\s|```)/.test(row.cells[0]) ||
    (filledCount(row) === 1 && /\s|^\D*$/.test(row.cells[0]) && row.cells[0] !== ''));

/** The sums that a spreadsheet has under its columns. */
const isTotal = (cells: readonly string[]): boolean =>
  TOTAL.test(cells[0]) && cells.some((cell) => /\d/.test(cell)) && !cells.slice(1).some((cell) => /\p{L}/u.test(cell));

/** Names for the columns of a table without a header: those of MS MARCO's files, if the rows look like them. */
function impliedColumns({ rows, delimiter }: TableLayout, first: Row): string[] {
  const width = Math.max(...rows.filter((row) => row.cells.length === first.cells.length).map(extentOf));
  if (width === 4 && delimiter === '\t' && /^https?:/.test(first.cells[1])) return ['id', 'url', 'title', 'body'];
  return width <= 2 && first.cells.length > 1 ? ['id', 'text'] : first.cells.map((_, i) => `column${i + 1}`);
}

/** Figures under words leave no doubt that the words are a header. */
const isPlainHeader = (header: Row, { rows }: TableLayout): boolean =>
  headsFigures(header, rows.slice(rows.indexOf(header) + 1));

/** CSV and TSV, with or without a header. */
export class TableParser implements RecordParser {
  private readonly lines: LineSplitter;
  private readonly rows: RowSplitter;
  /** The header as it is written, to know it again where files were joined. */
  private readonly header: readonly string[];
  private readonly names: readonly string[];
  /** -1 if there is no id column. */
  private readonly idAt: number;
  private readonly firstLine: number;
  private readonly short = { count: 0, line: 0 };
  /** In a table without ids, a row that begins with "Total" is a record unless it is the last. */
  private total?: Row;
  private readonly lackOfId = (): string => `the id, in column ${shown(this.names[this.idAt])}, is empty`;

  /** `head` is only looked at: pass it to `write` too. */
  constructor(
    private readonly sink: RecordSink,
    head: string,
    preferredDelimiter: string,
  ) {
    const layout = findLayout(head, sink.options, preferredDelimiter);
    const { columns, id } = sink.options;
    this.lines = new LineSplitter(sink.file);
    this.rows = new RowSplitter(sink.file, layout.delimiter);
    sink.mayUseDecimalComma = layout.delimiter === ';';
    sink.hasNamedRecords = sink.isTable = true;

    const header = columns ? layout.rows.find((row) => sameNames(row.cells, columns)) : layout.header;
    const start = header ?? (layout.width > 1 ? layout.rows.find((row) => !isTitle(row)) : undefined) ?? layout.rows[0];
    const first = header ?? layout.first;
    if (first && first.cells.length > MAX_FIELDS) throw sink.error(first.line, TOO_WIDE, 'LIMIT_EXCEEDED');
    this.header = columns ?? header?.cells ?? (first ? impliedColumns(layout, first) : ['id']);
    this.names = this.columnNames();
    this.idAt = idColumn(this.header, id);
    const names = this.header.slice(0, 8).map(shown).join(', ');
    if (first && id !== undefined && this.idAt < 0) {
      sink.otherData = `no column is called ${shown(id)}`;
      const advice =
        header || columns
          ? `of ${names}, ${NAME_THE_ID}`
          : 'there is no header, so name the columns with the option columns (--columns)';
      throw sink.error(first.line, first.fault ?? `${sink.otherData}; ${advice}`);
    }
    this.firstLine = start?.line ?? (SEP_LINE.test(head) ? 2 : 1);
    if (start !== layout.rows[0]) sink.note(start.line, 'the table begins here; the lines above were passed over');
    if (first && !header && !columns)
      sink.note(
        start.line,
        `no header was found, so the columns are ${names}; the option columns (--columns) names them`,
      );
    else if (header && this.idAt < 0 && !columns && !isPlainHeader(header, layout))
      sink.note(
        header.line,
        `this row was read as the header (${names}); if it is a record, name the columns with the option columns (--columns)`,
      );
  }

  write(chunk: string): void {
    for (const row of this.rows.write(this.lines.write(chunk))) this.read(row);
  }

  end(): void {
    for (const row of [...this.rows.write(this.lines.end()), ...this.rows.end()]) this.read(row);
    if (this.total) this.sink.note(this.total.line, TOTAL_NOTE);
    const { count, line } = this.short;
    if (count > 0) this.sink.note(line, `rows with too few cells were read as ending in empty ones (${count} in all)`);
  }

  /** A name for each column: the declared spelling where there is one, and never the same twice. */
  private columnNames(): string[] {
    const declared = this.sink.declaredNames();
    const spellings = new Set(declared.values());
    const names = new Set<string>();
    this.header.forEach((cell, i) => {
      const isExact = spellings.has(cell) || this.header.includes(declared.get(cell.toLowerCase()) as string);
      let name = (isExact ? cell : declared.get(cell.toLowerCase())) ?? cell;
      if (name === '') name = `column${i + 1}`;
      while (names.has(name)) name += `_${i + 1}`;
      names.add(name);
    });
    return [...names];
  }

  private faultOf({ cells, fault }: Row): string | undefined {
    const { names, idAt } = this;
    if (fault) return fault;
    const isLong = cells.length > names.length && cells.findLastIndex(Boolean) >= names.length;
    if (isLong || (cells.length === 1 && names.length > 1)) {
      const count = cells.length === 1 ? '1 cell' : `${cells.length} cells`;
      return `the row has ${count} but the table has ${names.length} columns; text with a delimiter or a line end in it needs quotes`;
    }
    if (!ROUNDED_ID.test(cells[idAt] ?? '') || this.sink.options.rowIds) return undefined;
    return `the id ${shown(cells[idAt])} was rounded by a spreadsheet; save the column as text`;
  }

  private read(row: Row): void {
    const { cells, line } = row;
    const { header } = this;
    const at = Math.max(0, this.idAt);
    if (line < this.firstLine || (isEmptyRow(row) && cells.length <= MAX_FIELDS)) return;
    if (cells[at]?.length === header[at].length && sameNames(cells, header)) return;
    if (cells.length === 1 && CODE_FENCE.test(cells[0])) return;
    if (this.total) this.add(this.total);
    this.total = undefined;
    if (!isTotal(cells)) this.add(row);
    else if (this.idAt < 0) this.total = row;
    else this.sink.note(line, TOTAL_NOTE);
  }

  private add(row: Row): void {
    const { cells, line } = row;
    const { names, idAt, header, sink } = this;
    const fault = cells.length > MAX_FIELDS ? TOO_WIDE : this.faultOf(row);
    if (fault) {
      sink.reject(line, fault, fault === TOO_WIDE ? 'LIMIT_EXCEEDED' : 'INVALID_INPUT');
      return;
    }
    if (cells.length <= header.findLastIndex(Boolean) && this.short.count++ === 0) this.short.line = line;
    const document: Record<string, unknown> = {};
    for (let i = 0; i < cells.length; i++) {
      // `="007"` is how exports keep a spreadsheet from dropping the zeros.
      if (cells[i][0] === '=') cells[i] = cells[i].replace(/^="([^"]+)"$/, '$1');
      if (cells[i] !== '') setProperty(document, names[i], cells[i]);
    }
    if (cells[idAt]) sink.add(line, detached(cells[idAt]), names[idAt], document);
    else sink.addNameless(line, document, this.lackOfId);
  }
}
