// Under the app preset the index has words as they were written, so each query word is a group of terms: itself, its
// other forms, its synonyms, itself joined to a neighbour, and its completions and typos.

import { mapped } from '../../common/arrays.js';
import { mapSpending, spend } from '../../common/work.js';
import { finishedSyllables } from '../../terms/app/hangul.js';
import { foldLetters, isPiece, spanOf, wordOfTerm } from '../../terms/app/terms.js';
import { isUnspaced } from '../../terms/characters.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import type { Budget } from '../budget.js';
import { AS_TYPED, COMPLETES, NO_FIT, STANDS_IN } from '../models/app.js';
import type { Steps, WordMatch, WordPattern } from '../protocol.js';
import type { AnalyzedQuery } from '../query/analysis.js';
import { isWhole, type QueryWord } from '../query/words.js';
import type { Fuzziness } from './patterns.js';
import { expansionsAllowed, matchWords, nearestStopword, patternOf, stemPattern } from './patterns.js';
import type { Scope } from './scope.js';
import { statisticsOf } from './scope.js';

/** How a term comes to stand for a word. They are listed from the closest, and a term keeps the first that it has. */
const RELATIONS = {
  typed: { closeness: 1, ifUnknown: 1, isForm: true },
  form: { closeness: 0.85, ifUnknown: 0.95, isForm: true },
  synonym: { closeness: 0.75, ifUnknown: 0.9, isForm: true },
  compound: { closeness: 0.95, ifUnknown: 0.95, isForm: false },
  joined: { closeness: 0.8, ifUnknown: 0.9, isForm: false },
  completion: { closeness: 0.5, ifUnknown: 0.9, isForm: false },
  typo: { closeness: 0.25, ifUnknown: 0.7, isForm: false },
} as const;
type Relation = keyof typeof RELATIONS;
const ORDER = Object.fromEntries(Object.keys(RELATIONS).map((relation, i) => [relation, i]));

/** What is left of a term's closeness for a second edit, as a piece of a longer word, and as a joined compound. */
const EDIT_SHARE = 0.4;
const PIECE_SHARE = 0.6;
const COMPOUND_SHARE = 0.95;
const STOPWORD_WEIGHT = 0.15;
/** A word that is in no document is also sought as two words, of at least so many letters each. */
const MIN_PART_LENGTH = 2;
const MAX_PARTED_LENGTH = 40;
/** Such a character is indexed wherever it stands, so the pairs that start with it would find nothing more. */
const WHOLE_CHARACTER = /^[\u3041-\u3096\u4e00-\u9fff\uac00-\ud7a3]$/;

const NO_MATCHES: readonly WordMatch[] = [];

/** One pattern, and the words that its matches stand for: several where they are neighbours written as one. */
interface Inquiry {
  readonly words: readonly QueryWord[];
  readonly relation: Relation;
  readonly pattern: WordPattern;
  matches: readonly WordMatch[];
}

function typoPatterns(term: string, fuzzy: Fuzziness, { language }: TermPipeline): WordPattern[] {
  const typos = patternOf(term, fuzzy);
  if (typos.distance === 0 || isUnspaced(term)) return [];
  const respelled = language.spellBack(term);
  return respelled === term ? [typos] : [typos, { ...typos, word: foldLetters(respelled) }];
}

/**
 * What is sought only for a word that no document has: its second edit under `'auto'`, which costs ten times the
 * first, and the words whose start it mistypes.
 */
function lastResorts(word: QueryWord, fuzzy: Fuzziness, pipeline: TermPipeline): Inquiry[] {
  const term = foldLetters(word.word);
  const patterns = fuzzy === 'auto' ? typoPatterns(term, fuzzy, pipeline).filter(({ distance }) => distance > 1) : [];
  if (word.isPrefix && !isUnspaced(term))
    patterns.push(patternOf(term, fuzzy === 'auto' ? Math.min(1, patternOf(term, fuzzy).distance) : fuzzy, true));
  return patterns.flatMap((pattern) =>
    pattern.distance > 0 ? [{ words: [word], relation: 'typo', pattern, matches: [] }] : [],
  );
}

function inquiriesOf(all: readonly QueryWord[], place: number, fuzzy: Fuzziness, pipeline: TermPipeline): Inquiry[] {
  spend();
  const word = all[place];
  const alone = [word];
  const inquiries: Inquiry[] = [];
  const ask = (relation: Relation, pattern: WordPattern, words = alone): number =>
    inquiries.push({ words, relation, pattern, matches: NO_MATCHES });
  const askForms = (relation: Relation, text: string): void => {
    ask(relation, patternOf(foldLetters(text)));
    for (const stem of pipeline.stemsOfWord(text)) ask(relation, stemPattern(stem));
  };
  const term = foldLetters(word.word);
  ask('typed', patternOf(term));
  const { compound } = word;
  if (compound && (word.isLoose || word.isQuoted)) {
    const words = all.slice(Math.max(0, place + 1 - spanOf(compound.terms[0] ?? '')), place + 1);
    ask('compound', patternOf(foldLetters(compound.word)), words);
    if (word.isPrefix) ask('completion', patternOf(foldLetters(compound.word), 0, true), words);
  }
  if (word.isQuoted && word.position >= 0) return inquiries;
  for (const stem of pipeline.stemsOfWord(word.word)) ask('form', stemPattern(stem));
  for (let i = 0; i < word.pieces.length; i++) {
    const piece = word.pieces[i];
    const isSameNumber = piece.start === word.source.start && piece.end === word.source.end;
    if (isSameNumber || word.word.includes("'")) askForms('form', piece.word);
  }
  for (let i = 0; i < word.synonyms.length; i++) askForms('synonym', word.synonyms[i].word);
  if (word.isPrefix || word.isSuffix) {
    const starts = new Set([term, foldLetters(pipeline.language.spellBack(term))]);
    const elided = word.isPrefix && word.word[1] === "'" ? word.pieces.at(-1) : undefined;
    if (elided) starts.add(foldLetters(elided.word));
    if (!WHOLE_CHARACTER.test(term))
      for (const start of starts) ask('completion', patternOf(start, 0, word.isPrefix, word.isSuffix));
    if (word.isPrefix) for (const finished of finishedSyllables(term)) ask('completion', patternOf(finished));
  }
  if (!word.isLoose) return inquiries;
  for (const typos of typoPatterns(term, fuzzy, pipeline))
    ask('typo', fuzzy === 'auto' && typos.distance > 1 ? patternOf(typos.word, 1) : typos);
  const previous = place > 0 ? all[place - 1] : undefined;
  if (
    !compound &&
    previous?.isLoose &&
    previous.position === word.position - 1 &&
    !isUnspaced(term) &&
    !/^\d+$/.test(previous.word + term)
  ) {
    ask('joined', patternOf(foldLetters(previous.word) + term), [previous, word]);
  }
  return inquiries;
}

function insertInOrder(inquiries: Inquiry[], inquiry: Inquiry): void {
  let at = inquiries.length;
  for (; at > 0 && ORDER[inquiries[at - 1].relation] > ORDER[inquiry.relation]; at--) inquiries[at] = inquiries[at - 1];
  inquiries[at] = inquiry;
}

/** Fills in the matches, and returns the words that had too many. */
function* answer(scope: Scope, inquiries: readonly Inquiry[], most: number, budget: Budget): Steps<string[]> {
  if (inquiries.length === 0) return [];
  const widening = inquiries.filter(({ relation }) => relation === 'completion' || relation === 'typo');
  const allowed = expansionsAllowed(most, widening.length);
  const matches = yield* matchWords(
    scope,
    mapped(inquiries, ({ pattern }) => pattern),
    allowed + 1,
    false,
    budget,
  );
  for (let i = 0; i < inquiries.length; i++) inquiries[i].matches = matches[i];
  const cut = widening.filter((inquiry) => inquiry.matches.length > allowed);
  for (const inquiry of cut) inquiry.matches = inquiry.matches.slice(0, allowed);
  return cut.map(({ words }) => words[words.length - 1].word);
}

function fitOf(relation: Relation, isKnown: boolean, extraEdits: number): number {
  if (relation === 'typed' || relation === 'compound') return AS_TYPED;
  if (relation === 'completion') return COMPLETES;
  return relation === 'joined' || relation === 'synonym' || (!isKnown && extraEdits === 0) ? STANDS_IN : NO_FIT;
}

/** `inquiries` are in the order of their relations. */
function setTerms(word: QueryWord, inquiries: readonly Inquiry[], isAppModel: boolean, pipeline: TermPipeline): void {
  const { clause } = word;
  const typed = mapped(inquiries[0].matches, ({ key }) => key);
  const isKnown = !typed.every(isPiece);
  const places = new Map<string, number>();
  const terms: string[] = [];
  const closeness: number[] = [];
  const fits: number[] = [];
  const spans: number[] = [];
  let forms = 0;
  for (let i = 0; i < inquiries.length; i++) {
    const { relation, matches, words } = inquiries[i];
    for (let j = 0; j < matches.length; j++) {
      spend();
      const { key, distance } = matches[j];
      const extraEdits = Math.max(0, distance - (isKnown ? 1 : Math.max(1, matches[0].distance)));
      const isOnlyPiece = isPiece(key);
      const fit = isOnlyPiece ? NO_FIT : fitOf(relation, isKnown, extraEdits);
      const known = places.get(key);
      if (known !== undefined) {
        fits[known] = Math.max(fits[known], fit);
      } else if (relation !== 'form' || !pipeline.stopwords.has(key)) {
        const span = spanOf(key);
        const share = (isOnlyPiece ? PIECE_SHARE : span > 1 ? COMPOUND_SHARE : 1) * (extraEdits > 0 ? EDIT_SHARE : 1);
        const grades = RELATIONS[relation];
        places.set(key, terms.push(key) - 1);
        closeness.push((isKnown ? grades.closeness : grades.ifUnknown) * share);
        fits.push(fit);
        spans.push(words[words.length - 1] === word ? span : 0);
        if (grades.isForm) forms++;
      }
    }
  }
  if (word.source.stopword && isAppModel) clause.weight *= STOPWORD_WEIGHT;
  if (places.size === 0) return;
  word.spellings = word.position < 0 ? terms : typed;
  if (word.isQuoted && word.compound)
    word.compoundSpellings = (
      inquiries.find(({ relation, words }) => relation === 'compound' && words.at(-1) === word)?.matches ?? []
    )
      .map(({ key }) => key)
      .filter((key) => key === wordOfTerm(key));
  clause.terms = terms;
  if (clause.scores && (isAppModel || forms < places.size)) {
    clause.kind = 'variants';
    clause.closeness = closeness;
    clause.word = { text: word.word, position: word.position, isStopword: word.source.stopword, forms, fits, spans };
  } else {
    clause.kind = places.size > 1 ? 'synonyms' : 'term';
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
function* addPartings(scope: Scope, query: AnalyzedQuery, words: readonly QueryWord[]): Steps<Inquiry[]> {
  const partings = mapSpending(words, partingsOf);
  const parts = [...new Set(partings.flat(2))];
  if (parts.length === 0) return [];
  const counts = yield* statisticsOf(scope, parts.map(foldLetters));
  const frequencies = new Map(parts.map((part, i) => [part, counts[i].documentFrequency]));
  const rarest = (parting: readonly string[]): number => Math.min(...parting.map((part) => frequencies.get(part) ?? 0));
  return words.flatMap((word, i): Inquiry[] => {
    const [best] = partings[i].filter((parting) => rarest(parting) > 0).sort((a, b) => rarest(b) - rarest(a));
    if (best?.length === 1)
      return [{ words: [word], relation: 'form', pattern: patternOf(foldLetters(best[0])), matches: [] }];
    const parted = best
      ? scope.pipeline.analyze(best.join(' '), 'query').filter((part) => isWhole(part) && part.terms.length > 0)
      : [];
    if (parted.length > 1) query.addParaphrase([word], parted, word.clause.weight / parted.length);
    return [];
  });
}

/** Gives the words' clauses their terms. Returns the words that stood for more than `most`. */
export function* addAppVariants(
  scope: Scope,
  query: AnalyzedQuery,
  fuzzy: Fuzziness,
  most: number,
  isAppModel: boolean,
  budget: Budget,
): Steps<string[]> {
  const { pipeline } = scope;
  const { words } = query;
  const byWord = new Map<QueryWord, Inquiry[]>();
  const register = (inquiries: readonly Inquiry[], round: Inquiry[]): void => {
    for (let i = 0; i < inquiries.length; i++) {
      const inquiry = inquiries[i];
      round.push(inquiry);
      for (let j = 0; j < inquiry.words.length; j++) {
        const own = byWord.get(inquiry.words[j]);
        if (own) insertInOrder(own, inquiry);
        else byWord.set(inquiry.words[j], [inquiry]);
      }
    }
  };
  const inquire = (round: Inquiry[]): Inquiry[] => {
    for (let i = 0; i < words.length; i++)
      if (!byWord.has(words[i])) register(inquiriesOf(words, i, fuzzy, pipeline), round);
    return round;
  };
  const truncated = yield* answer(scope, inquire([]), most, budget);

  const finds = (word: QueryWord, edits: number): boolean =>
    (byWord.get(word) ?? []).some(
      ({ relation, matches }) => matches.length > 0 && (relation !== 'typo' || matches[0].distance <= edits),
    );
  const unknown = words.filter((word) => word.isLoose && !finds(word, 0));
  if (unknown.length > 0) {
    const resorts = unknown.flatMap((word) => lastResorts(word, fuzzy, pipeline));
    const pieces = yield* addPartings(
      scope,
      query,
      unknown.filter((word) => !finds(word, 1)),
    );
    const round: Inquiry[] = [];
    register(resorts, round);
    register(pieces, round);
    truncated.push(...(yield* answer(scope, inquire(round), most, budget)));
  }
  for (let i = 0; i < words.length; i++) {
    spend();
    const word = words[i];
    const isMistypedStopword =
      word.isImplied && !finds(word, 0) && nearestStopword(pipeline, patternOf(foldLetters(word.word), fuzzy));
    if (isMistypedStopword) word.clause.occur = 'should';
    setTerms(word, byWord.get(word) as Inquiry[], isAppModel, pipeline);
  }
  return truncated.length > 1 ? [...new Set(truncated)] : truncated;
}
