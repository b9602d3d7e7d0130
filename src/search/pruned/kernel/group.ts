// A group of terms that counts as one clause: synonyms, or the variants of a word. While it is only asked about other
// lists' documents, its members are probed one by one. To bring documents of its own, it is merged into a list in memory.
import { BLOCK_POSTINGS, END } from '../../../index/postings/kernel/format';
import { ADD_FREQUENCIES, KEEP_BEST } from '../codes';
import { padDocs, Search } from './block-search';
import { Context } from './context';
import { Formula, NO_MATCH } from './formula';
import { Lengths } from './lengths';
import { List } from './list';
import { MAX_WINDOW, nextDoc, scan, Window } from './window';

/** What a probe found for each document, as f64: a frequency on the way, and in the end its score or NO_MATCH. */
export const FOUND: usize = memory.data(BLOCK_POSTINGS * 8, 16);

/** Makes a group of a chain of lists. Its bound holds only for a saturating model, until it is merged. */
export function groupOf(first: List, mode: i32): List {
  const group = List.create(0, 0);
  let postings: i64 = 0;
  let member: List | null = first;
  group.maxScore = mode === ADD_FREQUENCIES ? Formula.round(group.weight) : 0;
  while (member) {
    postings += member.count;
    if (member.maxScore > group.maxScore) group.maxScore = member.maxScore;
    member = member.next;
  }
  group.members = first;
  group.mode = mode;
  group.count = <i32>min<i64>(postings, Context.documents);
  return group;
}

class Found {
  @inline static take(member: List, index: i32, doc: i32, place: i32, mode: i32): void {
    const old = load<f64>(place * 8, FOUND);
    if (mode === ADD_FREQUENCIES) {
      store<f64>(place * 8, old + member.weighted(index), FOUND);
    } else {
      const score = member.score(index, doc, Lengths.of(doc));
      store<f64>(place * 8, select(score, old, score > old), FOUND);
    }
  }
}

/** For a member that has fewer postings in their range than there are documents: looks each posting up among them. */
function probeSparse(member: List, docs: usize, last: i32, mode: i32): void {
  if (load<i32>(docs) > member.last) member.advance(load<i32>(docs));
  for (; member.last !== END; member.enter(member.block + 1)) {
    member.decode();
    for (let i = member.scanned; i < member.length; i++) {
      const doc = load<i32>(member.docs + i * 4);
      if (doc > last) {
        member.scanned = i;
        member.doc = doc;
        return;
      }
      const place = Search.inDocs(docs, doc);
      if (place >= 0) Found.take(member, i, doc, place, mode);
    }
  }
  member.doc = END;
}

/** Fills FOUND with the group's score in each of `count` documents, or NO_MATCH. `docs` has room for a block. */
export function probeMembers(group: List, docs: usize, count: i32): void {
  const mode = group.mode;
  const last = load<i32>(docs + (count - 1) * 4);
  const sparse = (<f64>count * <f64>Context.documents) / <f64>(last - load<i32>(docs) + 1);
  padDocs(docs, count, BLOCK_POSTINGS);
  for (let i = 0; i < count; i++) store<f64>(i * 8, mode === ADD_FREQUENCIES ? 0 : NO_MATCH, FOUND);
  let member = group.members;
  while (member) {
    Context.spend(count);
    if (member.doc <= last && <f64>member.count < sparse) {
      probeSparse(member, docs, last, mode);
    } else if (member.doc <= last) {
      for (let i = 0; i < count; i++) {
        const doc = load<i32>(docs + i * 4);
        if (doc > member.last) member.advance(doc);
        const index = member.find(doc);
        if (index >= 0) Found.take(member, index, doc, i, mode);
      }
    }
    member = member.next;
  }
  if (mode !== ADD_FREQUENCIES) return;
  for (let i = 0; i < count; i++) {
    const frequency = load<f64>(i * 8, FOUND);
    store<f64>(
      i * 8,
      frequency > 0 ? Formula.saturated(group.weight, frequency, Lengths.of(load<i32>(docs + i * 4))) : NO_MATCH,
      FOUND,
    );
  }
}

/** Fills the window from the members that reach into it, and returns the first document after it. */
function fillWindow(group: List, mode: i32, least: f64): i32 {
  let next = END;
  let member = group.members;
  while (member) {
    if (member.doc < Window.end) {
      scan(member, mode, least);
      member.doc = nextDoc(member);
    }
    next = min(next, member.doc);
    member = member.next;
  }
  return next;
}

/** Appends the window's documents to the list. */
function drainWindow(list: List, mode: i32): void {
  let count = list.count;
  for (let first = 0; first < MAX_WINDOW; first += 64) {
    for (let word = Window.takeWord(first); word !== 0; word &= word - 1) {
      const slot = first + <i32>ctz(word);
      const value = Window.takeValue(slot);
      const doc = Window.start + slot;
      store<i32>(list.allDocs + count * 4, doc);
      store<f64>(
        list.allScores + count++ * 8,
        mode === ADD_FREQUENCIES ? Formula.score(list.clause, list.weight, value, Lengths.of(doc)) : value,
      );
    }
  }
  list.count = count;
}

function findBounds(list: List): void {
  list.maxScore = 0;
  for (let block = 0; block < list.blocks; block++) {
    // From 0 up, scores are ordered as their bits are.
    let best: i64 = 0;
    for (let i = block * BLOCK_POSTINGS; i < min((block + 1) * BLOCK_POSTINGS, list.count); i++) {
      best = max(best, load<i64>(list.allScores + i * 8));
    }
    store<i64>(list.blockScores + block * 8, best);
    list.maxScore = max(list.maxScore, reinterpret<f64>(best));
  }
}

/** Turns a group into a list of its own. Where the best member counts, postings that score below `least` may be left out. */
export function mergeGroup(list: List, least: f64): void {
  const mode = list.mode === ADD_FREQUENCIES ? ADD_FREQUENCIES : KEEP_BEST;
  const capacity = list.count + BLOCK_POSTINGS + 4;
  list.rewind();
  list.count = 0;
  list.allDocs = Context.allocate(capacity * 4);
  list.allScores = Context.allocate(capacity * 8);
  list.blockScores = Context.allocate((capacity / BLOCK_POSTINGS) * 8);
  for (let start = 0; start !== END; ) {
    Window.open(start, MAX_WINDOW);
    start = fillWindow(list, mode, mode === KEEP_BEST ? least : NO_MATCH);
    drainWindow(list, mode);
  }
  list.members = null;
  list.blocks = (list.count + BLOCK_POSTINGS - 1) / BLOCK_POSTINGS;
  padDocs(list.allDocs, list.count, list.blocks * BLOCK_POSTINGS);
  findBounds(list);
  list.enter(0);
}
