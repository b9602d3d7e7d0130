// An accumulator for a window of documents: an f64 for each, and a bitset of those that were touched.
// It is empty between uses.
import { END } from '../../../index/postings/kernel/format';
import { ADD_FREQUENCIES, KEEP_BEST } from '../codes';
import { Bits, Context } from './context';
import { NO_MATCH } from './formula';
import { List } from './list';

export const MAX_WINDOW: i32 = 16384;
const VALUES_BYTES: usize = MAX_WINDOW * 8;
const TOUCHED_BYTES: usize = MAX_WINDOW / 8;

export const ADD_SCORES: i32 = 0;

let values: usize = 0;
let touched: usize = 0;

export class Window {
  static start: i32 = 0;
  static end: i32 = 0;

  static open(start: i32, size: i32): void {
    if (values === 0) {
      values = heap.alloc(VALUES_BYTES + TOUCHED_BYTES);
      touched = values + VALUES_BYTES;
      Window.clear();
    }
    Window.start = start;
    Window.end = start + size;
  }

  static clear(): void {
    if (values !== 0) memory.fill(values, 0, VALUES_BYTES + TOUCHED_BYTES);
  }

  /** Returns and clears the touched flags of the 64 documents from `slot`. */
  @inline static takeWord(slot: i32): u64 {
    const word = load<u64>(touched + (slot >> 3));
    store<u64>(touched + (slot >> 3), 0);
    return word;
  }

  @inline static takeValue(slot: i32): f64 {
    const value = load<f64>(values + slot * 8);
    store<f64>(values + slot * 8, 0);
    return value;
  }

  @inline static combine(doc: i32, value: f64, mode: i32): void {
    const slot = doc - Window.start;
    const old = load<f64>(values + slot * 8);
    store<f64>(
      values + slot * 8,
      mode === KEEP_BEST ? select(old, value, old > value && Bits.has(touched, slot) !== 0) : old + value,
    );
    Bits.set(touched, slot);
  }
}

/** The document that a scan of the list has come to, or END. */
export function nextDoc(list: List): i32 {
  if (list.last === END) return END;
  list.decode();
  return load<i32>(list.docs + list.scanned * 4);
}

/** Moves a list to the end of the window, and combines its postings with what is there. Blocks below `least` are left out. */
export function scan(list: List, mode: i32, least: f64): void {
  const end = Window.end;
  for (; list.last !== END; list.enter(list.block + 1)) {
    if (list.isBelow(least)) continue;
    list.decode();
    const docs = list.docs;
    const length = list.length;
    Context.spend(length);
    for (let i = list.scanned; i < length; i++) {
      const doc = load<i32>(docs + i * 4);
      if (doc >= end) {
        list.scanned = i;
        return;
      }
      if (mode === ADD_FREQUENCIES) {
        const frequency = list.weighted(i);
        if (frequency > 0) Window.combine(doc, frequency, mode);
      } else {
        const score = list.score(i, doc, Context.length(doc));
        if (score !== NO_MATCH) Window.combine(doc, score, mode);
      }
    }
  }
}
