// Candidates are scored up to 128 at a time: each clause in turn probes them all, adds its scores, and drops those
// that can no longer become hits. The candidates are three arrays, in the order of the documents.
import { BLOCK_POSTINGS, END } from '../../../index/postings/kernel/format';
import { MUST, NOT } from '../codes';
import { Bits, Context } from './context';
import { Formula, NO_MATCH } from './formula';
import { FOUND, probeMembers } from './group';
import { Hits, offer } from './hits';
import { List } from './list';
import { Phrase } from './phrase';
import { Positions, SPOT_BYTES } from './positions';
import { prefetchBlocks } from './prefetch';
import { Query } from './query';

const DOCS: usize = memory.data(BLOCK_POSTINGS * 4 + 16, 16);
const SCORES: usize = memory.data(BLOCK_POSTINGS * 8, 16);
const LENGTHS: usize = memory.data(BLOCK_POSTINGS * 8, 16);
const SPOTS: usize = memory.data(BLOCK_POSTINGS * 2 * SPOT_BYTES, 16);

export class Candidates {
  /** When not 0, a bitset in which matches are marked instead of being ranked. */
  static marks: usize = 0;
  /** So many of the first scoring lists have had their turn, and their documents are to be passed over. */
  static done: i32 = 0;

  @inline static put(index: i32, doc: i32, score: f64, length: f64): void {
    store<i32>(index * 4, doc, DOCS);
    store<f64>(index * 8, score, SCORES);
    store<f64>(index * 8, length, LENGTHS);
  }

  @inline static doc(index: i32): i32 {
    return load<i32>(index * 4, DOCS);
  }

  @inline static score(index: i32): f64 {
    return load<f64>(index * 8, SCORES);
  }

  @inline static length(index: i32): f64 {
    return load<f64>(index * 8, LENGTHS);
  }
}

/**
 * Drops the candidates that the list's block bounds rule out, and looks the others up. For each, FOUND gets its
 * frequency in a plain list, which is 0 if it is not there, and its score in any other. Returns their number.
 */
function lookUp(list: List, needed: f64, count: i32): i32 {
  let kept = 0;
  let last = -1;
  let least = needed;
  prefetchBlocks(list, DOCS, count);
  for (let i = 0; i < count; i++) {
    const doc = Candidates.doc(i);
    const score = Candidates.score(i);
    if (doc > last) {
      if (doc > list.last) list.advance(doc);
      last = list.last;
      if (needed !== NO_MATCH) least = needed - list.blockBound;
    }
    if (score < least) continue;
    const index = list.find(doc);
    let found: f64;
    if (list.isPlain) found = last === END ? 0 : <i32>list.frequency(index & ~(index >> 31)) & ~(index >> 31);
    else found = index < 0 ? NO_MATCH : list.score(index, doc, Candidates.length(i));
    store<f64>(kept * 8, found, FOUND);
    Candidates.put(kept++, doc, score, Candidates.length(i));
  }
  return kept;
}

/** Turns the frequencies in FOUND into scores, two at a time, by the same arithmetic as `Formula.saturated`. */
function scoreFound(list: List, count: i32): void {
  const boost = f64x2.splat(list.boost);
  const weight = f64x2.splat(list.weight);
  const base = f64x2.splat(Formula.base);
  const slope = f64x2.splat(Formula.slope);
  const grid = f64x2.splat(Formula.grid);
  const repeats = f64x2.splat(<f64>list.repeats);
  for (let at: usize = 0; at < <usize>count * 8; at += 16) {
    const frequencies = f64x2.mul(v128.load(at, FOUND), boost);
    const norms = f64x2.add(base, f64x2.mul(slope, v128.load(at, LENGTHS)));
    const scores = f64x2.mul(weight, f64x2.div(frequencies, f64x2.add(frequencies, norms)));
    const isAbsent = f64x2.lt(v128.load(at, FOUND), repeats);
    v128.store(at, v128.bitselect(f64x2.splat(NO_MATCH), f64x2.sub(f64x2.add(scores, grid), grid), isAbsent), FOUND);
  }
}

/** Adds the scores in FOUND, and keeps the candidates that reach `needed`. */
function addFound(isRequired: bool, needed: f64, count: i32): i32 {
  const optional = i32(!isRequired);
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const bits = load<i64>(i * 8, FOUND);
    const isThere = bits !== reinterpret<i64>(NO_MATCH);
    const score = Candidates.score(i) + reinterpret<f64>(bits & -i64(isThere));
    Candidates.put(kept, Candidates.doc(i), score, Candidates.length(i));
    kept += i32(score >= needed) & (i32(isThere) | optional);
  }
  return kept;
}

function probe(list: List, isRequired: bool, count: i32): i32 {
  const needed = Hits.threshold - list.rest;
  if (list.members) probeMembers(list, DOCS, count);
  else count = lookUp(list, needed, count);
  if (list.isPlain) scoreFound(list, count);
  return addFound(isRequired, needed, count);
}

function exclude(list: List, count: i32): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    if (!list.has(Candidates.doc(i)))
      Candidates.put(kept++, Candidates.doc(i), Candidates.score(i), Candidates.length(i));
  }
  return kept;
}

/**
 * Drops the candidates that a required phrase leaves too weak, or whose words are too few for it. For the others it
 * finds where its two rarest words have their positions, and prefetches all of those together. Returns their number.
 */
function locateWords(phrase: Phrase, second: Positions, count: i32): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    if (phrase.isTooWeak(Candidates.doc(i), Candidates.length(i), Hits.threshold - Candidates.score(i))) continue;
    if (phrase.first.frequency < phrase.first.repeats) continue;
    phrase.first.save(SPOTS + kept * 2 * SPOT_BYTES);
    Candidates.put(kept++, Candidates.doc(i), Candidates.score(i), Candidates.length(i));
  }
  count = kept;
  kept = 0;
  for (let i = 0; i < count; i++) {
    const frequency = second.seek(Candidates.doc(i));
    if (frequency < second.repeats) continue;
    if (phrase.fallsShort(frequency, Candidates.length(i), Hits.threshold - Candidates.score(i))) continue;
    v128.store(SPOTS + kept * 2 * SPOT_BYTES, v128.load(SPOTS + i * 2 * SPOT_BYTES));
    second.save(SPOTS + (kept * 2 + 1) * SPOT_BYTES);
    Candidates.put(kept++, Candidates.doc(i), Candidates.score(i), Candidates.length(i));
  }
  for (let i = 0; i < kept * 2; i++)
    Positions.prefetch(SPOTS + i * SPOT_BYTES, i < 2 ? 0 : SPOTS + (i - 2) * SPOT_BYTES);
  return kept;
}

/** The score with the phrases added, or NO_MATCH when they rule the document out or leave it too weak. */
function withPhrases(first: Phrase, doc: i32, score: f64, length: f64): f64 {
  let phrase: Phrase | null = first;
  while (phrase) {
    if (phrase.isTooWeak(doc, length, Hits.threshold - score)) return NO_MATCH;
    const frequency = phrase.first.frequency > 0 ? phrase.count(doc) : 0;
    if (phrase.occur === (frequency > 0 ? NOT : MUST)) return NO_MATCH;
    if (frequency > 0) score += Formula.score(phrase.clause, phrase.weight, frequency, length);
    phrase = phrase.next;
  }
  return score;
}

/** Takes the candidates through the scoring lists from `first` on, the exclusions and the phrases, and collects the rest. */
export function collect(count: i32, first: i32): void {
  for (let i = first; i < Query.scoring.length && count > 0; i++) {
    Context.spend(count);
    count = probe(Query.scoring.at(i), i < Query.required, count);
  }
  for (let i = 0; i < Candidates.done && count > 0; i++) count = exclude(Query.scoring.at(i), count);
  for (let i = 0; i < Query.excluded.length && count > 0; i++) {
    Context.spend(count);
    count = exclude(Query.excluded.at(i), count);
  }
  const phrases = Query.phrases;
  const second = phrases && phrases.occur === MUST && phrases.first.list.fieldWeights === 0 ? phrases.first.next : null;
  if (phrases && second) count = locateWords(phrases, second, count);
  for (let i = 0; i < count; i++) {
    const doc = Candidates.doc(i);
    if (phrases && second) {
      phrases.first.restore(SPOTS + i * 2 * SPOT_BYTES, doc);
      second.restore(SPOTS + (i * 2 + 1) * SPOT_BYTES, doc);
    }
    const score = phrases ? withPhrases(phrases, doc, Candidates.score(i), Candidates.length(i)) : Candidates.score(i);
    if (score < Hits.threshold || score === NO_MATCH) continue;
    if (Candidates.marks === 0) offer(doc, score);
    else Bits.set(Candidates.marks, doc);
  }
}
