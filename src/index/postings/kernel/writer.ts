// Encodes lists in the packed codec, one posting at a time.

import { widthOf } from '../../../compression/kernel/pack';
import { Bytes } from './bytes';
import { Fields, startFields, writeFields } from './field-writer';
import { BITSET, BLOCK_POSTINGS, CHUNK_POSITIONS, DOC_WIDTH_BITS, SKIP_BYTES, WIDE_FREQUENCIES } from './format';
import { emit } from './host';
import { Impacts } from './impacts';

const EMIT_BYTES: u32 = 1 << 16;
const FILE_PADDING: u32 = 96;
const MAX_BITSET_BYTES: u32 = 0xff;

/** The open block, as u32: the gaps between ids and the frequencies, each less one, and the documents' lengths. */
const GAPS: usize = memory.data(BLOCK_POSTINGS * 4, 16);
const EXTRA: usize = memory.data(BLOCK_POSTINGS * 4, 16);
const LENGTHS: usize = memory.data(BLOCK_POSTINGS * 4, 16);
/** The list that has just ended, as f64: postings, total and highest frequency, and its ends in the two outputs. */
export const SUMMARY: usize = memory.data(5 * 8, 8);

const postings = new Bytes();
const positions = new Bytes();
const skips = new Bytes();
/** The open block's position gaps, as u32. */
export const positionGaps = new Bytes();
const blockImpacts = new Impacts();
const listImpacts = new Impacts();

let listStart: u64 = 0;
let listPositionsStart: u64 = 0;
let listCount: i32 = 0;
let listFrequency: u64 = 0;
let maxFrequency: u32 = 0;
let lastDoc: i32 = -1;
let blockBase: i32 = -1;

export class Writer {
  static hasPositions: bool = false;
  /** Postings in the open block. */
  static count: i32 = 0;

  @inline static add(doc: i32, frequency: u32, length: u32): void {
    store<i32>(Writer.count * 4, doc - lastDoc - 1, GAPS);
    store<u32>(Writer.count * 4, frequency - 1, EXTRA);
    store<u32>(Writer.count * 4, length, LENGTHS);
    lastDoc = doc;
    listFrequency += frequency;
    maxFrequency = max(maxFrequency, frequency);
    if (++Writer.count === BLOCK_POSTINGS) writeBlock();
  }
}

/** The kernel must be new, or have come through `finish`. */
export function start(fields: i32, hasPositions: bool): void {
  startFields(fields);
  Writer.hasPositions = hasPositions;
  postings.emitted = positions.emitted = listStart = listPositionsStart = 0;
}

function flush(output: i32, bytes: Bytes, least: u32): void {
  if (bytes.length < least) return;
  emit(output, bytes.start, bytes.length);
  bytes.emitted += bytes.length;
  bytes.length = 0;
}

function addSkip(impacts: Impacts): void {
  skips.uint32(lastDoc);
  skips.uint32(<u32>(postings.position - listStart));
  impacts.drainTo(skips);
}

/** Every block but the first says where its positions start. */
function writePositions(): void {
  if (blockBase >= 0) postings.varint(<u32>(positions.position - listPositionsStart));
  for (let at: u32 = 0; at < positionGaps.length; at += CHUNK_POSITIONS * 4) {
    const count = min(CHUNK_POSITIONS, (positionGaps.length - at) >> 2);
    const width = widthOf(positionGaps.start + at, count);
    positions.byte(width);
    positions.pack(positionGaps.start + at, count, width);
  }
  positionGaps.length = 0;
  flush(1, positions, EMIT_BYTES);
}

function writeBitset(size: u32): void {
  postings.byte(size);
  const bitset = postings.zeros(size);
  for (let i = 0, bit = -1; i < BLOCK_POSTINGS; i++) {
    bit += load<i32>(i * 4, GAPS) + 1;
    store<u8>(bitset + (bit >> 3), load<u8>(bitset + (bit >> 3)) | ((<u8>1) << (<u8>(bit & 7))));
  }
}

function writeBlock(): void {
  const count = Writer.count;
  listCount += count;
  if (listCount >= BLOCK_POSTINGS) {
    for (let i = 0; i < count; i++) blockImpacts.add(load<i32>(i * 4, EXTRA) + 1, load<i32>(i * 4, LENGTHS));
    blockImpacts.addTo(listImpacts);
    addSkip(blockImpacts);
  }
  const docWidth = widthOf(GAPS, count);
  const frequencyWidth = widthOf(EXTRA, count);
  const bitsetBytes = <u32>(lastDoc - blockBase + 7) >> 3;
  // A bitset is probed without decoding, which is worth a quarter more room than the 16 · width bytes of the gaps.
  const isDense = count === BLOCK_POSTINGS && bitsetBytes <= min(MAX_BITSET_BYTES, docWidth * 20);
  postings.byte((isDense ? BITSET : docWidth) | (min(frequencyWidth, WIDE_FREQUENCIES) << DOC_WIDTH_BITS));
  if (frequencyWidth >= WIDE_FREQUENCIES) postings.byte(frequencyWidth);
  if (Writer.hasPositions) writePositions();
  if (isDense) writeBitset(bitsetBytes);
  else postings.pack(GAPS, count, docWidth);
  postings.pack(EXTRA, count, frequencyWidth);
  if (Fields.count > 0) writeFields(postings, EXTRA, count);
  flush(0, postings, EMIT_BYTES);
  Writer.count = 0;
  blockBase = lastDoc;
}

/** Ends the list, and fills SUMMARY. */
export function endList(): void {
  if (Writer.count > 0) writeBlock();
  if (skips.length > 0) {
    addSkip(listImpacts);
    // Aligned entries never straddle a page.
    postings.zeros((SKIP_BYTES - <u32>(postings.position % SKIP_BYTES)) % SKIP_BYTES);
    postings.take(skips);
  }
  listStart = postings.position;
  listPositionsStart = positions.position;
  store<f64>(SUMMARY, listCount);
  store<f64>(SUMMARY, <f64>(<i64>listFrequency), 8);
  store<f64>(SUMMARY, maxFrequency, 16);
  store<f64>(SUMMARY, <f64>(<i64>listStart), 24);
  store<f64>(SUMMARY, <f64>(<i64>listPositionsStart), 32);
  listCount = maxFrequency = 0;
  listFrequency = 0;
  lastDoc = blockBase = -1;
}

/** Zeros end each file, so that a decoder may fetch a whole chunk without knowing its length. */
export function finish(): void {
  postings.zeros(FILE_PADDING);
  if (Writer.hasPositions) positions.zeros(FILE_PADDING);
  flush(0, postings, 1);
  flush(1, positions, 1);
}
