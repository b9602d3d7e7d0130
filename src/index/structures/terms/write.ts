// Inverts the tokens of a batch by a counting sort.

import type { ScannedBatch } from '../../building/scanned-batch.js';
import type { TokenBuffer } from '../../building/token-buffer.js';
import { usedNumbers } from '../../building/vocabulary.js';
import { flushTerms } from '../../lexicon/flush-merge.js';
import { tokenWriter } from '../../postings/writing.js';
import type { Building } from '../structure.js';

const TOKENS_PER_STEP = 1 << 16;

function countTerms(tokens: TokenBuffer, start: number, counts: Uint32Array): number {
  const { terms } = tokens;
  const end = Math.min(start + TOKENS_PER_STEP, tokens.count);
  for (let i = start; i < end; i++) counts[terms[i]]++;
  return end - start;
}

/** Moves the tokens of one text to their terms' places in `pairs`, as (text, position). */
function scatter(
  batch: ScannedBatch,
  text: number,
  tokens: TokenBuffer,
  places: Uint32Array,
  pairs: Int32Array,
): number {
  const { terms, positions } = tokens;
  const start = text === 0 ? 0 : batch.textEnds.values[text - 1];
  const end = batch.textEnds.values[text];
  for (let i = start; i < end; i++) {
    const place = places[terms[i]]++ * 2;
    pairs[place] = text;
    pairs[place + 1] = positions[i];
  }
  return end - start;
}

/** `ids` has each term's id by its number in the vocabulary. */
async function writeDirect(
  { segment, batch, tokens, pacer }: Building,
  ids: Uint32Array,
  count: number,
): Promise<void> {
  const direct = segment.direct(count);
  const { lengths, textDocs, textEnds } = batch;
  const { terms } = tokens;
  let [at, text] = [0, 0];
  await pacer.each(lengths.length, (doc) => {
    let end = at;
    while (text < textDocs.length && textDocs.values[text] === doc) end = textEnds.values[text++];
    for (let i = at; i < end; i++) direct.add(ids[terms[i]], 1);
    at = end;
    return direct.endDocument() * 4;
  });
  direct.finish();
}

export async function writeTerms(building: Building): Promise<void> {
  const { segment, batch, vocabulary, tokens, pacer } = building;
  const { keys } = vocabulary.terms;
  const places = new Uint32Array(keys.count);
  await pacer.each(Math.ceil(tokens.count / TOKENS_PER_STEP), (step) =>
    countTerms(tokens, step * TOKENS_PER_STEP, places),
  );
  const order = keys.sort(usedNumbers(places, 0));
  order.reduce((place, term) => {
    const count = places[term];
    places[term] = place;
    return place + count;
  }, 0);
  const inverted = segment.inverted(batch.contents());
  const texts = {
    tokens: tokens.count,
    docs: batch.textDocs.view(),
    fields: batch.textFields.view(),
    lengths: batch.lengths,
  };
  const sorted = tokenWriter(inverted.postings, inverted.layout, texts);
  await pacer.each(batch.textEnds.length, (text) => scatter(batch, text, tokens, places, sorted.pairs));
  await pacer.repeat(
    flushTerms(keys, order, inverted, (rank) => {
      const start = rank === 0 ? 0 : places[order[rank - 1]];
      sorted.write(start, places[order[rank]]);
      return places[order[rank]] - start;
    }),
  );
  const idsByRank = inverted.finish();
  if (!segment.settings.direct) return;
  const ids = places;
  for (let rank = 0; rank < order.length; rank++) ids[order[rank]] = idsByRank[rank];
  await writeDirect(building, ids, order.length);
}
