// Finds a query's words and phrases in a stored text.
import { checkTime } from '../../common/work.js';
import type { AnalyzedWord, TermPipeline } from '../../terms/pipeline.js';
import type { Clause, Plan } from '../query/clause.js';
import { isPositional } from '../query/clause.js';
import type { Role } from './roles.js';

export interface Mark {
  readonly start: number;
  readonly end: number;
}

interface Word extends Mark {
  readonly position: number;
}

/** A word, or a whole phrase with a mark for each of its words. */
export interface Match extends Word {
  readonly clause: number;
  readonly marks: readonly Mark[];
}

/** Where each term stands in a text, in order. */
type Occurrences = ReadonlyMap<string, readonly Word[]>;

const WORDS_PER_TIME_CHECK = 1024;
/** The most characters between two matches that are neighbours. */
const MAX_GAP = 16;

const wordsAt = (clause: Clause, place: number, found: Occurrences): readonly Word[] =>
  found.get(clause.terms[place]) ?? [];

function matchOf(clause: number, marks: readonly Word[]): Match {
  const { start, position } = marks[0];
  return { start, end: marks.reduce((end, mark) => Math.max(end, mark.end), start), position, clause, marks };
}

/** The words of each occurrence of a phrase. */
function phrasesIn(clause: Clause, found: Occurrences): Word[][] {
  const { offsets } = clause;
  let phrases = wordsAt(clause, 0, found).map((word) => [word]);
  for (let place = 1; place < offsets.length && phrases.length > 0; place++) {
    checkTime();
    const byPosition = new Map(wordsAt(clause, place, found).map((word) => [word.position, word]));
    phrases = phrases.filter((words) => {
      const next = byPosition.get(words[0].position + offsets[place] - offsets[0]);
      return next !== undefined && words.push(next) > 0;
    });
  }
  return phrases;
}

/** The words that lie in some window which holds all of a clause's words. */
function wordsInWindows(clause: Clause, found: Occurrences): Word[] {
  const lacking = new Map<string, number>();
  const words: { term: string; word: Word }[] = [];
  for (const [place, term] of clause.terms.entries()) {
    if (!lacking.has(term)) for (const word of wordsAt(clause, place, found)) words.push({ term, word });
    lacking.set(term, (lacking.get(term) ?? 0) + 1);
  }
  words.sort((a, b) => a.word.position - b.word.position);
  let unmet = lacking.size;
  const count = (term: string, change: number): void => {
    const before = lacking.get(term) ?? 0;
    lacking.set(term, before - change);
    unmet += Number(before - change > 0) - Number(before > 0);
  };
  const inside: Word[] = [];
  for (let first = 0, last = 0, next = 0; last < words.length; last++) {
    count(words[last].term, 1);
    while (words[last].word.position - words[first].word.position >= clause.window) count(words[first++].term, -1);
    if (unmet === 0) for (next = Math.max(next, first); next <= last; next++) inside.push(words[next].word);
  }
  return inside;
}

/** Leaves out the `minor` matches that no run of neighbouring matches joins to another kind. */
function withoutStrays(matches: readonly Match[], minor: ReadonlySet<Match>, text: string): Match[] {
  const kept = matches.map((match) => !minor.has(match));
  const touchesNext = (i: number): boolean => {
    const gap = matches[i + 1].start - matches[i].end;
    return gap <= MAX_GAP && !/[\p{L}\p{N}.;!?]/u.test(text.slice(matches[i].end, matches[i + 1].start));
  };
  for (let i = 1; i < matches.length; i++) kept[i] ||= kept[i - 1] && touchesNext(i - 1);
  for (let i = matches.length - 2; i >= 0; i--) kept[i] ||= kept[i + 1] && touchesNext(i);
  return matches.filter((_, i) => kept[i]);
}

/** Finds the matches of one query in the texts of one field. */
export class MatchFinder {
  /** For each term that is marked wherever it stands, its clause. */
  private readonly free = new Map<string, number>();
  private readonly positional: [index: number, clause: Clause][] = [];
  private readonly positionalTerms: ReadonlySet<string>;
  private readonly roles: readonly Role[];
  private readonly clauses: readonly Clause[];

  /** `roles` has one for each clause. */
  constructor({ clauses }: Plan, roles: readonly Role[], field: string) {
    const own = [...clauses.entries()].filter(([, clause]) => clause.scores && (clause.field ?? field) === field);
    this.roles = roles;
    this.clauses = clauses;
    this.positional = own.filter(([, clause]) => isPositional(clause));
    this.positionalTerms = new Set(this.positional.flatMap(([, clause]) => clause.terms));
    for (const [index, clause] of own) {
      if (isPositional(clause) || roles[index] === 'quoted') continue;
      for (const term of clause.terms) if (!this.free.has(term)) this.free.set(term, index);
    }
  }

  /** In the order of their starts. `memo` keeps the terms of words from one text to the next. */
  find(text: string, pipeline: TermPipeline, memo: Map<string, readonly string[]>): Match[] {
    const { free, positionalTerms } = this;
    const matches: Match[] = [];
    const found = new Map<string, Word[]>();
    const minor = new Set<Match>();
    let visited = 0;
    const visitor = (word: AnalyzedWord): void => {
      if (++visited % WORDS_PER_TIME_CHECK === 0) checkTime();
      let clause: number | undefined;
      for (const term of word.terms) {
        clause ??= free.get(term);
        if (positionalTerms.has(term) && !found.get(term)?.push(word)) found.set(term, [word]);
      }
      if (clause === undefined || (word.role === 'joined' && this.isMarkedAtStart(word, clause, matches))) return;
      const match = matchOf(clause, [word]);
      matches.push(match);
      if (word.stopword && this.roles[clause] === 'minor') minor.add(match);
    };
    if (free.size + positionalTerms.size > 0) pipeline.visit(text, 'document', visitor, memo);
    for (const [index, clause] of this.positional) {
      checkTime();
      if (clause.kind === 'phrase') for (const words of phrasesIn(clause, found)) matches.push(matchOf(index, words));
      else for (const word of wordsInWindows(clause, found)) matches.push(matchOf(index, [word]));
    }
    matches.sort((a, b) => a.start - b.start || a.end - b.end);
    return minor.size > 0 ? withoutStrays(matches, minor, text) : matches;
  }

  /** The prefix "scroll" finds "scrollbar-color" both by its first word and joined. Only the word is marked. */
  private isMarkedAtStart(joined: AnalyzedWord, clause: number, matches: readonly Match[]): boolean {
    const typed = this.clauses[clause].word?.text.length ?? Infinity;
    for (let i = matches.length - 1; i >= 0 && matches[i].start >= joined.start; i--) {
      const { start, end } = matches[i];
      if (start === joined.start && matches[i].clause === clause && end - start >= typed) return true;
    }
    return false;
  }
}
