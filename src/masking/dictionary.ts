import { createHash, randomBytes } from 'node:crypto';
import { AiredaleError } from '../common/errors.js';
import { checkKeys, integerOption, invalidOption, numberOption, shown, stringList } from '../common/options.js';
import { AtomicFiles } from './atomic-files.js';
import { type DictionaryContent, dictionaryText, emptyContent, readDictionary } from './dictionary-file.js';
import { MAX_ENTRIES, MAX_WORD_LENGTH, pastLimit } from './limits.js';
import { findAffixes, NO_AFFIXES } from './replacements/affixes.js';
import { Alphabet } from './replacements/alphabet.js';
import { Assignment } from './replacements/assignment.js';
import { loadClasses } from './replacements/ccf.js';
import { Scrambler } from './replacements/scrambler.js';
import { isMaskable } from './replacements/unicode.js';
import { detached, valueIn } from './strings.js';
import { UNASSIGNED, WordTable } from './word-table.js';

export interface DictionaryOptions {
  /** The secret that the replacements derive from. Without one, a random key is used. */
  readonly key?: string;
  /** `'en'` (the default), `'de'` or the path of a `.ccf` file. */
  readonly classes?: string;
}

export interface DictionaryEntry {
  /** Empty for a word without a part of speech. */
  readonly pos: string;
  readonly word: string;
  readonly replacement: string;
}

export const DICTIONARY_KEYS = ['key', 'classes'] as const;
const OWNER_ONLY = 0o600;

function digestOf(key: unknown): string {
  if (typeof key !== 'string' || key === '') throw invalidOption('key must be a string that is not empty');
  return createHash('sha256').update(key.normalize('NFC')).digest('hex');
}

export function checkPath(name: string, path: unknown): string {
  if (typeof path !== 'string' || path === '') throw invalidOption(`${name} must be a path, not ${shown(path)}`);
  return path;
}

/** (part of speech, word) → replacement, and what else it takes to restore a masked corpus. */
export class ConversionDictionary {
  /** @internal */
  content: DictionaryContent;
  private entryCount = 0;
  private lastTag = '';
  private lastWords: WordTable | undefined;
  private scrambler: Scrambler | undefined;
  /** Replacements are chosen when they are first needed, so that all the words of a tag are known. */
  private readonly unassigned = new Set<string>();
  /** By tag, how many of its first words are in a saved file. Corpora may have been published with those. */
  private readonly savedCounts = new Map<string, number>();

  /**
   * An empty dictionary.
   * @throws `INVALID_OPTION`.
   */
  constructor(options: DictionaryOptions = {}) {
    checkKeys(options, DICTIONARY_KEYS);
    const { key = randomBytes(32).toString('hex'), classes = 'en' } = options;
    this.content = emptyContent(digestOf(key), loadClasses(classes));
  }

  /**
   * Reads a saved dictionary.
   * @throws `NOT_FOUND`, `CORRUPT` or `NEWER_FORMAT`.
   */
  static async open(path: string): Promise<ConversionDictionary> {
    const dictionary = new ConversionDictionary();
    dictionary.content = await readDictionary(checkPath('dictionary', path));
    for (const words of dictionary.content.words.values()) dictionary.entryCount += words.size;
    dictionary.markSaved();
    return dictionary;
  }

  /** The number of entries. */
  get size(): number {
    return this.entryCount;
  }

  /** The replacement of a word, if the dictionary has it. */
  get(pos: string, word: string): string | undefined {
    if (this.unassigned.size > 0) this.assign();
    return this.wordsOf(pos)?.get(word);
  }

  /** The word that a replacement stands for. */
  original(pos: string, replacement: string): string | undefined {
    if (this.unassigned.size > 0) this.assign();
    return this.wordsOf(pos)?.wordFor(replacement);
  }

  *[Symbol.iterator](): Generator<DictionaryEntry> {
    this.assign();
    for (const [pos, words] of this.content.words) {
      for (const [word, replacement] of words) yield { pos, word, replacement };
    }
  }

  /**
   * Keeps the prefixes and suffixes that at least the share `occPerWord` of a tag's distinct words have, and at least
   * `minOccurs` of them. The tags in `noMorphPOS` keep none. Entries that have been saved stay as they are.
   */
  retainMorphology(occPerWord: number, minOccurs: number, noMorphPOS: readonly string[] = []): this {
    const skipped = checkMorphology(occPerWord, minOccurs, noMorphPOS);
    const { words, affixes } = this.content;
    for (const [tag, replacements] of words) {
      const found = skipped.has(tag) ? NO_AFFIXES : findAffixes(replacements.keys(), occPerWord, minOccurs);
      if (found.prefixes.length + found.suffixes.length > 0) affixes.set(tag, found);
      else affixes.delete(tag);
      let saved = this.savedCounts.get(tag) ?? 0;
      for (const word of replacements.keys()) if (saved-- <= 0) replacements.set(word, UNASSIGNED);
      this.unassigned.add(tag);
    }
    return this;
  }

  /** The affixes that replacements with this tag keep, in lower case. */
  affixes(pos: string): { prefixes: string[]; suffixes: string[] } {
    const { prefixes, suffixes } = this.content.affixes.get(pos) ?? NO_AFFIXES;
    return { prefixes: [...prefixes], suffixes: [...suffixes] };
  }

  /** Writes the dictionary atomically, readable by its owner alone. It holds the words and the key. */
  async save(path: string): Promise<void> {
    checkPath('dictionary', path);
    this.assign();
    await AtomicFiles.write((files) => files.stage(path, dictionaryText(this.content), OWNER_ONLY));
    this.markSaved();
  }

  /** @internal Enters a word, unless it has nothing to mask. */
  add(tag: string, word: string): void {
    let words = this.wordsOf(tag);
    if (words?.has(word) || !isMaskable(word)) return;
    if (word.length > MAX_WORD_LENGTH) throw pastLimit('a word has too many characters', MAX_WORD_LENGTH);
    if (this.entryCount >= MAX_ENTRIES) throw pastLimit('the dictionary has too many entries', MAX_ENTRIES);
    words ??= valueIn(this.content.words, detached(tag), () => new WordTable());
    words.set(word, UNASSIGNED);
    if (!this.unassigned.has(tag)) this.unassigned.add(detached(tag));
    this.entryCount++;
  }

  /** @internal Refuses options other than those that the dictionary was made with. */
  checkAgrees({ key, classes }: DictionaryOptions): void {
    const conflict = (what: string): AiredaleError =>
      new AiredaleError('CONFLICT', `the dictionary was made with ${what}; leave that out, or begin a new dictionary`);
    if (key !== undefined && digestOf(key) !== this.content.key) throw conflict('another key');
    if (classes !== undefined && `${loadClasses(classes)}` !== `${this.content.classes}`)
      throw conflict('other classes');
  }

  /** @internal */
  assign(): void {
    const { key, classes, words, affixes } = this.content;
    for (const tag of this.unassigned) {
      this.scrambler ??= new Scrambler(Buffer.from(key, 'hex'), new Alphabet(classes));
      new Assignment(this.scrambler, tag, words.get(tag) as WordTable, affixes.get(tag) ?? NO_AFFIXES).run();

      this.unassigned.delete(tag);
    }
  }

  /** A word's lemma follows it with the same tag. */
  private wordsOf(tag: string): WordTable | undefined {
    if (this.lastWords === undefined || tag !== this.lastTag) {
      this.lastTag = tag;
      this.lastWords = this.content.words.get(tag);
    }
    return this.lastWords;
  }

  private markSaved(): void {
    for (const [tag, words] of this.content.words) this.savedCounts.set(tag, words.size);
  }
}

/** Returns the tags to skip. */
export function checkMorphology(occPerWord: unknown, minOccurs: unknown, noMorphPOS: unknown): Set<string> {
  numberOption('occPerWord', occPerWord, 0, 1);
  integerOption('minOccurs', minOccurs, 1);
  return new Set(stringList('noMorphPOS', noMorphPOS));
}
