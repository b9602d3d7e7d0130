import {
  booleanOption,
  checkKeys,
  integerOption,
  invalidOption,
  isRecord,
  numberOption,
  shown,
  stringList,
} from '../../common/options.js';
import { sourceName, type TextSource } from '../../formats/text.js';
import type { TermStage } from '../../terms/stage.js';
import { replaceFile } from '../files.js';
import { readTagged, type TaggedOptions, type TaggedWord } from '../input/tagged.js';
import { MAX_SEQUENCES } from '../limits.js';
import { TRAINING_OPTIONS, type TrainingOptions, trainingSettings } from '../maxent/trainer.js';
import { loadStored, packStored, type StoredFields } from '../stored.js';
import {
  ANNOTATION_OPTIONS,
  type Annotated,
  type AnnotatedToken,
  type AnnotationOptions,
  Annotator,
  checkSentence,
  type Tags,
} from './annotations.js';
import { beamSearch, type LemmaSequence } from './beam.js';
import { LemmaModel } from './lemma-model.js';
import { decodeScript, encodeLowerCaseScript, encodeScript } from './script.js';
import { LemmaTraining } from './training.js';

export interface LemmatizerOptions extends AnnotationOptions {
  /** How many partial sequences the search keeps; 3 by default. */
  readonly beamSize?: number;
}

/** A sentence to learn from. The three lists are equally long. */
export interface LemmaSample {
  readonly words: readonly string[];
  readonly tags: readonly string[];
  readonly lemmas: readonly string[];
}

const KIND = 'lemmatizer-me';
const OPTIONS = ['beamSize', ...ANNOTATION_OPTIONS];
const DEFAULT_BEAM_SIZE = 3;
const DEFAULT_SEQUENCES = 29;

function checkParallel(words: readonly string[], name: string, others: readonly string[]): void {
  if (stringList('words', words).length === stringList(name, others).length) return;
  throw invalidOption(`there are ${words.length} words, but ${others.length} ${name}`);
}

function wordsOf(sample: LemmaSample): TaggedWord[] {
  if (!isRecord(sample)) throw invalidOption(`a sample must have words, tags and lemmas, not be ${shown(sample)}`);
  const { words, tags, lemmas } = sample;
  checkParallel(words, 'tags', tags);
  checkParallel(words, 'lemmas', lemmas);
  return words.map((word, at) => ({ word, tag: tags[at], lemma: lemmas[at] }));
}

/** Checked apart from the constructor, so that a wrong option fails before the training and not after it. */
const settingsOf = (options: LemmatizerOptions): { beamSize: number; annotator: Annotator } => ({
  beamSize: integerOption('beamSize', options.beamSize ?? DEFAULT_BEAM_SIZE, 1, MAX_SEQUENCES),
  annotator: new Annotator(options),
});

/** A lemmatizer that learns short edit scripts from examples. Where a tag is missing, it guesses one. */
export class LemmatizerME implements TermStage {
  readonly name = KIND;
  private lastProbs: readonly number[] = [];

  private constructor(
    private readonly model: LemmaModel,
    private readonly settings: ReturnType<typeof settingsOf>,
  ) {}

  /** Learns from sentences, or from a file of word, tag and lemma lines or of CoNLL-U. */
  static async train(
    data: TextSource | readonly LemmaSample[],
    options: LemmatizerOptions & TrainingOptions & TaggedOptions = {},
  ): Promise<LemmatizerME> {
    checkKeys(options, [...OPTIONS, ...TRAINING_OPTIONS, 'encoding', 'tagset']);
    const [settings, schedule] = [settingsOf(options), trainingSettings(options)];
    const training = new LemmaTraining();
    const source = data as TextSource;
    if (Array.isArray(data)) for (const sample of data) training.add(wordsOf(sample));
    else for await (const { words } of readTagged(source, [['word', 'tag', 'lemma']], options)) training.add(words);
    return new LemmatizerME(await training.train(schedule, sourceName(source)), settings);
  }

  /** Opens a model, given its path or its bytes. */
  static async load(model: string | Uint8Array, options: LemmatizerOptions = {}): Promise<LemmatizerME> {
    checkKeys(options, OPTIONS);
    return LemmatizerME.restore(await loadStored(model, KIND), options);
  }

  /** @internal */
  static restore(fields: StoredFields, options: LemmatizerOptions = {}): LemmatizerME {
    return new LemmatizerME(LemmaModel.restore(fields), settingsOf(options));
  }

  /** The script that turns each word into its lemma. With `lowerCase`, the very scripts that OpenNLP writes. */
  static encodeLemmas(
    words: readonly string[],
    lemmas: readonly string[],
    options: { readonly lowerCase?: boolean } = {},
  ): string[] {
    checkKeys(options, ['lowerCase']);
    checkParallel(words, 'lemmas', lemmas);
    const encode = booleanOption('lowerCase', options.lowerCase, false) ? encodeLowerCaseScript : encodeScript;
    return words.map((word, at) => encode(word, lemmas[at]));
  }

  /** Applies to each word its edit script. */
  static decodeLemmas(words: readonly string[], scripts: readonly string[]): string[] {
    checkParallel(words, 'scripts', scripts);
    return words.map((word, at) => decodeScript(word, scripts[at]));
  }

  /** @internal */
  save(): Uint8Array {
    return packStored(KIND, this.model.stored());
  }

  /**
   * Writes the model to a file.
   * @throws `IO`.
   */
  saveTo(path: string): Promise<void> {
    return replaceFile(path, this.save());
  }

  /** The lemmas of one sentence. */
  lemmatize(words: readonly string[], tags?: Tags): string[] {
    return this.search(words, tags, 1)[0].lemmas;
  }

  /** The edit scripts of one sentence. */
  predictSES(words: readonly string[], tags?: Tags): string[] {
    return this.search(words, tags, 1)[0].scripts;
  }

  /** The best `count` ways to lemmatize a sentence, best first; each has a lemma for every word. */
  predictLemmas(words: readonly string[], tags?: Tags, count: number = DEFAULT_SEQUENCES): string[][] {
    return this.search(words, tags, count).map(({ lemmas }) => lemmas);
  }

  /** The best `count` sequences (as many as the beam holds, by default) that score `minScore` or more. */
  topKSequences(
    words: readonly string[],
    tags?: Tags,
    options: { readonly count?: number; readonly minScore?: number } = {},
  ): LemmaSequence[] {
    checkKeys(options, ['count', 'minScore']);
    const { count = this.settings.beamSize, minScore = -Infinity } = options;
    numberOption('minScore', minScore, -Infinity, Infinity);
    return this.search(words, tags, count).filter(({ score }) => score >= minScore);
  }

  /** The probability of each lemma in the best sequence of the last sentence. */
  probs(): number[] {
    return [...this.lastProbs];
  }

  /** Copies of the tokens of one sentence, with their lemmas as a further annotation. */
  annotate<T extends AnnotatedToken>(tokens: readonly T[]): Annotated<T>[] {
    return this.settings.annotator.annotate(tokens, (words, tags) => this.lemmatize(words, tags));
  }

  /** The lemma of a word on its own, in lower case. */
  process(word: string): string {
    const context = { word, tag: this.model.tagFor(word), previousTag: '', nextTag: '' };
    return this.model.choices(context, 1)('')[0].lemma.toLowerCase();
  }

  private search(words: readonly string[], tags: Tags | undefined, count: number): LemmaSequence[] {
    checkSentence(words, tags);
    const width = Math.max(this.settings.beamSize, integerOption('count', count, 1, MAX_SEQUENCES));
    const composed = words.map((word) => word.normalize());
    const allTags = composed.map((word, at) => this.model.tagFor(word, tags?.[at]?.normalize()));
    const sequences = beamSearch(this.model, composed, allTags, width, count);
    this.lastProbs = [...sequences[0].probs];
    return sequences;
  }
}
