import { log2, selfBounded, type WeightingModel } from './model.js';

/**
 * A language model with Dirichlet smoothing. Terrier's ignores query weights, so under its preset ours does too.
 * A score stays the same along a straight line of lengths and frequencies, so it is its own bound.
 */
export const dirichletLm = ({ mu }: { mu: number }, terrier: boolean): WeightingModel =>
  selfBounded(
    (term, { tokens }) =>
      (frequency, length) =>
        (terrier ? 1 : term.weight) *
        (log2(1 + frequency / ((mu * term.frequency) / tokens)) + log2(mu / (length + mu))),
    false,
  );
