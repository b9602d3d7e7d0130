import {
  type CollectionStatistics,
  log2,
  relativeFrequency,
  type TermStatistics,
  type WeightingModel,
} from './model.js';

/** The information in a frequency under the hypergeometric distribution. */
export const hypergeometric = (
  tf: number,
  length: number,
  term: TermStatistics,
  { tokens }: CollectionStatistics,
): number =>
  tf * log2((tf / length) * (tokens / term.frequency)) +
  0.5 * log2(2 * Math.PI * tf * (1 - relativeFrequency(tf, length)));

/** The most that 0.5 · log2(2π · tf) / (tf + 0.5) can be. */
const MAX_CORRECTION = 0.9;

/** Holds for DLH13 and DPH, which both divide the information by more than the frequency, and multiply it by at most 1. */
export const hypergeometricBound: WeightingModel['bound'] =
  (term, { tokens }) =>
  (tf, length) =>
    term.weight * (Math.max(0, log2((tf / length) * (tokens / term.frequency))) + MAX_CORRECTION);

export const dlh13 = (): WeightingModel => ({
  scorer: (term, collection) => (tf, length) =>
    (term.weight * hypergeometric(tf, length, term, collection)) / (tf + 0.5),
  bound: hypergeometricBound,
});
