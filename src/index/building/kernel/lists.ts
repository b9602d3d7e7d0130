// Writes an inverted batch in the packed codec: the postings with their lexicon, and then the direct file's lists.
import { Bytes } from '../../postings/kernel/bytes';
import { Fields } from '../../postings/kernel/field-writer';
import { endList, finish, positionGaps, SUMMARY, start, Writer } from '../../postings/kernel/writer';
import { documentEnds, STEP_TOKENS, termOrder, termStarts } from './invert';
import { lengths, textDocs, textFields, work } from './scan';
import { addKey, endTable, entries, startTable } from './tables';
import { terms, tokenTerms } from './vocabulary';

/** As u32, for each document: how many terms its list has, and its size. */
export const directCounts = new Bytes();
export const directSizes = new Bytes();

let next: u32 = 0;
let pointers: u32 = 0;
/** Where the last list ended in the two outputs. */
let offset: u32 = 0;
let positionsOffset: u32 = 0;

function summary(index: u32): u32 {
  return <u32>load<f64>(SUMMARY + index * 8);
}

export function startLists(fields: i32, hasPositions: bool): void {
  start(fields, hasPositions);
  startTable();
  next = pointers = offset = positionsOffset = directCounts.length = directSizes.length = 0;
}

function addPairs(first: u32, end: u32): void {
  const docs = textDocs.start;
  for (let at = work.start + first * 8, stop = work.start + end * 8; at < stop; ) {
    const doc = load<i32>(docs + load<i32>(at) * 4);
    let frequency: u32 = 0;
    for (let previous = -1; at < stop && load<i32>(docs + load<i32>(at) * 4) === doc; at += 8, frequency++) {
      if (Fields.count > 0) {
        const field = load<i32>(textFields.start + load<i32>(at) * 4);
        if (field < Fields.count) Fields.add(field, Writer.count, 1);
      }
      if (!Writer.hasPositions) continue;
      // A stage may give a character and its pair the same term, and so one position twice.
      const position = max(load<i32>(at, 4), previous + 1);
      positionGaps.uint32(position - previous - 1);
      previous = position;
    }
    Writer.add(doc, frequency, load<u32>(lengths.start + doc * 4));
  }
}

/** As ../../lexicon/lexicon-writer.ts does. */
function addEntry(term: u32): void {
  if (addKey(terms.keys.at(term), terms.keys.sizeOf(term))) {
    entries.varint(offset);
    entries.varint(positionsOffset);
  }
  const count = summary(0);
  const repeats = summary(1) - count;
  entries.varint(count * 2 + <u32>(repeats > 0));
  if (repeats > 0) entries.varint(repeats);
  if (repeats > 1 && count > 1) entries.varint(summary(2));
  entries.varint(summary(3) - offset);
  entries.varint(summary(4) - positionsOffset);
  offset = summary(3);
  positionsOffset = summary(4);
  pointers += count;
}

export function writeSomePostings(): u32 {
  let done: u32 = 0;
  for (; next < termOrder.length && done < STEP_TOKENS; next += 4) {
    addPairs(load<u32>(termStarts.start + next), load<u32>(termStarts.start + next, 4));
    endList();
    addEntry(load<u32>(termOrder.start + next));
    done += summary(1);
  }
  return done;
}

export function writeSomeDirect(): u32 {
  let done: u32 = 0;
  for (; next < documentEnds.length && done < STEP_TOKENS; next += 4) {
    const end = tokenTerms.start + load<u32>(documentEnds.start + next) * 4;
    for (let at = tokenTerms.start + (next === 0 ? 0 : load<u32>(documentEnds.start + next - 4) * 4); at < end; ) {
      const first = at;
      while (at < end && load<u32>(at) === load<u32>(first)) at += 4;
      Writer.add(load<i32>(first), <u32>(at - first) / 4, 1);
    }
    endList();
    directCounts.uint32(summary(0));
    directSizes.uint32(summary(3) - offset);
    offset = summary(3);
    done += summary(1) + 1;
  }
  return done;
}

/** Returns how many postings the lexicon counts. */
export function endLists(): u32 {
  finish();
  endTable();
  return pointers;
}
