import { AiredaleError } from '../../common/errors.js';
import { splitCells, unquote } from '../../formats/cells.js';
import { type Row, RowSplitter } from '../../formats/rows.js';
import type { Line } from '../../formats/text.js';
import { type Delimiter, HEADER_WITHIN, type Header, isFiller, parseHeader } from '../files/header.js';
import { linesOf } from './lines.js';
import { PART_NAMES, type RawTopic, TOPIC_FIELDS, type TopicField } from './raw-topic.js';

type TopicHeader = Header<TopicField | 'id'>;

/** Enough lines to tell the delimiter by. */
const SAMPLE_LINES = 100;
const MAX_HEADER_LENGTH = 65_536;
/** Terrier's single-line format: the id ends at the first space, tab or colon. */
const SINGLE_LINE = /^([^\s:]*)\s*:?(.*)$/s;
/** The Million Query track writes `20001:1:white whale`, with a priority from 1 to 4. */
const PRIORITY = /^(\s*\d+ *:) *[1-4] *:/;

/** Cells may span lines, unless a query has a stray quote: then each line is a row. */
function tableRows(text: string, delimiter: Delimiter, headerLine: number, file: string): Row[] {
  const lines = [...linesOf(text)].filter(({ number }) => number > headerLine);
  const splitter = new RowSplitter(file, delimiter);
  const rows = [...splitter.write(lines), ...splitter.end()];
  // No query holds a tab: a cell with one has run from a stray quote into the next row.
  const isSound = ({ cells, fault }: Row): boolean => !fault && !(delimiter === '\t' && cells.join('').includes('\t'));
  return rows.every(isSound)
    ? rows
    : lines.map(({ text: row, number: line }) => ({ cells: splitCells(row, delimiter), line }));
}

function* headedTopics(text: string, header: TopicHeader, headerLine: number, file: string): Generator<RawTopic> {
  for (const { cells, line } of tableRows(text, header.delimiter, headerLine, file)) {
    if (isFiller(cells.join(''))) continue;
    const width = cells.findLastIndex(Boolean) + 1;
    if (width > header.width) {
      const reason = `found ${width} columns, but the header has ${header.width}; quote a text that holds the delimiter`;
      throw new AiredaleError('INVALID_INPUT', reason, { file, line });
    }
    const parts = Object.entries(header.columns).map(([part, at]) => [part, cells[at] ?? '']);
    yield { ...Object.fromEntries(parts), line };
  }
}

/** What follows the id on most lines. */
function guessDelimiter(sample: readonly Line[]): Delimiter {
  const lines = sample.map(({ text }) => text.trim()).filter((line) => !isFiller(line));
  const patterns = [
    ['\t', /\t/],
    [';', /^[^\s,;:]+ *;/],
    [',', /^[^\s,;:]+ *,/],
  ] as const;
  const common = patterns.find(([, pattern]) => lines.filter((line) => pattern.test(line)).length * 2 >= lines.length);
  return common?.[0] ?? ' ';
}

function parseLine({ text, number: line }: Line, delimiter: Delimiter, file: string): RawTopic {
  const end = delimiter === ' ' ? -1 : text.trimStart().indexOf(delimiter);
  if (end < 0) {
    const [, id, title] = SINGLE_LINE.exec(text.trim()) as string[];
    if (delimiter === ' ' || /\d/.test(id)) return { id, title, line };
    const reason = `expected an id, ${delimiter === '\t' ? 'a tab' : `"${delimiter}"`} and a query, as on the other lines`;
    throw new AiredaleError('INVALID_INPUT', reason, { file, line });
  }
  const [id, rest] = [text.trimStart().slice(0, end), text.trimStart().slice(end + 1)];
  let length = rest.length;
  while (length > 0 && (rest[length - 1] === delimiter || rest[length - 1] === ' ')) length--;
  const title = rest.slice(0, length);
  // After a tab, a plain pair of quotes is a phrase: a spreadsheet would have doubled them.
  const isPhrase = delimiter === '\t' && !id.includes('"') && !title.includes('""');
  return { id: unquote(id), title: isPhrase ? title : unquote(title), line };
}

/** Words in one cell, where the topics below have two, and no id among them to begin with. */
const isTitle = (line: string, delimiter: Delimiter): boolean =>
  delimiter !== ' ' && !/^\S*\d/.test(line.trim()) && splitCells(line, delimiter).length === 1;

function* lineTopics(text: string, delimiter: Delimiter, afterLine: number, file: string): Generator<RawTopic> {
  const lines = [...linesOf(text)].filter((line) => line.number > afterLine && !isFiller(line.text));
  const hasPriorities = delimiter === ' ' && lines.every((line) => PRIORITY.test(line.text));
  let atTop = true;
  for (const line of lines) {
    atTop &&= isTitle(line.text, delimiter);
    if (hasPriorities) line.text = line.text.replace(PRIORITY, '$1');
    if (!atTop) yield parseLine(line, delimiter, file);
  }
}

/** A table with a header, or an id and a query on each line. `singleLine` tells Terrier's format of that name. */
export function tabularTopics(text: string, file: string): { topics: Iterable<RawTopic>; singleLine: boolean } {
  const sample: Line[] = [];
  for (const line of linesOf(text)) if (sample.push(line) === SAMPLE_LINES) break;
  let afterLine = 0;
  for (const { text: line, number } of sample.slice(0, HEADER_WITHIN)) {
    if (line.length > MAX_HEADER_LENGTH || /^\s*#/.test(line)) continue;
    const header = parseHeader(
      line,
      PART_NAMES,
      (columns) => 'id' in columns && TOPIC_FIELDS.some((field) => field in columns),
    );
    if (!header) continue;
    if (header.delimiter !== ' ') return { topics: headedTopics(text, header, number, file), singleLine: false };
    afterLine = number;
    break;
  }
  const delimiter = guessDelimiter(sample.filter(({ number }) => number > afterLine));
  return { topics: lineTopics(text, delimiter, afterLine, file), singleLine: delimiter === ' ' };
}
