import { log2, normalizedFrequency, selfBounded, type WeightingModel } from './model.js';

/**
 * Inverse document frequency with Laplace's after-effect. A score stays the same where the frequency follows
 * 1 / log(1 + c · average / length), which is a logarithmic mean and so concave in the length: it is its own bound.
 */
export const inL2 = ({ c }: { c: number }): WeightingModel =>
  selfBounded((term, { documents, averageLength }) => {
    const weight = term.weight * log2((documents + 1) / (term.documentFrequency + 0.5));
    return (frequency, length) => {
      const t = normalizedFrequency(frequency, length, averageLength, c);
      return (weight * t) / (t + 1);
    };
  }, true);
