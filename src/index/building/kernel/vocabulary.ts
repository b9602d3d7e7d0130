// Turns text into tokens. A chunk goes through the pipeline the first time it is met, and its outcome is replayed from
// then on. An outcome above 0 is one term's number plus one. One below 0 is the complement of a script's offset:
//
//   script   u32 positions taken | u32 tokens discarded | u32 size of the steps | steps
//   step     u32 term | u32 position      a token
//            u32 key  | u32 LISTED        an occurrence of a key of the words or the stems
import { JOINED_MARK } from '../../../terms/app/compound-rules';
import { Bytes } from '../../postings/kernel/bytes';
import {
  COMPOUNDS,
  FOR_WORDS,
  IGNORES_CASE,
  KEEPS_STOPWORDS,
  LEARNS_PLAIN_WORDS,
  LISTS_EVERY_WORD,
  MAX_CHUNK_BYTES,
  TEXTS,
  USES_PORTER,
} from '../kernel-codes';
import { BOUNDS, CAPACITY, chunking, copyWord, cut, setChunking, TEXT } from './chunks';
import { APOSTROPHE, isPlainWord, PART_BYTES, parts, splitCompound } from './compounds';
import { KeySet, setSeed } from './keys';
import { chunkCount, Outcomes, startOutcomes, UNKNOWN } from './outcomes';
import { analyze } from './pipeline';
import { porterStem, STEM } from './porter';

const SCRIPT_HEAD: u32 = 12;
const STEP_BYTES: u32 = 8;
const LISTED: u32 = u32.MAX_VALUE;
/** A term, or a key of the words, after room for a table's byte. */
const WORD: usize = memory.data(2 + 2 * MAX_CHUNK_BYTES + 16) + 1;

export const terms = new KeySet();
/** The keys of the words and the stems, with how often each has occurred in this batch. */
export const listed = new KeySet();
export const stopwords = new KeySet();
const scripts = new Bytes();
const handed = new Bytes();
export let flags: i32 = 0;
/** The offset of the script that is being recorded. */
let script: u32 = 0;

/** The tokens of a batch in the order of its text, as u32: each one's term, and its position in its document. */
export const tokenTerms = new Bytes();
export const tokenPositions = new Bytes();

export class Tokens {
  /** The next position in the current document. */
  static position: u32 = 0;
  static discarded: u32 = 0;

  @inline static push(term: u32, position: u32): void {
    tokenTerms.uint32(term);
    tokenPositions.uint32(position);
  }
}

export function startVocabulary(random: u32, kind: i32, pipelineFlags: i32): void {
  flags = pipelineFlags;
  setSeed(random);
  setChunking(kind);
  startOutcomes((flags & IGNORES_CASE) !== 0);
}

/** The entries held, as a measure of memory. */
export function vocabularySize(): u32 {
  return chunkCount() + terms.keys.count + listed.keys.count;
}

/** Where the caller puts the text for `addStopwords`, `addTerm` and `addListed`. */
export function reserveHanded(size: u32): usize {
  return handed.reserve(size);
}

/** Takes words that each end with a space. */
export function addStopwords(length: u32): void {
  for (let at = handed.start, start = at; at < handed.start + length; at++) {
    if (load<u8>(at) !== 0x20) continue;
    stopwords.intern(start, <u32>(at - start));
    start = at + 1;
  }
}

function addStep(number: u32, position: u32): void {
  scripts.uint32(number);
  scripts.uint32(position);
}

export function addTerm(length: u32, position: u32): void {
  addStep(terms.intern(handed.start, length), position);
}

export function addListed(length: u32): void {
  addStep(listed.intern(handed.start, length), LISTED);
}

export function addDiscarded(): void {
  store<u32>(scripts.start + script, load<u32>(scripts.start + script, 4) + 1, 4);
}

function isAscii(chunk: usize, size: u32): bool {
  for (let at = chunk; at < chunk + size; at++) if (load<i8>(at) < 0) return false;
  return true;
}

/** What the pipeline would do. The app preset keeps the word, and leaves its stem to `countStemOf`. */
function analyzePlain(chunk: usize, size: u32): u32 {
  copyWord(chunk, WORD, size, 0x20);
  if ((flags & KEEPS_STOPWORDS) === 0 && stopwords.has(WORD, size)) return 1;
  copyWord(WORD, STEM, size, 0);
  addStep(terms.intern(STEM, (flags & USES_PORTER) !== 0 && chunking !== COMPOUNDS ? porterStem(size) : size), 0);
  store<u8>(WORD - 1, FOR_WORDS);
  if ((flags & LISTS_EVERY_WORD) !== 0) addStep(listed.intern(WORD - 1, size + 1), LISTED);
  return 1;
}

/** What the pipeline would do with the parts of a compound. Returns its positions, or 0 to leave it to the pipeline. */
function analyzeParts(): u32 {
  let positions: u32 = 0;
  for (let part = parts.start, end = part + parts.length; part < end; part += PART_BYTES) {
    const word = <usize>load<u32>(part);
    const size = load<u32>(part, 4);
    const mark = load<u32>(part, 8);
    let length: u32 = 0;
    for (let at = word; at < word + size; at++)
      if (load<u8>(at) !== APOSTROPHE) store<u8>(WORD + length++, load<u8>(at));
    // `countStemOf` would take a word that is a stop word but for its apostrophe to have no stem.
    if (length < size && stopwords.has(WORD, length)) return 0;
    store<u16>(WORD + length, mark << 8);
    if (mark === 0) positions++;
    addStep(terms.intern(WORD, mark === 0 ? length : length + 2), mark > <u32>JOINED_MARK ? 0 : positions - 1);
    if (length === size) continue;
    store<u8>(WORD - 1, FOR_WORDS);
    copyWord(word, WORD + length + 1, size, 0);
    addStep(listed.intern(WORD - 1, length + size + 2), LISTED);
  }
  return positions;
}

/** Returns the positions that a chunk takes, or 0 if only the pipeline can tell. */
function analyzeHere(chunk: usize, size: u32): u32 {
  if ((flags & LEARNS_PLAIN_WORDS) === 0) return 0;
  if (chunking !== COMPOUNDS) return isAscii(chunk, size) ? analyzePlain(chunk, size) : 0;
  if (isPlainWord(chunk, size)) return analyzePlain(chunk, size);
  return (flags & KEEPS_STOPWORDS) !== 0 && splitCompound(chunk, size) ? analyzeParts() : 0;
}

/** Appends the script of a text, and returns its address. */
function record(text: usize, size: u32, isChunk: bool): usize {
  script = scripts.length;
  scripts.zeros(SCRIPT_HEAD);
  let positions = isChunk ? analyzeHere(text, size) : 0;
  if (positions === 0) {
    scripts.length = script + SCRIPT_HEAD;
    positions = analyze(text, size);
  }
  const head = scripts.start + script;
  store<u32>(head, positions);
  store<u32>(head, scripts.length - script - SCRIPT_HEAD, 8);
  return head;
}

function learn(chunk: usize, size: u32): i32 {
  const head = record(chunk, size, true);
  if (load<u32>(head) !== 1 || load<u32>(head, 4) !== 0 || load<u32>(head, 8) !== STEP_BYTES) return ~script;
  scripts.length = script;
  return load<i32>(head, SCRIPT_HEAD) + 1;
}

function replay(head: usize): void {
  for (let step = head + SCRIPT_HEAD, end = step + load<u32>(head, 8); step < end; step += STEP_BYTES) {
    const number = load<u32>(step);
    if (load<u32>(step, 4) === LISTED) store<u32>(listed.valueAt(number), load<u32>(listed.valueAt(number)) + 1);
    else Tokens.push(number, Tokens.position + load<u32>(step, 4));
  }
  Tokens.position += load<u32>(head);
  Tokens.discarded += load<u32>(head, 4);
}

function analyzeOnce(text: usize, size: u32): void {
  replay(record(text, size, false));
  scripts.length = script;
}

/** Appends the tokens of a text, and moves the position past them. */
export function tokenize(text: usize, length: u32): void {
  if (chunking === TEXTS || length > CAPACITY) {
    analyzeOnce(text, length);
    return;
  }
  for (let bounds = BOUNDS, end = BOUNDS + cut(text, length) * 8; bounds < end; bounds += 8) {
    const chunk = TEXT + load<u32>(bounds);
    const size = load<u32>(bounds, 4) - load<u32>(bounds);
    if (size > <u32>MAX_CHUNK_BYTES) {
      analyzeOnce(chunk, size);
      continue;
    }
    const place = Outcomes.of(chunk, size);
    if (load<i32>(place) === UNKNOWN) store<i32>(place, learn(chunk, size));
    const outcome = load<i32>(place);
    if (outcome > 0) Tokens.push(outcome - 1, Tokens.position++);
    else replay(scripts.start + ~outcome);
  }
}
