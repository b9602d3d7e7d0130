import { selfBounded, type WeightingModel } from './model.js';

/** The query's weight times the document's, which a learned sparse or a quantised index keeps as the frequency. */
export const dotProduct = (): WeightingModel => selfBounded((term) => (frequency) => term.weight * frequency, true);
