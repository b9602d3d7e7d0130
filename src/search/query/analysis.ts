// From parsed items to clauses: the words go through the index's pipeline.

import { mapped } from '../../common/arrays.js';
import { AiredaleError } from '../../common/errors.js';
import { unknownName } from '../../common/options.js';
import { spend } from '../../common/work.js';
import type { IndexSettings } from '../../index/settings.js';
import { foldAccents } from '../../terms/fold.js';
import type { AnalyzedWord, TermPipeline } from '../../terms/pipeline.js';
import { MAX_CLAUSES } from '../limits.js';
import type { CollectionStatistics } from '../models/model.js';
import { type Clause, checkClauseCount, newClause, type Occur } from './clause.js';
import type { ParsedQuery, QueryItem } from './items.js';
import { newItem } from './items.js';
import { analyzeLongText } from './long-text.js';
import { syntaxError } from './parser.js';
import type { ItemParts, QueryPhrase } from './words.js';
import { isWhole, positionsOf, QueryWord } from './words.js';

export interface AnalysisContext {
  readonly pipeline: TermPipeline;
  readonly collection: CollectionStatistics;
  readonly settings: IndexSettings;
  readonly requiresAll: boolean;
  /** Which words may be the start of longer ones. */
  readonly prefixes: 'none' | 'last' | 'all';
  /** Whether a phrase in an index without positions asks for its words alone, instead of being refused. */
  readonly isLenient: boolean;
}

const NONE: readonly never[] = [];

export const needsPositions = (what: string): AiredaleError =>
  new AiredaleError('UNSUPPORTED', `${what} needs positions, and this index has none`);

/** A field by its exact name or, failing that, in any letter case. */
export const findField = (name: string, { fields }: CollectionStatistics): string | undefined =>
  (
    fields.find((known) => known.name === name) ??
    fields.find((known) => known.name.toLowerCase() === name.toLowerCase())
  )?.name;

/** Only an index that declares its fields can tell that a name is wrong: in any other, a later document may have it. */
export function resolveField(name: string, collection: CollectionStatistics, { fields }: IndexSettings): string {
  const field = findField(name, collection);
  if (field !== undefined || !fields) return field ?? name;
  throw unknownName('field', name, fields);
}

/** Whether a query asks for nothing but stop words. `analyzed` has each item's words. */
function hasOnlyStopwords(items: readonly QueryItem[], analyzed: readonly (readonly AnalyzedWord[])[]): boolean {
  for (let i = 0; i < items.length; i++) {
    if (items[i].occur === 'not') continue;
    if (items[i].kind === 'phrase') return false;
    const words = analyzed[i];
    for (let j = 0; j < words.length; j++) if (!words[j].stopword && words[j].terms.length > 0) return false;
  }
  return true;
}

function lastWhole(words: readonly AnalyzedWord[]): number {
  let last = words.length - 1;
  while (last >= 0 && !isWhole(words[last])) last--;
  return last;
}

export class AnalyzedQuery {
  /** In the order typed, repeats included. */
  readonly words: QueryWord[] = [];
  readonly phrases: QueryPhrase[] = [];
  /** The clauses of the query language's own synonyms. */
  readonly groups: Clause[] = [];
  readonly ignored: string[] = [];
  /** The words that stood for more terms than they may, if any did. */
  truncated: Set<string> | undefined = undefined;
  readonly parsed: ParsedQuery;
  /** For the items of the conditions. */
  readonly parts: Map<QueryItem, ItemParts> | undefined;
  /** The positions that the words take, excluded ones apart. */
  length = 0;
  readonly context: AnalysisContext;
  private readonly hasOnlyStopwords: boolean;
  /** How many further times each word of a very long text was typed. */
  private repeats: Map<AnalyzedWord, number> | undefined = undefined;

  constructor(parsed: ParsedQuery, context: AnalysisContext) {
    const { pipeline, prefixes } = context;
    const { items } = parsed;
    const analyzed = new Array<AnalyzedWord[]>(items.length);
    for (let i = 0; i < items.length; i++) analyzed[i] = this.analyze(items[i], pipeline);
    this.context = context;
    this.parsed = parsed;
    this.parts = parsed.conditions.length > 0 ? new Map() : undefined;
    this.hasOnlyStopwords = pipeline.keepStopwords && hasOnlyStopwords(items, analyzed);
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      const goesOn = item.isPrefix || (prefixes === 'last' && i === items.length - 1 && item.occur !== 'not');
      const parts = this.addItem(item, analyzed[i], goesOn);
      if (item.inCondition) this.parts?.set(item, parts);
      const last = item.occur === 'not' ? -1 : lastWhole(analyzed[i]);
      if (last >= 0) this.length += analyzed[i][last].position + positionsOf(analyzed[i][last]);
    }
  }

  truncate({ word }: QueryWord): void {
    this.truncated = (this.truncated ?? new Set<string>()).add(word);
  }

  /** Adds words that were not typed, as a phrase that may stand in for some that were. */
  addParaphrase(replaced: readonly QueryWord[], words: readonly AnalyzedWord[], weight: number): void {
    const { occur, field } = replaced[0].clause;
    const item = {
      ...newItem('phrase', ''),
      occur: occur === 'not' ? occur : ('should' as const),
      inCondition: true,
      weight,
    };
    const phrase = this.addPhrase(item, words, field) as QueryPhrase;
    for (const word of phrase.words) word.position = -1;
    for (const word of replaced) word.paraphrases = [...word.paraphrases, phrase];
  }

  private analyze({ kind, text }: QueryItem, pipeline: TermPipeline): AnalyzedWord[] {
    if (text.length <= MAX_CLAUSES || kind !== 'text') return pipeline.analyze(text, 'query');
    this.repeats ??= new Map();
    return analyzeLongText(pipeline, text, this.repeats);
  }

  private addItem(item: QueryItem, words: readonly AnalyzedWord[], goesOn: boolean): ItemParts {
    const { requiresAll, settings, prefixes } = this.context;
    const field = this.fieldOf(item);
    const isSigned = item.occur !== 'should';
    const occur = !isSigned && requiresAll && !item.inCondition ? 'must' : item.occur;
    if (item.kind === 'synonyms') {
      const terms = [...new Set(this.kept(words, isSigned).flatMap((word) => word.terms))];
      const clause = newClause('synonyms', occur, terms, item.weight, field);
      if (terms.length > 0) this.groups.push(clause);
      return clause;
    }
    const isCompound =
      isSigned &&
      !goesOn &&
      !item.isSuffix &&
      settings.positions &&
      words.length > 1 &&
      isWhole(words[0]) &&
      lastWhole(words) > 0;
    const first = this.words.length;
    if (item.kind === 'phrase' || isCompound) {
      const phrase = this.addPhrase(item, this.kept(words, true), field);
      if (settings.preset !== 'app') return phrase;
      const compounds = new Map(words.filter(({ role }) => role === 'joined').map((word) => [word.end, word]));
      for (const word of this.words.slice(first)) word.compound = compounds.get(word.source.end);
      return phrase;
    }
    const last = goesOn ? lastWhole(words) : -1;
    for (let i = 0; i < words.length; i++) {
      const source = words[i];
      if (!isWhole(source)) {
        this.attach(source, first);
        continue;
      }
      const isPrefix = !source.discarded && (i === last || (prefixes === 'all' && occur !== 'not'));
      const isKept = this.isKept(source, isSigned);
      if (!isKept && !isPrefix) {
        this.ignored.push(source.word);
        continue;
      }
      // The start of a word may spell a stop word, but nothing is required of one.
      const isImplied = occur === 'must' && !isSigned;
      const isOptional = (!isKept && occur === 'must') || (isImplied && this.mayBeStopword(source, isPrefix));
      const word = this.addWord(item, source, isKept ? source.terms : NONE, isOptional ? 'should' : occur, field);
      word.isImplied = isImplied && !isOptional;
      word.isPrefix = isPrefix;
      word.isSuffix = item.isSuffix && i === 0;
    }
    return item.inCondition ? this.words.slice(first) : NONE;
  }

  /** A phrase requires and scores its words, and is then scored as a term of its own. */
  private addPhrase(item: QueryItem, sources: readonly AnalyzedWord[], field: string | undefined): ItemParts {
    const { settings, isLenient } = this.context;
    const occur = item.occur === 'not' || item.inCondition ? item.occur : 'must';
    checkClauseCount(sources.length);
    const words = mapped(sources, (source) => this.addWord(item, source, source.terms, occur, field));
    for (let i = 0; i < words.length; i++) words[i].isQuoted = true;
    if (words.length < 2) return words;
    if (!settings.positions && !isLenient && !item.inCondition) throw needsPositions('a phrase');
    if (occur === 'not') for (const word of words) word.isClause = false;
    const isClause = occur !== 'not' || !item.inCondition;
    const phrase = { words, occur, weight: item.weight, window: item.window, isClause };
    this.phrases.push(phrase);
    return phrase;
  }

  private addWord(
    item: QueryItem,
    source: AnalyzedWord,
    terms: readonly string[],
    occur: Occur,
    field: string | undefined,
  ): QueryWord {
    spend();
    const weight = this.repeats ? item.weight * (1 + (this.repeats.get(source) ?? 0)) : item.weight;
    const clause = newClause(terms.length === 1 ? 'term' : 'synonyms', occur, terms, weight, field);
    const word = new QueryWord(source, clause, this.length + source.position);
    word.isClause = occur !== 'not' || !item.inCondition;
    this.words.push(word);
    return word;
  }

  /** Gives a piece or a compound to the word before it, if that is one of the words from `first` on. */
  private attach(source: AnalyzedWord, first: number): void {
    const owner = this.words.length > first ? this.words.at(-1) : undefined;
    if (!owner || source.start >= owner.source.end || source.end <= owner.source.start) return;
    if (source.role === 'piece') owner.pieces = [...owner.pieces, source];
    else owner.compound = source;
  }

  private isKept(word: AnalyzedWord, isInsisted: boolean): boolean {
    return (
      word.terms.length > 0 &&
      (!word.stopword || isInsisted || this.hasOnlyStopwords || this.context.pipeline.preset === 'app')
    );
  }

  /** A stop word is not required, nor is what may be one without its accents, or the start of one that is not indexed. */
  private mayBeStopword({ word, stopword }: AnalyzedWord, isPrefix: boolean): boolean {
    const { foldedStopwords, keepStopwords } = this.context.pipeline;
    if (stopword) return !this.hasOnlyStopwords;
    if (foldedStopwords.has(word)) return true;
    const start = isPrefix && !keepStopwords ? foldAccents(word) : undefined;
    return start !== undefined && [...foldedStopwords].some((stop) => stop.startsWith(start));
  }

  private kept(words: readonly AnalyzedWord[], isInsisted: boolean): readonly AnalyzedWord[] {
    if (words.every((word) => isWhole(word) && this.isKept(word, isInsisted))) return words;
    const kept: AnalyzedWord[] = [];
    for (const word of words) {
      if (!isWhole(word)) continue;
      if (this.isKept(word, isInsisted)) kept.push(word);
      else this.ignored.push(word.word);
    }
    return kept;
  }

  private fieldOf({ field }: QueryItem): string | undefined {
    try {
      return field && resolveField(field.name, this.context.collection, this.context.settings);
    } catch (error) {
      throw syntaxError((error as AiredaleError).reason, field?.column ?? 1);
    }
  }
}
