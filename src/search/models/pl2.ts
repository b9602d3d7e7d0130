import { log2, normalizedFrequency, type WeightingModel } from './model.js';

/** The information in a normalised frequency `t` under a Poisson distribution, with Laplace's after-effect. */
export const poisson = (t: number, mean: number): number =>
  (t * log2(t / mean) + (mean - t) * Math.LOG2E + 0.5 * log2(2 * Math.PI * t)) / (t + 1);

/** The most that 0.5 · log2(2π · t) / (t + 1) can be. */
const MAX_CORRECTION = 0.67;

/** The most that `poisson` is up to `t`. Its divergence falls from the mean's at 0 to nothing at the mean, and then rises. */
export function poissonBound(t: number, mean: number): number {
  const divergence = t > mean ? (t * log2(t / mean) + (mean - t) * Math.LOG2E) / (t + 1) : 0;
  return Math.max(mean * Math.LOG2E, divergence) + MAX_CORRECTION;
}

export const pl2 = ({ c }: { c: number }): WeightingModel => ({
  scorer:
    (term, { documents, averageLength }) =>
    (frequency, length) =>
      term.weight * poisson(normalizedFrequency(frequency, length, averageLength, c), term.frequency / documents),
  bound:
    (term, { documents, averageLength }) =>
    (frequency, length) =>
      term.weight * poissonBound(normalizedFrequency(frequency, length, averageLength, c), term.frequency / documents),
});
