import { LEXICON_FILES, type Lexicon, openLexicon } from '../../lexicon/lexicon.js';
import type { SegmentStructure } from '../structure.js';
import { checkTerms } from './check.js';
import { mergeInverted } from './merge.js';
import { writeTerms } from './write.js';

/** The lexicon with the inverted and direct files, which are written together because they share the terms' ids. */
export const termsStructure: SegmentStructure<Lexicon> = {
  files: [...LEXICON_FILES, 'inverted', 'positions', 'direct'],
  open: openLexicon,
  write: writeTerms,
  merge: mergeInverted,
  check: checkTerms,
};
