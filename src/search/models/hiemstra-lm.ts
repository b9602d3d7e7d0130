import { log2, selfBounded, type WeightingModel } from './model.js';

/** A language model with Jelinek-Mercer smoothing. It rises with frequency / length alone, and so is its own bound. */
export const hiemstraLm = ({ lambda }: { lambda: number }): WeightingModel =>
  selfBounded(
    (term, { tokens }) =>
      (frequency, length) =>
        term.weight * log2(1 + (lambda * frequency * tokens) / ((1 - lambda) * term.frequency * length)),
    true,
  );
