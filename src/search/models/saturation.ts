// The exhaustive and the pruned path add a document's term scores in different orders, and floating-point sums depend on
// the order. So each score is first rounded to a grid that is just coarse enough for every sum to be exact: the
// spacing of the doubles next to a power of two above the highest possible total. Only a score's last bits change.
import type { CollectionStatistics, Saturation, WeightingModel } from './model.js';

/** A document's norm is `base + slope · length`. */
export interface Norm {
  readonly base: number;
  readonly slope: number;
}

export const normOf = ({ k1, b }: Saturation, { averageLength }: CollectionStatistics): Norm => ({
  base: k1 * (1 - b),
  slope: averageLength > 0 ? (k1 * b) / averageLength : 0,
});

export function gridAbove(total: number): number {
  let grid = 64;
  while (grid < total * 2) grid *= 2;
  while (total > 0 && grid > total * 8) grid /= 2;
  return grid;
}

/** A grid of 0 leaves the score as it is. */
export const onGrid = (score: number, grid: number): number => (score < 0 ? score - grid + grid : score + grid - grid);

/** What a model's answer counts as. */
export const finalScore = (score: number, grid: number): number => (Number.isFinite(score) ? onGrid(score, grid) : 0);

export function saturatingModel(saturation: Saturation): WeightingModel {
  return {
    saturation,
    scorer(term, collection) {
      const weight = saturation.weight(term, collection);
      const { base, slope } = normOf(saturation, collection);
      return (frequency, length) => weight * (frequency / (frequency + (base + slope * length)));
    },
  };
}
