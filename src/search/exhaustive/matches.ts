// Cursors over the documents that match a clause, with how often they do.

import { Heap } from '../../common/heap.js';
import { spend } from '../../common/work.js';
import { END_OF_POSTINGS, type PostingCursor } from '../../index/postings/postings.js';
import type { SegmentTerms } from '../matching/matcher.js';
import type { FieldWeights } from '../matching/weighted-plan.js';

export interface Matches {
  /** -1 before the first, and END_OF_POSTINGS after the last. */
  readonly doc: number;
  /** Moves to the first match at or after `target`, never backwards. */
  seek(target: number): number;
}

/** A term's postings, less those that are only in fields of no weight. */
export class TermMatches implements Matches {
  doc = -1;
  /** With the field weights applied. */
  weighted = 0;
  readonly cursor: PostingCursor;
  /** The term's place in its clause. */
  readonly place: number;
  readonly weights: FieldWeights;
  private readonly hasOrderedFields: boolean;

  constructor(cursor: PostingCursor, weights: FieldWeights, place: number, hasOrderedFields: boolean) {
    this.hasOrderedFields = hasOrderedFields;
    this.cursor = cursor;
    this.weights = weights;
    this.place = place;
  }

  seek(target: number): number {
    if (target <= this.doc) return this.doc;
    const { cursor } = this;
    for (
      this.doc = target === this.doc + 1 ? cursor.next() : cursor.seek(target);
      this.doc !== END_OF_POSTINGS;
      this.doc = cursor.next()
    ) {
      this.weighted = this.weigh();
      if (this.weighted > 0) break;
    }
    return this.doc;
  }

  /** The positions in the fields that have weight. Fields follow one another, so their frequencies say which are whose. */
  positions(): Uint32Array {
    const { cursor } = this;
    const { rest, byField } = this.weights;
    const all = cursor.positions();
    if (!byField || !this.hasOrderedFields) return all;
    let [field, end] = [-1, 0];
    return all.filter((_, i) => {
      while (i >= end && ++field < byField.length) end += cursor.fieldFrequency(field);
      return (byField[field] ?? rest) > 0;
    });
  }

  private weigh(): number {
    const { cursor } = this;
    const { rest, byField } = this.weights;
    if (!byField) return cursor.frequency * rest;
    let [sum, left] = [0, cursor.frequency];
    for (let field = 0; field < byField.length; field++) {
      sum += cursor.fieldFrequency(field) * byField[field];
      left -= cursor.fieldFrequency(field);
    }
    return sum + Math.max(0, left) * rest;
  }
}

/** A cursor for each of the terms that the segment has. */
export const termMatches = (
  terms: readonly string[],
  { reader, find }: SegmentTerms,
  weights: FieldWeights,
): TermMatches[] =>
  terms.flatMap((term, place) => {
    spend();
    const postings = find(term);
    return postings ? [new TermMatches(reader.newCursor().reset(postings), weights, place, !reader.info.imported)] : [];
  });

/** The documents that have any of some terms. */
export class AnyMatches implements Matches {
  doc = -1;
  /** The terms that the current document has. */
  readonly current: TermMatches[];
  private readonly ahead = new Heap<TermMatches>((a, b) => a.doc < b.doc);

  constructor(terms: readonly TermMatches[]) {
    this.current = [...terms];
  }

  seek(target: number): number {
    if (target <= this.doc) return this.doc;
    const { current, ahead } = this;
    if (current.length === 1 && ahead.size === 0) {
      this.doc = current[0].seek(target);
      return this.doc;
    }
    while (ahead.size > 0 && ahead.top.doc < target) current.push(ahead.pop());
    for (let term = current.pop(); term; term = current.pop()) {
      spend();
      if (term.seek(target) !== END_OF_POSTINGS) ahead.push(term);
    }
    this.doc = ahead.size > 0 ? ahead.top.doc : END_OF_POSTINGS;
    while (ahead.size > 0 && ahead.top.doc === this.doc) current.push(ahead.pop());
    return this.doc;
  }
}

/** Moves all the cursors to the first document at or after `target` that they share. */
export function seekAll(cursors: readonly Matches[], target: number): number {
  let doc = target;
  for (let agreed = 0; agreed < cursors.length && doc !== END_OF_POSTINGS; ) {
    spend();
    const next = cursors[agreed].seek(doc);
    agreed = next === doc || agreed === 0 ? agreed + 1 : 0;
    doc = next;
  }
  return doc;
}
