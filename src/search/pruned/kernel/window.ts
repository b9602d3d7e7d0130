// An accumulator for a window of documents: an f64 for each, and a bitset of those that were touched.
// It is empty between uses.
import { Packed } from '../../../compression/kernel/unpack';
import { END } from '../../../index/postings/kernel/format';
import { ADD_FREQUENCIES, KEEP_BEST, SATURATING } from '../codes';
import { Bits, Context } from './context';
import { Formula, NO_MATCH } from './formula';
import { Lengths } from './lengths';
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

/** What `scan` does to a block, for the best of saturating scores. It calls nothing, so its numbers stay in registers. */
function keepBest(list: List, least: f64): i32 {
  const docs = list.docs;
  const frequencies = list.frequencies;
  const width = list.frequencyWidth;
  const length = list.length;
  const start = Window.start;
  const end = Window.end;
  let i = list.scanned;
  for (; i < length; i++) {
    const doc = load<i32>(docs + i * 4);
    if (doc >= end) break;
    const frequency = <f64>(<i32>Packed.at(frequencies, i, width) + 1) * list.boost;
    const score = Formula.round(list.scale * Formula.saturated(list.weight, frequency, Lengths.held(doc)) + list.bonus);
    // Scores that are not negative are ordered as their bits are, and an untouched value is 0.
    const isKept = i32(score >= least);
    const value = values + (doc - start) * 8;
    store<i64>(value, max(load<i64>(value), reinterpret<i64>(score) & -(<i64>isKept)));
    const flags = touched + ((doc - start) >> 3);
    store<u8>(flags, <i32>load<u8>(flags) | (isKept << ((doc - start) & 7)));
  }
  return i;
}

/** The same for adding up a plain list's scores. */
function addScores(list: List): i32 {
  const docs = list.docs;
  const frequencies = list.frequencies;
  const width = list.frequencyWidth;
  const length = list.length;
  const weight = list.weight;
  const boost = list.boost;
  const end = Window.end;
  let i = list.scanned;
  for (; i < length && load<i32>(docs + i * 4) < end; i++) {
    const doc = load<i32>(docs + i * 4);
    const frequency = <f64>(<i32>Packed.at(frequencies, i, width) + 1) * boost;
    Window.combine(doc, Formula.saturated(weight, frequency, Lengths.held(doc)), ADD_SCORES);
  }
  return i;
}

/** Moves a list to the end of the window, and combines its postings with what is there. Postings below `least` may be left out. */
export function scan(list: List, mode: i32, least: f64): void {
  const end = Window.end;
  const isSimple =
    mode === KEEP_BEST &&
    list.clause === SATURATING &&
    Lengths.bytes !== 0 &&
    list.fieldWeights === 0 &&
    list.weight >= 0;
  for (; list.last !== END; list.enter(list.block + 1)) {
    if (list.isBelow(least)) continue;
    list.decode();
    const docs = list.docs;
    const length = list.length;
    Context.spend(length);
    if (isSimple || (mode === ADD_SCORES && list.isPlain)) {
      list.scanned = isSimple ? keepBest(list, least) : addScores(list);
      if (list.scanned < length) return;
      continue;
    }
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
        const score = list.score(i, doc, Lengths.of(doc));
        if (score !== NO_MATCH) Window.combine(doc, score, mode);
      }
    }
  }
}
