// How every lexicon is made, by the indexer and by `LexiconBuilder` alike: the terms held in memory are flushed in
// order to a temporary lexicon, and temporary lexicons are merged N-way, a bounded number at a time. Both steps go a
// term at a time, so that the caller can rest between terms.
import { ENTRY_WORK } from '../table/keys.js';
import type { LexiconCursor } from './lexicon-cursor.js';
import type { MultiLexicon } from './multi-lexicon.js';

/** Where the terms go: a lexicon, with or without postings beside it. */
export interface TermSink {
  /** Takes the term whose occurrences have just been given. */
  endTerm(bytes: Uint8Array, start: number, end: number): void;
}

/** Writes one more term, and returns the work that it took; 0 when there is none left. */
export type TermStep = () => number;

/**
 * Flushes the keys that `order` lists; they are laid out as in a `KeyList`. `give` hands the sink a term's occurrences, and
 * returns the work it did.
 */
export function flushTerms(
  keys: { readonly bytes: Uint8Array; readonly starts: Uint32Array },
  order: Uint32Array,
  sink: TermSink,
  give: (rank: number) => number,
): TermStep {
  let rank = 0;
  return () => {
    if (rank === order.length) return 0;
    const term = order[rank];
    const work = give(rank++);
    sink.endTerm(keys.bytes, keys.starts[term], keys.starts[term + 1]);
    return ENTRY_WORK + work;
  };
}

/** Merges lexicons. `give` hands the sink the occurrences of one lexicon's entry, and returns the work it did. */
export function mergeTerms(
  lexicons: MultiLexicon,
  sink: TermSink,
  give: (entry: LexiconCursor, source: number) => number,
): TermStep {
  const merge = lexicons.merge();
  return () => {
    if (!merge.nextKey()) return 0;
    let work = 0;
    while (merge.nextEntry()) work += ENTRY_WORK + give(merge.cursor, merge.source);
    sink.endTerm(merge.key.bytes, 0, merge.key.length);
    return work;
  };
}

/**
 * Merges any number of runs into one, at most `fanIn` at a time and only with their neighbours. `merge` is told
 * whether its result is the final one.
 */
export function mergeInRounds<Run>(
  runs: readonly Run[],
  fanIn: number,
  merge: (group: readonly Run[], isLast: boolean) => Run,
): Run {
  if (runs.length <= fanIn) return merge(runs, true);
  // A round merges no more than it must, and from the end, where the runs are smallest.
  const merged: Run[] = [];
  let end = runs.length;
  while (end > 1 && end + merged.length > fanIn) {
    const size = Math.min(fanIn, end, end + merged.length - fanIn + 1);
    merged.unshift(merge(runs.slice(end - size, end), false));
    end -= size;
  }
  return mergeInRounds([...runs.slice(0, end), ...merged], fanIn, merge);
}
