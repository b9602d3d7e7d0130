// What a window of documents has of the query's words so far.
import { Bytes } from '../../../../index/postings/kernel/bytes';
import { END } from '../../../../index/postings/kernel/format';
import { fieldFrequency, TITLE_WEIGHT, wordScore } from '../../../models/app';
import { Bits, Context } from '../context';
import { FIELDS, readFields } from '../fields';
import { Filter } from '../filter';
import { Formula } from '../formula';
import { fieldLengths } from '../host';
import { Scoring } from '../scoring';
import { Term, Word, Words } from './words';

export const MAX_TALLIES: i32 = 4096;
const SET_BYTES: i32 = MAX_TALLIES / 8;
/** Bitsets over the window: documents that pass the filter, that are candidates, and that have the word in hand. */
const ALLOWED: usize = memory.data(SET_BYTES, 16);
export const ALIVE: usize = memory.data(SET_BYTES, 16);
export const TOUCHED: usize = memory.data(SET_BYTES, 16);
/** A list with this many postings for each candidate is probed instead of being read. */
const PROBING_RATIO: f64 = 8;

@unmanaged
export class Tally {
  score: f64;
  /** Of the typed words: their weight; that times their closeness; and the same in the title. */
  weight: f64;
  covered: f64;
  inTitle: f64;
  /** Of the word in hand. */
  frequency: f64;
  closeness: f64;
  titleCloseness: f64;
  /** The document's newest entry in `occurrences`, or -1. */
  occurrence: i32;
  words: i32;
  titleWords: i32;
  isInTitle: i32;
}

/** For each term in each document: the i32 offset of the document's entry before, and the term. */
const occurrences = new Bytes();
let tallies: usize = 0;

export class Tallies {
  static start: i32 = 0;
  static size: i32 = 0;
  static alive: i32 = 0;

  @inline static at(slot: i32): Tally {
    return changetype<Tally>(tallies + slot * offsetof<Tally>());
  }

  @inline static lengthIn(field: i32, doc: i32): i32 {
    const entry = Words.fields + field * 16;
    if (load<u32>(entry, 8) === 0) store<u32>(entry, <u32>fieldLengths(field), 8);
    return load<i32>(load<u32>(entry, 8) + doc * 4);
  }
}

/** `start` is a multiple of 64, and so is `size`. */
export function openTallies(start: i32, size: i32): void {
  if (tallies === 0) tallies = heap.alloc(MAX_TALLIES * offsetof<Tally>());
  Tallies.start = start;
  Tallies.size = min(size, (Context.documents - start + 63) & ~63);
  Tallies.alive = occurrences.length = 0;
  for (let slot = 0; slot < Tallies.size; slot += 64) {
    store<u64>(
      slot >> 3,
      Filter.keep(start + slot, u64.MAX_VALUE >> max(0, start + slot + 64 - Context.documents)),
      ALLOWED,
    );
    store<u64>(slot >> 3, 0, ALIVE);
    store<u64>(slot >> 3, 0, TOUCHED);
  }
}

function addPosting(term: Term, index: i32, doc: i32): void {
  const list = term.list;
  let frequency: f64 = 0;
  let isInTitle = false;
  let matches = false;
  const fields = Scoring.hasFields ? readFields(list, index) : 1;
  if (!Scoring.hasFields) store<u64>(FIELDS, ((<u64>list.frequency(index)) << 32) | <u32>Words.soleField);
  for (let pair = FIELDS, end = FIELDS + fields * 8; pair < end; pair += 8) {
    if (load<i32>(pair, 4) === 0) continue;
    const field = load<i32>(pair);
    let weighted = <f64>load<i32>(pair, 4) * list.weightOf(field);
    if (weighted === 0) continue;
    matches = true;
    if (field === Words.title) {
      isInTitle = true;
      weighted *= TITLE_WEIGHT;
    }
    frequency += fieldFrequency(
      term.closeness * weighted,
      Tallies.lengthIn(field, doc),
      load<f64>(Words.fields + field * 16),
    );
  }
  if (!matches) return;
  const slot = doc - Tallies.start;
  const tally = Tallies.at(slot);
  if (Bits.has(ALIVE, slot) === 0) {
    const zero = i32x4.splat(0);
    for (let at = 0; at < 64; at += 16) v128.store(changetype<usize>(tally) + at, zero);
    tally.titleWords = tally.isInTitle = 0;
    tally.occurrence = -1;
    Bits.set(ALIVE, slot);
    Tallies.alive++;
  }
  Bits.set(TOUCHED, slot);
  tally.frequency += frequency;
  if (term.closeness > tally.closeness) tally.closeness = term.closeness;
  if (isInTitle) {
    tally.isInTitle = 1;
    if (term.closeness > tally.titleCloseness) tally.titleCloseness = term.closeness;
  }
  const entry = occurrences.reserve(8);
  store<i32>(entry, tally.occurrence);
  store<Term>(entry, term, 4);
  tally.occurrence = occurrences.length;
  occurrences.length += 8;
}

/** Reads a term to the end of the window, and adds its postings whose documents are in `wanted`. */
function readTerm(term: Term, wanted: usize): void {
  const list = term.list;
  const start = Tallies.start;
  const end = start + Tallies.size;
  if (start > list.last) list.advance(start);
  for (; list.last !== END; list.enter(list.block + 1)) {
    list.decode();
    Context.spend(list.length * 8);
    for (let i = list.scanned; i < list.length; i++) {
      const doc = load<i32>(list.docs + i * 4);
      if (doc >= end) {
        list.scanned = i;
        list.doc = doc;
        return;
      }
      if (doc >= start && Bits.has(wanted, doc - start) !== 0) addPosting(term, i, doc);
    }
  }
  list.doc = END;
}

function probeTerm(term: Term): void {
  const list = term.list;
  Context.spend(Tallies.alive * 8);
  for (let first = 0; first < Tallies.size; first += 64) {
    for (let bits = load<u64>(first >> 3, ALIVE); bits !== 0; bits &= bits - 1) {
      const doc = Tallies.start + first + <i32>ctz(bits);
      if (doc > list.last) list.advance(doc);
      const index = list.find(doc);
      if (index >= 0) addPosting(term, index, doc);
    }
  }
}

/** Adds a word to the candidates, and marks in TOUCHED those that have it. Only an essential word brings new ones. */
export function addWord(word: Word, isEssential: bool): void {
  const dense = (PROBING_RATIO * <f64>Tallies.alive * <f64>Context.documents) / <f64>Tallies.size;
  let term = word.terms;
  Context.spend(64 + Tallies.alive);
  while (term) {
    if (term.list.doc < Tallies.start + Tallies.size) {
      if (!isEssential && <f64>term.list.count > dense) probeTerm(term);
      else readTerm(term, isEssential ? ALLOWED : ALIVE);
    }
    term = term.next;
  }
  for (let first = 0; first < Tallies.size; first += 64) {
    for (let bits = load<u64>(first >> 3, TOUCHED); bits !== 0; bits &= bits - 1) {
      const tally = Tallies.at(first + <i32>ctz(bits));
      tally.score += Formula.round(wordScore(word.weight, tally.closeness, tally.frequency));
      if (word.position >= 0) {
        tally.words++;
        tally.weight += word.weight;
        tally.covered += Formula.round(word.weight * tally.closeness);
        tally.inTitle += Formula.round(word.weight * tally.titleCloseness);
        tally.titleWords += tally.isInTitle;
      }
      tally.frequency = tally.closeness = tally.titleCloseness = 0;
      tally.isInTitle = 0;
    }
  }
}

/** Sets each typed word's `present` for a document. */
export function gatherTerms(tally: Tally): void {
  let word = Words.firstTyped;
  Context.spend(Words.typed);
  while (word) {
    word.present = null;
    word = word.nextTyped;
  }
  for (let at = tally.occurrence; at >= 0; at = load<i32>(occurrences.start + at)) {
    const term = load<Term>(occurrences.start + at, 4);
    term.nextPresent = term.word.present;
    term.word.present = term;
  }
}
