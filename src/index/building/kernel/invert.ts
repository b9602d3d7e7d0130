// Inverts a batch's tokens by a counting sort. The functions named `…Some` do a step and return its work; 0 at the end.
import { Bytes } from '../../postings/kernel/bytes';
import { sortWide } from '../../postings/kernel/sort';
import { textDocs, textEnds, work } from './scan';
import { terms, tokenPositions, tokenTerms } from './vocabulary';

export const STEP_TOKENS: u32 = 1 << 14;

/** As u32, by rank: the number of each term that the batch has, and where its pairs start, with the end last. */
export const termOrder = new Bytes();
export const termStarts = new Bytes();
/** As u32: the rank of each term id. */
export const ranksById = new Bytes();
/** As u32: where each document's tokens end. */
export const documentEnds = new Bytes();
const wide = new Bytes();
let next: u32 = 0;

/** Orders the terms, and leaves as each one's value the place of its first token. */
export function orderTerms(): void {
  terms.clearValues();
  for (let at = tokenTerms.start, end = at + tokenTerms.length; at < end; at += 4) {
    const value = terms.valueAt(load<u32>(at));
    store<u32>(value, load<u32>(value) + 1);
  }
  next = termOrder.length = termStarts.length = 0;
  for (let term: u32 = 0; term < terms.keys.count; term++)
    if (load<u32>(terms.valueAt(term)) > 0) termOrder.uint32(term);
  terms.keys.sort(termOrder);
  let place: u32 = 0;
  for (let at: u32 = 0; at < termOrder.length; at += 4) {
    const value = terms.valueAt(load<u32>(termOrder.start + at));
    const count = load<u32>(value);
    store<u32>(value, place);
    termStarts.uint32(place);
    place += count;
  }
  termStarts.uint32(place);
  work.renew(place * 8);
  work.length = place * 8;
}

/** Moves tokens to their terms' places in `work`, as pairs of i32: the text and the position. */
export function scatterSome(): u32 {
  const first = next;
  const start: u32 = next === 0 ? 0 : load<u32>(textEnds.start + next * 4 - 4);
  const places = terms.values.start;
  let token = start;
  for (; next < textEnds.length / 4 && token - start < STEP_TOKENS; next++) {
    for (const end = load<u32>(textEnds.start + next * 4); token < end; token++) {
      const value = places + load<u32>(tokenTerms.start + token * 4) * 4;
      const place = load<u32>(value);
      store<u32>(value, place + 1);
      store<u64>(work.start + place * 8, ((<u64>load<u32>(tokenPositions.start + token * 4)) << 32) | next);
    }
  }
  return token - start + next - first;
}

/** Gives id 0 to the most frequent term; equal ones go in the order of the terms. */
export function numberTerms(): void {
  const count = termOrder.length / 4;
  const items = wide.reserve(count * 8);
  for (let rank: u32 = 0; rank < count; rank++) {
    store<u32>(items + rank * 8, rank);
    store<u32>(items + rank * 8, load<u32>(termStarts.start + rank * 4) - load<u32>(termStarts.start + rank * 4, 4), 4);
  }
  sortWide(items, count);
  ranksById.length = 0;
  for (let id: u32 = 0; id < count; id++) ranksById.uint32(load<u32>(items + id * 8));
}

/** Makes each document's end its start, for `regroupSome` to move back. */
export function startRegrouping(documents: u32): void {
  next = documentEnds.length = 0;
  for (let doc: u32 = 0, text: u32 = 0, start: u32 = 0; doc < documents; doc++) {
    documentEnds.uint32(start);
    for (; text < textDocs.length && load<u32>(textDocs.start + text) === doc; text += 4)
      start = load<u32>(textEnds.start + text);
  }
}

/** Puts the tokens back by document, as term ids. Taking the terms in the order of their ids sorts each document's. */
export function regroupSome(): u32 {
  let done: u32 = 0;
  for (; next < ranksById.length / 4 && done < STEP_TOKENS; next++) {
    const bounds = termStarts.start + load<u32>(ranksById.start + next * 4) * 4;
    for (let pair = load<u32>(bounds), end = load<u32>(bounds, 4); pair < end; pair++, done++) {
      const place = documentEnds.start + load<u32>(textDocs.start + load<u32>(work.start + pair * 8) * 4) * 4;
      store<u32>(tokenTerms.start + load<u32>(place) * 4, next);
      store<u32>(place, load<u32>(place) + 1);
    }
  }
  return done;
}
