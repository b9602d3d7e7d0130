// Lets the loops of every layer heed the deadline of the search that is running, without being handed it. That is sound
// because a search holds its thread from one step to the next, and `withDeadline` covers only synchronous code.

import { mapped } from './arrays.js';
import { AiredaleError } from './errors.js';

/** A step is about a microsecond or more, such as one word, value or hit. */
const STEPS_PER_CHECK = 128;

/** By `performance.now`. */
let deadline = Infinity;
let steps = 0;

export const isTimed = (): boolean => deadline !== Infinity;

/** Throws once the running search's time is up, so nothing may be half-changed at the call. Outside one it does nothing. */
export function checkTime(): void {
  if (deadline !== Infinity && performance.now() >= deadline)
    throw new AiredaleError('TIMEOUT', 'the search ran out of time');
}

/** `checkTime` now and then. Call it in a loop that grows with the query or the index. */
export function spend(count = 1): void {
  if (deadline === Infinity) return;
  steps += count;
  if (steps < STEPS_PER_CHECK) return;
  steps = 0;
  checkTime();
}

export function withDeadline<T>(at: number, work: () => T): T {
  const outer = deadline;
  deadline = at;
  try {
    return work();
  } finally {
    deadline = outer;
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
    deadline === Infinity
      ? compare
      : (a, b) => {
          spend(1 / 8);
          return compare(a, b);
        },
  );

/** The indexes of a list, in the order that `compare` gives them. */
export const sortedIndexes = (items: readonly unknown[], compare: (a: number, b: number) => number): number[] =>
  sortSpending(
    mapSpending(items, (_, i) => i),
    compare,
  );
