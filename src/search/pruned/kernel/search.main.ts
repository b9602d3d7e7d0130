// The search kernel's entry points, as ../kernel.ts calls them: beginQuery; for each segment beginSegment, its filter
// and clauses, and rankMatches, rankWords or markMatches; then sortHits. Tables are read between queries.
import { unpinAll } from '../../../index/postings/kernel/pages';
import { SATURATING } from '../codes';
import { clearPlaces } from './app/places';
import { Candidates } from './candidates';
import { Context } from './context';
import { setFilter } from './filter';
import { Formula, NO_MATCH, renewMemoOwners } from './formula';
import { groupOf, mergeGroup } from './group';
import { Hits, resetHits } from './hits';
import { openLengths } from './lengths';
import { List } from './list';
import { Phrase } from './phrase';
import { Positions } from './positions';
import { Query } from './query';
import { Scoring } from './scoring';
import { Window } from './window';

export { closeFile, openFile, setCacheSize } from '../../../index/postings/kernel/pages';
export { rankWords } from './app/ranker';
export { addWordTerm, beginWord, beginWords, endWord } from './app/words';
export { FIELDS } from './fields';
export { newTest, setFilter } from './filter';
export { hitsAddress, sortHits } from './hits';
export { LISTED, LISTED_UP_TO, listMarks, markMatches, marksAddress, tallyMarks } from './marks';
export { rankMatches } from './matching';
export { reserveInput } from './tables/cursor';
export { readIds } from './tables/ids';
export { OUTPUT } from './tables/output';
export { signatureBytes, writeSignatures } from './tables/signatures';
export { findTerms, POSTINGS } from './tables/terms';
export { walk } from './tables/walk';

/** The members given so far of the next group, and the words of the next phrase. */
let firstMember: List | null = null;
let lastMember: List | null = null;
let words: Positions | null = null;

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function release(address: usize): void {
  heap.free(address);
}

/** Memory that lasts until the next segment. */
export function allocateForSegment(bytes: usize): usize {
  return Context.allocate(bytes);
}

/** Call after the host has thrown. */
export function recover(): void {
  Window.clear();
  clearPlaces();
  firstMember = lastMember = null;
  words = null;
}

/** No hit may score below `floor`. */
export function beginQuery(
  limit: i32,
  documents: i32,
  floor: f64,
  base: f64,
  slope: f64,
  grid: f64,
  isByField: bool,
  isTimed: bool,
): void {
  resetHits(limit, documents, floor);
  Formula.base = base;
  Formula.slope = slope;
  Formula.grid = grid;
  Scoring.isByField = isByField;
  Context.isTimed = isTimed;
}

export function beginSegment(
  postings: usize,
  positions: usize,
  lengths: usize,
  documents: i32,
  base: i32,
  lists: i32,
  hasFields: bool,
): void {
  Context.freeAll();
  unpinAll();
  renewMemoOwners();
  Context.postings = postings;
  Context.positions = positions;
  openLengths(lengths, documents);
  Context.documents = documents;
  Scoring.hasFields = hasFields;
  Hits.base = base;
  Candidates.marks = Candidates.done = 0;
  Query.reset(lists);
  setFilter(0, 0, -1);
}

/**
 * Says how the lists that follow are scored. With `fields` above 0, returns where the host must write that many field
 * weights, of which `boost` is the highest.
 */
export function beginClause(clause: i32, weight: f64, boost: f64, fields: i32): usize {
  Scoring.clause = clause;
  Scoring.weight = weight;
  Scoring.boost = boost;
  Scoring.fieldWeights = fields > 0 ? Context.allocate(fields * 8) : 0;
  return Scoring.fieldWeights;
}

/** Call before the clauses, if any of them may score below 0. Groups are then merged at once. */
export function allowPenalties(): void {
  Query.hasPenalties = true;
}

export function addTerm(occur: i32, offset: f64, size: u32, count: i32, maxFrequency: u32): void {
  Query.add(List.onDisk(<u64>offset, size, count, maxFrequency, 1, 0), occur);
}

export function addMember(scale: f64, bonus: f64, offset: f64, size: u32, count: i32, maxFrequency: u32): void {
  const member = List.onDisk(<u64>offset, size, count, maxFrequency, scale, bonus);
  const last = lastMember;
  if (last) last.next = member;
  else firstMember = member;
  lastMember = member;
}

/** Makes one clause of the members given so far, if there are any. */
export function addGroup(occur: i32, mode: i32): void {
  const first = firstMember;
  firstMember = lastMember = null;
  if (!first) return;
  const group = groupOf(first, mode);
  if (group.clause !== SATURATING || Query.hasPenalties) mergeGroup(group, NO_MATCH);
  Query.add(group, occur);
}

export function addPhraseWord(place: i32, repeats: i32, offset: f64, size: u32, count: i32, positions: f64): void {
  const word = Positions.create(List.unscored(<u64>offset, size, count), <u64>positions, place, repeats);
  let before: Positions | null = null;
  let after = words;
  while (after && after.list.count <= count) {
    Context.spend(1);
    before = after;
    after = after.next;
  }
  word.next = after;
  if (before) before.next = word;
  else words = word;
}

/** Makes one clause of the words given so far, which is in no document more than `maxFrequency` times. */
export function addPhrase(occur: i32, window: i32, maxFrequency: f64): void {
  const phrase = changetype<Phrase>(Context.allocate(offsetof<Phrase>()));
  phrase.first = changetype<Positions>(words);
  phrase.window = window;
  phrase.occur = occur;
  phrase.clause = Scoring.clause;
  phrase.weight = Scoring.weight;
  phrase.maxScore = Formula.bound(phrase.clause, phrase.weight, maxFrequency, 1);
  words = null;
  Query.addPhrase(phrase);
}
