// The part of a list's loaded block that says in which fields each posting is.
import { Packed } from '../../../compression/kernel/unpack';
import { afterVarint, REMAINDER, readVarint, SLACK } from '../../../index/postings/kernel/format';
import { copyOut, Pages } from '../../../index/postings/kernel/pages';
import { Context } from './context';
import { List } from './list';

/** What `readFields` found: pairs of i32 field and i32 frequency. */
export const FIELDS: usize = memory.data(1024 * 8, 16);

/** Fills FIELDS with the fields of the block, in order, and a posting's frequency in each. Returns their number. */
export function readFields(list: List, index: i32): i32 {
  if (list.fieldsEnd === 0) fetchFields(list);
  let left = <i32>list.frequency(index);
  let pair = FIELDS;
  for (let at = list.fields; at < list.fieldsEnd; pair += 8) {
    let field = <i32>load<u8>(at++);
    if (field >= 0x80) field = (field & 0x7f) | ((<i32>load<u8>(at++)) << 7);
    const width = <u32>load<u8>(at++);
    let place = pair;
    let frequency = left;
    if (width === REMAINDER) {
      for (; place > FIELDS && load<i32>(place - 8) > field; place -= 8) store<u64>(place, load<u64>(place - 8));
    } else {
      frequency = <i32>Packed.at(at, index, width);
      left -= frequency;
      at += Packed.bytes(list.length, width);
    }
    store<i32>(place, field);
    store<i32>(place, frequency, 4);
  }
  return <i32>((pair - FIELDS) >> 3);
}

/** A posting's frequency with the list's field weights applied. */
export function weighFields(list: List, index: i32): f64 {
  let left = <i32>list.frequency(index);
  let sum: f64 = 0;
  for (let pair = FIELDS, end = FIELDS + readFields(list, index) * 8; pair < end; pair += 8) {
    sum += <f64>load<i32>(pair, 4) * list.weightOf(load<i32>(pair));
    left -= load<i32>(pair, 4);
  }
  return sum + <f64>left * load<f64>(list.fieldWeights);
}

function fetchFields(list: List): void {
  const lengthAt = list.frequencies + Packed.bytes(list.length, list.frequencyWidth);
  const size = readVarint(lengthAt);
  const offset = list.fieldsOffset + (afterVarint - lengthAt);
  const pinned = Pages.pin(Context.postings, offset, size);
  if (pinned !== 0) {
    list.fields = pinned;
    list.fieldsEnd = pinned + size;
    return;
  }
  if (size >= list.fieldsCapacity) {
    list.fieldsCapacity = size * 2 + 1;
    list.fieldsBuffer = Context.allocate(list.fieldsCapacity + SLACK);
  }
  list.fields = list.fieldsBuffer;
  copyOut(Context.postings, offset, size, list.fields);
  list.fieldsEnd = list.fields + size;
}
