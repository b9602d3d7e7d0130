import { shown } from '../../common/options.js';
import { invalidInput, type PeekedLines, unquoteWord } from './table.js';

export interface ConlluWord {
  readonly form: string;
  readonly lemma: string;
  readonly upos: string;
  readonly xpos: string;
}

/** What is written as one token, such as `don't` or `zum`, and the words it stands for. */
export interface ConlluToken {
  readonly form: string;
  readonly spaceAfter: boolean;
  readonly words: ConlluWord[];
}

const COLUMNS = 10;
const ID = /^(\d+)(?:([-.])(\d+))?$/;

function columnsOf(text: string): string[] {
  const line = text.trim();
  return line.split(line.includes('\t') ? '\t' : / +/).map((cell) => unquoteWord(cell.trim()));
}

export function isConllu({ head }: PeekedLines): boolean {
  const first = head.find(({ text }) => /^\s*"?[^\s#"]/.test(text));
  const columns = columnsOf(first?.text ?? '');
  const hasComments = head.some(({ text }) => /^# ?(sent_id|text) ?=/.test(text));
  return ID.test(columns[0]) && (hasComments || (columns.length === COLUMNS && /^(\d+|_)$/.test(columns[6])));
}

/** Yields each sentence of a CoNLL-U file. */
export async function* readConllu({ file, batches }: PeekedLines): AsyncGenerator<ConlluToken[]> {
  let sentence: ConlluToken[] = [];
  let rangeEnd = 0;
  let lastId = 0;
  for await (const batch of batches) {
    for (const { text, number: line } of batch) {
      if (/^\s*("?#|$)/.test(text)) continue;
      const columns = columnsOf(text);
      const [, id, mark, end] = ID.exec(columns[0]) ?? [];
      if (columns.length !== COLUMNS || !id || !columns[1]) {
        throw invalidInput(`expected an id and nine more CoNLL-U columns, but found ${shown(text)}`, { file, line });
      }
      if (mark === '.') continue;
      // Ids, not blank lines, tell where a sentence starts: they survive when blank lines are lost or doubled.
      if (Number(id) <= lastId) {
        yield sentence;
        [sentence, rangeEnd, lastId] = [[], 0, 0];
      }
      const [, form, lemma, upos, xpos] = columns;
      if (Number(id) > rangeEnd) sentence.push({ form, spaceAfter: !columns[9].includes('SpaceAfter=No'), words: [] });
      if (mark === '-') rangeEnd = Number(end);
      else {
        sentence.at(-1)?.words.push({ form, lemma, upos, xpos });
        lastId = Number(id);
      }
    }
  }
  if (sentence.length > 0) yield sentence;
}
