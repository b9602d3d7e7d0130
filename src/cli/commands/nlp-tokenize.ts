import { invalidOption, oneOf } from '../../common/options.js';
import { SimpleTokenizer, TokenizerME, TreeTaggerTokenizer, WhitespaceTokenizer } from '../../nlp/index.js';
import { tokenLines } from '../../nlp/listings.js';
import type { Tokenizer } from '../../terms/stage.js';
import type { Arguments, Command } from '../command.js';
import { printLines } from '../output.js';

async function tokenizerOf(args: Arguments): Promise<Tokenizer> {
  const kind = oneOf('tokenizer', args.text('tokenizer') ?? 'treetagger', ['treetagger', 'simple', 'whitespace']);
  if (args.has('model') && args.has('tokenizer')) throw invalidOption('give --model or --tokenizer, not both');
  const ruleFlag = ['abbreviations', 'hyphens'].find((flag) => args.has(flag));
  if (ruleFlag && (args.has('model') || kind !== 'treetagger')) {
    throw invalidOption(`--${ruleFlag} applies to the treetagger tokenizer only`);
  }
  if (args.has('model')) return TokenizerME.load(args.required('model'));
  if (kind !== 'treetagger') return kind === 'simple' ? new SimpleTokenizer() : new WhitespaceTokenizer();
  const hyphens = args.text('hyphens');
  return new TreeTaggerTokenizer({
    language: args.text('lang'),
    abbreviations: args.text('abbreviations'),
    encoding: args.text('encoding'),
    splitHyphens: hyphens === undefined ? undefined : oneOf('--hyphens', hyphens, ['split', 'keep']) === 'split',
  });
}

export const command: Command = {
  usage: 'nlp tokenize [--lang L] [--model FILE] FILE',
  description: 'Prints a line for each line of FILE (- is standard input), with its tokens parted by spaces.',
  flags: {
    lang: { value: 'L', help: 'an ISO 639 code; detected by default' },
    model: { value: 'FILE', help: 'use a trained tokenizer' },
    tokenizer: { value: 'NAME', help: 'treetagger (the default), simple or whitespace' },
    abbreviations: { value: 'FOLDER', help: 'lists whose file endings are ISO 639 codes' },
    hyphens: { value: 'split|keep', help: 'by default, compounds are split in English only' },
    encoding: { value: 'NAME', help: 'the encoding of FILE, if it cannot be detected' },
  },
  async run(args) {
    const [file] = args.expect('FILE');
    await printLines(tokenLines(file, await tokenizerOf(args), { encoding: args.text('encoding') }));
  },
};
