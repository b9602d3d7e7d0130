// The field frequencies of the open block: a column of u32 for each field, and a sorted list of those in use.
// ../field-block.ts describes what is written.

import { widthOf } from '../../../compression/kernel/pack';
import { Bytes } from './bytes';
import { BLOCK_POSTINGS, REMAINDER } from './format';

const COLUMN_BYTES: u32 = BLOCK_POSTINGS * 4;
const NONE: i32 = -1;
const encoded = new Bytes();
/** The columns, then a flag for each field, then the list as i32. */
const storage = new Bytes();
let flags: usize = 0;
let present: usize = 0;
let presentCount: i32 = 0;

export class Fields {
  static count: i32 = 0;

  @inline static column(field: i32): usize {
    return storage.start + field * COLUMN_BYTES;
  }

  @inline static add(field: i32, index: i32, frequency: u32): void {
    if (load<u32>(flags + field * 4) === 0) open(field);
    store<u32>(Fields.column(field) + index * 4, load<u32>(Fields.column(field) + index * 4) + frequency);
  }
}

export function startFields(count: i32): void {
  Fields.count = count;
  storage.length = presentCount = 0;
  flags = storage.zeros(count * (COLUMN_BYTES + 8)) + count * COLUMN_BYTES;
  present = flags + count * 4;
}

function open(field: i32): void {
  store<u32>(flags + field * 4, 1);
  let at = present + presentCount++ * 4;
  for (; at > present && load<i32>(at - 4) > field; at -= 4) store<i32>(at, load<i32>(at - 4));
  store<i32>(at, field);
}

/** The widest field, if the fields add up to the totals; they do not when some text is in none, or in two. */
function chooseRemainder(extra: usize, count: i32): i32 {
  for (let i = 0; i < count; i++) {
    let sum: u32 = 0;
    for (let j = 0; j < presentCount; j++) sum += load<u32>(Fields.column(load<i32>(present + j * 4)) + i * 4);
    if (sum !== load<u32>(extra + i * 4) + 1) return NONE;
  }
  let widest = NONE;
  for (let j = 0, most: u32 = 0; j < presentCount; j++) {
    const width = widthOf(Fields.column(load<i32>(present + j * 4)), count);
    if (width > most) widest = load<i32>(present + j * 4);
    most = max(most, width);
  }
  return widest;
}

/** Writes the block's fields and empties them. `extra` holds each posting's total frequency less one. */
export function writeFields(out: Bytes, extra: usize, count: i32): void {
  const remainder = chooseRemainder(extra, count);
  for (let j = 0; j < presentCount; j++) {
    const field = load<i32>(present + j * 4);
    const column = Fields.column(field);
    if (field !== remainder) {
      const width = widthOf(column, count);
      encoded.varint(field);
      encoded.byte(width);
      encoded.pack(column, count, width);
    }
    for (let i = 0; i < count; i += 4) v128.store(column + i * 4, i32x4.splat(0));
    store<u32>(flags + field * 4, 0);
  }
  if (remainder !== NONE) {
    encoded.varint(remainder);
    encoded.byte(REMAINDER);
  }
  out.varint(encoded.length);
  out.take(encoded);
  presentCount = 0;
}
