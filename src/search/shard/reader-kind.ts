// Apart from the rest of the shard, so that the public types do not lead into the engine.
export const READERS = ['buffered', 'memory', 'mmap'] as const;
export type ReaderKind = (typeof READERS)[number];
