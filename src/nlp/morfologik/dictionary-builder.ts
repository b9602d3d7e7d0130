import type { ErrorPlace } from '../../common/errors.js';
import { checkKeys, invalidOption, oneOf, shown } from '../../common/options.js';
import type { TextSource } from '../../formats/text.js';
import { checkString } from '../files.js';
import { findDelimiter, invalidInput, peekLines, type ReadOptions, readRows } from '../input/table.js';
import { MAX_ENTRY_BYTES, overLimit } from '../limits.js';
import { type AutomatonFormat, writeAutomaton } from './automaton-writer.js';
import { DictionaryLookup } from './dictionary-lookup.js';
import { charsetNamed, formatProperties, type Metadata, parseMetadata } from './metadata.js';
import { encodeStem, STEM_ENCODERS, type StemEncoder } from './stem-codec.js';

export interface DictionaryOptions {
  /** `'cfsa2'` by default. */
  readonly format?: AutomatonFormat;
  /** `'suffix'` by default. */
  readonly encoder?: StemEncoder;
  /** The encoding of the dictionary's entries; UTF-8 by default. */
  readonly encoding?: string;
  /** A one-byte character that no word or stem holds; a tab by default. */
  readonly separator?: string;
}

/** How a dump writes a missing stem or tag. */
export const NULL_FIELD = '\\N';

/** Compiles entries, in any order, into a Morfologik dictionary. */
export class DictionaryBuilder {
  private readonly format: AutomatonFormat;
  private readonly info: string;
  private readonly metadata: Metadata;
  /** A byte in each character: such strings are compact, and sort as bytes do. */
  private readonly sequences: string[] = [];

  /**
   * An empty builder.
   * @throws `INVALID_OPTION`.
   */
  constructor(options: DictionaryOptions = {}) {
    checkKeys(options, ['format', 'encoder', 'encoding', 'separator']);
    const { format = 'cfsa2', encoder = 'suffix', encoding = 'UTF-8', separator = '\t' } = options;
    const charset = charsetNamed(checkString('encoding', encoding));
    if (!charset) throw invalidOption(`unknown encoding ${shown(encoding)}`);
    if (charset.encode(checkString('separator', separator))?.length !== 1) {
      throw invalidOption(`separator must be a character that takes one byte in ${encoding}, not ${shown(separator)}`);
    }
    this.format = oneOf('format', format, ['cfsa2', 'fsa5']);
    const encoderName = oneOf('encoder', String(encoder).toLowerCase(), STEM_ENCODERS).toUpperCase();
    this.info = formatProperties({ separator, encoding, encoder: encoderName });
    this.metadata = parseMetadata(this.info, 'the info');
  }

  /** Adds one entry, and returns the builder. */
  add(word: string, stem: string | null, tag: string | null = null): this {
    const fields = [
      checkString('the word', word),
      checkString('the stem', stem ?? ''),
      checkString('the tag', tag ?? ''),
    ];
    this.sequences.push(this.encode(fields, {}));
    return this;
  }

  /**
   * Adds lines of word, stem and tag, as a dump has them. Lines parted by the dictionary's own separator, when that
   * is no tab, are in the order of Morfologik's compiler: stem, word, tag. A bad line adds nothing of the file.
   */
  async addFile(source: TextSource, options: ReadOptions = {}): Promise<this> {
    checkKeys(options, ['encoding']);
    const lines = await peekLines(source, options);
    const separator = this.metadata.properties.get('separator') as string;
    const added: string[] = [];
    const filled = lines.head.filter(({ text }) => text.trim());
    const hasTabs = findDelimiter(filled) === '\t' && filled.some(({ text }) => text.includes('\t'));
    if (!hasTabs && separator !== '\t' && filled.some(({ text }) => text.includes(separator))) {
      for await (const batch of lines.batches) {
        for (const { text, number: line } of batch.filter((item) => item.text.trim())) {
          const [stem, word = '', ...tag] = text.trim().split(separator);
          added.push(this.encode([word.trim(), stem.trim(), tag.join(separator).trim()], { file: lines.file, line }));
        }
      }
    } else {
      const given = (field = ''): string => (field === NULL_FIELD ? '' : field);
      for await (const rows of readRows(lines, [
        ['word', 'lemma', 'tag'],
        ['word', 'lemma'],
      ])) {
        for (const { word, lemma, tag, line } of rows) {
          if (word) added.push(this.encode([word, given(lemma), given(tag)], { file: lines.file, line }));
        }
      }
    }
    for (const sequence of added) this.sequences.push(sequence);
    return this;
  }

  /** The dictionary, ready to search or to `saveTo` a file. */
  build(): DictionaryLookup {
    const distinct = this.sequences.sort().filter((sequence, at, all) => sequence !== all[at - 1]);
    return new DictionaryLookup(writeAutomaton(distinct, this.format), this.info, 'the dictionary');
  }

  private encode(fields: readonly string[], place: ErrorPlace): string {
    const { charset, separator, encoder, properties } = this.metadata;
    if (fields[0] === '') throw invalidInput('an entry needs a word and a stem', place);
    const [form, stem, tag] = fields.map((field, at) => {
      const bytes = charset.encode(field);
      if (!bytes) throw invalidInput(`${shown(field)} cannot be written in ${properties.get('encoding')}`, place);
      if (bytes.length > MAX_ENTRY_BYTES) throw overLimit('the entry', MAX_ENTRY_BYTES, 'bytes', place);
      if (at === 2 || !bytes.includes(separator)) return bytes;
      throw invalidInput(`${shown(field)} holds the separator; choose another with the separator option`, place);
    });
    const mark = Uint8Array.of(separator);
    const entry = Buffer.concat([form, mark, encodeStem(encoder, form, stem), mark, tag]);
    if (entry.length > MAX_ENTRY_BYTES) throw overLimit('the entry', MAX_ENTRY_BYTES, 'bytes', place);
    return entry.toString('latin1');
  }
}
