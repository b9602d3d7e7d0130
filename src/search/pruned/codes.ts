// The numbers by which TypeScript and the kernel name things to each other. Both import this file.

/** How a clause must occur. */
export const SHOULD = 0;
export const MUST = 1;
export const NOT = 2;

/** How the members of a group make one score: their frequencies added, the best, or the best with the first sure to be it. */
export const ADD_FREQUENCIES = 1;
export const KEEP_BEST = 2;
export const FIRST_IS_BEST = 3;

/** As the number of a clause: the kernel's own formula scores it, and not the host. */
export const SATURATING = -1;

/** The nodes of a filter. */
export const RANKS = 0;
export const BITS = 1;
export const ALL = 2;
export const ANY = 3;
export const NONE = 4;

/** What follows each key of a table. */
export const NO_VALUE = 0;
export const FREQUENCY_VALUE = 1;
export const LEXICON_VALUE = 2;

export const TERMS_AT_ONCE = 8;
/**
 * The record of a key that was found in a table:
 *
 *   i32 the key's start, its end, its distance, its documents, its highest frequency, and nothing
 *   f64 its frequency, the offset and size of its postings, and those of its positions
 */
export const MATCH_BYTES = 64;
/** An id's record is its start and end alone. */
export const ID_BYTES = 8;
/** The bytes of input that there is room for without a call to `reserveInput`. */
export const SHORT_INPUT = 1024;
/** Words that one pattern may match in one table, in key order. */
export const MAX_SCANNED_WORDS = 262144;
/** The bytes of document lengths that a segment's first search reads at a time. */
export const LENGTHS_WINDOW = 32768;
