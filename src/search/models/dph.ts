import { hypergeometric, hypergeometricBound } from './dlh13.js';
import { relativeFrequency, type WeightingModel } from './model.js';

/** The hypergeometric model with Popper's normalisation. It has no parameters. */
export const dph = (): WeightingModel => ({
  scorer: (term, collection) => (tf, length) =>
    ((term.weight * (1 - relativeFrequency(tf, length)) ** 2) / (tf + 1)) *
    hypergeometric(tf, length, term, collection),
  bound: hypergeometricBound,
});
