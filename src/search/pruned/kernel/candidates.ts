// Candidates are scored up to 128 at a time: each clause in turn probes them all, adds its scores, and drops those
// that can no longer become hits. The candidates are three arrays, in the order of the documents.
import { BLOCK_POSTINGS } from '../../../index/postings/kernel/format';
import { Context, Formula } from './context';
import { Hits, offer } from './hits';
import { List } from './list';
import { Phrase } from './phrase';
import { Query } from './query';

const DOCS: usize = memory.data(BLOCK_POSTINGS * 4, 16);
const SCORES: usize = memory.data(BLOCK_POSTINGS * 8, 16);
const NORMS: usize = memory.data(BLOCK_POSTINGS * 8, 16);

export class Candidates {
  /** When not 0, a bitset in which matches are marked instead of being ranked. */
  static marks: usize = 0;

  @inline static put(index: i32, doc: i32, score: f64, norm: f64): void {
    store<i32>(index * 4, doc, DOCS);
    store<f64>(index * 8, score, SCORES);
    store<f64>(index * 8, norm, NORMS);
  }

  @inline static doc(index: i32): i32 {
    return load<i32>(index * 4, DOCS);
  }

  @inline static score(index: i32): f64 {
    return load<f64>(index * 8, SCORES);
  }

  @inline static norm(index: i32): f64 {
    return load<f64>(index * 8, NORMS);
  }

  @inline static mark(doc: i32): void {
    store<u8>(Candidates.marks + (doc >> 3), load<u8>(Candidates.marks + (doc >> 3)) | ((<u8>1) << (<u8>(doc & 7))));
  }
}

/** Takes as candidates the postings of a list's current block that could become hits. Returns their number. */
export function fillFrom(list: List): i32 {
  list.decode();
  const needed = max<f64>(Hits.threshold - list.rest, 0);
  let count = 0;
  for (let i = 0; i < list.length; i++) {
    const doc = load<i32>(list.docs + i * 4);
    const norm = Formula.norm(doc);
    const score = list.score(i, norm);
    Candidates.put(count, doc, score, norm);
    count += i32(score >= needed);
  }
  return count;
}

/** Like `fillFrom` and then a probe of `other`, which a hit must be in. It scores only what the two share. */
export function fillFromBoth(list: List, other: List): i32 {
  list.decode();
  const needed = Hits.threshold - other.rest;
  const neededOfOther = needed - list.blockBound;
  let count = 0;
  for (let i = 0; i < list.length; i++) {
    const doc = load<i32>(list.docs + i * 4);
    if (doc > other.last) other.advance(doc);
    if (other.blockBound < neededOfOther) continue;
    const index = other.find(doc);
    if (index < 0) continue;
    const norm = Formula.norm(doc);
    const own = list.score(i, norm);
    const added = other.score(index, norm);
    Candidates.put(count, doc, own + added, norm);
    count += i32(own >= 0) & i32(added >= 0) & i32(own + added >= needed);
  }
  return count;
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
    const added = index < 0 ? -1 : list.score(index, Candidates.norm(i));
    if (added >= 0) score += added;
    else if (isRequired) continue;
    Candidates.put(kept, doc, score, Candidates.norm(i));
    kept += i32(score >= needed);
  }
  return kept;
}

function exclude(list: List, count: i32): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const doc = Candidates.doc(i);
    if (doc > list.last) list.advance(doc);
    const index = list.find(doc);
    if (index < 0 || list.score(index, 1) < 0) Candidates.put(kept++, doc, Candidates.score(i), Candidates.norm(i));
  }
  return kept;
}

/** The score with the phrases added, or -1 when they rule the document out. */
function withPhrases(first: Phrase, doc: i32, score: f64, norm: f64): f64 {
  let phrase: Phrase | null = first;
  while (phrase) {
    // A phrase occurs no more often than its rarest word, which often settles it before any position is read.
    const most = phrase.first.seek(doc);
    if (most > 0 && score + Formula.score(phrase.weight, most, norm) + phrase.rest < Hits.threshold) return -1;
    const frequency = most > 0 ? phrase.count(doc) : 0;
    if (frequency > 0 === phrase.isExcluded) return -1;
    if (frequency > 0) score += Formula.score(phrase.weight, frequency, norm);
    phrase = phrase.next;
  }
  return score;
}

/** Takes the candidates through the scoring lists from `first` on, the exclusions and the phrases, and collects the rest. */
export function collect(count: i32, first: i32): void {
  Context.tick();
  for (let i = first; i < Query.scoring.length && count > 0; i++)
    count = probe(Query.scoring.at(i), i < Query.required, count);
  for (let i = 0; i < Query.excluded.length && count > 0; i++) count = exclude(Query.excluded.at(i), count);
  const phrases = Query.phrases;
  for (let i = 0; i < count; i++) {
    const score = phrases
      ? withPhrases(phrases, Candidates.doc(i), Candidates.score(i), Candidates.norm(i))
      : Candidates.score(i);
    if (score < Hits.threshold) continue;
    if (Candidates.marks === 0) offer(Candidates.doc(i), score);
    else Candidates.mark(Candidates.doc(i));
  }
}
