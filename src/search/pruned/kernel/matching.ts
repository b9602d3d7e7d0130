// The loops that find candidates. All of them prune with block-max bounds, and all are exact.

import { BLOCK_POSTINGS, END } from '../../../index/postings/kernel/format';
import { FIRST_IS_BEST } from '../codes';
import { Candidates, collect } from './candidates';
import { fillFrom, fillFromBoth } from './fill';
import { Filter } from './filter';
import { NO_MATCH } from './formula';
import { mergeGroup } from './group';
import { Hits } from './hits';
import { Lengths } from './lengths';
import { List } from './list';
import { Query } from './query';
import { ADD_SCORES, MAX_WINDOW, nextDoc, scan, Window } from './window';

/** Going list by list probes the later lists once for each earlier one, which pays only while they are few. */
const MAX_LISTS_BY_TURNS: i32 = 6;
/** Most postings of a block score at least this share of its bound. */
const TYPICAL_SHARE: f64 = 0.6;
const DEFERRING_RATIO: i32 = 2;
/** Windows start small, so that a threshold is soon known, and then double. */
const FIRST_WINDOW: i32 = 1024;

/**
 * Whether to intersect a block with the next list before scoring it. That pays when every hit must be in the next list
 * too, and the block's own scores are too far above the threshold to drop many candidates.
 */
function intersectsFirst(list: List, index: i32): bool {
  if (index + 1 === Query.scoring.length || Query.scoring.at(index + 1).members) return false;
  const isNextNeeded = index + 1 < Query.required || list.isBelow(Hits.threshold - Query.scoring.at(index + 1).rest);
  return isNextNeeded && !list.isBelow(Query.neededOf(list) / TYPICAL_SHARE);
}

/** Takes a list's documents through the scoring lists after `index`, skipping its blocks that are too weak. */
function driveList(list: List, index: i32): void {
  for (; list.last !== END; list.enter(list.block + 1)) {
    if (list.isBelow(Query.neededOf(list))) continue;
    if (intersectsFirst(list, index)) collect(fillFromBoth(list, Query.scoring.at(index + 1)), index + 2);
    else collect(fillFrom(list), index + 1);
  }
}

/** Of a word's variants, the word as typed drives first, which often leaves the others too weak to be read at all. */
export function drive(index: i32): void {
  const list = Query.scoring.at(index);
  const first = list.members;
  if (first && list.mode === FIRST_IS_BEST && first.next) {
    first.rest = list.rest;
    list.members = first.next;
    driveList(first, index);
    Query.rewind(index + 1);
  }
  if (first) mergeGroup(list, Hits.threshold - list.rest);
  driveList(list, index);
}

/**
 * MaxScore, a list at a time from the strongest, which finds the best documents first. A document that an earlier
 * list has too is scored too low on its second visit, but that does no harm: if even the low score beats the
 * threshold, the full one did, and the document is already among the hits. Where a list may lower a score, the
 * second visit could be too high, so the earlier lists are asked.
 */
function uniteByTurns(): void {
  for (let i = 0; i < Query.scoring.length; i++) {
    const list = Query.scoring.at(i);
    if (list.maxScore + list.rest < Hits.threshold) return;
    if (Query.hasPenalties) Candidates.done = i;
    if (i > 0) Query.rewind(Query.hasPenalties ? 0 : i);
    drive(i);
  }
}

function collectWithLengths(count: i32, essential: i32): void {
  for (let i = 0; i < count; i++)
    Candidates.put(i, Candidates.doc(i), Candidates.score(i), Lengths.of(Candidates.doc(i)));
  collect(count, essential);
}

/** Sends the window's documents through the lists that follow the `essential` ones. */
function collectWindow(essential: i32): void {
  const rest = Query.scoring.at(essential - 1).rest;
  let count = 0;
  for (let first = 0; first < Window.end - Window.start; first += 64) {
    const touched = Window.takeWord(first);
    if (count + <i32>popcnt(touched) > BLOCK_POSTINGS) {
      collectWithLengths(count, essential);
      count = 0;
    }
    const passing = Filter.root && touched !== 0 ? Filter.keep(Window.start + first, touched) : touched;
    const needed = Hits.threshold - rest;
    const start = Window.start;
    for (let word = touched; word !== 0; word &= word - 1) {
      const slot = first + <i32>ctz(word);
      const score = Window.takeValue(slot);
      Candidates.put(count, start + slot, score, 0);
      count += i32(score >= needed) & <i32>((passing >> slot) & 1);
    }
  }
  collectWithLengths(count, essential);
}

/** MaxScore over windows: the lists that could make a hit without any stronger one are added up, the others probed. */
function uniteByWindows(): void {
  const lists = Query.scoring;
  for (let essential = lists.length, size = FIRST_WINDOW; essential > 0; size = min(size * 2, MAX_WINDOW)) {
    while (essential > 0 && lists.at(essential - 1).maxScore + lists.at(essential - 1).rest < Hits.threshold)
      essential--;
    let start = END;
    for (let i = 0; i < essential; i++) {
      if (lists.at(i).members) mergeGroup(lists.at(i), NO_MATCH);
      start = min(start, nextDoc(lists.at(i)));
    }
    if (start === END) return;
    Window.open(start & ~63, size);
    for (let i = 0; i < essential; i++) scan(lists.at(i), ADD_SCORES, NO_MATCH);
    collectWindow(essential);
  }
}

/** A group must be merged to drive, so the lists that have fewer postings go first. Their hits may leave little of it. */
function deferGroups(): void {
  const lists = Query.scoring;
  for (let i = lists.length - 2; i >= 0; i--) {
    const group = lists.at(i);
    let at = i;
    for (; group.members && at + 1 < lists.length && lists.at(at + 1).count * DEFERRING_RATIO < group.count; at++)
      lists.put(at, lists.at(at + 1));
    lists.put(at, group);
  }
}

export function rankMatches(): void {
  if (Query.required === 0 && Query.scoring.length <= MAX_LISTS_BY_TURNS) deferGroups();
  Query.sumBounds();
  if (Query.required > 0) drive(0);
  else if (Query.scoring.length <= MAX_LISTS_BY_TURNS) uniteByTurns();
  else uniteByWindows();
}
