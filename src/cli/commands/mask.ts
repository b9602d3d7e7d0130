import { printable } from '../../common/escape.js';
import { type MaskOptions, maskCorpus, sampleCorpus } from '../../masking/mask.js';
import { describeMasking } from '../../masking/report.js';
import type { Arguments, Command } from '../command.js';
import { corpusFlags, withCorpusOptions } from '../masking-flags.js';
import { printJson, printLines, printNote } from '../output.js';

function maskOptions(args: Arguments): Omit<MaskOptions, 'out'> {
  args.required('orth');
  const keepsAffixes = ['morphology', 'occ-per-word', 'min-occurs', 'no-morph-pos'].some((flag) => args.has(flag));
  return {
    orth: args.all('orth'),
    pos: args.text('pos'),
    key: args.text('key'),
    classes: args.text('classes'),
    dictionary: args.text('dictionary'),
    morphology: keepsAffixes && {
      occPerWord: args.number('occ-per-word'),
      minOccurs: args.number('min-occurs'),
      noMorphPOS: args.all('no-morph-pos'),
    },
  };
}

export const command: Command = {
  usage: 'mask FILE|FOLDER... --out FOLDER --orth XPATH [--orth XPATH]... [--pos XPATH]',
  description:
    'Replaces each word of an XML corpus with a look-alike, and leaves all else as it was.\n' +
    'This is not anonymisation or encryption: word-for-word substitution yields to frequency analysis.',
  flags: {
    ...corpusFlags,
    key: { value: 'TEXT', help: 'the secret that replacements derive from (default: a random one)' },
    dictionary: { value: 'FILE', help: 'save the dictionary, which unmask needs; extends the file if it exists' },
    classes: { value: 'en|de|FILE', help: 'the character classes, built in or from a .ccf file (default: en)' },
    morphology: { help: 'keep frequent prefixes and suffixes; the next three flags imply it' },
    'occ-per-word': { value: 'SHARE', help: "the share of a tag's words that must have an affix (default: 0.1)" },
    'min-occurs': { value: 'N', help: 'the number of words that must have it (default: 5)' },
    'no-morph-pos': { value: 'TAG', multiple: true, help: 'keep no affixes for this part of speech; repeatable' },
    sample: { help: 'write nothing, and print the first entries: tag, word, replacement' },
    limit: { value: 'N', help: 'the number of entries in the sample; implies --sample (default: 1000)' },
  },
  async run(args) {
    const files = args.expect('FILE...');
    const options = maskOptions(args);
    if (args.has('sample') || args.has('limit')) {
      const limit = args.number('limit');
      const entries = [
        ...(await withCorpusOptions(args, (shared) => sampleCorpus(files, { ...shared, ...options }, limit))),
      ];
      if (args.has('json')) return printJson(entries);
      return printLines(
        entries.map(({ pos, word, replacement }) => [pos, word, replacement].map(printable).join('\t')),
      );
    }
    const out = args.required('out');
    const report = await withCorpusOptions(args, (shared) => maskCorpus(files, { ...shared, ...options, out }));
    if (args.has('json')) return printJson(report);
    for (const line of describeMasking(report)) printNote(line);
  },
};
