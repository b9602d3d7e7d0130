// Writes a batch's tables, in the layout of ../../table/table-writer.ts. Each is finished here and then taken whole.
import { Bytes } from '../../postings/kernel/bytes';
import { BLOCK_KEYS, LONG_COUNT } from '../../table/table-format';
import { FOR_STEMS, FOR_WORDS } from '../kernel-codes';
import { termOrder } from './invert';
import { ids } from './scan';
import { countStemOf } from './stems';
import { listed } from './vocabulary';

export const entries = new Bytes();
/** It starts with the u64 count of the keys. */
export const directory = new Bytes();
/** As u32, each document's rank among the ids. */
export const idRanks = new Bytes();
const order = new Bytes();

let count: u32 = 0;
let previous: usize = 0;
let previousSize: u32 = 0;

export function startTable(): void {
  count = entries.length = directory.length = 0;
  directory.zeros(8);
}

function addToDirectory(key: usize, size: u32): void {
  let digits: u64 = 0;
  for (let i: u32 = 0; i < 6; i++) digits = (digits << 8) | (i < size ? load<u8>(key + i) : 0);
  directory.uint32(<u32>(digits >> 16));
  directory.uint32((<u32>digits) << 16);
  directory.uint32(entries.length);
}

/** The key must stay where it is until the next call. Returns whether a block began. */
export function addKey(key: usize, size: u32): bool {
  const beginsBlock = count++ % BLOCK_KEYS === 0;
  if (beginsBlock) addToDirectory(key, size);
  const most: u32 = beginsBlock ? 0 : min(previousSize, size);
  let shared: u32 = 0;
  while (shared < most && load<u8>(previous + shared) === load<u8>(key + shared)) shared++;
  const rest = size - shared;
  entries.byte((min<u32>(shared, LONG_COUNT) << 4) | min<u32>(rest, LONG_COUNT));
  if (shared >= <u32>LONG_COUNT) entries.varint(shared);
  if (rest >= <u32>LONG_COUNT) entries.varint(rest);
  entries.append(key + shared, rest);
  previous = key;
  previousSize = size;
  return beginsBlock;
}

export function endTable(): void {
  addToDirectory(0, 0);
  store<u32>(directory.start, count);
}

/** The words, with their frequencies, or the stems. The terms must have been ordered. */
export function writeListed(table: u32): void {
  for (let at: u32 = 0; table === FOR_STEMS && at < termOrder.length; at += 4)
    countStemOf(load<u32>(termOrder.start + at));
  const keys = listed.keys;
  order.length = 0;
  for (let number: u32 = 0; number < keys.count; number++) {
    if (load<u32>(listed.valueAt(number)) > 0 && load<u8>(keys.at(number)) === table) order.uint32(number);
  }
  keys.sort(order);
  startTable();
  for (let at: u32 = 0; at < order.length; at += 4) {
    const number = load<u32>(order.start + at);
    addKey(keys.at(number) + 1, keys.sizeOf(number) - 1);
    if (table === FOR_WORDS) entries.varint(load<u32>(listed.valueAt(number)));
  }
  endTable();
}

/** As ../../documents/ids.ts does. Returns whether no two documents have the same id. */
export function writeIds(): bool {
  order.length = idRanks.length = 0;
  idRanks.zeros(ids.count * 4);
  for (let doc: u32 = 0; doc < ids.count; doc++) order.uint32(doc);
  ids.sort(order);
  startTable();
  let areDistinct = true;
  for (let rank: u32 = 0, previousDoc = 0; rank < ids.count; rank++) {
    const doc = load<i32>(order.start + rank * 4);
    if (rank > 0 && ids.has(doc, previous, previousSize)) areDistinct = false;
    const step = doc - (addKey(ids.at(doc), ids.sizeOf(doc)) ? 0 : previousDoc);
    entries.varint((step << 1) ^ (step >> 31));
    store<u32>(idRanks.start + doc * 4, rank);
    previousDoc = doc;
  }
  endTable();
  return areDistinct;
}
