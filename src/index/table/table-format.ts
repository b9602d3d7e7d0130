// The constants of a sorted table, which docs/format.md draws. The search kernel imports this file too.

export const BLOCK_KEYS = 16;
/** In a key's first byte, the count that says that the real one follows as a varint. */
export const LONG_COUNT = 15;
/** A directory entry is three u32: key bytes 0 to 3; key bytes 4 and 5 over the offset's high 16 bits; its low 32. */
export const DIRECTORY_WORDS = 3;
