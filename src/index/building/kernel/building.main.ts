// The building kernel's entry points, as ../building-kernel.ts describes them.
import { Bytes } from '../../postings/kernel/bytes';
import { terms } from './vocabulary';

export {
  documentEnds,
  numberTerms,
  orderTerms,
  ranksById,
  regroupSome,
  scatterSome,
  startRegrouping,
  termOrder,
  termStarts,
} from './invert';
export { directCounts, directSizes, endLists, startLists, writeSomeDirect, writeSomePostings } from './lists';
export {
  discardedTokens,
  fieldNumbers,
  lengths,
  lengthsIn,
  scanSome,
  startBatch,
  storedBounds,
  textDocs,
  textFields,
  totalLength,
  work,
} from './scan';
export { directory, entries, idRanks, writeIds, writeListed } from './tables';
export {
  addDiscarded,
  addListed,
  addStopwords,
  addTerm,
  reserveHanded,
  startVocabulary,
  tokenTerms,
  vocabularySize,
} from './vocabulary';

export const termBytes: Bytes = terms.keys.arena;
export const termByteStarts: Bytes = terms.keys.starts;
