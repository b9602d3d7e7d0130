// ../../../terms/porter.ts for ASCII words, step for step. The word is stemmed in place, in STEM.
import { STEP_2_RULES, STEP_3_RULES, STEP_4_RULES } from '../../../terms/porter-rules';
import { Bytes } from '../../postings/kernel/bytes';
import { MAX_CHUNK_BYTES } from '../kernel-codes';

/** Eight zeros stand before the word, so that its last eight bytes can always be read. */
export const STEM: usize = memory.data(8 + 2 * MAX_CHUNK_BYTES + 32, 8) + 8;
/** A rule is three u64: the suffix and its replacement, as `packed` gives them, and the bits of the rest of a u64. */
const RULE_BYTES: u32 = 24;
const VOWELS: u32 = 0x104111;

let size: i32 = 0;

/** Letters as a number whose lowest byte is the first. */
function packed(text: string, start: i32, end: i32): u64 {
  let letters: u64 = 0;
  for (let at = end - 1; at >= start; at--) letters = (letters << 8) | text.charCodeAt(at);
  return letters;
}

function rules(text: string): Bytes {
  const table = new Bytes();
  for (let start = 0, colon = -1, at = 0; at <= text.length; at++) {
    if (text.charCodeAt(at) === 0x3a) colon = at;
    if (at < text.length && text.charCodeAt(at) !== 0x20) continue;
    const rule = table.zeros(RULE_BYTES);
    store<u64>(rule, packed(text, start, colon > start ? colon : at));
    if (colon > start) store<u64>(rule, packed(text, colon + 1, at), 8);
    store<u64>(rule, 64 - lengthOf(load<u64>(rule)) * 8, 16);
    start = at + 1;
  }
  return table;
}

const STEP_2 = rules(STEP_2_RULES);
const STEP_3 = rules(STEP_3_RULES);
const STEP_4 = rules(STEP_4_RULES);

function lengthOf(letters: u64): i32 {
  return (71 - <i32>clz(letters)) >> 3;
}

function endsWith(text: string): bool {
  for (let at = text.length - 1, letter = STEM + size - 1; at >= 0; at--, letter--) {
    if (load<u8>(letter) !== load<u8>(changetype<usize>(text) + at * 2)) return false;
  }
  return true;
}

function isConsonant(at: i32): bool {
  const letter = <u32>load<u8>(STEM + at) - 0x61;
  if (letter === 24) return at === 0 || !isConsonant(at - 1);
  return letter > 25 || ((VOWELS >> letter) & 1) === 0;
}

function measure(length: i32): i32 {
  let count = 0;
  for (let at = 1; at < length; at++) if (isConsonant(at) && !isConsonant(at - 1)) count++;
  return count;
}

function hasVowel(length: i32): bool {
  for (let at = 0; at < length; at++) if (!isConsonant(at)) return true;
  return false;
}

function endsShort(length: i32): bool {
  // w, x and y
  if (length < 3 || <u32>load<u8>(STEM + length - 1) - 0x77 < 3) return false;
  return isConsonant(length - 1) && !isConsonant(length - 2) && isConsonant(length - 3);
}

function append(letters: u64): void {
  store<u64>(STEM + size, letters);
  size += lengthOf(letters);
}

function removePlural(): void {
  if (endsWith('sses') || endsWith('ies')) size -= 2;
  else if (endsWith('s') && !endsWith('ss')) size--;
}

function removeParticiple(): void {
  if (endsWith('eed')) {
    if (measure(size - 3) > 0) size--;
    return;
  }
  const length = size - (endsWith('ed') ? 2 : endsWith('ing') ? 3 : 0);
  if (length === size || !hasVowel(length)) return;
  size = length;
  if (endsWith('at') || endsWith('bl') || endsWith('iz')) append(packed('e', 0, 1));
  else if (load<u8>(STEM + size - 1) === load<u8>(STEM + size - 2) && isConsonant(size - 1)) {
    if (!endsWith('l') && !endsWith('s') && !endsWith('z')) size--;
  } else if (measure(size) === 1 && endsShort(size)) append(packed('e', 0, 1));
}

function replaceSuffix(step: Bytes, leastMeasure: i32, measuresReplacement: bool): void {
  const tail = load<u64>(STEM + size - 8);
  for (let rule = step.start, end = rule + step.length; rule < end; rule += RULE_BYTES) {
    if (tail >> load<u64>(rule, 16) !== load<u64>(rule)) continue;
    const length = size - lengthOf(load<u64>(rule));
    const replacement = load<u64>(rule, 8);
    if (measure(measuresReplacement ? length + lengthOf(replacement) : length) < leastMeasure) return;
    size = length;
    append(replacement);
    return;
  }
}

function tidyEnding(): void {
  if (!endsWith('e') && !endsWith('l')) return;
  const count = measure(size);
  if (endsWith('e') && (count > 1 || (count === 1 && !endsShort(size - 1)))) size--;
  if (count > 1 && endsWith('ll')) size--;
}

/** Stems the lower-case word of this length, and returns the stem's length. */
export function porterStem(length: i32): i32 {
  if (length <= 2) return length;
  size = length;
  removePlural();
  removeParticiple();
  if (endsWith('y') && hasVowel(size - 1)) store<u8>(STEM + size - 1, 0x69);
  replaceSuffix(STEP_2, 1, false);
  replaceSuffix(STEP_3, 1, false);
  replaceSuffix(STEP_4, 2, true);
  tidyEnding();
  return size;
}
