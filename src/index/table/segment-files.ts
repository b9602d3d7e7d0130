import type { BitFile } from '../../compression/bit-file.js';

/** The open files of one segment. */
export interface SegmentFiles {
  readonly documents: number;
  /** The file with this ending; `CORRUPT` if the segment has none. */
  file(kind: string): BitFile;
}

/** Sets up the reader of one structure. */
export type Opener<Reader> = (segment: SegmentFiles) => Reader;
