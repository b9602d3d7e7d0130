// The terms and words that a thread has met are numbered in the kernel. It hands over each new chunk of text that it
// cannot analyse itself, and replays the outcome from then on, so this path agrees with `TermPipeline.analyze`.

import { readUtf8 } from '../../compression/utf8.js';
import { platform } from '../../platform/current.js';
import { wordOfTerm } from '../../terms/app/terms.js';
import type { AnalyzedWord, Preset, TermPipeline } from '../../terms/pipeline.js';
import { WORD_SEPARATOR, wordKey } from '../lexicon/words.js';
import { BuildingKernel } from './building-kernel.js';
import * as codes from './kernel-codes.js';

const CHUNKING: Readonly<Record<Preset, number>> = {
  terrier: codes.WORDS,
  app: codes.COMPOUNDS,
  lucene: codes.SPACES,
  sparse: codes.SPACES,
};
const WORD_MARK = String.fromCharCode(codes.FOR_WORDS);
const STEM_MARK = String.fromCharCode(codes.FOR_STEMS);

function flagsOf(pipeline: TermPipeline, listsEveryWord: boolean): number {
  const { preset, utfTokens, stages, stemmer, language } = pipeline;
  // The presets' tokenizers look at letter case before they drop it.
  const ignoresCase = !preset && !utfTokens;
  const lowersPlainly = ignoresCase || (preset === 'app' && language.normalize('I') === 'i');
  const isPlain = lowersPlainly && stages.length === 0 && (stemmer === 'porter' || stemmer === 'none');
  return (
    (ignoresCase ? codes.IGNORES_CASE : 0) |
    (isPlain ? codes.LEARNS_PLAIN_WORDS : 0) |
    (pipeline.keepStopwords ? codes.KEEPS_STOPWORDS : 0) |
    (stemmer === 'porter' ? codes.USES_PORTER : 0) |
    (listsEveryWord ? codes.LISTS_EVERY_WORD : 0)
  );
}

/** It outlives a batch, so that it stays warm. */
export class Vocabulary {
  readonly kernel = new BuildingKernel((start, end) => this.analyze(start, end));
  private readonly pipeline: TermPipeline;
  private readonly listsEveryWord: boolean;
  /** For text that is not cut into remembered chunks. */
  private readonly termsByWord = new Map<string, readonly string[]>();
  private readonly stemsByWord = new Map<string, readonly string[]>();
  private isRemembered = false;
  /** Where the kernel takes texts from, and how many bytes fit there. */
  private handed = 0;
  private room = 0;

  constructor(pipeline: TermPipeline, listsEveryWord: boolean) {
    const { exports } = this.kernel;
    const { tokenizer, preset, stopwords } = pipeline;
    this.pipeline = pipeline;
    this.listsEveryWord = listsEveryWord;
    const chunking = tokenizer ? codes.TEXTS : preset ? CHUNKING[preset] : codes.WORDS;
    exports.startVocabulary(Math.random() * 2 ** 32, chunking, flagsOf(pipeline, listsEveryWord));
    exports.addStopwords(this.hand(`${[...stopwords].filter((word) => !word.includes(' ')).join(' ')} `));
  }

  /** The entries held, as a measure of memory. */
  get size(): number {
    return this.kernel.exports.vocabularySize() + (this.termsByWord.size + this.stemsByWord.size) * 3;
  }

  private analyze(start: number, end: number): number {
    const text = readUtf8(this.kernel.memory, start, end);
    this.isRemembered = end - start <= codes.MAX_CHUNK_BYTES && !this.pipeline.tokenizer;
    return this.pipeline.visit(text, 'document', this.record, this.isRemembered ? undefined : this.termsByWord);
  }

  private readonly record = ({ word, terms, discarded, position, role }: AnalyzedWord): void => {
    const { exports } = this.kernel;
    if (discarded) exports.addDiscarded();
    if (terms.length === 0) return;
    for (let i = 0; i < terms.length; i++) exports.addTerm(this.hand(terms[i]), position);
    const plain = role ? wordOfTerm(terms[0]) : terms[0];
    this.listWord(word, plain);
    if (this.pipeline.preset !== 'app') return;
    const stems = this.stemsOf(word);
    for (let i = 0; i < stems.length; i++) {
      if (stems[i] !== plain) exports.addListed(this.hand(STEM_MARK + stems[i] + WORD_SEPARATOR + terms[0]));
    }
  };

  private listWord(word: string, term: string): void {
    if (word === term && !this.listsEveryWord) return;
    const key = word === term ? word : this.listsEveryWord ? wordKey(word) : term + WORD_SEPARATOR + word;
    if (!key.startsWith(WORD_SEPARATOR)) this.kernel.exports.addListed(this.hand(WORD_MARK + key));
  }

  private stemsOf(word: string): readonly string[] {
    const stems = this.stemsByWord.get(word) ?? this.pipeline.stemsOfWord(word);
    if (!this.isRemembered) this.stemsByWord.set(word, stems);
    return stems;
  }

  /** Puts a text where the kernel takes it from, and returns its length. */
  private hand(text: string): number {
    if (text.length * 3 > this.room) {
      // There is always room for what the kernel puts there itself, so only this moves the buffer.
      this.room = Math.max(text.length * 6, 4 * codes.MAX_CHUNK_BYTES);
      this.handed = this.kernel.exports.reserveHanded(this.room) >>> 0;
    }
    return platform.writeUtf8(text, this.kernel.memory, this.handed);
  }
}
