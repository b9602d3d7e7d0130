// Tokenizes UTF-8 without making a string for each token. A chunk of text goes through the real pipeline the first
// time it is seen, and the outcome is replayed from then on, so this path agrees with `TermPipeline.analyze`.

import { grown } from '../../compression/bytes.js';
import { readUtf8 } from '../../compression/utf8.js';
import { wordOfTerm } from '../../terms/app/terms.js';
import type { AnalyzedWord, Preset, TermPipeline } from '../../terms/pipeline.js';
import { WORD_SEPARATOR, wordKey } from '../lexicon/words.js';
import { NumberList } from '../table/arrays.js';
import { KeySet } from '../table/key-set.js';
import { Chunker, type Chunking } from './chunker.js';
import type { TokenBuffer } from './token-buffer.js';

/** As a word's number: the word is not listed. */
const UNLISTED = 0;
const CHUNKING: Readonly<Record<Preset, Chunking>> = {
  terrier: 'words',
  app: 'compounds',
  lucene: 'spaces',
  sparse: 'spaces',
};

/** The terms and words that a thread has met, numbered. It outlives a batch, so that it stays warm. */
export class Vocabulary {
  readonly terms = new KeySet();
  readonly words = new KeySet();
  /** How often each word has occurred in this batch, by its number plus one. */
  wordCounts = new Uint32Array(64);
  readonly pipeline: TermPipeline;
  private readonly listsEveryWord: boolean;
  private readonly chunker: Chunker;
  /**
   * Two numbers a chunk. For one that is a word with one term: the term plus one, and the word. For any other: the
   * complement of its place in `scripts`. For one not yet learnt, 0.
   */
  private outcomes = new Int32Array(64);
  private known = 0;
  /** A script: positions taken, tokens discarded, a count, then that many of (position, term, word). */
  private readonly scripts = new NumberList();
  /** For text that is not cut into remembered chunks. */
  private readonly termsByWord = new Map<string, readonly string[]>();

  constructor(pipeline: TermPipeline, listsEveryWord: boolean) {
    this.pipeline = pipeline;
    // The presets' tokenizers look at letter case before they drop it.
    this.chunker = new Chunker(
      !pipeline.preset && !pipeline.utfTokens,
      pipeline.preset ? CHUNKING[pipeline.preset] : 'words',
    );
    this.listsEveryWord = listsEveryWord;
  }

  /** The entries held, as a measure of memory. */
  get size(): number {
    return this.known + this.terms.keys.count + this.words.keys.count + this.termsByWord.size * 3;
  }

  /** Appends the tokens of `bytes[start..end)`, and moves the buffer's position past them. */
  scan(bytes: Uint8Array, start: number, end: number, tokens: TokenBuffer): void {
    if (this.pipeline.tokenizer || end - start > this.chunker.capacity) {
      this.analyze(bytes, start, end, tokens);
      return;
    }
    const { chunker } = this;
    const count = chunker.cut(bytes, start, end);
    const { numbers, bounds } = chunker;
    for (let i = 0; i < count; i++) {
      const chunk = numbers[i] >= 0 ? numbers[i] : chunker.numberLong(i);
      if (chunk < 0) {
        this.analyze(bytes, start + bounds[i * 2], start + bounds[i * 2 + 1], tokens);
        continue;
      }
      if (chunk * 2 >= this.outcomes.length || this.outcomes[chunk * 2] === 0) {
        this.learn(chunk, readUtf8(bytes, start + bounds[i * 2], start + bounds[i * 2 + 1]));
      }
      this.emit(chunk, tokens);
    }
  }

  /** The first place at or after `from` where a text can be scanned in two parts with the same result. */
  nextCut(bytes: Uint8Array, from: number, end: number): number {
    let at = this.pipeline.tokenizer ? end : Math.min(from, end);
    while (at < end && !this.chunker.alwaysCuts(bytes[at])) at++;
    return at;
  }

  private emit(chunk: number, tokens: TokenBuffer): void {
    const term = this.outcomes[chunk * 2];
    if (term < 0) {
      this.replay(~term, tokens);
      return;
    }
    this.wordCounts[this.outcomes[chunk * 2 + 1]]++;
    tokens.push(term - 1, tokens.position++);
  }

  private replay(place: number, tokens: TokenBuffer): void {
    const { values } = this.scripts;
    for (let at = place + 3, end = at + values[place + 2] * 3; at < end; at += 3) {
      tokens.push(values[at + 1], tokens.position + values[at]);
      this.wordCounts[values[at + 2]]++;
    }
    tokens.position += values[place];
    tokens.discarded += values[place + 1];
  }

  private learn(chunk: number, text: string): void {
    const place = this.record(text, undefined);
    const { values } = this.scripts;
    const simple = values[place] === 1 && values[place + 1] === 0 && values[place + 2] === 1;
    if (chunk * 2 + 2 > this.outcomes.length) this.outcomes = grown(this.outcomes, chunk * 2 + 2);
    this.outcomes[chunk * 2] = simple ? values[place + 4] + 1 : ~place;
    this.outcomes[chunk * 2 + 1] = simple ? values[place + 5] : UNLISTED;
    if (simple) this.scripts.length = place;
    this.known++;
  }

  private analyze(bytes: Uint8Array, start: number, end: number, tokens: TokenBuffer): void {
    const place = this.record(readUtf8(bytes, start, end), this.termsByWord);
    this.replay(place, tokens);
    this.scripts.length = place;
  }

  /** Runs the pipeline, and returns the place of the script that repeats its outcome. */
  private record(text: string, memo: Map<string, readonly string[]> | undefined): number {
    const { scripts } = this;
    const place = scripts.length;
    for (let i = 0; i < 3; i++) scripts.push(0);
    const visitor = ({ word, terms, discarded, position, role }: AnalyzedWord): void => {
      if (discarded) scripts.values[place + 1]++;
      for (let i = 0; i < terms.length; i++) {
        scripts.push(position);
        scripts.push(this.terms.internText(terms[i]));
        scripts.push(i === 0 ? this.listWord(word, role ? wordOfTerm(terms[0]) : terms[0]) : UNLISTED);
        scripts.values[place + 2]++;
      }
    };
    const positions = this.pipeline.visit(text, 'document', visitor, memo);
    scripts.values[place] = positions;
    return place;
  }

  private listWord(word: string, term: string): number {
    if (word === term && !this.listsEveryWord) return UNLISTED;
    const key = word === term ? word : this.listsEveryWord ? wordKey(word) : term + WORD_SEPARATOR + word;
    if (key.startsWith(WORD_SEPARATOR)) return UNLISTED;
    const number = this.words.internText(key) + 1;
    if (number >= this.wordCounts.length) this.wordCounts = grown(this.wordCounts, number + 1);
    return number;
  }
}

/** The indexes, less `offset`, at which `counts` is not zero. */
export function usedNumbers(counts: Uint32Array, offset: number): Uint32Array {
  const used = new NumberList();
  for (let i = offset; i < counts.length; i++) if (counts[i] > 0) used.push(i - offset);
  return used.view();
}
