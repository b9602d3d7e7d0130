import { AiredaleError, type ErrorPlace } from '../common/errors.js';

/** Characters in one line or record, counted after decompression, so a gzip bomb meets it too. */
export const MAX_RECORD_LENGTH = 64 * 2 ** 20;
/** Levels of objects and arrays in a JSON record, and of open field tags in a TREC document. */
export const MAX_NESTING = 64;
/** Columns of a table, and properties of a JSON record. */
export const MAX_FIELDS = 4096;

/** Lines in one quoted cell of a table. */
export const MAX_CELL_LINES = 2 ** 20;

export const tooLong = (what: string, place: ErrorPlace): AiredaleError =>
  new AiredaleError('LIMIT_EXCEEDED', `${what} is longer than the limit of ${MAX_RECORD_LENGTH} characters`, place);

/** In a page that is read by sections. The parser's time for each tag grows with the depth. */
export const MAX_ELEMENT_DEPTH = 2048;
