// Expansion from a weighted mixture of the feedback documents, which then shares the query with the original words.

import { sumOf } from '../../common/arrays.js';
import { mapSpending } from '../../common/work.js';
import { idf } from '../models/model.js';
import type { FeedbackDocument } from './feedback.js';
import { type ExpansionModel, type Feedback, type FeedbackTerm, strongest, type Weighted } from './feedback.js';

/** Scales the chosen terms to weigh as much, together, as the original query does. */
function halfOfQuery(scored: readonly Weighted[], count: number, { queryWeights }: Feedback): Weighted[] {
  const best = strongest(scored, count).filter(([, weight]) => weight > 0);
  const scale = sumOf(queryWeights, (weight) => weight) / sumOf(best, ([, weight]) => weight);
  return best.map(([term, weight]) => [term, weight * scale]);
}

/** A term's probability in the documents, each of which counts as much as `weights` says. */
const probability = (term: FeedbackTerm, { documents }: Feedback, weights: readonly number[]): number =>
  sumOf(term.occurrences, ([rank, frequency]) => (weights[rank] * frequency) / documents[rank].length);

/** Lavrenko and Croft's relevance model, with documents weighted by their scores where those are positive. */
export const rm3: ExpansionModel = {
  documents: 10,
  terms: 10,
  expand(feedback, count) {
    const scores = feedback.documents.map(({ score }) => score);
    const weights = scores.every((score) => score > 0) ? scores : scores.map((score) => Math.exp(score - scores[0]));
    return halfOfQuery(
      mapSpending(feedback.terms, (term) => [term.term, probability(term, feedback, weights)]),
      count,
      feedback,
    );
  },
};

const idfRelevanceBy = (weigh: (documents: readonly FeedbackDocument[]) => number[]): ExpansionModel => ({
  documents: 10,
  terms: 30,
  expand(feedback, count) {
    const { documents, terms, collection } = feedback;
    const weights = weigh(documents);
    const shared = terms.filter((term) => term.isInQuery || term.occurrences.length >= Math.min(2, documents.length));
    return halfOfQuery(
      mapSpending(shared, (term) => [
        term.term,
        probability(term, feedback, weights) * idf(term.documentFrequency, collection.documents),
      ]),
      count,
      feedback,
    );
  },
});

/**
 * The default. It mends what a relevance model is known to get wrong: a term is weighted by its idf too, so common
 * words do not crowd out telling ones; a document counts less the lower it ranks; and a term from one document only,
 * which is most often that document's own subject, is left out.
 */
export const idfRelevance = idfRelevanceBy((documents) => documents.map((_, rank) => 1 / Math.log2(rank + 2)));

/** A document with 80% of the best score counts two fifths as much, and one with half of it a sixteenth. */
const STEEPNESS = 4;

/** The app preset's: documents count by their scores, so steeply that a clear winner is nearly all the feedback. */
export const steepRelevance = idfRelevanceBy((documents) =>
  documents.map(({ score }) => (score > 0 ? (score / documents[0].score) ** STEEPNESS : 1 / documents.length)),
);
