// Cuts UTF-8 text into chunks, at ASCII characters where the pipeline's tokenizer cuts too. A chunk is a run of ASCII
// letters and digits and of bytes from 0x80 up, with any points that stand between digits. For the app preset it also
// has any + and #, and the punctuation that may connect the words of a compound. For the presets lucene and sparse it
// is all up to a space.
import { COMPOUNDS, SPACES, WORDS } from '../kernel-codes';

/** The most bytes that `cut` takes. */
export const CAPACITY: u32 = 1 << 16;
/** The text, with a zero byte before it and room for zeros after it. */
export const TEXT: usize = memory.data(16 + CAPACITY + 48, 16) + 16;
/** The u32 start and end of each chunk. */
export const BOUNDS: usize = memory.data((CAPACITY + 2) * 4, 16);

export let chunking: i32 = WORDS;

export function setChunking(kind: i32): void {
  chunking = kind;
}

class Scan {
  /** All ones in each byte from `first` up to `first + count`. */
  @inline static within(bytes: v128, first: i8, count: i8): v128 {
    return i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(first)), i8x16.splat(count));
  }

  @inline static digits(address: usize): v128 {
    return Scan.within(v128.load(address), 0x30, 10);
  }

  @inline static wordBytes(address: usize): v128 {
    const bytes = v128.load(address);
    const letters = Scan.within(v128.or(bytes, i8x16.splat(0x20)), 0x61, 26);
    return v128.or(v128.or(bytes, letters), Scan.digits(address));
  }

  @inline static inCompound(address: usize): u32 {
    const bytes = v128.load(address);
    // & and ', then , - and the point, then _ and `.
    const connectors = v128.or(
      v128.or(Scan.within(bytes, 0x26, 2), Scan.within(bytes, 0x2c, 3)),
      Scan.within(bytes, 0x5f, 2),
    );
    const connecting = v128.and(connectors, v128.and(Scan.wordBytes(address - 1), Scan.wordBytes(address + 1)));
    const symbols = v128.or(i8x16.eq(bytes, i8x16.splat(0x2b)), i8x16.eq(bytes, i8x16.splat(0x23)));
    return i8x16.bitmask(v128.or(Scan.wordBytes(address), v128.or(connecting, symbols)));
  }

  /** A bit for each of 16 bytes that is part of a chunk. */
  @inline static inChunk(address: usize): u32 {
    if (chunking === COMPOUNDS) return Scan.inCompound(address);
    const bytes = v128.load(address);
    if (chunking === SPACES) return i8x16.bitmask(i8x16.gt_u(bytes, i8x16.splat(0x20)));
    const points = v128.and(
      i8x16.eq(bytes, i8x16.splat(0x2e)),
      v128.and(Scan.digits(address - 1), Scan.digits(address + 1)),
    );
    return i8x16.bitmask(v128.or(Scan.wordBytes(address), points));
  }
}

/** Whether a byte ends a chunk wherever it stands. */
export function alwaysCuts(byte: u32): bool {
  if (chunking !== WORDS) return byte <= 0x20;
  return byte < 0x80 && byte !== 0x2e && byte - 0x30 >= 10 && (byte | 0x20) - 0x61 >= 26;
}

/** Copies a text to TEXT, fills BOUNDS, and returns the number of chunks. */
export function cut(text: usize, length: i32): i32 {
  for (let done = 0; done < length; done += 16) v128.store(TEXT + done, v128.load(text + done));
  v128.store(TEXT + length, i8x16.splat(0));
  v128.store(TEXT + length, i8x16.splat(0), 16);
  v128.store(TEXT + length, i8x16.splat(0), 32);
  let count = 0;
  for (let at = 0, previous: u32 = 0; at <= length; at += 32) {
    const inside = Scan.inChunk(TEXT + at) | (Scan.inChunk(TEXT + at + 16) << 16);
    for (let edges = inside ^ ((inside << 1) | previous); edges !== 0; edges &= edges - 1) {
      store<i32>(BOUNDS + count++ * 4, at + ctz(edges));
    }
    previous = inside >> 31;
  }
  return count >> 1;
}

/** Copies 16 bytes at a time, with `caseBit` set in each. */
export function copyWord(from: usize, to: usize, size: u32, caseBit: i8): void {
  for (let done: u32 = 0; done < size; done += 16)
    v128.store(to + done, v128.or(v128.load(from + done), i8x16.splat(caseBit)));
}
