/** What an index takes. docs/limits.md lists these for users. */
export const MAX_ID_BYTES = 4096;
export const MAX_KEYWORD_BYTES = 32_768;
export const MAX_DOCUMENT_BYTES = 256 << 20;
export const MAX_DOCUMENT_DEPTH = 100;
/** Strings, numbers and the like in one document. It also keeps positions, with their gaps, below 2^31. */
export const MAX_DOCUMENT_VALUES = 10_000_000;
/** Of a term in a document under the sparse preset, once it is scaled. */
export const MAX_TERM_WEIGHT = 65_535;
export const MAX_FIELDS = 1024;
export const MAX_ATTRIBUTES = 1024;
/** Document numbers must leave a gap's width short of the value that marks a bitset block. */
export const MAX_DOCUMENTS = 2 ** 30;
export const MAX_THREADS = 64;
export const MAX_FAN_IN = 256;
export const DEFAULT_FAN_IN = 16;
