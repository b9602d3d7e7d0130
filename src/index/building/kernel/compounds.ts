// ../../../terms/app/tokenizer.ts for the commonest compounds, of which technical texts have tens of thousands: ASCII
// words that hyphens, underscores or points connect. Acronyms, decimal numbers and all else are left to the pipeline.
import { JOINED_MARK, MAX_PIECES, MIN_JOINED_DIGITS, PIECE_MARK } from '../../../terms/app/compound-rules';
import { Bytes } from '../../postings/kernel/bytes';
import { MAX_CHUNK_BYTES } from '../kernel-codes';
import { copyWord } from './chunks';

export const APOSTROPHE: u32 = 0x27;
const POINT: u32 = 0x2e;
export const PART_BYTES: u32 = 12;
/** The compound as it was written and in lower case, each with zeros after it; and its words joined. */
const WRITTEN: usize = memory.data(MAX_CHUNK_BYTES + 16);
const LOWER: usize = memory.data(MAX_CHUNK_BYTES + 16);
const JOINED: usize = memory.data(MAX_CHUNK_BYTES + 16);

/** The last compound's words, each with its pieces after it, and then the words joined. As u32: address, size, mark. */
export const parts = new Bytes();

class At {
  @inline static byte(at: u32): u32 {
    return load<u8>(WRITTEN + at);
  }

  @inline static isDigit(at: u32): bool {
    return At.byte(at) - 0x30 < 10;
  }

  @inline static isCapital(at: u32): bool {
    return At.byte(at) - 0x41 < 26;
  }

  @inline static isSmall(at: u32): bool {
    return At.byte(at) - 0x61 < 26;
  }
}

function addPart(address: usize, size: u32, mark: u32): void {
  parts.uint32(<u32>address);
  parts.uint32(size);
  parts.uint32(mark);
}

/** Adds a piece, unless it is the same as the word, whose part is at `word`, or as an earlier piece. */
function addPiece(word: u32, start: u32, end: u32): void {
  for (let part = parts.start + word; part < parts.start + parts.length; part += PART_BYTES) {
    if (load<u32>(part, 4) === end - start && memory.compare(load<u32>(part), LOWER + start, end - start) === 0) return;
  }
  addPart(LOWER + start, end - start, PIECE_MARK);
}

/** The parts of parseHTMLPage, URLs and mp3. */
function afterPiece(start: u32): u32 {
  let at = start;
  while (At.isDigit(at)) at++;
  if (at > start) return at;
  while (At.isCapital(at)) at++;
  if (at > start && !(At.isSmall(at) && At.isSmall(at + 1))) return at + u32(At.byte(at) === 0x73);
  if (at > start + 1) return at - 1;
  while (At.isSmall(at)) at++;
  return at;
}

function addPiecesByCase(word: u32, start: u32, end: u32): void {
  const before = parts.length;
  let count = 0;
  for (let at = start; at < end; count++) {
    const next = afterPiece(at);
    if (next - at > 1 || At.isDigit(at)) addPiece(word, at, next);
    at = next;
  }
  if (count > MAX_PIECES) parts.length = before;
}

/** The Dwyer of O'Dwyer, but neither half of don't. */
function addPiecesByApostrophes(word: u32, start: u32, end: u32): void {
  for (let at = start, shortest: u32 = 3; at < end; ) {
    let next = at;
    while (next < end && At.byte(next) !== APOSTROPHE) next++;
    const isBeforeT =
      next < end && load<u8>(LOWER + next, 1) === 0x74 && (next + 2 === end || At.byte(next + 2) === APOSTROPHE);
    if (next - at >= shortest && !isBeforeT) addPiece(word, at, next);
    shortest = next - at === 1 ? 2 : 3;
    at = next + 1;
  }
}

function addWord(start: u32, end: u32, hasApostrophe: bool): void {
  const word = parts.length;
  addPart(LOWER + start, end - start, 0);
  if (hasApostrophe) addPiecesByApostrophes(word, start, end);
  else if (!isPlainWord(WRITTEN + start, end - start)) addPiecesByCase(word, start, end);
}

/** Whether a word has no pieces: it is all digits, all capitals, or small letters after at most one capital. */
export function isPlainWord(word: usize, size: u32): bool {
  let digits: u32 = 0;
  let capitals: u32 = 0;
  let small = u32(<u32>load<u8>(word) - 0x41 < 26);
  for (let at = word; at < word + size; at++) {
    const byte = <u32>load<u8>(at);
    digits += u32(byte - 0x30 < 10);
    capitals += u32(byte - 0x41 < 26);
    small += u32(byte - 0x61 < 26);
  }
  return digits === size || capitals === size || small === size;
}

/** Fills `parts` from a chunk of up to MAX_CHUNK_BYTES. Returns false for one that needs the pipeline. */
export function splitCompound(chunk: usize, size: u32): bool {
  copyWord(chunk, WRITTEN, size, 0);
  copyWord(chunk, LOWER, size, 0x20);
  store<u16>(WRITTEN + size, 0);
  parts.length = 0;
  let words = 0;
  let joined: u32 = 0;
  let partsDigits = false;
  let hasApostrophe = false;
  for (let at: u32 = 0, start: u32 = 0; at <= size; at++) {
    const byte = At.byte(at);
    const isInWord = At.isSmall(at) || At.isCapital(at) || At.isDigit(at);
    const isBetweenDigits = !isInWord && at > 0 && At.isDigit(at - 1) && At.isDigit(at + 1);
    if (isBetweenDigits) partsDigits = true;
    if (byte === APOSTROPHE) hasApostrophe = true;
    if (isInWord || byte === APOSTROPHE) {
      store<u8>(JOINED + joined++, byte | 0x20);
      continue;
    }
    const isParted =
      byte === POINT ? !isBetweenDigits && at > start + 1 : byte === 0x2d || byte === 0x5f || at === size;
    if (!isParted) return false;
    addWord(start, at, hasApostrophe);
    words++;
    start = at + 1;
    hasApostrophe = false;
  }
  if (words > 1 && words <= MAX_PIECES && (joined >= <u32>MIN_JOINED_DIGITS || !partsDigits))
    addPart(JOINED, joined, JOINED_MARK + words);
  return true;
}
