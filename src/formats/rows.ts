import { AiredaleError } from '../common/errors.js';
import { closingQuote, endAfter, skipSpaces, unquote } from './cells.js';
import { MAX_CELL_LINES, MAX_FIELDS, MAX_RECORD_LENGTH, tooLong } from './limits.js';
import type { Line } from './text.js';

export interface Row {
  /** Trimmed. There are at most `MAX_FIELDS + 1`. */
  cells: string[];
  line: number;
  /** Why the row cannot be read. */
  fault?: string;
}

/** A quoted cell that has not ended on its line: the lines so far, and where it begins in the first. */
interface OpenCell {
  lines: Line[];
  start: number;

  /** The cells of the first line, if its quotes are text. */
  width: number;
}

/**
 * Cuts lines into rows of cells, as RFC 4180 has it. It also takes quotes that are just text, which tab-separated
 * collections are full of, and after an unclosed quote it goes on at the next line; general parsers either refuse
 * the first or merge rows at the second.
 */
export class RowSplitter {
  private rows: Row[] = [];
  private row: Row = { cells: [], line: 0 };
  private rowLength = 0;
  private open?: OpenCell;

  constructor(
    private readonly file: string,
    private readonly delimiter: string,
  ) {}

  write(lines: readonly Line[]): Row[] {
    this.rows = [];
    for (const line of lines) this.read(line);
    return this.rows;
  }

  end(): Row[] {
    this.rows = [];
    while (this.open) this.abandon(this.open);
    return this.rows;
  }

  private read(line: Line): void {
    if (this.open) this.continueCell(this.open, line);
    else {
      this.row = { cells: [], line: line.number };
      this.rowLength = line.text.length;
      this.readCells(line, 0, true);
    }
  }

  private readCells(line: Line, from: number, hasQuoting: boolean): void {
    const { text } = line;
    const { cells } = this.row;
    for (let at = from; at <= text.length && cells.length <= MAX_FIELDS; ) {
      const start = skipSpaces(text, at, this.delimiter);
      let end = -1;
      if (hasQuoting && text[start] === '"') {
        const quote = closingQuote(text, start + 1);
        if (quote < 0) {
          this.open = {
            lines: [line],
            start,

            width: text.split(this.delimiter, MAX_FIELDS).length,
          };
          return;
        }
        end = endAfter(text, quote, this.delimiter);
        if (end >= 0) cells.push(unquote(text.slice(start, quote + 1)));
      }
      if (end < 0) {
        end = text.indexOf(this.delimiter, start);
        if (end < 0) end = text.length;
        cells.push(text.slice(start, end).trim());
      }
      at = end + 1;
    }
    this.rows.push(this.row);
  }

  private continueCell(open: OpenCell, line: Line): void {
    this.rowLength += line.text.length + 1;
    if (this.rowLength > MAX_RECORD_LENGTH) throw tooLong('the row', { file: this.file, line: this.row.line });
    const quote = closingQuote(line.text, 0);
    const end = quote < 0 ? 0 : endAfter(line.text, quote, this.delimiter);
    if (end < 0 || (this.delimiter === '\t' && this.isRowLike(open, line, quote))) {
      open.lines.push(line);
      this.abandon(open);
    } else if (quote < 0) {
      open.lines.push(line);

      if (open.lines.length > MAX_CELL_LINES) {
        const reason = `the quoted cell has more than the limit of ${MAX_CELL_LINES} lines`;
        throw new AiredaleError('LIMIT_EXCEEDED', reason, { file: this.file, line: this.row.line });
      }
    } else {
      const texts = open.lines.map(({ text }, i) => (i === 0 ? text.slice(open.start + 1) : text));
      this.row.cells.push([...texts, line.text.slice(0, quote)].join('\n').replaceAll('""', '"').trim());
      this.open = undefined;
      this.readCells(line, end + 1, true);
    }
  }

  /** Whether a line inside the quotes has as many tabs as the row before it, and so is a row itself. */
  private isRowLike({ width }: OpenCell, { text }: Line, quote: number): boolean {
    const tab = text.indexOf('\t');
    if (tab <= 0 || (quote >= 0 && quote < tab)) return false;
    return text.split('\t', width + 1).length === width;
  }

  /** The quote began no quoted cell. Between tabs it is text; elsewhere the row is at fault. */
  private abandon({ lines, start }: OpenCell): void {
    this.open = undefined;
    if (this.delimiter === '\t') this.readCells(lines[0], start, false);
    else this.rows.push({ ...this.row, fault: `the quote in cell ${this.row.cells.length + 1} is never closed` });
    for (let i = 1; i < lines.length; i++) this.read(lines[i]);
  }
}
