// The segment being searched, and memory that lasts until the next segment.
import { checkTime } from './host';

/** In postings, positions or keys, each of which may cost the reading of a page. */
const WORK_PER_TIME_CHECK: u32 = 1 << 10;
const BLOCK_HEADER: usize = 16;
/** Enough for most queries, which then never call the allocator. */
const ARENA_BYTES: i32 = 1 << 19;
const ARENA: usize = memory.data(ARENA_BYTES, 16);

export class Bits {
  @inline static has(bits: usize, index: i32): i32 {
    return (<i32>load<u8>(bits + (index >> 3)) >> (index & 7)) & 1;
  }

  @inline static set(bits: usize, index: i32): void {
    store<u8>(bits + (index >> 3), <i32>load<u8>(bits + (index >> 3)) | (1 << (index & 7)));
  }
}

export class Context {
  static postings: usize = 0;
  /** 0 when the index has no positions. */
  static positions: usize = 0;
  static documents: i32 = 0;
  static isTimed: bool = false;
  private static work: u32 = 0;
  private static arenaUsed: usize = 0;
  private static allocations: usize = 0;

  @inline static spend(work: u32): void {
    if (!Context.isTimed) return;
    Context.work += work;
    if (Context.work < WORK_PER_TIME_CHECK) return;
    Context.work = 0;
    checkTime();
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
