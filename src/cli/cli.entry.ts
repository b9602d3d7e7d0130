#!/usr/bin/env node

import { readFileSync } from 'node:fs';
import { AiredaleError, messageOf, systemCode } from '../common/errors.js';
import { unknownName } from '../common/options.js';
import { builtFile } from '../platform/node/package.js';
import { Arguments, type Command, helpText } from './command.js';
import { printLines, printNote } from './output.js';
import { printWarning } from './warnings.js';

type Entry = readonly [summary: string, load: () => Promise<{ command: Command }>];

const COMMANDS: ReadonlyMap<string, Entry> = new Map<string, Entry>([
  ['index', ['add files to an index', () => import('./commands/index.js')]],
  ['search', ['print the best documents for a query', () => import('./commands/search.js')]],
  ['delete', ['delete documents by id', () => import('./commands/delete.js')]],
  ['update', ['change some properties of a document', () => import('./commands/update.js')]],
  ['reindex', ['build an index again under other options', () => import('./commands/reindex.js')]],
  ['documents', ['print the stored documents', () => import('./commands/documents.js')]],
  ['backup', ['copy an index, or update a replica', () => import('./commands/backup.js')]],
  ['optimize', ['merge an index into one segment', () => import('./commands/optimize.js')]],
  ['merge', ['join shards into one index', () => import('./commands/merge.js')]],
  ['check', ['verify an index', () => import('./commands/check.js')]],
  ['stats', ['count documents, terms, pointers and tokens', () => import('./commands/stats.js')]],
  ['lexicon', ['list the terms with their frequencies', () => import('./commands/lexicon.js')]],
  ['run', ['search for every topic and write a TREC run', () => import('./commands/run.js')]],
  ['eval', ['score a run, as trec_eval does', () => import('./commands/eval.js')]],
  ['experiment', ['compare ranking models on one collection', () => import('./commands/experiment.js')]],
  ['import', ['read a Terrier or CIFF index', () => import('./commands/import.js')]],
  ['export', ['write an index as CIFF', () => import('./commands/export.js')]],
  ['serve', ['host shards on NATS', () => import('./commands/serve.js')]],
  ['nlp tokenize', ['split text into tokens', () => import('./commands/nlp-tokenize.js')]],
  ['nlp sentences', ['split text into sentences', () => import('./commands/nlp-sentences.js')]],
  ['nlp train', ['train a tokenizer or a lemmatizer', () => import('./commands/nlp-train.js')]],
  ['nlp lemmatize', ['add lemmas to tagged words', () => import('./commands/nlp-lemmatize.js')]],
  ['nlp lookup', ['look words up in a Morfologik dictionary', () => import('./commands/nlp-lookup.js')]],
  ['nlp dump', ['list a Morfologik dictionary', () => import('./commands/nlp-dump.js')]],
  ['mask', ['replace the words of an XML corpus with look-alikes', () => import('./commands/mask.js')]],
  ['unmask', ['restore a masked corpus', () => import('./commands/unmask.js')]],
]);
const EXIT_FAILURE = 1;
const EXIT_USAGE = 2;

const isHelp = (word: string | undefined): boolean => word === '--help' || word === '-h';

function overview(group: string): string[] {
  const rows = [...COMMANDS].filter(([name]) => name.startsWith(group));
  return ['Usage: airedale COMMAND [--help]', '', ...rows.map(([name, [summary]]) => `  ${name.padEnd(15)}${summary}`)];
}

async function main(argv: string[]): Promise<void> {
  if (argv[0] === '--version') {
    return printLines([JSON.parse(readFileSync(builtFile('../package.json'), 'utf8')).version]);
  }
  if (argv[0] === 'help') return main([...argv.slice(1), '--help']);
  const words = argv[0] === 'nlp' ? 2 : 1;
  if (argv.length < words || isHelp(argv[words - 1])) return printLines(overview(words === 2 ? argv[0] : ''));
  const name = argv.slice(0, words).join(' ');
  const [, load] = COMMANDS.get(name) ?? [];
  if (!load) throw unknownName('command', name, COMMANDS.keys());
  const { command } = await load();
  const args = new Arguments(argv.slice(words), { ...command.flags, help: { short: 'h', help: 'show this help' } });
  return args.has('help') ? printLines([helpText(command)]) : command.run(args);
}

function fail(error: unknown): void {
  printNote(`airedale: ${messageOf(error)}`);
  process.exitCode = error instanceof AiredaleError && error.code === 'INVALID_OPTION' ? EXIT_USAGE : EXIT_FAILURE;
}

process.stdout.on('error', (error) => {
  if (systemCode(error) !== 'EPIPE') fail(error);
  process.exit();
});
// Notes are best effort: a closed standard error must not stop the work.
process.stderr.on('error', () => {});
// Readers that take no `onWarning`, such as those of word lists, emit their notes as process warnings.
process.removeAllListeners('warning').on('warning', ({ message }) => printWarning(message));
main(process.argv.slice(2)).catch(fail);
