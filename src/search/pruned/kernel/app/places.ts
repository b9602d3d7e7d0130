// The parts of the app model that need positions. Each word's `present` must list the terms that the document has.
import {
  LAST_NEAR_POSITION,
  MAX_SHIFT,
  NEAR_POSITIONS,
  nearness,
  nearnessScore,
  titleLevel,
} from '../../../models/app';
import { Bits } from '../context';
import { Formula } from '../formula';
import { Word, Words } from './words';

/** Empty bits before position 0, so that looking back from it stays inside. */
const LEAD: i32 = 64;
const TAKEN_BYTES: i32 = (1 << 17) + 32;
/** A bitset of one word's positions. It is empty between uses. */
let taken: usize = 0;

export function clearPlaces(): void {
  if (taken !== 0) memory.fill(taken, 0, TAKEN_BYTES);
}

function nearnessOf(before: Word, after: Word, doc: i32): f64 {
  const end = <i32>LAST_NEAR_POSITION + 1;
  let term = before.present;
  while (term) {
    // A term of no span is the two words written as one.
    if (term.span === 0) return 1;
    term = term.nextPresent;
  }
  if (taken === 0) {
    taken = heap.alloc(TAKEN_BYTES);
    clearPlaces();
  }
  let last = 0;
  term = before.present;
  while (term) {
    const own = term.positionsIn(doc, end);
    for (let i = 0; i < own.count; i++) Bits.set(taken, load<i32>(own.found + i * 4) + LEAD);
    if (own.count > 0) last = max(last, load<i32>(own.found + (own.count - 1) * 4));
    term = term.nextPresent;
  }
  const reach = <i32>NEAR_POSITIONS;
  const expected = after.position - before.position;
  let behind = reach + 1;
  let ahead = reach + 1;
  term = after.present;
  while (term) {
    const own = term.positionsIn(doc, min(end, last + reach + 1));
    for (let i = 0; i < own.count; i++) {
      const bit = load<i32>(own.found + i * 4) + LEAD;
      behind = min(behind, 1 + <i32>clz(load<u64>(taken + ((bit - 1) >> 3) - 7) << (7 - ((bit - 1) & 7))));
      ahead = min(ahead, 1 + <i32>ctz(load<u64>(taken + ((bit + 1) >> 3)) >> ((bit + 1) & 7)));
    }
    term = behind <= reach && behind <= expected ? null : term.nextPresent;
  }
  memory.fill(taken, 0, ((last + LEAD) >> 3) + 1);
  return max(behind <= reach ? nearness(behind, expected) : 0, ahead <= reach ? nearness(-ahead, expected) : 0);
}

export function nearnessPart(doc: i32): f64 {
  let sum: f64 = 0;
  let word = Words.firstTyped;
  while (word) {
    const before = word.neighbour;
    if (before && before.present && word.present)
      sum += Formula.round(nearnessScore(word.weight, before.weight, nearnessOf(before, word, doc)));
    word = word.nextTyped;
  }
  return sum;
}

/** The shifts at which the title can go on after the whole query, as bits counted from -MAX_SHIFT. */
function shiftsAfterQuery(doc: i32, titleLength: i32, fit: i32): u32 {
  const most = <i32>MAX_SHIFT;
  let shifts: u32 = 1 << most;
  let word = Words.firstTyped;
  while (word && shifts !== 0) {
    let next: u32 = 0;
    let term = word.present;
    while (term) {
      if (term.fit >= fit) {
        const own = term.positionsIn(doc, min(titleLength, word.position + most + 1));
        for (let i = 0; i < own.count; i++) {
          const bit = load<i32>(own.found + i * 4) - word.position + most;
          if (bit >= 0 && ((shifts >> bit) & 1) !== 0 && <u32>(bit + term.span - 1) <= <u32>(2 * most))
            next |= 1 << (bit + term.span - 1);
        }
      }
      term = term.nextPresent;
    }
    shifts = next;
    word = word.nextTyped;
  }
  return shifts;
}

/** ../../../exhaustive/app-scorer.ts explains it. The worst fit goes first, since most titles fail under any. */
export function levelOf(doc: i32, titleLength: i32): f64 {
  const whole = <u32>(titleLength - Words.length + <i32>MAX_SHIFT);
  let level: f64 = 0;
  for (let fit = 1; fit <= Words.bestFit; fit++) {
    const shifts = shiftsAfterQuery(doc, titleLength, fit);
    if (shifts === 0) break;
    level = titleLevel(fit, whole < 32 && ((shifts >> whole) & 1) !== 0);
  }
  return level;
}
