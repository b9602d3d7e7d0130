import type { Command } from '../command.js';
import { READING_FLAGS, withIndex } from '../index-flags.js';
import { jsonLine, printLines } from '../output.js';

function* linesOf(documents: Iterable<object>): IterableIterator<string> {
  for (const document of documents) yield jsonLine(document);
}

export const command: Command = {
  usage: 'documents -i DIR',
  description: 'Prints every stored document as a line of JSON, in the order added.',
  flags: READING_FLAGS,
  async run(args) {
    args.expect();
    await withIndex(args, (index) => printLines(linesOf(index.documents())));
  },
};
