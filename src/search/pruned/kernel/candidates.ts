// Candidates are scored up to 128 at a time: each clause in turn probes them all, adds its scores, and drops those
// that can no longer become hits. The candidates are three arrays, in the order of the documents.
import { BLOCK_POSTINGS } from '../../../index/postings/kernel/format';
import { MUST, NOT } from '../codes';
import { Bits, Context } from './context';
import { Formula, NO_MATCH } from './formula';
import { FOUND, probeMembers } from './group';
import { Hits, offer } from './hits';
import { List } from './list';
import { Phrase } from './phrase';
import { Query } from './query';

const DOCS: usize = memory.data(BLOCK_POSTINGS * 4 + 16, 16);
const SCORES: usize = memory.data(BLOCK_POSTINGS * 8, 16);
const LENGTHS: usize = memory.data(BLOCK_POSTINGS * 8, 16);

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

function probe(list: List, isRequired: bool, count: i32): i32 {
  const needed = Hits.threshold - list.rest;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const doc = Candidates.doc(i);
    let score = Candidates.score(i);
    if (doc > list.last) list.advance(doc);
    if (score + list.blockBound < needed) continue;
    const index = list.find(doc);
    const added = index < 0 ? NO_MATCH : list.score(index, doc, Candidates.length(i));
    if (added !== NO_MATCH) score += added;
    else if (isRequired) continue;
    Candidates.put(kept, doc, score, Candidates.length(i));
    kept += i32(score >= needed);
  }
  return kept;
}

function probeGroup(group: List, isRequired: bool, count: i32): i32 {
  const needed = Hits.threshold - group.rest;
  let kept = 0;
  probeMembers(group, DOCS, count);
  for (let i = 0; i < count; i++) {
    const added = load<f64>(i * 8, FOUND);
    if (added === NO_MATCH && isRequired) continue;
    const score = Candidates.score(i) + (added === NO_MATCH ? 0 : added);
    Candidates.put(kept, Candidates.doc(i), score, Candidates.length(i));
    kept += i32(score >= needed);
  }
  return kept;
}

function exclude(list: List, count: i32): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    if (!list.has(Candidates.doc(i)))
      Candidates.put(kept++, Candidates.doc(i), Candidates.score(i), Candidates.length(i));
  }
  return kept;
}

/** The score with the phrases added, or NO_MATCH when they rule the document out or leave it too weak. */
function withPhrases(first: Phrase, doc: i32, score: f64, length: f64): f64 {
  let phrase: Phrase | null = first;
  while (phrase) {
    // A phrase occurs no more often than its rarest word, which often settles it before any position is read.
    const most = phrase.first.seek(doc);
    if (most > 0 && score + Formula.bound(phrase.clause, phrase.weight, most, length) + phrase.rest < Hits.threshold)
      return NO_MATCH;
    const frequency = most > 0 ? phrase.count(doc) : 0;
    if (phrase.occur === (frequency > 0 ? NOT : MUST)) return NO_MATCH;
    if (frequency > 0) score += Formula.score(phrase.clause, phrase.weight, frequency, length);
    phrase = phrase.next;
  }
  return score;
}

/** Takes the candidates through the scoring lists from `first` on, the exclusions and the phrases, and collects the rest. */
export function collect(count: i32, first: i32): void {
  for (let i = first; i < Query.scoring.length && count > 0; i++) {
    const list = Query.scoring.at(i);
    Context.spend(count);
    count = list.members ? probeGroup(list, i < Query.required, count) : probe(list, i < Query.required, count);
  }
  for (let i = 0; i < Candidates.done && count > 0; i++) count = exclude(Query.scoring.at(i), count);
  for (let i = 0; i < Query.excluded.length && count > 0; i++) {
    Context.spend(count);
    count = exclude(Query.excluded.at(i), count);
  }
  const phrases = Query.phrases;
  for (let i = 0; i < count; i++) {
    const doc = Candidates.doc(i);
    const score = phrases ? withPhrases(phrases, doc, Candidates.score(i), Candidates.length(i)) : Candidates.score(i);
    if (score < Hits.threshold || score === NO_MATCH) continue;
    if (Candidates.marks === 0) offer(doc, score);
    else Bits.set(Candidates.marks, doc);
  }
}
