import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { AiredaleError } from '../common/errors.js';
import { checkKeys, invalidOption, shown } from '../common/options.js';
import { guessNote } from '../formats/decoder.js';
import { AtomicFiles } from './atomic-files.js';
import {
  type CorpusFile,
  checkReadOptions,
  checkTargets,
  isInside,
  listCorpus,
  ProgressMeter,
  type ReadOptions,
} from './corpus-files.js';
import { Coverage } from './coverage.js';
import { ConversionDictionary, checkMorphology, checkPath } from './dictionary.js';
import {
  checkDictionary,
  DicExtractor,
  DicSampleExtractor,
  EXTRACTOR_KEYS,
  type ExtractorOptions,
} from './extractor.js';
import { type Leak, LeakFinder } from './leaks.js';
import { isMaskable } from './replacements/unicode.js';
import { Rewriter } from './rewriter.js';
import type { Selection } from './words/selection.js';
import { ValueLog } from './words/value-log.js';
import { ParsedSource, type ValueSource } from './words/value-source.js';
import { findEncoding, isGuessed } from './xml/source.js';

/** The arguments of `retainMorphology`. */
export interface MorphologyOptions {
  /** 0.1 by default. */
  readonly occPerWord?: number;
  /** 5 by default. */
  readonly minOccurs?: number;
  readonly noMorphPOS?: readonly string[];
}

export interface WriteOptions extends ReadOptions {
  /** The folder for the masked files. */
  readonly out: string;
}

export interface MaskOptions extends ExtractorOptions, WriteOptions {
  /** Where to save the dictionary. One that is there already is extended. */
  readonly dictionary?: string;
  /** Keeps frequent prefixes and suffixes. */
  readonly morphology?: boolean | MorphologyOptions;
}

export interface MaskReport {
  /** The paths written. */
  readonly files: readonly string[];
  /** Words replaced. */
  readonly masked: number;
  /** Of those, the ones for which `pos` found no part of speech. */
  readonly untagged: number;
  /** Words left because of their part of speech. */
  readonly preserved: number;
  /** Tokens left because they have no letter or digit. */
  readonly punctuation: number;
  /** The size of the dictionary. */
  readonly entries: number;
  readonly leaks: readonly Leak[];
  readonly warnings: readonly string[];
}

const MOST_ENTITY_WARNINGS = 10;
const MOST_FILE_WARNINGS = 10;

/** One writing pass over a corpus. */
class Masking {
  private readonly counts = { masked: 0, untagged: 0, preserved: 0, punctuation: 0 };
  private readonly selection: Selection;
  private readonly unusedTags: Set<string>;
  private readonly entityWarnings = new Set<string>();
  private readonly westernFiles: string[] = [];

  constructor(private readonly dictionary: ConversionDictionary) {
    const { selection } = dictionary.content;
    if (!selection) throw invalidOption('the dictionary is empty; fill it with a DicExtractor first');
    this.selection = selection;
    this.unusedTags = new Set(selection.preserve);
  }

  /** Without `replays` of their extraction, the files are parsed. */
  async stage(
    files: readonly CorpusFile[],
    options: WriteOptions,
    output: AtomicFiles,
    replays?: readonly ValueSource[],
  ): Promise<MaskReport> {
    const { dictionary, selection } = this;
    const { words, spellings, files: records } = dictionary.content;
    dictionary.assign();
    const leaks = new LeakFinder(words.values());
    const coverage = new Coverage(selection);
    const meter = new ProgressMeter('mask', files, options.onProgress);
    for (const [i, { path, name }] of files.entries()) {
      const source = replays?.[i] ?? new ParsedSource(path, await findEncoding(path, options.encoding), selection);
      const rewriter = new Rewriter(source, {
        direction: 'mask',
        spellings,
        convert: (word, tag) => this.convert(word, tag),
        other: (piece, place, isAmongWords) => leaks.check(piece, place, isAmongWords, source),
      });
      await output.stage(
        join(options.out, name),
        rewriter.bytes(meter.count, () => meter.report(path, dictionary.size)),
      );
      if (source instanceof ParsedSource) coverage.addFile(source);
      const masked = String(rewriter.written);
      records.delete(masked);
      records.set(masked, { name, encoding: source.encoding, selection, masked, original: rewriter.clearChecksum });
      this.noteEntities(source.entities.opaque);
      if (options.encoding === undefined && (await isGuessed(path, source.encoding))) this.westernFiles.push(path);
    }
    const written = files.map(({ name }) => join(options.out, name));
    return { files: written, ...this.counts, entries: dictionary.size, leaks: leaks.list(), warnings: this.warnings() };
  }

  private convert(word: string, tag: string): string {
    const { counts } = this;
    const isPreserved = this.selection.preserves(tag);
    const replacement = isPreserved ? undefined : this.dictionary.get(tag, word);
    if (replacement !== undefined) {
      counts.masked++;
      if (tag === '' && this.selection.pos !== undefined) counts.untagged++;
      return replacement;
    }
    if (isPreserved) {
      counts.preserved++;
      this.unusedTags.delete(tag);
    } else if (isMaskable(word)) {
      const reason = `the dictionary lacks ${shown(word)} with the tag ${shown(tag)}; extract all of this file first`;
      throw new AiredaleError('CONFLICT', reason);
    } else counts.punctuation++;
    return word;
  }

  private noteEntities(opaque: ReadonlyMap<string, string>): void {
    for (const [name, reason] of opaque) {
      if (this.entityWarnings.size >= MOST_ENTITY_WARNINGS) return;
      this.entityWarnings.add(`the entity ${shown(name)} ${reason}, so what it stands for was neither read nor masked`);
    }
  }

  private warnings(): string[] {
    return [
      ...[...this.unusedTags].map((tag) => `no word has the preserved tag ${shown(tag)}`),
      ...(this.counts.masked === 0 ? ['no word was masked'] : []),
      ...this.entityWarnings,
      ...this.westernFiles.slice(0, MOST_FILE_WARNINGS).map((file) => guessNote(file, 'not UTF-8, so')),
    ];
  }
}

/** The second half of `maskCorpus`: masks files with a dictionary that has their words, by the paths last extracted. */
export async function writeMasked(
  files: string | readonly string[],
  dictionary: ConversionDictionary,
  options: WriteOptions,
): Promise<MaskReport> {
  checkKeys(options, ['out', 'encoding', 'onProgress']);
  checkReadOptions(options);
  const masking = new Masking(checkDictionary(dictionary));
  const corpus = await listCorpus(files, checkPath('out', options.out));
  await checkTargets(corpus, options.out);
  return AtomicFiles.write((output) => masking.stage(corpus, options, output));
}

type BuildOptions = Omit<MaskOptions, 'out'>;

async function buildDictionary(
  corpus: readonly CorpusFile[],
  { dictionary: path, morphology = false, ...options }: BuildOptions,
  newExtractor: (options: ExtractorOptions) => DicExtractor,
  log?: ValueLog,
): Promise<ConversionDictionary> {
  const settings = typeof morphology === 'boolean' ? {} : morphology;
  checkKeys(settings, ['occPerWord', 'minOccurs', 'noMorphPOS'], 'morphology option');
  const { occPerWord = 0.1, minOccurs = 5, noMorphPOS = [] } = settings;
  checkMorphology(occPerWord, minOccurs, noMorphPOS);
  const extractor = newExtractor(options);
  const extended = path !== undefined && existsSync(path) ? await ConversionDictionary.open(path) : undefined;
  const dictionary = await extractor.extractListed(corpus, extended, log);
  return morphology ? dictionary.retainMorphology(occPerWord, minOccurs, noMorphPOS) : dictionary;
}

/** Masks files, or folders of `.xml` files, into the folder `out`. Nothing appears there unless all succeed. */
export async function maskCorpus(files: string | readonly string[], options: MaskOptions): Promise<MaskReport> {
  checkKeys(options, [...EXTRACTOR_KEYS, 'out', 'dictionary', 'morphology']);
  const { out, ...rest } = options;
  const path = options.dictionary === undefined ? undefined : checkPath('dictionary', options.dictionary);
  const corpus = await listCorpus(files, checkPath('out', out));
  await checkTargets(corpus, out, path);
  const log = new ValueLog();
  const report = await AtomicFiles.write(async (output) => {
    const dictionary = await buildDictionary(corpus, rest, (given) => new DicExtractor(given), log);
    const staged = await new Masking(dictionary).stage(corpus, options, output, log.replays());
    // First, so that no masked file exists that its dictionary cannot restore.
    if (path !== undefined) await dictionary.save(path);
    return staged;
  }).finally(() => log.close());
  if (path === undefined || !isInside(path, out)) return report;
  const warning = 'the dictionary is in the output folder; it holds every word, so move it before you share the folder';
  return { ...report, warnings: [...report.warnings, warning] };
}

/** The first entries that `maskCorpus` would make with these options. Nothing is written. */
export async function sampleCorpus(
  files: readonly string[],
  options: BuildOptions,
  limit?: number,
): Promise<ConversionDictionary> {
  return buildDictionary(await listCorpus(files), options, (given) => new DicSampleExtractor({ ...given, limit }));
}
