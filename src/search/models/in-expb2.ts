import { inL2 } from './inl2.js';
import type { WeightingModel } from './model.js';
import { selfBounded } from './model.js';

/** InL2 with the document frequency that chance would give, and Bernoulli's after-effect. */
export const inExpB2 = (parameters: { c: number }): WeightingModel =>
  selfBounded(({ weight, frequency, documentFrequency }, collection) => {
    const expected = collection.documents * (1 - Math.exp(-frequency / collection.documents));
    const term = { weight: (weight * (frequency + 1)) / documentFrequency, frequency, documentFrequency: expected };
    return inL2(parameters).scorer(term, collection);
  }, true);
