// The numbers on which the building kernel and its callers agree.

/** What a chunk is: a word, a compound with its punctuation, all up to a space, or a whole text. */
export const WORDS = 0;
export const COMPOUNDS = 1;
export const SPACES = 2;
export const TEXTS = 3;
/** Longer chunks, such as sentences without spaces, seldom recur, and are not remembered. */
export const MAX_CHUNK_BYTES = 48;

/** Flags for the pipeline. With `LEARNS_PLAIN_WORDS` the kernel does the pipeline's work for most ASCII text. */
export const IGNORES_CASE = 1;
export const LEARNS_PLAIN_WORDS = 2;
export const KEEPS_STOPWORDS = 4;
export const USES_PORTER = 8;
export const LISTS_EVERY_WORD = 16;

/** The first byte of a listed key says which table it is for. */
export const FOR_WORDS = 1;
export const FOR_STEMS = 2;

/** As a text's field: it counts in the document, but in none of its fields. */
export const NO_FIELD = 0xffff;
/** Positions left empty between two texts of a document, so that no phrase runs from one into the next. */
export const TEXT_GAP = 100;
