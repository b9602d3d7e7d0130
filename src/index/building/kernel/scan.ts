// Takes a batch apart; ../batch.ts has its layout.
import { Bytes } from '../../postings/kernel/bytes';
import { NO_FIELD, TEXT_GAP, TEXTS } from '../kernel-codes';
import { alwaysCuts, chunking } from './chunks';
import { KeyList } from './keys';
import { listed, Tokens, tokenize, tokenPositions, tokenTerms } from './vocabulary';

/** A step takes about this many bytes, so that the thread can rest. A long text is scanned in pieces of this size. */
const STEP_BYTES: u32 = 1 << 14;
/** The most room that is set aside for the sorted tokens before their number is known. */
const SPARE_BYTES: u32 = 1 << 26;

/** The batch and, once that is scanned, its tokens sorted by term. */
export const work = new Bytes();
export const ids = new KeyList();
/** As u32, for each document: its length; the start and end of its stored form in the batch. */
export const lengths = new Bytes();
export const storedBounds = new Bytes();
/** As u32, for each text: its document, its field in the segment, its length, and the count of tokens at its end. */
export const textDocs = new Bytes();
export const textFields = new Bytes();
const textLengths = new Bytes();
export const textEnds = new Bytes();
/** As u32: the segment's number for each of the batch's fields. */
export const fieldNumbers = new Bytes();
const fieldLengths = new Bytes();

let at: usize = 0;
let batchEnd: usize = 0;
let textEnd: usize = 0;
let textsLeft: u32 = 0;
let attributes: u32 = 0;
/** The sum of the lengths. */
let total: u32 = 0;

/** Returns the address for the batch. `fieldNumbers` must be filled too. */
export function startBatch(size: u32, fields: u32, attributeCount: u32): usize {
  lengths.length = storedBounds.length = tokenTerms.length = tokenPositions.length = 0;
  textDocs.length = textFields.length = textLengths.length = textEnds.length = fieldNumbers.length = 0;
  total = Tokens.discarded = 0;
  attributes = attributeCount;
  ids.clear();
  listed.clearValues();
  fieldNumbers.zeros(fields * 4);
  // Room that is never touched costs nothing, and growing by steps would leave touched memory behind.
  if (tokenTerms.capacity < size) {
    tokenTerms.renew(size + size / 8);
    tokenPositions.renew(size + size / 8);
    work.renew(size + min(size - size / 4, SPARE_BYTES));
  }
  work.renew(size);
  at = textEnd = work.start;
  batchEnd = at + size;
  return at;
}

function takeNumber(): u32 {
  at += 4;
  return load<u32>(at - 4);
}

/** Moves past a byte string, and returns its start. */
function takeBytes(): usize {
  const size = takeNumber();
  at += size;
  return at - size;
}

function beginDocument(): void {
  const id = takeBytes();
  ids.add(id, <u32>(at - id));
  storedBounds.uint32(<u32>(takeBytes() - work.start));
  storedBounds.uint32(<u32>(at - work.start));
  for (let i: u32 = 0; i < attributes; i++) for (let left = takeNumber(); left > 0; left--) takeBytes();
  textsLeft = takeNumber();
  lengths.uint32(0);
  Tokens.position = 0;
}

function beginText(): void {
  const field = takeNumber();
  textDocs.uint32(ids.count - 1);
  textFields.uint32(field === NO_FIELD ? NO_FIELD : load<u32>(fieldNumbers.start + field * 4));
  textLengths.uint32(0);
  textEnds.uint32(tokenTerms.length / 4);
  const size = takeNumber();
  textEnd = at + size;
  textsLeft--;
  if (Tokens.position > 0) Tokens.position += TEXT_GAP;
}

function addTo(address: usize, amount: u32): void {
  store<u32>(address, load<u32>(address) + amount);
}

function scanPiece(countsPositions: bool): void {
  let end = chunking === TEXTS ? textEnd : min(at + STEP_BYTES, textEnd);
  while (end < textEnd && !alwaysCuts(load<u8>(end))) end++;
  const position = Tokens.position;
  const before = tokenTerms.length;
  tokenize(at, <u32>(end - at));
  at = end;
  const length = countsPositions ? Tokens.position - position : (tokenTerms.length - before) / 4;
  store<u32>(textEnds.start + textEnds.length - 4, tokenTerms.length / 4);
  addTo(textLengths.start + textLengths.length - 4, length);
  addTo(lengths.start + lengths.length - 4, length);
  total += length;
}

/** Takes some more of the batch, and returns how much; 0 at the end. A length counts tokens, or else positions. */
export function scanSome(countsPositions: bool): u32 {
  const start = at;
  while (at < batchEnd && at - start < STEP_BYTES) {
    if (at < textEnd) scanPiece(countsPositions);
    else if (textsLeft > 0) beginText();
    else beginDocument();
  }
  return <u32>(at - start);
}

export function totalLength(): u32 {
  return total;
}

export function discardedTokens(): u32 {
  return Tokens.discarded;
}

/** Each document's length in a field, as u32, and then their sum. */
export function lengthsIn(field: u32): Bytes {
  fieldLengths.length = 0;
  const start = fieldLengths.zeros(lengths.length + 4);
  for (let text: u32 = 0; text < textDocs.length; text += 4) {
    if (load<u32>(textFields.start + text) !== field) continue;
    addTo(start + load<u32>(textDocs.start + text) * 4, load<u32>(textLengths.start + text));
    addTo(start + lengths.length, load<u32>(textLengths.start + text));
  }
  return fieldLengths;
}
