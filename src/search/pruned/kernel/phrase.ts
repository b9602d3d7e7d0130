import { END } from '../../../index/postings/kernel/format';
import { Formula } from './formula';
import { Positions } from './positions';

/** Keeps the values of `kept` that `other` has too, and returns how many. Both ascend, and `other` ends with eight END. */
function intersect(kept: usize, keptCount: i32, other: usize): i32 {
  let count = 0;
  for (let at = kept, end = kept + keptCount * 4; at < end; at += 4) {
    const value = load<i32>(at);
    while (load<i32>(other, 28) < value) other += 32;
    const wanted = i32x4.splat(value);
    store<i32>(kept + count * 4, value);
    count += i32(v128.any_true(v128.or(i32x4.eq(v128.load(other), wanted), i32x4.eq(v128.load(other, 16), wanted))));
  }
  return count;
}

/** How many windows of `size` positions, none overlapping another, hold each word as often as it must occur. */
function countWindows(words: Positions, size: i32): i32 {
  let count = 0;
  while (true) {
    let earliest = words;
    let first = END;
    let last = -1;
    let word: Positions | null = words;
    while (word) {
      if (word.used + word.repeats > word.count) return count;
      const at = word.found + word.used * 4;
      last = max(last, load<i32>(at + (word.repeats - 1) * 4));
      if (load<i32>(at) < first) {
        first = load<i32>(at);
        earliest = word;
      }
      word = word.next;
    }
    if (last - first >= size) {
      earliest.used++;
      continue;
    }
    count++;
    word = words;
    while (word) {
      while (word.used < word.count && load<i32>(word.found + word.used * 4) <= last) word.used++;
      word = word.next;
    }
  }
}

/** A phrase, or some words within a window. Its words come rarest first. */
@unmanaged
export class Phrase {
  next: Phrase | null;
  first: Positions;
  /** 0 for a phrase. */
  window: i32;
  occur: i32;
  clause: i32;
  weight: f64;
  maxScore: f64;
  /** The most that the phrases after this one can add. */
  rest: f64;

  /** A phrase occurs no more often than its rarest word, which often settles it before any position is read. */
  @inline isTooWeak(doc: i32, length: f64, needed: f64): bool {
    const most = this.first.seek(doc);
    return most > 0 && this.fallsShort(most, length, needed);
  }

  @inline fallsShort(most: i32, length: f64, needed: f64): bool {
    return needed > this.rest && Formula.bound(this.clause, this.weight, most, length) + this.rest < needed;
  }

  /** How often it occurs in the document that the first word has been moved to. */
  count(doc: i32): i32 {
    const first = this.first;
    if (this.window > 0) return this.countInWindows(doc);
    let count = first.read(first.place, END);
    let word = first.next;
    while (word && count > 0) {
      if (word.seek(doc) < word.repeats) return 0;
      word.read(word.place, load<i32>(first.found + (count - 1) * 4) + word.place + 1);
      count = intersect(first.found, count, word.found);
      word = word.next;
    }
    return count;
  }

  private countInWindows(doc: i32): i32 {
    let word: Positions | null = this.first;
    while (word) {
      if (word.seek(doc) < word.repeats || word.read(0, END) < word.repeats) return 0;
      word.used = 0;
      word = word.next;
    }
    return countWindows(this.first, this.window);
  }
}
