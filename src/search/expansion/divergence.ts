// Terrier's expansion: the feedback documents are pooled, and a term weighs as much as its frequency in the pool
// diverges from chance.
import { sumOf } from '../../common/arrays.js';
import { mapSpending } from '../../common/work.js';
import { log2 } from '../models/model.js';
import { type ExpansionModel, type Feedback, type FeedbackTerm, strongest } from './feedback.js';

/** A term must be in this many feedback documents, unless the query has it. */
const MIN_DOCUMENTS = 2;

/** `x` and `length` are the pool's, and `frequency` is the term's in the collection. */
type Divergence = (x: number, length: number, frequency: number, feedback: Feedback) => number;

function divergenceModel(divergence: Divergence): ExpansionModel {
  return {
    documents: 3,
    terms: 10,
    expand(feedback, count) {
      const length = sumOf(feedback.documents, (document) => document.length);
      const pooled = (term: FeedbackTerm): number => sumOf(term.occurrences, ([, frequency]) => frequency);
      const needed = Math.min(MIN_DOCUMENTS, feedback.documents.length);
      const score = (term: FeedbackTerm): number =>
        term.isInQuery || term.occurrences.length >= needed
          ? divergence(pooled(term), length, term.frequency, feedback)
          : 0;
      const best = strongest(
        mapSpending(feedback.terms, (term) => [term.term, score(term)]),
        Math.max(count, feedback.queryWeights.length),
      );
      // The scale is what the best term would score if it occurred nowhere else.
      const x = sumOf(feedback.terms, (term) => (term.term === best[0][0] ? pooled(term) : 0));
      const scale = divergence(x, length, x, feedback);
      return best.map(([term, weight]) => [term, scale > 0 ? weight / scale : 0]);
    },
  };
}

const boseEinstein = (x: number, mean: number): number => x * log2((1 + mean) / mean) + log2(1 + mean);

export const bo1 = divergenceModel((x, _, frequency, { collection }) =>
  boseEinstein(x, frequency / collection.documents),
);

/** Amati's mean comes from the collection's frequency; Terrier takes the pool's, and so do we under its preset. */
export const bo2 = divergenceModel((x, length, frequency, { collection, terrier }) =>
  boseEinstein(x, ((terrier ? x : frequency) * length) / collection.tokens),
);

export const kl = divergenceModel((x, length, frequency, { collection }) =>
  Math.max(0, (x / length) * log2(x / length / (frequency / collection.tokens))),
);
