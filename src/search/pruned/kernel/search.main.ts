// The search kernel's entry points, as ../kernel.ts calls them: beginQuery; for each segment beginSegment,
// its clauses, and rankMatches or markMatches; then sortHits.
import { LENGTH_GROUP } from '../../../index/documents/lengths-format';
import { Candidates } from './candidates';
import { Context, Formula } from './context';
import { joinGroup, mergeGroup, resetGroup } from './group';
import { Hits, resetHits } from './hits';
import { List } from './list';
import { Phrase, Word } from './phrase';
import { NOT, Query } from './query';
import { ADD_FREQUENCIES, KEEP_BEST, Window } from './window';

export { closeFile, openFile, setCacheSize } from '../../../index/postings/kernel/pages';
export { hitsAddress, sortHits } from './hits';
export { markMatches, rankMatches } from './matching';

/** How the lists that are added next weigh their frequencies. */
let boost: f64 = 1;
let fieldWeights: usize = 0;
/** The words given so far of the next phrase. */
let words: Word | null = null;

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function release(address: usize): void {
  heap.free(address);
}

/** Call after the host has thrown. */
export function recover(): void {
  Window.clear();
  resetGroup();
  words = null;
}

/** No hit may score below `floor`, which must not be negative. */
export function beginQuery(
  limit: i32,
  documents: i32,
  floor: f64,
  base: f64,
  slope: f64,
  grid: f64,
  isTimed: bool,
): void {
  resetHits(limit, documents, floor);
  Formula.base = base;
  Formula.slope = slope;
  Formula.grid = grid;
  Context.isTimed = isTimed;
}

export function beginSegment(
  postings: usize,
  positions: usize,
  lengths: usize,
  documents: i32,
  base: i32,
  clauses: i32,
  isFiltered: bool,
): void {
  Context.freeAll();
  Context.postings = postings;
  Context.positions = positions;
  Context.lengths = lengths;
  const groups = (documents + LENGTH_GROUP - 1) / LENGTH_GROUP;
  Context.firstLongs = lengths + groups * LENGTH_GROUP;
  Context.longLengths = Context.firstLongs + groups * 4;
  Context.documents = documents;
  Hits.base = base;
  Hits.isFiltered = isFiltered;
  Candidates.marks = 0;
  Query.reset(clauses);
  weighFields(1, 0);
}

/** With `count` above 0, returns where the host must write that many weights, of which `highest` is the highest. */
export function weighFields(highest: f64, count: i32): usize {
  boost = highest;
  fieldWeights = count > 0 ? Context.allocate(count * 8) : 0;
  return fieldWeights;
}

function openList(offset: f64, size: u32, count: i32, weight: f64): List {
  const list = List.onDisk(<u64>offset, size, count, weight, boost);
  list.fieldWeights = fieldWeights;
  return list;
}

export function addTerm(occur: i32, weight: f64, offset: f64, size: u32, count: i32): void {
  Query.add(openList(offset, size, count, weight), occur);
}

export function addMember(weight: f64, scale: f64, bonus: f64, offset: f64, size: u32, count: i32): void {
  joinGroup(openList(offset, size, count, weight), scale, bonus);
}

/** Makes one clause of the members given so far. */
export function addGroup(occur: i32, weight: f64, addsFrequencies: bool): void {
  Query.add(mergeGroup(addsFrequencies ? ADD_FREQUENCIES : KEEP_BEST, weight), occur);
}

export function addWord(shift: i32, offset: f64, size: u32, count: i32, positions: f64, maxFrequency: u32): void {
  const word = Word.create(List.onDisk(<u64>offset, size, count, 0, 1), <u64>positions, shift, maxFrequency);
  let before: Word | null = null;
  let after = words;
  while (after && after.list.count <= count) {
    before = after;
    after = after.next;
  }
  word.next = after;
  if (before) before.next = word;
  else words = word;
}

/** Makes one clause, required or excluded, of the words given so far. */
export function addPhrase(occur: i32, weight: f64): void {
  const phrase = changetype<Phrase>(Context.allocate(offsetof<Phrase>()));
  phrase.first = changetype<Word>(words);
  phrase.isExcluded = occur === NOT;
  phrase.weight = weight;
  words = null;
  Query.addPhrase(phrase);
}
