import { splitCells } from '../../formats/cells.js';

/** A space stands for any run of white space. */
export type Delimiter = '\t' | ';' | ',' | ' ';
/** For each kind of column, the names it goes by, in lower case and with letters only. */
export type ColumnNames<Kind extends string> = Readonly<Record<Kind, readonly string[]>>;

export interface Header<Kind extends string> {
  readonly delimiter: Delimiter;
  readonly columns: Partial<Record<Kind, number>>;
  readonly width: number;
}

/** A title and the like may take up this many lines above a header. */
export const HEADER_WITHIN = 10;
export const TOPIC_ID_NAMES = [
  'qid',
  'queryid',
  'topicid',
  'questionid',
  'id',
  'num',
  'number',
  'topicnumber',
  'qno',
  'no',
  'topic',
];

/** A comment, a code fence, a spreadsheet's `sep=` hint, or a row of empty cells. */
export const isFiller = (line: string): boolean => /^\s*#|^```\w*\s*$|^sep=.\s*$/i.test(line) || !/[^\s,;"]/.test(line);

export const simplifiedName = (name: string): string => name.toLowerCase().replace(/[\s_.-]/g, '');

/** Reads a line as a header, if it names every `required` column. Earlier kinds and earlier names win. */
export function parseHeader<Kind extends string>(
  line: string,
  names: ColumnNames<Kind>,
  required: (columns: Header<Kind>['columns']) => boolean,
): Header<Kind> | undefined {
  for (const delimiter of ['\t', ';', ',', ' '] as const) {
    const cells = splitCells(line, delimiter).map(simplifiedName);
    const columns: Header<Kind>['columns'] = {};
    for (const kind of Object.keys(names) as Kind[]) {
      const at = names[kind].map((name) => cells.indexOf(name)).find((found) => found >= 0);
      if (at === undefined) continue;
      columns[kind] = at;
      cells[at] = '';
    }
    // Words parted by spaces may be a sentence that happens to hold the names.
    const isProse = delimiter === ' ' && cells.some((cell) => !/^(?:q0|0|iter|iteration|)$/.test(cell));
    if (required(columns) && !isProse) return { delimiter, columns, width: cells.length };
  }
  return undefined;
}
