// The loops that find candidates. All of them prune with block-max bounds, and all are exact.

import { BLOCK_POSTINGS, END } from '../../../index/postings/kernel/format';
import { Candidates, collect, fillFrom, fillFromBoth } from './candidates';
import { Context, Formula } from './context';
import { Hits } from './hits';
import { List } from './list';
import { Query } from './query';
import { ADD_SCORES, MAX_WINDOW, nextDoc, scan, Window } from './window';

/** Going list by list probes the later lists once for each earlier one, which pays only while they are few. */
const MAX_LISTS_BY_TURNS: i32 = 6;
/** Most postings of a block score at least this share of its bound. */
const TYPICAL_SHARE: f64 = 0.6;
/** Windows start small, so that a threshold is soon known, and then double. */
const FIRST_WINDOW: i32 = 1024;

/**
 * Whether to intersect a block with the next list before scoring it. That pays when every hit must be in the next list
 * too, and the block's own scores are too far above the threshold to drop many candidates.
 */
function intersectsFirst(index: i32): bool {
  if (index + 1 === Query.scoring.length) return false;
  const list = Query.scoring.at(index);
  const isNextNeeded =
    index + 1 < Query.required || list.blockBound + Query.scoring.at(index + 1).rest < Hits.threshold;
  return isNextNeeded && Hits.threshold - list.rest < list.blockBound * TYPICAL_SHARE;
}

/** Takes the documents of one list through the lists after it, skipping its blocks that are too weak. */
function drive(index: i32): void {
  const list = Query.scoring.at(index);
  for (; list.last !== END; list.enter(list.block + 1)) {
    if (list.blockBound + list.rest < Hits.threshold) continue;
    if (intersectsFirst(index)) collect(fillFromBoth(list, Query.scoring.at(index + 1)), index + 2);
    else collect(fillFrom(list), index + 1);
  }
}

/**
 * MaxScore, a list at a time from the strongest, which finds the best documents first. A document that an earlier
 * list has too is scored too low on its second visit, but that does no harm: if even the low score beats the
 * threshold, the full one did, and the document is already among the hits.
 */
function uniteByTurns(): void {
  for (let i = 0; i < Query.scoring.length; i++) {
    const list = Query.scoring.at(i);
    if (list.maxScore + list.rest < Hits.threshold) return;
    if (i > 0) Query.rewind(i);
    drive(i);
  }
}

/** Sends the window's documents through the lists that follow the `essential` ones. */
function collectWindow(essential: i32): void {
  const rest = Query.scoring.at(essential - 1).rest;
  let count = 0;
  for (let first = 0; first < Window.end - Window.start; first += 64) {
    for (let word = Window.takeWord(first); word !== 0; word &= word - 1) {
      const slot = first + <i32>ctz(word);
      const score = Window.takeValue(slot);
      if (score + rest < Hits.threshold) continue;
      Candidates.put(count++, Window.start + slot, score, Formula.norm(Window.start + slot));
      if (count < BLOCK_POSTINGS) continue;
      collect(count, essential);
      count = 0;
    }
  }
  collect(count, essential);
}

/** MaxScore over windows: the lists that could make a hit without any stronger one are added up, the others probed. */
function uniteByWindows(): void {
  const lists = Query.scoring;
  for (let essential = lists.length, size = FIRST_WINDOW; essential > 0; size = min(size * 2, MAX_WINDOW)) {
    while (essential > 0 && lists.at(essential - 1).maxScore + lists.at(essential - 1).rest < Hits.threshold)
      essential--;
    let start = END;
    for (let i = 0; i < essential; i++) start = min(start, nextDoc(lists.at(i)));
    if (start === END) return;
    Window.open(start, size);
    for (let i = 0; i < essential; i++) scan(lists.at(i), ADD_SCORES, 1, 0);
    collectWindow(essential);
  }
}

export function rankMatches(): void {
  Query.sumBounds();
  if (Query.required > 0) drive(0);
  else if (Query.scoring.length <= MAX_LISTS_BY_TURNS) uniteByTurns();
  else uniteByWindows();
}

function markList(list: List): void {
  for (; list.last !== END; list.enter(list.block + 1)) {
    Context.tick();
    list.decode();
    for (let i = 0; i < list.length; i++) {
      if (list.fieldWeights === 0 || list.weighted(i) > 0) Candidates.mark(load<i32>(list.docs + i * 4));
    }
  }
}

/** Marks every match in a new bitset, and returns its address. */
export function markMatches(): usize {
  const marks = Context.allocate((Context.documents + 7) >> 3);
  memory.fill(marks, 0, (Context.documents + 7) >> 3);
  Candidates.marks = marks;
  Query.sumBounds();
  if (Query.required > 0) {
    Query.scoring.length = Query.required;
    drive(0);
  } else if (Query.excluded.length > 0 || Query.phrases) {
    for (let i = 0, lists = Query.scoring.length; i < lists; i++) {
      Query.scoring.length = i + 1;
      Query.rewind(i);
      drive(i);
    }
  } else {
    for (let i = 0; i < Query.scoring.length; i++) markList(Query.scoring.at(i));
  }
  return marks;
}
