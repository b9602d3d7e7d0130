import { idColumn } from './header-row.js';
import type { DocumentFormat, ReadOptions } from './read-options.js';
import type { Row } from './rows.js';
import { findLayout } from './table-layout.js';

const EXTENSIONS: Readonly<Record<DocumentFormat, readonly string[]>> = {
  jsonl: ['jsonl', 'ndjson', 'jsonlines', 'jl'],
  json: ['json'],
  csv: ['csv'],
  tsv: ['tsv', 'tab'],
  trec: ['trec', 'trectext'],
  trecweb: ['trecweb'],
  text: ['txt', 'text', 'rst', 'adoc'],
  markdown: ['md', 'markdown', 'mdx'],
  html: ['html', 'htm', 'xhtml'],
};

export const isPageFormat = (format: DocumentFormat | undefined): format is 'text' | 'markdown' | 'html' =>
  format === 'text' || format === 'markdown' || format === 'html';

/** In lower case and without `.gz`; empty if there is none. */
export const extensionOf = (name: string): string =>
  /\.([a-z][a-z\d]*)$/.exec(name.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '';

export function formatOfName(name: string): DocumentFormat | undefined {
  const extension = extensionOf(name);
  return (Object.keys(EXTENSIONS) as DocumentFormat[]).find((format) => EXTENSIONS[format].includes(extension));
}

/** Whether JSON has an object on each line, and not a list or objects laid out over many lines. */
export function isJsonLines(head: string): boolean {
  const [first, ...others] = head
    .split('\n', 200)
    .map((line) => line.trim())
    .filter((line) => /^[^/#`]/.test(line));
  if (first === undefined || first[0] === '[' || /[[{]$/.test(first)) return false;
  // A list that begins on the first line, and has an item on each line after it.
  const brackets = first.endsWith('},') ? first.replace(/"(?:[^"\\]|\\.)*"|[^[\]]/g, '') : '';
  if (brackets.replaceAll(']', '').length * 2 > brackets.length) return false;
  // Objects that follow each other on one endless line.
  if (others.length === 0 && /\}\s*\{/.test(first)) return false;
  return first.endsWith('}') || others.length === 0 || others.slice(0, 2).some((line) => /^\{.*\},?$/s.test(line));
}

function isTrec(head: string): boolean {
  const opening = /<doc(\s[^<>]*)?>/i.exec(head);
  if (!opening) return false;
  const before = head.slice(0, opening.index).replace(/<[^<>]*>/g, '');
  if (before.trim() === '') return !/<html/i.test(head.slice(0, opening.index));
  return (
    before.length < 200 && /\n\s?$/.test(before) && /^\s*<docno/i.test(head.slice(opening.index + opening[0].length))
  );
}

/** Sentences have a space after each comma, and end in a mark or run long, where the names of columns do not. */
function isProse(head: string, header: Row, delimiter: string, body: readonly Row[]): boolean {
  if (delimiter === '\t') return false;
  if (header.cells.some((cell) => /\p{Ll}{3}[.!]$/u.test(cell) || /^(?:and|or) /.test(cell))) return true;
  const line = head.split('\n', header.line).at(-1) as string;
  const column = Math.max(0, idColumn(header.cells, undefined));
  const hasPlainIds = body.length > 0 && body.every(({ cells }) => /^\S*\d\S*$/.test(cells[column] ?? ''));
  const opensWithId = header.line === 1 && idColumn(header.cells, undefined) === 0;
  return line.split(`${delimiter} `).length >= header.cells.length && !hasPlainIds && !opensWithId;
}

/** The format of a stream, or of a file of unknown extension, whose rows all have the same few cells. */
export function formatOfRegularTable(head: string, options: ReadOptions): DocumentFormat | undefined {
  const { delimiter, first, rows, width, regularity } = findLayout(head, options);
  if (!first || rows.length < 2 || width < 2 || regularity < 0.8 || isProse(head, first, delimiter, []))
    return undefined;
  return delimiter === '\t' ? 'tsv' : 'csv';
}

export const isXml = (head: string): boolean => /^\s*<(?:\?xml\s|[a-z][\w:.-]*[\s>/])/i.test(head);

/** The format that the head of a file shows. `isLoose` also takes a table that has no header. */
export function formatOfContent(head: string, options: ReadOptions, isLoose: boolean): DocumentFormat | undefined {
  const start = head.trimStart();
  if (/^(?:\[\s*)?\{\s*"/.test(start) || /^\[\s*\]\s*$/.test(start)) return 'json';
  if (isTrec(start)) return 'trec';
  if (/^(?:<[?!][^<>]*>\s*){0,8}<(?:!doctype html|html|head|body)\b/i.test(start)) return 'html';
  if (!isLoose && !/id|docno/i.test(start.slice(0, 2000)) && options.id === undefined) return undefined;
  const { delimiter, header, hasIdColumn, rows, width, regularity } = findLayout(head, options);
  const body = rows.filter(({ line }) => header && line > header.line);
  const fitting = body.filter(({ cells }) => cells.length === header?.cells.length).length;
  const hasHeader =
    header !== undefined &&
    hasIdColumn &&
    header.cells.length > 1 &&
    !isProse(head, header, delimiter, body) &&
    (fitting > 0.6 * body.length || (isLoose && header === rows[0]));
  const hasIds =
    delimiter === '\t' &&
    width > 1 &&
    regularity > 0.6 &&
    rows.filter(({ cells }) => /^\S+$/.test(cells[0])).length > 0.6 * rows.length;
  const isDescribed = options.columns !== undefined || options.delimiter !== undefined;
  if (!hasHeader && !(isLoose && (hasIds || isDescribed))) return undefined;
  return delimiter === '\t' ? 'tsv' : 'csv';
}
