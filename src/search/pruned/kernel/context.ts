// The segment being searched, the scoring formula, and memory that lasts until the next segment.
import { FIRST_LONG, LENGTH_GROUP } from '../../../index/documents/lengths-format';
import { checkTime } from './host';

/** Covers the error of working out a bound in 32-bit floats. */
const BOUND_MARGIN: f64 = 1.00001;
const STEPS_PER_TIME_CHECK: u32 = 256;
const BLOCK_HEADER: usize = 16;
/** Enough for most queries, which then never call the allocator. */
const ARENA_BYTES: i32 = 1 << 16;
const ARENA: usize = memory.data(ARENA_BYTES, 16);

export class Context {
  static postings: usize = 0;
  /** 0 when the index has no positions. */
  static positions: usize = 0;
  /** The three parts of the layout in ../../../index/documents/lengths.ts. */
  static lengths: usize = 0;
  static firstLongs: usize = 0;
  static longLengths: usize = 0;
  static documents: i32 = 0;
  static isTimed: bool = false;
  private static steps: u32 = 0;
  private static arenaUsed: usize = 0;
  private static allocations: usize = 0;

  @inline static tick(): void {
    if (Context.isTimed && ++Context.steps % STEPS_PER_TIME_CHECK === 0) checkTime();
  }

  static allocate(bytes: usize): usize {
    const start = Context.arenaUsed;
    if (bytes <= <usize>ARENA_BYTES - start) {
      Context.arenaUsed += (bytes + 15) & ~15;
      return ARENA + start;
    }
    const block = heap.alloc(BLOCK_HEADER + bytes);
    store<u32>(block, <u32>Context.allocations);
    Context.allocations = block;
    return block + BLOCK_HEADER;
  }

  static freeAll(): void {
    Context.arenaUsed = 0;
    while (Context.allocations !== 0) {
      const block = Context.allocations;
      Context.allocations = load<u32>(block);
      heap.free(block);
    }
  }
}

/** weight · tf / (tf + base + slope · length), rounded to a grid; ../../models/saturation.ts gives the reasons. */
export class Formula {
  static base: f64 = 0;
  static slope: f64 = 0;
  static grid: f64 = 0;

  @inline static norm(doc: i32): f64 {
    let length = <i32>load<u8>(Context.lengths + doc);
    if (length >= FIRST_LONG) {
      length = load<i32>(
        Context.longLengths +
          (load<i32>(Context.firstLongs + <i32>(<u32>doc / <u32>LENGTH_GROUP) * 4) + length - FIRST_LONG) * 4,
      );
    }
    return Formula.base + Formula.slope * <f64>length;
  }

  @inline static round(score: f64): f64 {
    return score + Formula.grid - Formula.grid;
  }

  @inline static score(weight: f64, frequency: f64, norm: f64): f64 {
    return Formula.round(weight * (frequency / (frequency + norm)));
  }

  /** The highest score that the four impacts at `address` allow, with frequencies multiplied by `boost`. */
  @inline static bound(weight: f64, boost: f64, address: usize): f64 {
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
}
