// Merging: decodes the lists of other segments straight into the writer.
import { Packed, unpack, unpackSums } from '../../../compression/kernel/unpack';
import { Bytes } from './bytes';
import { Fields } from './field-writer';
import {
  afterVarint,
  BITSET,
  BLOCK_POSTINGS,
  CHUNK_POSITIONS,
  DOC_WIDTH_BITS,
  listBitset,
  MAX_BLOCK_HEAD,
  MAX_CHUNK_BYTES,
  REMAINDER,
  readVarint,
  SLACK,
  WIDE_FREQUENCIES,
} from './format';
import { copyOut, Pages } from './pages';
import { sortWide } from './sort';
import { positionGaps, Writer } from './writer';

/** The block being read: its bytes, then as u32 its ids and its frequencies less one. */
const HEAD: usize = memory.data(MAX_BLOCK_HEAD + SLACK, 16);
const DOCS: usize = memory.data(BLOCK_POSTINGS * 4, 16);
const EXTRA: usize = memory.data(BLOCK_POSTINGS * 4, 16);
const fieldPart = new Bytes();
const blockGaps = new Bytes();
const renumbered = new Bytes();

/** A segment that is being merged, as ../packed-writer.ts lays it out: seven i32. */
@unmanaged
export class Source {
  postings: usize;
  /** 0 when it has no positions. */
  positions: usize;
  /** Each document's new number, or -1. When 0, the new number is the old one plus `first`. */
  numbers: usize;
  first: i32;
  /** Each field's new number; 0 when its postings have no fields. */
  fieldMap: usize;
  /** The new number of the field that then holds all its text, or -1. */
  impliedField: i32;
  /** Each document's length, by its new number. */
  lengths: usize;
}

/** Decodes a block's ids, frequencies and fields, and returns its size. */
function readBlock(source: Source, offset: u64, available: u32, count: i32, base: i32): u32 {
  copyOut(source.postings, offset, min(available, MAX_BLOCK_HEAD), HEAD);
  let at = HEAD;
  const widths = <u32>load<u8>(at++);
  const frequencyWidth = widths >> DOC_WIDTH_BITS === WIDE_FREQUENCIES ? <u32>load<u8>(at++) : widths >> DOC_WIDTH_BITS;
  if (source.positions !== 0 && base >= 0) {
    readVarint(at);
    at = afterVarint;
  }
  if ((widths & BITSET) === BITSET) {
    listBitset(at + 1, base + 1, DOCS);
    at += 1 + <u32>load<u8>(at);
  } else {
    unpackSums(at, count, widths & BITSET, base, DOCS);
    at += Packed.bytes(count, widths & BITSET);
  }
  unpack(at, count, frequencyWidth, EXTRA);
  at += Packed.bytes(count, frequencyWidth);
  fieldPart.length = 0;
  if (source.fieldMap === 0) return <u32>(at - HEAD);
  const size = readVarint(at);
  const head = <u32>(afterVarint - HEAD);
  copyOut(source.postings, offset + head, size, fieldPart.reserve(size));
  fieldPart.length = size;
  return head + size;
}

/** Decodes a block's position gaps, and returns the offset after them. */
function readPositions(file: usize, offset: u64, count: i32): u64 {
  let total = <u32>count;
  for (let i = 0; i < count; i++) total += load<u32>(i * 4, EXTRA);
  const target = blockGaps.reserve(total * 4);
  for (let done: u32 = 0; done < total; done += CHUNK_POSITIONS) {
    const chunk = Pages.bytes(file, offset, MAX_CHUNK_BYTES);
    const length = min(CHUNK_POSITIONS, total - done);
    unpack(chunk + 1, length, load<u8>(chunk), target + done * 4);
    offset += 1 + Packed.bytes(length, load<u8>(chunk));
  }
  return offset;
}

function copyFields(fieldMap: usize, index: i32, count: i32, left: u32): void {
  for (let at = fieldPart.start, end = at + fieldPart.length; at < end; ) {
    const field = load<i32>(fieldMap + readVarint(at) * 4);
    const width = <u32>load<u8>(afterVarint);
    const frequency = width === REMAINDER ? left : Packed.at(afterVarint + 1, index, width);
    if (frequency > 0) Fields.add(field, Writer.count, frequency);
    left -= frequency;
    at = afterVarint + 1 + Packed.bytes(count, width);
  }
}

function copyBlock(source: Source, count: i32): void {
  for (let i = 0, gaps = blockGaps.start; i < count; i++) {
    const doc = load<i32>(i * 4, DOCS);
    const frequency = load<u32>(i * 4, EXTRA) + 1;
    const number = source.numbers === 0 ? source.first + doc : load<i32>(source.numbers + doc * 4);
    gaps += frequency * 4;
    if (number < 0) continue;
    if (Writer.hasPositions) positionGaps.append(gaps - frequency * 4, frequency * 4);
    if (Fields.count > 0 && source.fieldMap !== 0) copyFields(source.fieldMap, i, count, frequency);
    else if (Fields.count > 0 && source.impliedField >= 0) Fields.add(source.impliedField, Writer.count, frequency);
    Writer.add(number, frequency, load<u32>(source.lengths + number * 4));
  }
}

/** Adds the surviving postings of one of a source's lists to the open list. */
export function copyList(source: Source, start: f64, size: u32, count: i32, positionsStart: f64): void {
  let positions = <u64>positionsStart;
  for (let left = count, done: u32 = 0, base = -1; left > 0; left -= BLOCK_POSTINGS) {
    const length = min(left, BLOCK_POSTINGS);
    done += readBlock(source, <u64>start + done, size - done, length, base);
    if (Writer.hasPositions) positions = readPositions(source.positions, positions, length);
    base = load<i32>((length - 1) * 4, DOCS);
    copyBlock(source, length);
  }
}

/** Like `copyList`, for a list of ids and frequencies alone whose new numbers are in no order, as term ids are. */
export function copySorted(source: Source, start: f64, size: u32, count: i32): void {
  const items = renumbered.reserve(count * 8);
  for (let at = items, left = count, done: u32 = 0, base = -1; left > 0; left -= BLOCK_POSTINGS) {
    const length = min(left, BLOCK_POSTINGS);
    done += readBlock(source, <u64>start + done, size - done, length, base);
    for (let i = 0; i < length; i++, at += 8) {
      base = load<i32>(i * 4, DOCS);
      store<u64>(at, ((<u64>load<u32>(source.numbers + base * 4)) << 32) | (load<u32>(i * 4, EXTRA) + 1));
    }
  }
  sortWide(items, count);
  for (let i = 0; i < count; i++) Writer.add(load<i32>(items + i * 8, 4), load<u32>(items + i * 8), 1);
}
