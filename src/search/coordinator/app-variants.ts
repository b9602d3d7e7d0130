// Under the app preset the index has words as they were written, so each query word is a group of terms: the matches
// of the inquiries about it.

import { mapped } from '../../common/arrays.js';
import { mapSpending, spend } from '../../common/work.js';
import { foldLetters, isPiece, spanOf, wordOfTerm } from '../../terms/app/terms.js';
import { isUnspaced } from '../../terms/characters.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { NO_FIT, STANDS_IN } from '../models/app.js';
import type { Steps, WordMatch, WordPattern } from '../protocol.js';
import type { AnalyzedQuery } from '../query/analysis.js';
import { isWhole, type QueryWord } from '../query/words.js';
import { COMPLETION, COMPOUND, FORM, Inquiries, type Inquiry, TYPED } from './app-inquiries.js';
import type { Fuzziness } from './patterns.js';
import { expansionsAllowed, matchWords, nearestStopword, patternOf, wholePattern } from './patterns.js';
import type { Scope } from './scope.js';
import { statisticsOf } from './scope.js';

/** What is left of a term's closeness for a second edit, as a piece of a longer word, and as a joined compound. */
const EDIT_SHARE = 0.4;
const PIECE_SHARE = 0.6;
const COMPOUND_SHARE = 0.95;
const STOPWORD_WEIGHT = 0.15;
/** A word that is in no document is also sought as two words, of at least so many letters each. */
const MIN_PART_LENGTH = 2;
const MAX_PARTED_LENGTH = 40;

/** The inquiries that one step asks the shards. */
class Round {
  readonly patterns: readonly WordPattern[];
  private readonly inquiries: readonly Inquiry[];
  /** How many words a completion or a typo may stand for. */
  readonly allowed: number;

  constructor(all: Inquiries, most: number) {
    const inquiries = all.round;
    all.round = [];
    let widening = 0;
    this.patterns = mapped(inquiries, ({ relation, pattern }) => {
      if (relation.order >= COMPLETION.order) widening++;
      return pattern;
    });
    this.inquiries = inquiries;
    this.allowed = expansionsAllowed(most, widening);
  }

  /** Fills in the matches, and tells the query which words had too many. */
  answer(matches: readonly WordMatch[][], query: AnalyzedQuery): void {
    const { inquiries, allowed } = this;
    for (let i = 0; i < inquiries.length; i++) {
      const inquiry = inquiries[i];
      const found = matches[i];
      const isCut = found.length > allowed && inquiry.relation.order >= COMPLETION.order;
      if (isCut) query.truncate(query.words[inquiry.place]);
      const kept = isCut ? found.slice(0, allowed) : found;
      if (kept.length > 0) inquiry.matches = kept;
    }
  }
}

/** The terms that stand for one word, each with how close it is and how it fits what was typed. */
class Variants {
  readonly terms: string[] = [];
  readonly closeness: number[] = [];
  readonly fits: number[] = [];
  readonly spans: number[] = [];
  /** How many of the first terms are forms of the word, and how many of those are the word as typed. */
  forms = 0;
  typed = 0;
  private readonly places = new Map<string, number>();
  /** Whether some document has the word as typed, other than as a piece. */
  private isKnown = false;

  /** `inquiries` are those of the word at `place`, in the order of their relations. */
  constructor(inquiries: readonly Inquiry[], place: number, pipeline: TermPipeline) {
    const typed = inquiries[0].matches;
    for (let i = 0; typed && i < typed.length; i++) this.isKnown ||= !isPiece(typed[i].key);
    for (let i = 0; i < inquiries.length; i++) {
      const { matches } = inquiries[i];
      if (matches) this.add(inquiries[i], matches, place, pipeline);
    }
  }

  private add(inquiry: Inquiry, matches: readonly WordMatch[], place: number, pipeline: TermPipeline): void {
    const { terms, fits, places, isKnown } = this;
    const { relation } = inquiry;
    const closeness = isKnown ? relation.closeness : relation.ifUnknown;
    const freeEdits = Math.max(1, isKnown ? 0 : matches[0].distance);
    const before = terms.length;
    for (let i = 0; i < matches.length; i++) {
      spend();
      const { key, distance } = matches[i];
      const isFar = distance > freeEdits;
      const isOnlyPiece = isPiece(key);
      const standsIn = relation.fit === NO_FIT && !isKnown && !isFar;
      const fit = isOnlyPiece ? NO_FIT : standsIn ? STANDS_IN : relation.fit;
      const known = places.get(key);
      if (known !== undefined) {
        fits[known] = Math.max(fits[known], fit);
      } else if (relation !== FORM || !pipeline.stopwords.has(key)) {
        const span = spanOf(key);
        const share = (isOnlyPiece ? PIECE_SHARE : span > 1 ? COMPOUND_SHARE : 1) * (isFar ? EDIT_SHARE : 1);
        places.set(key, terms.push(key) - 1);
        this.closeness.push(closeness * share);
        fits.push(fit);
        this.spans.push(inquiry.place === place ? span : 0);
      }
    }
    if (relation.isForm) this.forms += terms.length - before;
    if (relation === TYPED) this.typed = terms.length;
  }
}

/** The terms that may stand in a phrase for the compound that the word at `place` ends. */
const compoundSpellings = (inquiries: readonly Inquiry[], place: number): string[] =>
  (inquiries.find((inquiry) => inquiry.relation === COMPOUND && inquiry.place === place)?.matches ?? [])
    .map(({ key }) => key)
    .filter((key) => key === wordOfTerm(key));

function setTerms(word: QueryWord, variants: Variants, isAppModel: boolean): void {
  const { clause, source, position } = word;
  const { terms, closeness, forms, fits, spans } = variants;
  if (source.stopword && isAppModel) clause.weight *= STOPWORD_WEIGHT;
  if (terms.length === 0) return;
  word.spellings = position < 0 ? terms : terms.slice(0, variants.typed);
  clause.terms = terms;
  if (clause.scores && (isAppModel || forms < terms.length)) {
    clause.kind = 'variants';
    clause.closeness = closeness;
    clause.word = { text: source.word, position, isStopword: source.stopword, forms, fits, spans };
  } else {
    clause.kind = terms.length > 1 ? 'synonyms' : 'term';
  }
}

/** The ways to read a word as several: by its own pieces, or else cut in two anywhere. */
function partingsOf({ word, pieces }: QueryWord): string[][] {
  const own = pieces.filter((piece, i) => i === 0 || piece.start >= pieces[i - 1].end).map((piece) => piece.word);
  if (own.length > 0) return [own];
  const cuts =
    word.length > MAX_PARTED_LENGTH || !/^\p{L}+$/u.test(word) || isUnspaced(word)
      ? 0
      : word.length - 2 * MIN_PART_LENGTH + 1;
  return Array.from({ length: Math.max(0, cuts) }, (_, i) => [
    word.slice(0, i + MIN_PART_LENGTH),
    word.slice(i + MIN_PART_LENGTH),
  ]);
}

/** Gives each word the parting whose rarest part is commonest, as a paraphrase: "spiderman" finds "spider man". */
function* addPartings(scope: Scope, query: AnalyzedQuery, places: readonly number[], all: Inquiries): Steps<void> {
  const partings = mapSpending(places, (place) => partingsOf(query.words[place]));
  const parts = [...new Set(partings.flat(2))];
  if (parts.length === 0) return;
  const counts = yield* statisticsOf(scope, mapped(parts, foldLetters));
  const frequencies = new Map(parts.map((part, i) => [part, counts[i].documentFrequency]));
  const rarest = (parting: readonly string[]): number => Math.min(...parting.map((part) => frequencies.get(part) ?? 0));
  for (const [i, place] of places.entries()) {
    const [best] = partings[i].filter((parting) => rarest(parting) > 0).sort((a, b) => rarest(b) - rarest(a));
    if (best?.length === 1) all.ask(FORM, wholePattern(foldLetters(best[0])), place);
    if (!best || best.length === 1) continue;
    const word = query.words[place];
    const parted = scope.pipeline
      .analyze(best.join(' '), 'query')
      .filter((part) => isWhole(part) && part.terms.length > 0);
    if (parted.length > 1) query.addParaphrase([word], parted, word.clause.weight / parted.length);
  }
  all.askAboutNewWords();
}

/** Asks further about the words that no document has. */
function* askAboutUnknown(scope: Scope, query: AnalyzedQuery, all: Inquiries): Steps<void> {
  const { words } = query;
  const lost: number[] = [];
  for (let place = 0; place < words.length; place++) {
    if (all.finds(place, 0) || !words[place].isLoose) continue;
    if (!all.finds(place, 1)) lost.push(place);
    all.askAsLastResort(place);
  }
  if (lost.length > 0) yield* addPartings(scope, query, lost, all);
}

/** Gives the words' clauses their terms. */
export function* addAppVariants(
  scope: Scope,
  query: AnalyzedQuery,
  fuzzy: Fuzziness,
  most: number,
  isAppModel: boolean,
): Steps<void> {
  const { pipeline } = scope;
  const { words } = query;
  const all = new Inquiries(words, fuzzy, pipeline);
  all.askAboutNewWords();
  for (let rounds = 0; all.round.length > 0; rounds++) {
    const round = new Round(all, most);
    const { patterns } = round;
    const best = round.allowed + 1;
    const matches =
      scope.lone?.words({ patterns, forDisplay: false, best }) ?? (yield* matchWords(scope, patterns, best, false));
    round.answer(matches, query);
    if (rounds === 0) yield* askAboutUnknown(scope, query, all);
  }
  for (let place = 0; place < words.length; place++) {
    const word = words[place];
    const inquiries = all.byWord[place];
    const isMistypedStopword =
      word.isImplied && !all.finds(place, 0) && nearestStopword(pipeline, patternOf(foldLetters(word.word), fuzzy));
    if (isMistypedStopword) word.clause.occur = 'should';
    if (word.isQuoted && word.compound) word.compoundSpellings = compoundSpellings(inquiries, place);
    setTerms(word, new Variants(inquiries, place, pipeline), isAppModel);
  }
}
