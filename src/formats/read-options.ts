import { booleanOption, checkKeys, invalidOption, oneOf, shown, stringList } from '../common/options.js';

const FORMATS = ['jsonl', 'json', 'csv', 'tsv', 'trec', 'trecweb', 'text', 'markdown', 'html'] as const;
export type DocumentFormat = (typeof FORMATS)[number];

/** How to read files of documents. Each is needed only where a file does not show it. */
export interface ReadOptions {
  format?: DocumentFormat;
  /** The property, column or TREC tag that holds the id. */
  id?: string;
  /** Numbers the records of tables and JSON by file and row, even if they have ids. */
  rowIds?: boolean;
  /** Needed only for encodings other than UTF-8, UTF-16, UTF-32 and windows-1252. */
  encoding?: string;
  /** Settles a date such as 03/04/2020. */
  dateOrder?: 'dmy' | 'mdy';
  /** What a plain number in a date attribute counts since 1970. `'auto'` goes by its digits, and takes 2020 and 20200325 too. */
  dateNumbers?: 'milliseconds' | 'seconds' | 'auto';
  /** Settles a number such as 1,234. */
  decimal?: '.' | ',';
  /** The character between the cells of a table, or `'tab'`. */
  delimiter?: string;
  /** The names of the columns of a table that has no header. */
  columns?: readonly string[];
  /** Makes a document of each heading's section of a Markdown or HTML page, with the id `path#anchor`. */
  sections?: boolean;
}

export const READ_OPTIONS: readonly string[] = [
  'format',
  'id',
  'encoding',
  'dateOrder',
  'decimal',
  'delimiter',
  'columns',
  'sections',
  'rowIds',
  'dateNumbers',
];

/** What a reader must know of the index that it feeds. */
export interface IndexShape {
  /** Names may be dotted paths. */
  attributes: Readonly<Record<string, 'keyword' | 'number' | 'date' | 'boolean'>>;
  fields?: readonly string[];
  terrier: boolean;
  /** The folders of the index or its shards, which are never read as input. */
  ignoreFolders?: readonly string[];
}

export function checkReadOptions(options: ReadOptions): ReadOptions {
  checkKeys(options, READ_OPTIONS);
  const { format, id, dateOrder, decimal, columns } = options;
  booleanOption('sections', options.sections, false);
  if (booleanOption('rowIds', options.rowIds, false) && id !== undefined)
    throw invalidOption('give id or rowIds, not both');
  if (options.dateNumbers !== undefined) oneOf('dateNumbers', options.dateNumbers, ['milliseconds', 'seconds', 'auto']);
  if (format !== undefined) oneOf('format', format, FORMATS);
  if (dateOrder !== undefined) oneOf('date order', dateOrder, ['dmy', 'mdy']);
  if (decimal !== undefined && decimal !== '.' && decimal !== ',') {
    throw invalidOption(`decimal must be "." or ",", not ${shown(decimal)}`);
  }
  if (id !== undefined && (typeof id !== 'string' || id === '')) {
    throw invalidOption(`id must be the name of a property, column or tag, not ${shown(id)}`);
  }
  if (columns !== undefined && stringList('columns', columns).length === 0) throw invalidOption('columns is empty');
  const delimiter = options.delimiter === 'tab' || options.delimiter === '\\t' ? '\t' : options.delimiter;
  if (delimiter !== undefined && (typeof delimiter !== 'string' || !/^[^"\r\n]$/.test(delimiter))) {
    throw invalidOption(`delimiter must be one character or "tab", not ${shown(delimiter)}`);
  }
  return { ...options, delimiter };
}
