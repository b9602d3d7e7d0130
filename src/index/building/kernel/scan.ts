// Takes a batch apart; ../batch.ts has its layout.
import { Bytes } from '../../postings/kernel/bytes';
import { NO_FIELD, TEXT_GAP, TEXTS } from '../kernel-codes';
import { alwaysCuts, chunking } from './chunks';
import { NUMBER, readObject, STRING, Value } from './json';
import { KeyList } from './keys';
import { listed, Tokens, tokenize, tokenPositions, tokenTerms } from './vocabulary';

/** A step takes about this many bytes, so that the thread can rest. A long text is scanned in pieces of this size. */
const STEP_BYTES: u32 = 1 << 14;
/** What a document or a text counts for beside its bytes. */
const ITEM_BYTES: u32 = 8;
/** The most room that is set aside for the sorted tokens before their number is known. */
const SPARE_BYTES: u32 = 1 << 26;

/** The offsets in a run's head. */
const KEYS: u32 = 0;
const ID_KEY: u32 = 4;
const TAKES_NUMBERS: u32 = 8;
const TEXT_COUNT: u32 = 12;
const FIRST_TEXT: u32 = 16;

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
/** What is left of the current text. */
let textAt: usize = 0;
let textEnd: usize = 0;
let textsLeft: u32 = 0;
/** The head of the current run after its count, or 0 in a single document; and the run's documents that are to come. */
let run: usize = 0;
let runLeft: u32 = 0;
/** The sum of the lengths. */
let total: u32 = 0;

/** Returns the address for the batch's `length` bytes, which count as `size`. `fieldNumbers` must be filled too. */
export function startBatch(length: u32, size: u32, fields: u32): usize {
  lengths.length = storedBounds.length = tokenTerms.length = tokenPositions.length = 0;
  textDocs.length = textFields.length = textLengths.length = textEnds.length = fieldNumbers.length = 0;
  total = textsLeft = runLeft = Tokens.discarded = 0;
  ids.clear();
  listed.clearValues();
  fieldNumbers.zeros(fields * 4);
  // Room that is never touched costs nothing, and growing by steps would leave touched memory behind.
  if (tokenTerms.capacity < size) {
    tokenTerms.renew(size + size / 8);
    tokenPositions.renew(size + size / 8);
    work.renew(size + min(size - size / 4, SPARE_BYTES));
  }
  work.renew(length);
  at = textAt = textEnd = work.start;
  batchEnd = at + length;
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

function beginDocument(id: usize, idEnd: usize, stored: usize, storedEnd: usize): void {
  ids.add(id, <u32>(idEnd - id));
  storedBounds.uint32(<u32>(stored - work.start));
  storedBounds.uint32(<u32>(storedEnd - work.start));
  lengths.uint32(0);
  Tokens.position = 0;
}

function takeFlatDocument(): void {
  const start = at;
  const end = readObject(start, load<u32>(run, KEYS));
  const id = load<u32>(run, ID_KEY);
  beginDocument(Value.startOf(id), Value.endOf(id), start, end);
  textsLeft = load<u32>(run, TEXT_COUNT);
  // A comma or the list's closing bracket follows.
  at = end + 1;
  runLeft--;
}

/** Takes a single document up to its texts, or a run up to its first document. */
function takeHead(): void {
  runLeft = takeNumber();
  run = runLeft > 0 ? at : 0;
  if (runLeft > 0) {
    at += FIRST_TEXT + load<u32>(run, TEXT_COUNT) * 8 + 4 + 1;
    return;
  }
  const id = takeBytes();
  const idEnd = at;
  const stored = takeBytes();
  beginDocument(id, idEnd, stored, at);
  textsLeft = takeNumber();
}

function takeText(): void {
  let field: u32;
  if (run === 0) {
    field = takeNumber();
    textAt = takeBytes();
    textEnd = at;
    textsLeft--;
  } else {
    const pair = run + FIRST_TEXT + (load<u32>(run, TEXT_COUNT) - textsLeft--) * 8;
    const key = load<u32>(pair);
    const kind = Value.kindOf(key);
    if (kind !== STRING && (kind !== NUMBER || load<u32>(run, TAKES_NUMBERS) === 0)) return;
    field = load<u32>(pair, 4);
    textAt = Value.startOf(key);
    textEnd = Value.endOf(key);
  }
  textDocs.uint32(ids.count - 1);
  textFields.uint32(field === NO_FIELD ? NO_FIELD : load<u32>(fieldNumbers.start + field * 4));
  textLengths.uint32(0);
  textEnds.uint32(tokenTerms.length / 4);
  if (Tokens.position > 0) Tokens.position += TEXT_GAP;
}

function addTo(address: usize, amount: u32): void {
  store<u32>(address, load<u32>(address) + amount);
}

/** Returns the piece's size. */
function scanPiece(countsPositions: bool): u32 {
  let end = chunking === TEXTS ? textEnd : min(textAt + STEP_BYTES, textEnd);
  while (end < textEnd && !alwaysCuts(load<u8>(end))) end++;
  const position = Tokens.position;
  const before = tokenTerms.length;
  const size = <u32>(end - textAt);
  tokenize(textAt, size);
  textAt = end;
  const length = countsPositions ? Tokens.position - position : (tokenTerms.length - before) / 4;
  store<u32>(textEnds.start + textEnds.length - 4, tokenTerms.length / 4);
  addTo(textLengths.start + textLengths.length - 4, length);
  addTo(lengths.start + lengths.length - 4, length);
  total += length;
  return size;
}

/** Takes some more of the batch, and returns how much; 0 at the end. A length counts tokens, or else positions. */
export function scanSome(countsPositions: bool): u32 {
  let done: u32 = 0;
  for (; done < STEP_BYTES; done += ITEM_BYTES) {
    if (textAt < textEnd) done += scanPiece(countsPositions);
    else if (textsLeft > 0) takeText();
    else if (runLeft > 0) takeFlatDocument();
    else if (at < batchEnd) takeHead();
    else break;
  }
  return done;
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
