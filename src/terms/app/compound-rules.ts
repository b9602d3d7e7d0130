// What the app preset's tokenizer shares with its copy in the building kernel, which compiles this file too.

/** A word of more pieces is a code or a hash, and a compound of more words is an address. */
export const MAX_PIECES = 8;
/** 1-2 is not 12, but a phone number or an ISBN is the same with its hyphens and without. */
export const MIN_JOINED_DIGITS = 7;
/** After a term's zero byte: + for a piece, and for joined words 0 plus their number. */
export const PIECE_MARK = 0x2b;
export const JOINED_MARK = 0x30;
