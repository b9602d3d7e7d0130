// The `synonyms` option: where the query has one entry of a group, each of the others may stand in its place.

import { integerOption, invalidOption, shown, stringList } from '../../common/options.js';
import { checkTime, mapSpending } from '../../common/work.js';
import { foldLetters } from '../../terms/app/terms.js';
import type { AnalyzedWord, TermPipeline } from '../../terms/pipeline.js';
import { MAX_SYNONYM_LENGTH, MAX_SYNONYMS } from '../limits.js';
import type { AnalyzedQuery } from './analysis.js';
import { checkClauseCount } from './clause.js';
import { isWhole, type QueryWord } from './words.js';

type Entry = readonly AnalyzedWord[];

/** Beside 1 for the words that were typed. */
const PARAPHRASE_WEIGHT = 0.8;
/** An application passes the same synonyms with every search, so each entry is analysed once. */
const analyzedEntries = new WeakMap<TermPipeline, Map<string, { words: Entry; keys: readonly string[] }>>();

export function synonymsOption(option: unknown): readonly (readonly string[])[] {
  if (!Array.isArray(option)) throw invalidOption(`synonyms must be a list of lists of strings, not ${shown(option)}`);
  let entries = 0;
  return mapSpending([...option], (given) => {
    const group = stringList('each group of synonyms', given);
    entries += group.length;
    integerOption('the number of synonyms', entries, 0, MAX_SYNONYMS);
    for (const entry of group) integerOption('the length of a synonym', entry.length, 0, MAX_SYNONYM_LENGTH);
    return group;
  });
}

/** Forms of one word have the same key. */
const keyOf = (pipeline: TermPipeline, { word, terms }: AnalyzedWord): string =>
  (pipeline.preset === 'app' ? pipeline.stemsOfWord(foldLetters(word))[0] : undefined) ?? terms[0];

function entryOf(pipeline: TermPipeline, text: string): { words: Entry; keys: readonly string[] } {
  let known = analyzedEntries.get(pipeline);
  if (!known || known.size > MAX_SYNONYMS) {
    known = new Map();
    analyzedEntries.set(pipeline, known);
  }
  let entry = known.get(text);
  if (!entry) {
    const words = pipeline.analyze(text, 'query').filter((word) => isWhole(word) && word.terms.length > 0);
    const searched = words.filter(({ stopword }) => !stopword || pipeline.preset === 'app');
    entry = { words, keys: searched.map((word) => keyOf(pipeline, word)) };
    known.set(text, entry);
  }
  return entry;
}

export function addSynonyms(query: AnalyzedQuery, groups: readonly (readonly string[])[]): void {
  const { pipeline } = query.context;
  const typed = query.words.filter((word) => !word.isQuoted && word.clause.terms.length > 0);
  const keys = mapSpending(typed, ({ source }) => keyOf(pipeline, source));
  const places = new Map<string, number[]>();
  for (const [place, key] of keys.entries()) places.get(key)?.push(place) ?? places.set(key, [place]);
  let added = 0;
  for (const group of groups) {
    checkTime();
    const entries = group.map((text) => entryOf(pipeline, text));
    for (const entry of entries) {
      for (const first of places.get(entry.keys[0]) ?? []) {
        const found = typed.slice(first, first + entry.keys.length);
        const isExcluded = ({ clause }: QueryWord): boolean => clause.occur === 'not';
        if (
          !entry.keys.every(
            (key, i) => key === keys[first + i] && (i === 0 || !(isExcluded(found[0]) || isExcluded(found[i]))),
          )
        )
          continue;
        for (const { words } of entries.filter((other) => other !== entry && other.words.length > 0)) {
          added += words.length;
          checkClauseCount(added);
          if (words.length === 1) for (const word of found) word.synonyms = [...word.synonyms, words[0]];
          else
            query.addParaphrase(
              found,
              words,
              (PARAPHRASE_WEIGHT * found[0].clause.weight * found.length) / words.length,
            );
        }
      }
    }
  }
}
