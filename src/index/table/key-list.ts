import { ByteWriter, grown } from '../../compression/bytes.js';
import { readUtf8 } from '../../compression/utf8.js';
import { compareBytes, keyDigits } from './keys.js';

/** Shorter ranges are sorted by insertion. */
const SHORT_RANGE = 12;
/** Key bytes that one round of sorting looks at. */
const ROUND_BYTES = 3;

/** Takes the numbers back from a sorted round, and queues each run of keys that tie and go on. */
function narrow(
  halves: Uint32Array,
  start: number,
  end: number,
  depth: number,
  numbers: Uint32Array,
  pending: number[],
): void {
  for (let i = start, first = start; i < end; i++) {
    numbers[i] = halves[i * 2];
    if (i + 1 < end && halves[i * 2 + 3] === halves[i * 2 + 1]) continue;
    if (i > first && (halves[i * 2 + 1] & 0xff) > ROUND_BYTES) pending.push(first, i + 1, depth + ROUND_BYTES);
    first = i + 1;
  }
}

/** Many short byte strings in one buffer, numbered in the order added. */
export class KeyList {
  count = 0;
  /** Key i is `bytes[starts[i]..starts[i + 1])`. */
  starts = new Uint32Array(64);
  private readonly arena = new ByteWriter();

  get bytes(): Uint8Array {
    return this.arena.bytes;
  }

  add(bytes: Uint8Array, start: number, end: number): number {
    if (this.count + 2 > this.starts.length) this.starts = grown(this.starts, this.count + 2);
    this.arena.write(bytes, start, end);
    this.starts[this.count + 1] = this.arena.length;
    return this.count++;
  }

  text(number: number): string {
    return readUtf8(this.bytes, this.starts[number], this.starts[number + 1]);
  }

  /** Every key's number, in the order of the keys. */
  sortedNumbers(): Uint32Array {
    return this.sort(new Uint32Array(this.count).map((_, number) => number));
  }

  /**
   * Sorts ascending key numbers in place by their bytes; equal keys keep their order. Each round sorts a range as
   * 64-bit integers, which the runtime does quickly: three key bytes, how many the key has left, and its number.
   */
  sort(numbers: Uint32Array): Uint32Array {
    const wide = new BigUint64Array(numbers.length);
    const halves = new Uint32Array(wide.buffer);
    for (const pending = [0, numbers.length, 0]; pending.length > 0; ) {
      const depth = pending.pop() as number;
      const end = pending.pop() as number;
      const start = pending.pop() as number;
      if (end - start < SHORT_RANGE) {
        this.insertionSort(numbers, start, end, depth);
        continue;
      }
      this.widen(numbers, start, end, depth, halves);
      wide.subarray(start, end).sort();
      narrow(halves, start, end, depth, numbers, pending);
    }
    return numbers;
  }

  private widen(numbers: Uint32Array, start: number, end: number, depth: number, halves: Uint32Array): void {
    const { bytes, starts } = this;
    for (let i = start; i < end; i++) {
      const [at, keyEnd] = [starts[numbers[i]] + depth, starts[numbers[i] + 1]];
      halves[i * 2] = numbers[i];
      halves[i * 2 + 1] = (keyDigits(bytes, at, keyEnd, ROUND_BYTES) << 8) | Math.min(keyEnd - at, ROUND_BYTES + 1);
    }
  }

  private insertionSort(numbers: Uint32Array, start: number, end: number, depth: number): void {
    const { bytes, starts } = this;
    for (let i = start + 1; i < end; i++) {
      const key = numbers[i];
      let at = i;
      for (; at > start; at--) {
        const other = numbers[at - 1];
        const order = compareBytes(
          bytes,
          starts[other] + depth,
          starts[other + 1],
          bytes,
          starts[key] + depth,
          starts[key + 1],
        );
        if (order <= 0) break;
        numbers[at] = other;
      }
      numbers[at] = key;
    }
  }
}
