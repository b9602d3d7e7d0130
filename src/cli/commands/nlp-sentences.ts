import { Sentencer } from '../../nlp/index.js';
import { sentenceLines } from '../../nlp/listings.js';
import type { Command } from '../command.js';
import { printLines } from '../output.js';

export const command: Command = {
  usage: 'nlp sentences [--lang L] FILE',
  description:
    'Prints a sentence a line. Blank lines part paragraphs, in FILE (- is standard input) and in the output.',
  flags: {
    lang: { value: 'L', help: 'an ISO 639 code; detected by default' },
    abbreviations: { value: 'FOLDER', help: 'lists whose file endings are ISO 639 codes' },
    encoding: { value: 'NAME', help: 'the encoding of FILE, if it cannot be detected' },
  },
  async run(args) {
    const [file] = args.expect('FILE');
    const sentencer = new Sentencer({
      language: args.text('lang'),
      abbreviations: args.text('abbreviations'),
      encoding: args.text('encoding'),
    });
    await printLines(sentenceLines(file, sentencer, { encoding: args.text('encoding') }));
  },
};
