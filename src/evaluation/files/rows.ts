import { AiredaleError, type ErrorPlace } from '../../common/errors.js';
import { checkKeys, shown } from '../../common/options.js';
import { splitCells } from '../../formats/cells.js';
import { numberReadings } from '../../formats/numbers.js';
import { type Line, readLines, sourceName, type TextSource } from '../../formats/text.js';
import { escapeId, escapeTopicId } from '../ids.js';
import {
  type ColumnNames,
  type Delimiter,
  HEADER_WITHIN,
  type Header,
  isFiller,
  parseHeader,
  TOPIC_ID_NAMES,
} from './header.js';
import { firstValue, parseJson, recordValues } from './json-record.js';
import { READ_OPTIONS, type ReadOptions, textOptions } from './read-options.js';

const MAX_ROWS = 16_000_000;
const MAX_ROW_LENGTH = 65_536;

/** A line of a qrels or run file: a topic, a document, and the format's own columns. */
export type Row<Kind extends string> = Partial<Record<Kind | 'topic' | 'document', string>>;

export interface RowFormat<Kind extends string> {
  /** What a header or a JSON record may call the format's own columns. */
  readonly names: ColumnNames<Kind>;
  /** A header must name one of these. */
  readonly values: readonly Kind[];
  /** Names the cells of a file without a header, or returns undefined for a wrong number of them. */
  byPosition(cells: readonly string[], firstWidth: number): Row<Kind> | undefined;
  /** The columns of a file without a header, in words. */
  readonly expected: string;
}

const ID_NAMES = {
  topic: [...TOPIC_ID_NAMES, 'query'],
  document: ['docno', 'docid', 'corpusid', 'documentid', 'document', 'doc', 'pid', 'passageid'],
};

export const invalidRow = (reason: string, place: ErrorPlace): AiredaleError =>
  new AiredaleError('INVALID_INPUT', reason, place);

/** Grades, ranks and scores are written by programs, so a lone comma in one is a decimal comma. */
export function parseNumber(what: string, text: string | undefined, place: ErrorPlace): number {
  if (!text) throw invalidRow(`the ${what} is missing`, place);
  const plain = Number(text.replace(/^([+-]?)inf$/i, '$1Infinity'));
  if (!Number.isNaN(plain)) return plain;
  const readings = numberReadings(text);
  const value = Number.isNaN(readings[',']) || !text.normalize('NFKC').includes(',') ? readings['.'] : readings[','];
  if (Number.isNaN(value)) throw invalidRow(`the ${what} ${shown(text)} is not a number`, place);
  return value;
}

/** Tabs part the cells where they can, so that an id may hold spaces; files that mix both are split at either. */
function cellsByWhiteSpace(line: string): string[] {
  // Where spaces part the cells, quotes belong to the id, as in Wikipedia's "Heroes", unless the first cells have them too.
  const words = /^\s*(?:\S+\s+)?"/.test(line) ? splitCells(line, ' ') : line.trim().split(/\s+/);
  if (!line.includes('\t')) return words;
  const cells = splitCells(line, '\t').filter(Boolean);
  const isTrec = cells.length >= 4 && /^(?:\d+|Q0)$/i.test(cells[1]) && !cells[3].includes(' ');
  const isBeir = cells.length === 3 && !/^(?:0|Q0)$/i.test(words[1]);
  return isTrec || isBeir ? cells : words;
}

function guessDelimiter(line: string): Delimiter {
  if (line.includes('\t') || /^\s*\S+\s+(?:\d+|Q0)\s+\S+\s+\S/i.test(line)) return ' ';
  return ([';', ','] as const).find((delimiter) => splitCells(line, delimiter).length >= 3) ?? ' ';
}

/** Learns a file's layout from its first lines, and then names the cells of each. */
class RowParser<Kind extends string> {
  private readonly names: ColumnNames<keyof Row<Kind>>;
  private header: Header<keyof Row<Kind>> | undefined;
  private delimiter: Delimiter | undefined;
  private firstWidth: number | undefined;

  constructor(private readonly format: RowFormat<Kind>) {
    this.names = { ...ID_NAMES, ...format.names };
  }

  isHeader(line: string): boolean {
    const header = parseHeader(
      line.replace(/^\s*#/, ''),
      this.names,
      (columns) => 'topic' in columns && 'document' in columns && this.format.values.some((kind) => kind in columns),
    );
    this.header ??= header;
    return header !== undefined;
  }

  parse(line: string, place: ErrorPlace): Row<Kind> {
    if (/^\s*\{\s*"/.test(line)) {
      const values = recordValues(parseJson(line, place), place);
      return this.rowOf((kind) => firstValue(values, this.names[kind]));
    }
    this.delimiter ??= this.header?.delimiter ?? guessDelimiter(line);
    const cells = this.delimiter === ' ' ? cellsByWhiteSpace(line) : splitCells(line, this.delimiter);
    if (this.header) {
      const { columns, width } = this.header;
      if (cells.length <= width)
        return this.rowOf((kind) => (kind in columns ? (cells[columns[kind] as number] ?? '') : undefined));
      throw invalidRow(`found ${cells.length} columns, but the header has ${width}`, place);
    }
    this.firstWidth ??= cells.length;
    const row = this.format.byPosition(cells, this.firstWidth);
    if (!row) throw invalidRow(`found ${cells.length} columns; expected ${this.format.expected}`, place);
    return row;
  }

  private rowOf(cellOf: (kind: keyof Row<Kind>) => string | undefined): Row<Kind> {
    const row: Row<Kind> = {};
    for (const kind of Object.keys(this.names) as Kind[]) row[kind] = cellOf(kind);
    return row;
  }
}

/** The lines below the header, or all of them if there is none. */
async function* rowLines(batches: AsyncIterable<Line[]>, isHeader: (line: string) => boolean): AsyncGenerator<Line[]> {
  let head: Line[] | undefined = [];
  const afterHeader = (lines: Line[]): Line[] =>
    lines.slice(lines.slice(0, HEADER_WITHIN).findIndex(({ text }) => isHeader(text)) + 1);
  for await (const batch of batches) {
    if (!head) yield batch;
    else {
      head = head.concat(batch.filter(({ text }) => text.trim() !== ''));
      if (head.length < HEADER_WITHIN) continue;
      yield afterHeader(head);
      head = undefined;
    }
  }
  if (head) yield afterHeader(head);
}

/** Reads topic → document → value. `readValue` also gets the value that an earlier row gave the same pair. */
export async function readRows<Kind extends string>(
  source: TextSource,
  options: ReadOptions,
  format: RowFormat<Kind>,
  readValue: (row: Row<Kind>, place: ErrorPlace, earlier: number | undefined) => number,
): Promise<Map<string, Map<string, number>>> {
  checkKeys(options, READ_OPTIONS);
  const file = sourceName(source, options);
  const parser = new RowParser(format);
  const topics = new Map<string, Map<string, number>>();
  const batches = readLines(source, textOptions(options));
  let rows = 0;
  for await (const lines of rowLines(batches, (line) => line.length <= MAX_ROW_LENGTH && parser.isHeader(line))) {
    for (const { text, number } of lines) {
      const place = { file, line: number };
      if (text.length > MAX_ROW_LENGTH) {
        throw new AiredaleError('LIMIT_EXCEEDED', `the line is over the limit of ${MAX_ROW_LENGTH} characters`, place);
      }
      if (isFiller(text)) continue;
      if (++rows > MAX_ROWS) throw new AiredaleError('LIMIT_EXCEEDED', `over the limit of ${MAX_ROWS} rows`, place);
      const row = parser.parse(text, place);
      if (!row.topic || !row.document) throw invalidRow(`the ${row.topic ? 'document' : 'topic'} id is missing`, place);
      const [topic, document] = [escapeTopicId(row.topic), escapeId(row.document)];
      const values = topics.get(topic) ?? new Map<string, number>();
      topics.set(topic, values.set(document, readValue(row, place, values.get(document))));
    }
  }
  return topics;
}
