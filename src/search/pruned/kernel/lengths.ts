// The current segment's document lengths, in the layout of ../../../index/documents/lengths.ts. Bringing them all into
// memory would take a large segment's first search longer than all else, so until the host does that, each of the three
// parts is read through windows.
import { FIRST_LONG, LENGTH_GROUP } from '../../../index/documents/lengths-format';
import { LENGTHS_WINDOW } from '../codes';
import { readLengths } from './host';

/** Two for each part, since a block of postings is gone over more than once and may reach into the next window. */
const SLOTS: i32 = 6;
const WINDOWS: usize = memory.data(SLOTS * LENGTHS_WINDOW, 16);
/** For each slot, the u32 offset in the file at which its window starts. */
const STARTS: usize = memory.data(SLOTS * 4, 4);

export class Lengths {
  /** Where they are in memory, or 0. The other two parts follow at these offsets. */
  static bytes: usize = 0;
  static firstLongs: usize = 0;
  static longs: usize = 0;

  /** Only while `bytes` is not 0. */
  @inline static held(doc: i32): f64 {
    const bytes = Lengths.bytes;
    let length = <i32>load<u8>(bytes + doc);
    if (length >= FIRST_LONG) {
      const first = load<i32>(bytes + Lengths.firstLongs + (<u32>doc / <u32>LENGTH_GROUP) * 4);
      length = load<i32>(bytes + Lengths.longs + (first + length - FIRST_LONG) * 4);
    }
    return <f64>length;
  }

  @inline static of(doc: i32): f64 {
    return Lengths.bytes !== 0 ? Lengths.held(doc) : throughWindows(doc);
  }
}

export function openLengths(address: usize, documents: i32): void {
  const groups = (documents + LENGTH_GROUP - 1) / LENGTH_GROUP;
  Lengths.bytes = address;
  Lengths.firstLongs = groups * LENGTH_GROUP;
  Lengths.longs = Lengths.firstLongs + groups * 4;
  if (address === 0) memory.fill(STARTS, 0xff, SLOTS * 4);
}

function addressOf(part: i32, offset: usize): usize {
  const start = <u32>offset & ~(<u32>LENGTHS_WINDOW - 1);
  const slot = part * 2 + <i32>((start / <u32>LENGTHS_WINDOW) & 1);
  const window = WINDOWS + slot * LENGTHS_WINDOW;
  if (Lengths.bytes === 0 && load<u32>(slot * 4, STARTS) !== start) {
    Lengths.bytes = readLengths(start, window);
    store<u32>(slot * 4, start, STARTS);
  }
  return Lengths.bytes !== 0 ? Lengths.bytes + offset : window + offset - start;
}

function throughWindows(doc: i32): f64 {
  const length = <i32>load<u8>(addressOf(0, doc));
  if (length < FIRST_LONG) return <f64>length;
  const first = load<i32>(addressOf(1, Lengths.firstLongs + (<u32>doc / <u32>LENGTH_GROUP) * 4));
  return <f64>load<i32>(addressOf(2, Lengths.longs + (first + length - FIRST_LONG) * 4));
}
