// A group of terms that counts as one clause (synonyms, or the variants of a word) is worked out into a list in
// memory, which the matching loops then treat like any other.

import { BLOCK_POSTINGS, END } from '../../../index/postings/kernel/format';
import { padDocs } from './block-search';
import { Context, Formula } from './context';
import { List } from './list';
import { ADD_FREQUENCIES, MAX_WINDOW, nextDoc, scan, Window } from './window';

@unmanaged
class Member {
  next: Member | null;
  list: List;
  doc: i32;
  scale: f64;
  bonus: f64;
}

let members: Member | null = null;
let postings: i64 = 0;

export function resetGroup(): void {
  members = null;
  postings = 0;
}

export function joinGroup(list: List, scale: f64, bonus: f64): void {
  const member = changetype<Member>(Context.allocate(offsetof<Member>()));
  member.next = members;
  member.list = list;
  member.doc = nextDoc(list);
  member.scale = scale;
  member.bonus = bonus;
  members = member;
  postings += list.count;
}

/** Fills the window from the members that reach into it, and returns the first document after it. */
function fillWindow(mode: i32): i32 {
  let next = END;
  let member = members;
  while (member) {
    if (member.doc < Window.end) {
      scan(member.list, mode, member.scale, member.bonus);
      member.doc = nextDoc(member.list);
    }
    next = min(next, member.doc);
    member = member.next;
  }
  return next;
}

/** Appends the window's documents to the list. */
function drainWindow(list: List, mode: i32, weight: f64): void {
  for (let first = 0; first < MAX_WINDOW; first += 64) {
    for (let word = Window.takeWord(first); word !== 0; word &= word - 1) {
      const slot = first + <i32>ctz(word);
      const value = Window.takeValue(slot);
      const doc = Window.start + slot;
      store<i32>(list.allDocs + list.count * 4, doc);
      store<f64>(
        list.allScores + list.count++ * 8,
        mode === ADD_FREQUENCIES ? Formula.score(weight, value, Formula.norm(doc)) : value,
      );
    }
  }
}

function findBounds(list: List): void {
  list.maxScore = 0;
  for (let block = 0; block < list.blocks; block++) {
    let best: f64 = 0;
    for (let i = block * BLOCK_POSTINGS; i < min((block + 1) * BLOCK_POSTINGS, list.count); i++) {
      if (load<f64>(list.allScores + i * 8) > best) best = load<f64>(list.allScores + i * 8);
    }
    store<f64>(list.blockScores + block * 8, best);
    list.maxScore = max(list.maxScore, best);
  }
}

/** The members' documents as one list: with their frequencies added, or with the best of their scores. */
export function mergeGroup(mode: i32, weight: f64): List {
  const capacity = <i32>min<i64>(postings, Context.documents) + BLOCK_POSTINGS + 4;
  const list = List.create(0, 0);
  list.allDocs = Context.allocate(capacity * 4);
  list.allScores = Context.allocate(capacity * 8);
  list.blockScores = Context.allocate((capacity / BLOCK_POSTINGS) * 8);
  for (let start = 0; start !== END; ) {
    Window.open(start, MAX_WINDOW);
    start = fillWindow(mode);
    drainWindow(list, mode, weight);
  }
  list.blocks = (list.count + BLOCK_POSTINGS - 1) / BLOCK_POSTINGS;
  padDocs(list.allDocs, list.count, list.blocks * BLOCK_POSTINGS);
  findBounds(list);
  list.enter(0);
  resetGroup();
  return list;
}
