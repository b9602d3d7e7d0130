import type { IndexSettings } from '../settings.js';
import { attributesStructure } from './attributes.js';
import { idsStructure } from './ids.js';
import { lengthsStructure } from './lengths.js';
import { stemsStructure } from './stems.js';
import { storedStructure } from './stored.js';
import type { SegmentStructure } from './structure.js';
import { termsStructure } from './terms/structure.js';
import { wordsStructure } from './words.js';

/** Written, merged and checked in this order. */
export const STRUCTURES: readonly SegmentStructure[] = [
  lengthsStructure,
  termsStructure,
  wordsStructure,
  stemsStructure,
  idsStructure,
  storedStructure,
  attributesStructure,
];

export const structuresOf = (settings: IndexSettings): SegmentStructure[] =>
  STRUCTURES.filter((structure) => structure.isUsed?.(settings) ?? true);
