// The constants of the packed codec, which docs/format.md draws. The kernels import this file too.

export const BLOCK_POSTINGS = 128;
/** A block's first byte has the width of its id gaps in its low five bits, and that of its frequencies above. */
export const DOC_WIDTH_BITS = 5;
/** As the width of the gaps: the ids are a bitset, whose length in bytes follows. */
export const BITSET = 31;
/** As the width of the frequencies: the real width follows. */
export const WIDE_FREQUENCIES = 7;
/** The most that a block's header, ids, frequencies and the length of its field part can take. */
export const MAX_BLOCK_HEAD = 1056;
/** As the width of a field's frequencies: they are what the other fields leave of the totals. */
export const REMAINDER = 255;
/** Positions are packed this many at a time, each chunk after a byte that gives its width. */
export const CHUNK_POSITIONS = 16;
/** A skip entry: u32 last id, u32 offset of the block in its list, eight bytes of impacts. */
export const SKIP_BYTES = 16;
/** Impacts cannot bound a higher frequency. */
export const MAX_IMPACT = 63_488;
