// The kernels import this file too.

/** Files are checksummed, read and cached in pages of this many bytes. */
export const PAGE_SIZE = 8192;
