// Lets the loops of every layer heed the deadline of the search that is running, without being handed it. That is sound
// because a search holds its thread from one step to the next, and `watchWork` covers only synchronous code.

import { mapped } from './arrays.js';

/** A step is about a microsecond or more, such as one word, value or hit. */
const STEPS_PER_CHECK = 128;

let check: (() => void) | undefined;
let steps = 0;

/**
 * Call it in a loop that grows with the query or the index. It throws once the running search's time is up, so nothing
 * may be half-changed at that point. Outside a search with a timeout it does nothing.
 */
export function spend(count = 1): void {
  if (check === undefined) return;
  steps += count;
  if (steps < STEPS_PER_CHECK) return;
  steps = 0;
  check();
}

/** Runs `work`, which calls `onCheck` now and then through `spend`. */
export function watchWork<T>(onCheck: () => void, work: () => T): T {
  const outer = check;
  check = onCheck;
  try {
    return work();
  } finally {
    check = outer;
  }
}

/** `items.map`, at a step for each item. */
export const mapSpending = <T, U>(items: readonly T[], change: (item: T, index: number) => U): U[] =>
  mapped(items, (item, index) => {
    spend();
    return change(item, index);
  });

/** Sorts in place, at a step for every few comparisons. */
export const sortSpending = <T>(items: T[], compare: (a: T, b: T) => number): T[] =>
  items.sort(
    check === undefined
      ? compare
      : (a, b) => {
          spend(1 / 8);
          return compare(a, b);
        },
  );
