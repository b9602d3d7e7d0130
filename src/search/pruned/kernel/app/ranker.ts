// MaxScore for the app model, a window of documents at a time. The parts of the whole query only grow with the words
// that a document has, so a bound follows from the words that it has so far and those that are still to come. Positions
// are read last, and only where they could change the hits.
import { END } from '../../../../index/postings/kernel/format';
import { coverageScore, nearnessScore, TOP_LEVEL, titleScore, wordCeiling } from '../../../models/app';
import { Context } from '../context';
import { Formula, NO_MATCH } from '../formula';
import { Hits, offer } from '../hits';
import { Query } from '../query';
import { levelOf, nearnessPart } from './places';
import { ALIVE, addWord, gatherTerms, MAX_TALLIES, openTallies, Tallies, Tally, TOUCHED } from './tallies';
import { Word, Words } from './words';

/** Windows start small, so that a threshold is soon known, and then double. */
const FIRST_WINDOW: i32 = 512;
/** A min-heap of the best scores that a window's documents are sure of, as f64. */
const FLOORS: usize = memory.data(MAX_TALLIES * 8, 8);
const NOTHING_YET: Tally = changetype<Tally>(memory.data(offsetof<Tally>(), 8));
const NO_WORDS: Word = changetype<Word>(memory.data(offsetof<Word>(), 8));

/** Covers the rounding of all parts to the grid. */
let slack: f64 = 0;
let floors: i32 = 0;

function sumRests(): void {
  let count = 0;
  let reversed: Word | null = null;
  for (let pass = 0; pass < 2; pass++) {
    let word = pass === 0 ? Words.first : reversed;
    reversed = null;
    while (word) {
      const rest = reversed ? reversed : NO_WORDS;
      word.restScore = rest.restScore + wordCeiling(word.weight * word.closeness);
      word.restWeight = rest.restWeight + (word.position >= 0 ? word.weight : 0);
      word.restTyped = rest.restTyped + i32(word.position >= 0);
      const next: Word | null = word.next;
      word.next = reversed;
      reversed = word;
      word = next;
      count++;
    }
  }
  slack = Formula.grid * 1e-15 * <f64>(count + 4);
}

class Bound {
  @inline static ofNearness(words: i32, weight: f64): f64 {
    return words > 1 && Context.positions !== 0 ? nearnessScore(weight, weight, 1) : 0;
  }
}

/** The most that a document can score, if it has all of the words from `rest` on. */
function boundOf(tally: Tally, rest: Word, titleLength: i32): f64 {
  let bound = tally.score + rest.restScore + slack;
  if (Words.typed === 0) return bound;
  bound += coverageScore(tally.covered + rest.restWeight, Words.total);
  bound += Bound.ofNearness(tally.words + rest.restTyped, tally.weight + rest.restWeight);
  if (titleLength === 0) return bound;
  const titleWords = tally.titleWords + rest.restTyped;
  bound += titleScore(tally.inTitle + rest.restWeight, Words.total, <f64>titleWords / <f64>titleLength);
  return titleWords === Words.typed ? bound + TOP_LEVEL * Words.level : bound;
}

/** Drops the candidates that lack a required word, or that the words after it cannot make hits. */
function dropWeak(word: Word, isBounded: bool): void {
  const next = word.next;
  for (let first = 0; first < Tallies.size; first += 64) {
    const before = load<u64>(first >> 3, ALIVE);
    let kept = word.isRequired ? load<u64>(first >> 3, TOUCHED) : before;
    store<u64>(first >> 3, 0, TOUCHED);
    for (let bits = isBounded ? kept : 0; bits !== 0; bits &= bits - 1) {
      const bound = boundOf(Tallies.at(first + <i32>ctz(bits)), next ? next : NO_WORDS, i32(Words.title >= 0));
      if (bound < Hits.threshold) kept &= ~(bits & -bits);
    }
    store<u64>(first >> 3, kept, ALIVE);
    Tallies.alive -= <i32>popcnt(before ^ kept);
  }
}

/** Returns a score that as many of the window's documents reach as there are hits to find. */
function raiseFloor(score: f64): f64 {
  if (Hits.limit > MAX_TALLIES) return NO_MATCH;
  let at = 0;
  if (floors < Hits.limit) {
    for (at = floors++; at > 0 && load<f64>(((at - 1) >> 1) * 8, FLOORS) > score; at = (at - 1) >> 1) {
      store<f64>(at * 8, load<f64>(((at - 1) >> 1) * 8, FLOORS), FLOORS);
    }
    store<f64>(at * 8, score, FLOORS);
  } else if (score > load<f64>(FLOORS)) {
    for (let child = 1; child < floors; child = at * 2 + 1) {
      child += i32(child + 1 < floors && load<f64>(child * 8 + 8, FLOORS) < load<f64>(child * 8, FLOORS));
      if (load<f64>(child * 8, FLOORS) >= score) break;
      store<f64>(at * 8, load<f64>(child * 8, FLOORS), FLOORS);
      at = child;
    }
    store<f64>(at * 8, score, FLOORS);
  }
  return floors === Hits.limit ? load<f64>(FLOORS) : NO_MATCH;
}

/** Adds every part but nearness to a candidate's score. Returns false if it is no match, or cannot reach `needed`. */
function settle(tally: Tally, doc: i32, needed: f64): bool {
  const titleLength = tally.titleWords > 0 ? Tallies.lengthIn(Words.title, doc) : 0;
  if (boundOf(tally, NO_WORDS, titleLength) < needed || Query.isExcluded(doc)) return false;
  if (tally.words > 0) tally.score += Formula.round(coverageScore(tally.covered, Words.total));
  if (tally.titleWords === 0) return true;
  tally.score += Formula.round(titleScore(tally.inTitle, Words.total, <f64>tally.titleWords / <f64>titleLength));
  if (tally.titleWords < Words.typed || Context.positions === 0) return true;
  gatherTerms(tally);
  tally.score += levelOf(doc, titleLength) * Words.level;
  return true;
}

function collectWindow(): void {
  let needed = Hits.threshold;
  floors = 0;
  for (let first = 0; first < Tallies.size; first += 64) {
    for (let bits = load<u64>(first >> 3, ALIVE); bits !== 0; bits &= bits - 1) {
      const tally = Tallies.at(first + <i32>ctz(bits));
      if (settle(tally, Tallies.start + first + <i32>ctz(bits), needed)) needed = max(needed, raiseFloor(tally.score));
      else store<u64>(first >> 3, load<u64>(first >> 3, ALIVE) & ~(bits & -bits), ALIVE);
    }
  }
  for (let first = 0; first < Tallies.size; first += 64) {
    for (let bits = load<u64>(first >> 3, ALIVE); bits !== 0; bits &= bits - 1) {
      const doc = Tallies.start + first + <i32>ctz(bits);
      const tally = Tallies.at(doc - Tallies.start);
      const most = Bound.ofNearness(tally.words, tally.weight);
      if (tally.score + most + slack < max(needed, Hits.threshold)) continue;
      if (most > 0) gatherTerms(tally);
      const score = tally.score + (most > 0 ? nearnessPart(doc) : 0);
      if (score >= Hits.threshold) offer(doc, score);
    }
  }
}

/** Whether a document that has none of the words before this one could be a hit. */
function isEssential(word: Word, first: Word): bool {
  return (word === first || !first.isRequired) && boundOf(NOTHING_YET, word, i32(Words.title >= 0)) >= Hits.threshold;
}

/** The first document from `from` on that an essential word may have, or END. */
function nextStart(first: Word, from: i32): i32 {
  let start = END;
  let word: Word | null = first;
  while (word && isEssential(word, first)) {
    let term = word.terms;
    while (term) {
      start = min(start, term.list.doc);
      term = term.next;
    }
    word = word.next;
  }
  return max(start, from);
}

export function rankWords(): void {
  const first = Words.first;
  if (!first) return;
  sumRests();
  for (
    let start = nextStart(first, 0), size = FIRST_WINDOW;
    start < Context.documents;
    size = min(size * 2, MAX_TALLIES)
  ) {
    openTallies(start & ~63, size);
    let word: Word | null = first;
    for (let bringsDocuments = true; word && (bringsDocuments || Tallies.alive > 0); ) {
      const next: Word | null = word.next;
      addWord(word, bringsDocuments);
      bringsDocuments = bringsDocuments && next !== null && isEssential(next, first);
      dropWeak(word, !bringsDocuments && next !== null && Hits.threshold > 0);
      word = next;
    }
    collectWindow();
    start = nextStart(first, Tallies.start + Tallies.size);
  }
}
