// SIMD decoding of the layout in ../packing.ts. Eight values take `width` bytes. For each four, a shuffle gathers
// the bytes under each value into a lane, a multiplication lifts the value to the top of its lane (WebAssembly has
// no shift by lane), and one shift brings all four down.
//
// Decoders read up to 32 bytes past the packed data, and write whole groups of eight values.

/** A wider value may straddle five bytes. */
const MAX_SIMD_WIDTH: u32 = 25;
/** Per width: the shuffles for the low and the high four values, then their multipliers. */
const PLAN_BYTES: u32 = 64;
const PLANS: usize = memory.data(26 * 64, 16);
/** In memory, since V8 builds a constant vector again in every round of a loop. */
const STEPS: usize = memory.data<i32>([1, 2, 3, 4, 4, 4, 4, 4], 16);

for (let width: u32 = 1; width <= MAX_SIMD_WIDTH; width++) {
  for (let value: u32 = 0; value < 8; value++) {
    const bit = value * width - (value < 4 ? 0 : (width >> 1) * 8);
    const lane = PLANS + width * PLAN_BYTES + value * 4;
    store<u32>(lane, 0x03020100 + (bit >> 3) * 0x01010101);
    store<u32>(lane, 1 << (32 - width - (bit & 7)), 32);
  }
}

export class Packed {
  /** The value at `index`. */
  @inline static at(source: usize, index: u32, width: u32): u32 {
    const bit = index * width;
    return <u32>((load<u64>(source + (bit >> 3)) >> (bit & 7)) & (((<u64>1) << width) - 1));
  }

  @inline static bytes(count: u32, width: u32): u32 {
    return (count * width + 7) >> 3;
  }

  @inline static four(source: usize, shuffle: v128, lift: v128, drop: u32): v128 {
    return i32x4.shr_u(i32x4.mul(v128.swizzle(v128.load(source), shuffle), lift), drop);
  }

  @inline static runningSums(values: v128): v128 {
    const zero = i32x4.splat(0);
    const pairs = i32x4.add(values, i32x4.shuffle(zero, values, 3, 4, 5, 6));
    return i32x4.add(pairs, i32x4.shuffle(zero, pairs, 2, 3, 4, 5));
  }

  /** `unpackSums` of 16 values, with no loop. Returns the last sum. */
  @inline static sumSixteen(source: usize, width: u32, base: i32, target: usize): i32 {
    if (width > MAX_SIMD_WIDTH) {
      unpackSums(source, 16, width, base, target);
      return load<i32>(target, 60);
    }
    const plan = PLANS + width * PLAN_BYTES;
    const steps = v128.load(STEPS);
    const low = i32x4.add(Packed.sumFour(source, plan, width), steps);
    const second = i32x4.add(Packed.sumFour(source + (width >> 1), plan + 16, width), steps);
    const third = i32x4.add(Packed.sumFour(source + width, plan, width), steps);
    const high = i32x4.add(Packed.sumFour(source + width + (width >> 1), plan + 16, width), steps);
    let sums = i32x4.add(low, i32x4.splat(base));
    v128.store(target, sums);
    sums = i32x4.add(second, i32x4.shuffle(sums, sums, 3, 3, 3, 3));
    v128.store(target, sums, 16);
    sums = i32x4.add(third, i32x4.shuffle(sums, sums, 3, 3, 3, 3));
    v128.store(target, sums, 32);
    sums = i32x4.add(high, i32x4.shuffle(sums, sums, 3, 3, 3, 3));
    v128.store(target, sums, 48);
    return i32x4.extract_lane(sums, 3);
  }

  @inline private static sumFour(source: usize, plan: usize, width: u32): v128 {
    return Packed.runningSums(Packed.four(source, v128.load(plan), v128.load(plan, 32), 32 - width));
  }
}

export function unpack(source: usize, count: u32, width: u32, target: usize): void {
  if (width > MAX_SIMD_WIDTH) {
    for (let i: u32 = 0; i < count; i++) store<u32>(target + i * 4, Packed.at(source, i, width));
    return;
  }
  const plan = PLANS + width * PLAN_BYTES;
  const lowShuffle = v128.load(plan);
  const highShuffle = v128.load(plan, 16);
  const lowLift = v128.load(plan, 32);
  const highLift = v128.load(plan, 48);
  for (const end = target + count * 4; target < end; target += 32, source += width) {
    v128.store(target, Packed.four(source, lowShuffle, lowLift, 32 - width));
    v128.store(target, Packed.four(source + (width >> 1), highShuffle, highLift, 32 - width), 16);
  }
}

/** Decodes values that were stored less one, and writes their running sums, counted on from `base`. */
export function unpackSums(source: usize, count: u32, width: u32, base: i32, target: usize): void {
  if (width > MAX_SIMD_WIDTH) {
    for (let i: u32 = 0; i < count; i++) {
      base += Packed.at(source, i, width) + 1;
      store<i32>(target + i * 4, base);
    }
    return;
  }
  const plan = PLANS + width * PLAN_BYTES;
  const lowShuffle = v128.load(plan);
  const highShuffle = v128.load(plan, 16);
  const lowLift = v128.load(plan, 32);
  const highLift = v128.load(plan, 48);
  // The ones that the values lack are added with the carry.
  const four = v128.load(STEPS, 16);
  let carry = i32x4.add(i32x4.splat(base), v128.load(STEPS));
  for (const end = target + count * 4; target < end; target += 32, source += width) {
    const low = Packed.runningSums(Packed.four(source, lowShuffle, lowLift, 32 - width));
    const high = Packed.runningSums(Packed.four(source + (width >> 1), highShuffle, highLift, 32 - width));
    v128.store(target, i32x4.add(low, carry));
    carry = i32x4.add(carry, i32x4.add(i32x4.shuffle(low, low, 3, 3, 3, 3), four));
    v128.store(target, i32x4.add(high, carry), 16);
    carry = i32x4.add(carry, i32x4.add(i32x4.shuffle(high, high, 3, 3, 3, 3), four));
  }
}
