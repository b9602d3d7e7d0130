// A block's impacts are up to four (frequency, length) pairs. For any k1, b and average length, no posting of the
// block has a higher tf / (tf + norm) than the best of them, so they bound scores under any shard's statistics.
//
// That score rises with tf / (length + t), where t ≥ 0 depends on the parameters: the slope of the line from (−t, 0)
// to the pair. Only a corner of the pairs' upper convex hull can have the steepest, so only those are kept.
import { MAX_IMPACT } from '../packed-format';
import { Bytes } from './bytes';
import { BLOCK_POSTINGS } from './format';

const PAIRS: i32 = 4;
/** A block's pairs, and as many again from the blocks before it. */
const CAPACITY: i32 = 2 * BLOCK_POSTINGS;
/** An f32's bits below its exponent and the top four of its mantissa, and the bits of 1.0. */
const DROPPED_BITS: u32 = 19;
const FLOAT_ONE: u32 = 0x3f800000;
/** A typical t, in tokens; it only steers which pairs are joined when there are too many. */
const TYPICAL_OFFSET: f64 = 20;

/** One byte, exponent over mantissa, which SIMD turns into an f32 with a shift. Exact up to 32. */
function miniFloat(value: i32, roundsUp: bool): u32 {
  const bits = reinterpret<u32>(<f32>max(1, min(value, MAX_IMPACT))) - FLOAT_ONE;
  return (bits + (roundsUp ? (1 << DROPPED_BITS) - 1 : 0)) >> DROPPED_BITS;
}

/** The Pareto set of the pairs added: i32 frequency and i32 length, both ascending. */
@unmanaged
export class Impacts {
  pairs: usize = heap.alloc(CAPACITY * 8);
  count: i32 = 0;

  @inline frequency(index: i32): i32 {
    return load<i32>(this.pairs + index * 8);
  }

  @inline length(index: i32): i32 {
    return load<i32>(this.pairs + index * 8, 4);
  }

  @inline add(frequency: i32, length: i32): void {
    let at = 0;
    while (at < this.count && this.frequency(at) < frequency) at++;
    if (at === this.count || this.length(at) > length) this.insert(at, frequency, length);
  }

  addTo(other: Impacts): void {
    for (let i = 0; i < this.count; i++) other.add(this.frequency(i), this.length(i));
    other.reduceTo(BLOCK_POSTINGS);
  }

  /** Writes four frequencies, then four lengths, and empties the set. */
  drainTo(out: Bytes): void {
    this.reduceTo(PAIRS);
    for (let i = 0; i < PAIRS; i++) out.byte(miniFloat(this.frequency(min(i, this.count - 1)), true));
    for (let i = 0; i < PAIRS; i++) out.byte(miniFloat(this.length(min(i, this.count - 1)), false));
    this.count = 0;
  }

  private insert(at: i32, frequency: i32, length: i32): void {
    const end = at < this.count && this.frequency(at) === frequency ? at + 1 : at;
    while (at > 0 && this.length(at - 1) >= length) at--;
    this.replace(at, end, frequency, length);
  }

  /** Keeps the hull. If that is too much, the neighbours whose cover makes the lowest bound are joined. */
  private reduceTo(most: i32): void {
    let kept = 0;
    for (let i = 0; i < this.count; i++) {
      while (kept > 0 && !this.isCorner(kept - 1, i)) kept--;
      store<u64>(this.pairs + kept++ * 8, load<u64>(this.pairs + i * 8));
    }
    for (this.count = kept; this.count > most; ) {
      let best = 0;
      for (let i = 1; i + 1 < this.count; i++) if (this.coverStrength(i) < this.coverStrength(best)) best = i;
      this.replace(best, best + 2, this.frequency(best + 1), this.length(best));
    }
  }

  /** Whether a pair is above the line from the one before it, or else the origin, to `next`. */
  private isCorner(index: i32, next: i32): bool {
    const frequency = index > 0 ? <i64>this.frequency(index - 1) : 0;
    const length = index > 0 ? <i64>this.length(index - 1) : 0;
    return (
      (this.frequency(index) - frequency) * (this.length(next) - length) >
      (this.frequency(next) - frequency) * (this.length(index) - length)
    );
  }

  private coverStrength(index: i32): f64 {
    return <f64>this.frequency(index + 1) / (<f64>this.length(index) + TYPICAL_OFFSET);
  }

  private replace(start: i32, end: i32, frequency: i32, length: i32): void {
    if (end !== start + 1 && end < this.count)
      memory.copy(this.pairs + (start + 1) * 8, this.pairs + end * 8, (this.count - end) * 8);
    store<i32>(this.pairs + start * 8, frequency);
    store<i32>(this.pairs + start * 8, length, 4);
    this.count += start + 1 - end;
  }
}
