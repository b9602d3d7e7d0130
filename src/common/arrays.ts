/** The last index whose value is at most `target`, in ascending `values` that start at or below it. */
export function lastAtMost(values: ArrayLike<number>, target: number): number {
  let low = 0;
  for (let high = values.length; high - low > 1; ) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= target) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * `items.map`, for the steps of every search. V8's own gives another kind of array once its caller is optimised, and
 * each function that reads the array must then be compiled again.
 */
export function mapped<T, U>(items: readonly T[], change: (item: T, index: number) => U): U[] {
  const changed = new Array<U>(items.length);
  for (let i = 0; i < items.length; i++) changed[i] = change(items[i], i);
  return changed;
}

export function sumOf<T>(items: Iterable<T>, value: (item: T) => number): number {
  let sum = 0;
  for (const item of items) sum += value(item);
  return sum;
}

/** Like `Promise.all`, but a failure is reported only when all have ended, so that nothing runs on behind it. */
export async function allEnded<T>(promises: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}
