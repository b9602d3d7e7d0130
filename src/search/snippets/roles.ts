// Not every word of a query deserves a mark wherever it stands.
import type { AnalyzedQuery } from '../query/analysis.js';
import type { Clause } from '../query/clause.js';
import type { QueryWord } from '../query/words.js';

/**
 * - `quoted`: a word of a phrase, typed or brought by a synonym, which is marked only where it makes the phrase;
 * - `minor`: a stop word beside other words under the app preset, which is marked only next to another match;
 * - `free`: any other.
 */
export type Role = 'free' | 'minor' | 'quoted';

/** By its term, since compiling a query joins and copies clauses. */
const keyOf = ({ field, terms }: Pick<Clause, 'field' | 'terms'>): string => `${field}\0${terms[0]}`;

export function rolesIn(query: AnalyzedQuery | undefined): (clause: Clause) => Role {
  if (!query) return () => 'free';
  const { positions, preset } = query.context.settings;
  const words = query.words.filter(({ clause }) => clause.scores);
  const quoted = new Set(positions ? query.phrases.flatMap((phrase) => phrase.words) : []);
  const hasMinorWords = preset === 'app' && words.some(({ source }) => !source.stopword);
  const roleOf = (word: QueryWord): Role =>
    quoted.has(word) ? 'quoted' : hasMinorWords && word.source.stopword ? 'minor' : 'free';
  const roles = new Map<string, Role>();
  for (const word of words)
    if (!quoted.has(word) || !roles.has(keyOf(word.clause))) roles.set(keyOf(word.clause), roleOf(word));
  // A compound written as one word may be a whole phrase by itself.
  for (const { words: own } of query.phrases) {
    const { compound, compoundSpellings, clause } = own[own.length - 1];
    if (compound?.start !== own[0].source.start) continue;
    for (const term of compoundSpellings) roles.set(keyOf({ field: clause.field, terms: [term] }), 'free');
  }
  return (clause) => roles.get(keyOf(clause)) ?? 'free';
}
