import { checkKeys, integerOption, invalidOption, shown } from '../common/options.js';
import { type CorpusFile, checkReadOptions, listCorpus, ProgressMeter, type ReadOptions } from './corpus-files.js';
import { Coverage } from './coverage.js';
import { ConversionDictionary, DICTIONARY_KEYS, type DictionaryOptions } from './dictionary.js';
import { MAX_ENTRIES } from './limits.js';
import { replaceWords } from './strings.js';

import { SELECTION_KEYS, Selection, type SelectionOptions } from './words/selection.js';
import type { ValueLog } from './words/value-log.js';
import { ParsedSource } from './words/value-source.js';
import { findEncoding } from './xml/source.js';

export interface ExtractorOptions extends SelectionOptions, DictionaryOptions, ReadOptions {}

export interface SampleOptions extends ExtractorOptions {
  /** The number of new entries to stop at; 1,000 by default. */
  readonly limit?: number;
}

export const EXTRACTOR_KEYS = [...SELECTION_KEYS, ...DICTIONARY_KEYS, 'encoding', 'onProgress'] as const;
const SAMPLE_ENTRIES = 1000;

export function checkDictionary(dictionary: unknown): ConversionDictionary {
  if (dictionary instanceof ConversionDictionary) return dictionary;
  throw invalidOption(`expected a ConversionDictionary, not ${shown(dictionary)}`);
}

/** Collects the words of a corpus in one streaming pass. */
export class DicExtractor {
  /** @internal */
  protected limit = Number.POSITIVE_INFINITY;
  private readonly options: ExtractorOptions;
  private readonly selection: Selection;

  /** @throws `INVALID_OPTION`. */
  constructor(options: ExtractorOptions) {
    checkKeys(options, EXTRACTOR_KEYS);
    checkReadOptions(options);
    this.options = { ...options };
    this.selection = new Selection(options);
  }

  /** Reads files, or folders of `.xml` files, into `dictionary` or else into a new one. */
  async extract(files: string | readonly string[], dictionary?: ConversionDictionary): Promise<ConversionDictionary> {
    return this.extractListed(await listCorpus(files), dictionary);
  }

  /** @internal */
  async extractListed(
    files: readonly CorpusFile[],
    extended?: ConversionDictionary,
    log?: ValueLog,
  ): Promise<ConversionDictionary> {
    const { selection } = this;
    const { key, classes, encoding, onProgress } = this.options;
    if (extended !== undefined) checkDictionary(extended).checkAgrees({ key, classes });
    const dictionary = extended ?? new ConversionDictionary({ key, classes });
    const fullSize = dictionary.size + this.limit;
    const coverage = new Coverage(selection);
    const meter = new ProgressMeter('extract', files, onProgress);
    let currentTag = '';
    const enter = (word: string): string => {
      if (dictionary.size < fullSize) dictionary.add(currentTag, word);
      return word;
    };
    const value = (text: string, tag: string): void => {
      currentTag = tag;
      if (!selection.preserves(tag)) replaceWords(text, enter);
    };
    for (const [i, file] of files.entries()) {
      const source = new ParsedSource(file.path, await findEncoding(file.path, encoding), selection);
      for await (const _ of log ? log.record(source, { value }, meter.count) : source.read({ value }, meter.count)) {
        meter.report(file.path, dictionary.size);
        if (dictionary.size >= fullSize) break;
      }
      coverage.addFile(source);
      if (dictionary.size >= fullSize) break;
      if (i === files.length - 1) coverage.check(files);
    }
    dictionary.content.selection = selection;
    return dictionary;
  }
}

/** Stops reading after the first entries, for a quick look at what masking will do. */
export class DicSampleExtractor extends DicExtractor {
  /** @throws `INVALID_OPTION`. */
  constructor(options: SampleOptions) {
    checkKeys(options, [...EXTRACTOR_KEYS, 'limit']);
    const { limit = SAMPLE_ENTRIES, ...rest } = options;
    super(rest);
    this.limit = integerOption('limit', limit, 1, MAX_ENTRIES);
  }
}
