// The best documents so far, over all segments: a heap of 16-byte entries (f64 score, i32 document) with the worst
// on top, and a bitset of the documents in it.
import { Filter } from './filter';

const ENTRY_BYTES: i32 = 16;

let entries: usize = 0;
let entryCapacity: i32 = 0;
let members: usize = 0;
let memberBytes: i32 = 0;
let size: i32 = 0;

export class Hits {
  /** A document that scores less is no hit. */
  static threshold: f64 = 0;
  /** The number that the current segment's first document has in the index. */
  static base: i32 = 0;
  static limit: i32 = 0;

  @inline static isWorse(score: f64, doc: i32, entry: usize): bool {
    return score < load<f64>(entry) || (score === load<f64>(entry) && doc > load<i32>(entry, 8));
  }

  @inline static flip(doc: i32): void {
    store<u8>(members + (doc >> 3), load<u8>(members + (doc >> 3)) ^ ((<u8>1) << (<u8>(doc & 7))));
  }
}

export function resetHits(wanted: i32, documents: i32, floor: f64): void {
  // A query that was abandoned leaves its documents in the set.
  while (size > 0) Hits.flip(load<i32>(entries + --size * ENTRY_BYTES, 8));
  if (wanted > entryCapacity) {
    if (entries !== 0) heap.free(entries);
    entryCapacity = wanted;
    entries = heap.alloc(wanted * ENTRY_BYTES);
  }
  if (documents >> 3 >= memberBytes) {
    if (members !== 0) heap.free(members);
    memberBytes = (documents >> 3) + (documents >> 5) + 1;
    members = heap.alloc(memberBytes);
    memory.fill(members, 0, memberBytes);
  }
  Hits.limit = wanted;
  Hits.threshold = floor;
}

function siftDown(score: f64, doc: i32): void {
  let at = entries;
  for (let index = 1; index < size; index = index * 2 + 1) {
    let child = entries + index * ENTRY_BYTES;
    if (index + 1 < size && Hits.isWorse(load<f64>(child, 16), load<i32>(child, 24), child)) {
      index++;
      child += ENTRY_BYTES;
    }
    if (Hits.isWorse(score, doc, child)) break;
    v128.store(at, v128.load(child));
    at = child;
  }
  store<f64>(at, score);
  store<i32>(at, doc, 8);
}

function push(score: f64, doc: i32): void {
  let index = size++;
  for (; index > 0 && Hits.isWorse(score, doc, entries + ((index - 1) >> 1) * ENTRY_BYTES); index = (index - 1) >> 1) {
    v128.store(entries + index * ENTRY_BYTES, v128.load(entries + ((index - 1) >> 1) * ENTRY_BYTES));
  }
  store<f64>(entries + index * ENTRY_BYTES, score);
  store<i32>(entries + index * ENTRY_BYTES, doc, 8);
}

/** Takes a document of the current segment, unless it is too weak, already here, or deleted. */
export function offer(local: i32, score: f64): void {
  const doc = Hits.base + local;
  if (size === Hits.limit && Hits.isWorse(score, doc, entries)) return;
  if (((load<u8>(members + (doc >> 3)) >> <u8>(doc & 7)) & 1) !== 0 || !Filter.isLive(local)) return;
  Hits.flip(doc);
  if (size < Hits.limit) {
    push(score, doc);
  } else {
    Hits.flip(load<i32>(entries, 8));
    siftDown(score, doc);
  }
  if (size === Hits.limit) Hits.threshold = load<f64>(entries);
}

/** Sorts the entries in place, best first, and returns how many there are. */
export function sortHits(): i32 {
  const count = size;
  while (size > 0) {
    const worst = v128.load(entries);
    const last = entries + --size * ENTRY_BYTES;
    Hits.flip(load<i32>(entries, 8));
    siftDown(load<f64>(last), load<i32>(last, 8));
    v128.store(last, worst);
  }
  return count;
}

export function hitsAddress(): usize {
  return entries;
}
