import type { PostingPointer } from '../postings/postings.js';

export interface TermCounts {
  /** The number of documents that hold the term. */
  readonly documentFrequency: number;
  /** How often the term occurs in all of them. */
  readonly frequency: number;
  /** Its highest frequency in one document. */
  readonly maxFrequency: number;
}

/** The running totals of a lexicon. */
export interface LexiconCounts {
  readonly terms: number;
  /** The sum of the document frequencies: one for each posting. */
  readonly pointers: number;
  /** The sum of the frequencies. */
  readonly tokens: number;
}

/** A term with its statistics. */
export class LexiconEntry implements TermCounts {
  readonly term: string;
  /** In one lexicon, 0 for the most frequent term and so on down. */
  readonly id: number;
  readonly documentFrequency: number;
  readonly frequency: number;
  readonly maxFrequency: number;
  /** Where the term's postings are, when the entry comes from one lexicon. */
  readonly pointer: PostingPointer | undefined;

  /** Copies the counts. */
  constructor(term: string, id: number, counts: TermCounts, pointer?: PostingPointer) {
    this.term = term;
    this.id = id;
    this.documentFrequency = counts.documentFrequency;
    this.frequency = counts.frequency;
    this.maxFrequency = counts.maxFrequency;
    this.pointer = pointer;
  }

  /** This term over the documents of both. */
  add(other: TermCounts): LexiconEntry {
    return new LexiconEntry(this.term, this.id, addCounts(this, other));
  }

  /** This term without the documents of `other`. The maximum stays an upper bound, but may no longer be reached. */
  subtract(other: TermCounts): LexiconEntry {
    const documentFrequency = this.documentFrequency - other.documentFrequency;
    const frequency = this.frequency - other.frequency;
    const maxFrequency = Math.min(this.maxFrequency, frequency);
    return new LexiconEntry(this.term, this.id, { documentFrequency, frequency, maxFrequency });
  }
}

export const NO_COUNTS: TermCounts = { documentFrequency: 0, frequency: 0, maxFrequency: 0 };

export const addCounts = (a: TermCounts, b: TermCounts): TermCounts => ({
  documentFrequency: a.documentFrequency + b.documentFrequency,
  frequency: a.frequency + b.frequency,
  maxFrequency: Math.max(a.maxFrequency, b.maxFrequency),
});

/** Like `addCounts`, for a part that may be missing. It makes a new object only when there are two to add. */
const plusCounts = (sum: TermCounts, part: TermCounts | undefined): TermCounts =>
  part === undefined ? sum : sum === NO_COUNTS ? part : addCounts(sum, part);

/** A term's statistics over several segments or shards, some of which may lack it. */
export const sumCounts = (parts: readonly (TermCounts | undefined)[]): TermCounts =>
  parts.reduce(plusCounts, NO_COUNTS);
