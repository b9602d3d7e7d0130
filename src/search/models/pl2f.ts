import { normalizedFrequency, type WeightingModel } from './model.js';
import { fieldSum, type PerField } from './per-field.js';
import { poisson, poissonBound } from './pl2.js';

/** PL2 over frequencies normalised field by field. */
export const pl2f = ({ c }: { c: PerField }): WeightingModel => ({
  scorer(term, collection) {
    const sum = fieldSum(collection, c, normalizedFrequency);
    return (frequency, length, fields) =>
      term.weight * poisson(sum(frequency, length, fields), term.frequency / collection.documents);
  },
  // A field may be far shorter than its document, but not than 1.
  bound(term, { documents, averageLength, fields }) {
    const highest = Math.max(1, ...(typeof c === 'number' ? [c] : Object.values(c)));
    const longest = Math.max(averageLength, ...fields.map((field) => field.averageLength));
    return (frequency) =>
      term.weight * poissonBound(normalizedFrequency(frequency, 1, longest, highest), term.frequency / documents);
  },
  traits: { isByField: true },
});
