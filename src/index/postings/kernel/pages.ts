// A kernel's cache of file pages, with CLOCK eviction.
//
//   file:   host handle | page count | one frame address a page, 0 when it is not here
//   frame:  address of the slot that points here | used-recently flag | when it was pinned | (padding) | the page | slack
//
// An address in a page is good until the next call into this module, or if the page is pinned, until `unpinAll`.

import { PAGE_SIZE as PAGE_BYTES } from '../../../store/page-size';
import { Bytes } from './bytes';
import { readPage } from './files';
import { MAX_CHUNK_BYTES, SLACK } from './format';

const PAGE_SIZE: u32 = PAGE_BYTES;
const FILE_HEADER: usize = 8;
const FRAME_HEADER: usize = 16;
const STRADDLING: usize = memory.data(MAX_CHUNK_BYTES + SLACK, 16);

let frames: usize = 0;
let capacity: u32 = 0;
let frameCount: u32 = 0;
let hand: u32 = 0;
/** A frame is pinned while it bears this stamp. At most half of the frames are. */
let pinStamp: u32 = 1;
let pinned: u32 = 0;

export function unpinAll(): void {
  pinStamp++;
  pinned = 0;
}

export function setCacheSize(pages: u32): void {
  capacity = pages;
  frames = heap.alloc(pages * 4);
}

export function openFile(handle: i32, pages: u32): usize {
  const file = heap.alloc(FILE_HEADER + pages * 4);
  store<i32>(file, handle);
  store<u32>(file, pages, 4);
  memory.fill(file + FILE_HEADER, 0, pages * 4);
  return file;
}

export function closeFile(file: usize): void {
  for (let page: u32 = 0; page < load<u32>(file, 4); page++) {
    const frame = load<u32>(file + page * 4, FILE_HEADER);
    if (frame !== 0) store<u64>(frame, 0);
  }
  heap.free(file);
}

function takeFrame(): usize {
  if (frameCount < capacity) {
    const fresh = heap.alloc(FRAME_HEADER + PAGE_SIZE + SLACK);
    v128.store(fresh, i32x4.splat(0));
    store<u32>(frames + frameCount++ * 4, <u32>fresh);
    return fresh;
  }
  let frame = load<u32>(frames + hand * 4);
  for (; load<u32>(frame, 4) !== 0 || load<u32>(frame, 8) === pinStamp; frame = load<u32>(frames + hand * 4)) {
    store<u32>(frame, 0, 4);
    hand = (hand + 1) % capacity;
  }
  hand = (hand + 1) % capacity;
  if (load<u32>(frame) !== 0) store<u32>(load<u32>(frame), 0);
  store<u32>(frame, 0);
  return frame;
}

function loadPage(file: usize, page: u32): u32 {
  const frame = takeFrame();
  readPage(load<i32>(file), page, frame + FRAME_HEADER);
  const slot = file + FILE_HEADER + page * 4;
  store<u32>(frame, <u32>slot);
  store<u32>(slot, <u32>frame);
  return <u32>frame;
}

export class Pages {
  /** The address of the byte at `offset`; the rest of its page follows it. */
  @inline static at(file: usize, offset: u64): usize {
    const page = <u32>(offset / <u64>PAGE_SIZE);
    let frame = page < load<u32>(file, 4) ? load<u32>(file + page * 4, FILE_HEADER) : 0;
    if (frame === 0) frame = loadPage(file, page);
    store<u32>(frame, 1, 4);
    return <usize>frame + FRAME_HEADER + (<u32>offset & (PAGE_SIZE - 1));
  }

  /** The address of some bytes, with their page pinned; 0 if they straddle pages or no more can be pinned. */
  @inline static pin(file: usize, offset: u64, length: u32): usize {
    const within = <u32>offset & (PAGE_SIZE - 1);
    if (within + length > PAGE_SIZE) return 0;
    const address = Pages.at(file, offset);
    const frame = address - within - FRAME_HEADER;
    if (load<u32>(frame, 8) !== pinStamp) {
      if (pinned * 2 >= capacity) return 0;
      pinned++;
      store<u32>(frame, pinStamp, 8);
    }
    return address;
  }

  /** The address of a chunk of positions. */
  @inline static chunk(file: usize, offset: u64): usize {
    if ((<u32>offset & (PAGE_SIZE - 1)) + MAX_CHUNK_BYTES <= PAGE_SIZE) return Pages.at(file, offset);
    copyOut(file, offset, MAX_CHUNK_BYTES, STRADDLING);
    return STRADDLING;
  }
}

const straddling = new Bytes();

/** The address of some bytes, which are copied only if they straddle pages. */
export function bytesAt(file: usize, offset: u64, length: u32): usize {
  if ((<u32>offset & (PAGE_SIZE - 1)) + length <= PAGE_SIZE) return Pages.at(file, offset);
  const target = straddling.reserve(length);
  copyOut(file, offset, length, target);
  return target;
}

/** Copies bytes out of a file. It may write up to 15 bytes more. */
export function copyOut(file: usize, offset: u64, length: u32, target: usize): void {
  while (length > 0) {
    const part = min(length, PAGE_SIZE - (<u32>offset & (PAGE_SIZE - 1)));
    const source = Pages.at(file, offset);
    for (let done: u32 = 0; done < part; done += 16) v128.store(target + done, v128.load(source + done));
    offset += part;
    target += part;
    length -= part;
  }
}
