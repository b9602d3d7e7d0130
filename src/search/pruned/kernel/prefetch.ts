// A list that is probed here and there waits for memory at each block. Naming the blocks first lets those waits overlap.
import { BLOCK_POSTINGS, END } from '../../../index/postings/kernel/format';
import { Pages } from '../../../index/postings/kernel/pages';
import { Context } from './context';
import { List } from './list';

/** About what a probe reads of a block, in cache lines. */
const BLOCK_LINES: u32 = 3;
const RUN_LINES: u32 = 32;
const OFFSETS: usize = memory.data(BLOCK_POSTINGS * 4, 4);

/** Prefetches the blocks that would hold `count` documents. Where that is most blocks, the processor needs only a start. */
export function prefetchBlocks(list: List, docs: usize, count: i32): void {
  if (count < 3 || list.skips === 0) return;
  const blocks =
    (<f64>(load<i32>(docs + (count - 1) * 4) - load<i32>(docs)) * <f64>list.blocks) / <f64>Context.documents;
  if (blocks < count) {
    if (blocks < 2 || list.last === END) return;
    const offset = list.offset + load<u32>(list.skipEntry(list.block), 4);
    Pages.prefetch(Context.postings, offset, min(<u32>(<i32>blocks) * BLOCK_LINES, RUN_LINES));
    return;
  }
  const first = list.block;
  let found = 0;
  for (let i = 0; i < count; i++) {
    if (load<i32>(docs + i * 4) <= list.last) continue;
    list.advance(load<i32>(docs + i * 4));
    if (list.last !== END) store<u32>(found++ * 4, load<u32>(list.skipEntry(list.block), 4), OFFSETS);
  }
  for (let i = 0; i < found; i++)
    Pages.prefetch(Context.postings, list.offset + load<u32>(i * 4, OFFSETS), BLOCK_LINES);
  if (list.block !== first) list.enter(first);
}
