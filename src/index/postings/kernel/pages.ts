// A kernel's cache of file pages, with CLOCK eviction.
//
//   file:   host handle | page count | a slot for each page
//   slot:   u32 the page's address, 0 when it is not here | u8 used recently | (padding) | u16 when it was pinned
//   frame:  address of the slot that points here | (padding) | the page | slack
//
// The flags are in the slot so that reading a page touches none of its frame but the bytes that are wanted.
// An address in a page is good until the next call into this module, or if the page is pinned, until `unpinAll`.

import { PAGE_SIZE as PAGE_BYTES } from '../../../store/page-size';
import { Bytes } from './bytes';
import { readPage } from './files';
import { SLACK } from './format';

const PAGE_SIZE: u32 = PAGE_BYTES;
const FILE_HEADER: usize = 8;
const SLOT_BYTES: u32 = 8;
const USED: usize = 4;
const PINNED: usize = 6;
const FRAME_HEADER: usize = 16;
const CACHE_LINE: u32 = 64;

const straddling = new Bytes();
let frames: usize = 0;
let capacity: u32 = 0;
let frameCount: u32 = 0;
let hand: u32 = 0;
/** A page is pinned while it bears this stamp. At most half of the frames are. */
let pinStamp: u32 = 1;
let pinned: u32 = 0;

export function unpinAll(): void {
  pinned = 0;
  if (++pinStamp <= u16.MAX_VALUE) return;
  pinStamp = 1;
  for (let i: u32 = 0; i < frameCount; i++) {
    const slot = load<u32>(load<u32>(frames + i * 4));
    if (slot !== 0) store<u16>(slot, 0, PINNED);
  }
}

export function setCacheSize(pages: u32): void {
  capacity = pages;
  frames = heap.alloc(pages * 4);
}

export function openFile(handle: i32, pages: u32): usize {
  const file = heap.alloc(FILE_HEADER + pages * SLOT_BYTES);
  store<i32>(file, handle);
  store<u32>(file, pages, 4);
  memory.fill(file + FILE_HEADER, 0, pages * SLOT_BYTES);
  return file;
}

export function closeFile(file: usize): void {
  for (let page: u32 = 0; page < load<u32>(file, 4); page++) {
    const address = load<u32>(file + page * SLOT_BYTES, FILE_HEADER);
    if (address !== 0) store<u32>(<usize>address - FRAME_HEADER, 0);
  }
  heap.free(file);
}

function takeFrame(): usize {
  if (frameCount < capacity) {
    const fresh = heap.alloc(FRAME_HEADER + PAGE_SIZE + SLACK);
    store<u32>(fresh, 0);
    store<u32>(frames + frameCount++ * 4, <u32>fresh);
    return fresh;
  }
  while (true) {
    const frame = load<u32>(frames + hand * 4);
    const slot = load<u32>(frame);
    hand = (hand + 1) % capacity;
    if (slot === 0) return frame;
    if (load<u8>(slot, USED) === 0 && <u32>load<u16>(slot, PINNED) !== pinStamp) {
      store<u64>(slot, 0);
      store<u32>(frame, 0);
      return frame;
    }
    store<u8>(slot, 0, USED);
  }
}

/** The host throws for a page that the file does not have. */
function loadPage(file: usize, page: u32): u32 {
  const frame = takeFrame();
  readPage(load<i32>(file), page, frame + FRAME_HEADER);
  const slot = file + FILE_HEADER + page * SLOT_BYTES;
  store<u32>(frame, <u32>slot);
  store<u32>(slot, <u32>(frame + FRAME_HEADER));
  return <u32>(frame + FRAME_HEADER);
}

export class Pages {
  @inline private static addressOf(file: usize, page: u32): u32 {
    return page < load<u32>(file, 4) ? load<u32>(file + page * SLOT_BYTES, FILE_HEADER) : 0;
  }

  /** The bytes from `offset` to the end of its page. */
  @inline static left(offset: u64): u32 {
    return PAGE_SIZE - (<u32>offset & (PAGE_SIZE - 1));
  }

  /** The address of the byte at `offset`; the rest of its page follows it. */
  @inline static at(file: usize, offset: u64): usize {
    const page = <u32>(offset / <u64>PAGE_SIZE);
    let address = Pages.addressOf(file, page);
    if (address === 0) address = loadPage(file, page);
    store<u8>(file + page * SLOT_BYTES, 1, FILE_HEADER + USED);
    return <usize>address + (<u32>offset & (PAGE_SIZE - 1));
  }

  /** The address of some bytes, with their page pinned; 0 if they straddle pages or no more can be pinned. */
  @inline static pin(file: usize, offset: u64, length: u32): usize {
    if (length > Pages.left(offset)) return 0;
    const address = Pages.at(file, offset);
    const slot = file + <u32>(offset / <u64>PAGE_SIZE) * SLOT_BYTES;
    const isNew = u32(<u32>load<u16>(slot, FILE_HEADER + PINNED) !== pinStamp);
    if ((pinned + isNew) * 2 > capacity) return 0;
    pinned += isNew;
    store<u16>(slot, pinStamp, FILE_HEADER + PINNED);
    return address;
  }

  /**
   * Starts to bring `lines` cache lines from memory, if their page is here. WebAssembly has no prefetch, but the
   * processor does not wait for a load whose value is dropped, so several of these wait for memory together.
   */
  @inline static prefetch(file: usize, offset: u64, lines: u32): void {
    const page = Pages.addressOf(file, <u32>(offset / <u64>PAGE_SIZE));
    if (page === 0) return;
    for (let line: u32 = 0; line < lines; line++)
      load<u8>(page + min((<u32>offset & (PAGE_SIZE - 1)) + line * CACHE_LINE, PAGE_SIZE - 1));
  }

  /** The address of some bytes, which are copied only if they straddle pages. */
  @inline static bytes(file: usize, offset: u64, length: u32): usize {
    return length <= Pages.left(offset) ? Pages.at(file, offset) : joined(file, offset, length);
  }
}

function joined(file: usize, offset: u64, length: u32): usize {
  const target = straddling.reserve(length);
  copyOut(file, offset, length, target);
  return target;
}

/** Copies bytes out of a file. It may write up to 15 bytes more. */
export function copyOut(file: usize, offset: u64, length: u32, target: usize): void {
  while (length > 0) {
    const part = min(length, Pages.left(offset));
    const source = Pages.at(file, offset);
    for (let done: u32 = 0; done < part; done += 16) v128.store(target + done, v128.load(source + done));
    offset += part;
    target += part;
    length -= part;
  }
}
