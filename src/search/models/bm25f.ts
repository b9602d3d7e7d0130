import type { CollectionStatistics, TermStatistics, WeightingModel } from './model.js';
import { fieldSum, type PerField } from './per-field.js';
import { terrierWeight } from './terrier-bm25.js';

/** BM25 over frequencies normalised field by field. Its idf goes negative, as Terrier's does, only under the preset. */
export function bm25f({ k1, k3, b }: { k1: number; k3: number; b: PerField }, terrier: boolean): WeightingModel {
  const weightOf = (term: TermStatistics, collection: CollectionStatistics): number => {
    // Adding the document frequency to the documents turns Terrier's idf into one that stays positive.
    const documents = collection.documents + (terrier ? 0 : term.documentFrequency + 0.5);
    return terrierWeight(term, { ...collection, documents }, k1, k3);
  };
  return {
    scorer(term, collection) {
      const weight = weightOf(term, collection);
      const sum = fieldSum(collection, b, (tf, length, average, bi) => tf / (1 - bi + (bi * length) / average));
      return (frequency, length, fields) => {
        const s = sum(frequency, length, fields);
        return (weight * s) / (k1 + s);
      };
    },
    bound(term, collection) {
      const weight = weightOf(term, collection);
      return () => weight;
    },
    traits: { isNeverNegative: !terrier, isByField: true },
  };
}
