// The constants that blocks.ts shares with its kernel.

export const BLOCK_VALUES = 128;
export const MAX_WIDTH = 32;
/** The kernel takes so many values at a time, which pack into at most so many bytes. */
export const SLICE_VALUES = 4096;
export const SLICE_BYTES = SLICE_VALUES * 4 + SLICE_VALUES / BLOCK_VALUES;
