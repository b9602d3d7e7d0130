import { Bytes } from './bytes';

/** Shorter ranges are sorted by insertion. */
const SHORT_RANGE: u32 = 12;
const spare = new Bytes();

function insertionSort(items: usize, end: usize): void {
  for (let next = items + 8; next < end; next += 8) {
    const item = load<u64>(next);
    let at = next;
    for (; at > items && load<u64>(at - 8) > item; at -= 8) store<u64>(at, load<u64>(at - 8));
    store<u64>(at, item);
  }
}

/** Sorts u64 in place, by merging. */
export function sortWide(items: usize, count: u32): void {
  const end = items + count * 8;
  if (count < SHORT_RANGE) {
    insertionSort(items, end);
    return;
  }
  const half = count >> 1;
  let right = items + half * 8;
  sortWide(items, half);
  sortWide(right, count - half);
  if (load<u64>(right - 8) <= load<u64>(right)) return;
  spare.length = 0;
  spare.append(items, half * 8);
  for (let left = spare.start, leftEnd = left + half * 8, to = items; left < leftEnd; to += 8) {
    const a = load<u64>(left);
    const b = right < end ? load<u64>(right) : u64.MAX_VALUE;
    const takesLeft = <u32>(a <= b) * 8;
    store<u64>(to, select<u64>(a, b, takesLeft));
    left += takesLeft;
    right += 8 - takesLeft;
  }
}
