// Scores and their bounds. The kernel works out saturating models itself. For any other it asks the host, so that a
// model's formula is written once, and remembers each answer for as long as the clause lasts.
import { SATURATING } from '../codes';
import { bound, score } from './host';

/** The score of a posting that does not match. */
export const NO_MATCH: f64 = -Infinity;
/** Covers the error of working out a bound in 32-bit floats. */
const BOUND_MARGIN: f64 = 1.00001;
const MEMO_BITS: u64 = 13;
const MEMO_BYTES: usize = 16 << (<usize>MEMO_BITS);
const MAX_MEMO_OWNER: u64 = (1 << 22) - 2;
const MIX: u64 = 0x9e3779b97f4a7c15;

/** Direct-mapped: a u64 key (owner, frequency, length), then its f64. */
let memo: usize = 0;
let lastOwner: u64 = 0;

/** Returns two numbers, the result and the one after it, under which nothing is remembered yet. */
export function newMemoOwner(): u64 {
  if (memo === 0) memo = heap.alloc(MEMO_BYTES);
  if (lastOwner === 0) memory.fill(memo, 0, MEMO_BYTES);
  lastOwner += 2;
  return lastOwner;
}

/** Call between segments. */
export function renewMemoOwners(): void {
  if (lastOwner > MAX_MEMO_OWNER / 2) lastOwner = 0;
}

/** weight · tf / (tf + base + slope · length), rounded to a grid; ../../models/saturation.ts gives the reasons. */
export class Formula {
  static base: f64 = 0;
  static slope: f64 = 0;
  static grid: f64 = 0;

  /** For a score that is not negative. */
  @inline static round(value: f64): f64 {
    return value + Formula.grid - Formula.grid;
  }

  @inline static roundSigned(value: f64): f64 {
    return value < 0 ? value - Formula.grid + Formula.grid : Formula.round(value);
  }

  @inline static saturated(weight: f64, frequency: f64, length: f64): f64 {
    return Formula.round(weight * (frequency / (frequency + (Formula.base + Formula.slope * length))));
  }

  @inline static score(clause: i32, weight: f64, frequency: f64, length: f64): f64 {
    return clause === SATURATING ? Formula.saturated(weight, frequency, length) : score(clause, frequency, length);
  }

  /** No posting with at most this frequency and at least this length scores more. */
  @inline static bound(clause: i32, weight: f64, frequency: f64, length: f64): f64 {
    return clause === SATURATING
      ? Formula.saturated(weight * BOUND_MARGIN, frequency, length)
      : bound(clause, frequency, length);
  }

  /** The highest saturating score that the four impacts at `address` allow, with frequencies multiplied by `boost`. */
  @inline static boundOfImpacts(weight: f64, boost: f64, address: usize): f64 {
    const bytes = v128.load8x8_u(address);
    const one = f32x4.splat(1);
    const frequencies = i32x4.add(i32x4.shl(i32x4.extend_low_i16x8_u(bytes), 19), one);
    const lengths = i32x4.add(i32x4.shl(i32x4.extend_high_i16x8_u(bytes), 19), one);
    const norms = f32x4.add(f32x4.splat(<f32>Formula.base), f32x4.mul(f32x4.splat(<f32>Formula.slope), lengths));
    const boosted = f32x4.mul(frequencies, f32x4.splat(<f32>boost));
    const four = f32x4.div(boosted, f32x4.add(boosted, norms));
    const two = f32x4.pmax(four, f32x4.shuffle(four, four, 2, 3, 0, 1));
    const best = f32x4.extract_lane(f32x4.pmax(two, f32x4.shuffle(two, two, 1, 0, 3, 2)), 0);
    return Formula.round(weight * <f64>best * BOUND_MARGIN);
  }

  @inline static memoSlot(key: u64): usize {
    return memo + <usize>((key * MIX) >> (64 - MEMO_BITS)) * 16;
  }
}

/** A model that takes a term's share of the document needs a boosted term to lengthen the document too. */
export function hostScore(clause: i32, weighted: f64, frequency: f64, length: f64): f64 {
  return score(clause, weighted, length + max<f64>(0, weighted - frequency));
}

export function rememberedScore(owner: u64, clause: i32, boost: f64, frequency: u32, length: f64): f64 {
  if (frequency > 0xffff || length > 0xffffff) return hostScore(clause, boost * <f64>frequency, frequency, length);
  const key = (owner << 40) | ((<u64>frequency) << 24) | <u64>(<i32>length);
  const slot = Formula.memoSlot(key);
  if (load<u64>(slot) !== key) {
    store<f64>(slot, hostScore(clause, boost * <f64>(<i32>frequency), <i32>frequency, length), 8);
    store<u64>(slot, key);
  }
  return load<f64>(slot, 8);
}

function impactValue(byte: u32): f64 {
  return reinterpret<f32>((byte << 19) + reinterpret<u32>(<f32>1));
}

/** The host's highest bound over four impacts: their frequencies in the low bytes, and their lengths in the high. */
export function rememberedBound(owner: u64, clause: i32, boost: f64, impacts: u64): f64 {
  let best: f64 = 0;
  for (let shift: u64 = 0; shift < 32; shift += 8) {
    const pair = (impacts >> shift) & 0xff000000ff;
    const key = ((owner + 1) << 40) | pair;
    const slot = Formula.memoSlot(key);
    if (load<u64>(slot) !== key) {
      store<f64>(slot, bound(clause, boost * impactValue(<u32>pair), impactValue(<u32>(pair >> 32))), 8);
      store<u64>(slot, key);
    }
    if (load<f64>(slot, 8) > best) best = load<f64>(slot, 8);
  }
  return best;
}
