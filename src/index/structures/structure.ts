import type { Pacer } from '../../platform/pacer.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import type { BuildingKernel } from '../building/building-kernel.js';
import type { ScannedBatch } from '../building/scanned-batch.js';
import type { MergeInput } from '../segment/merge-input.js';
import type { SegmentReader } from '../segment/segment-reader.js';
import type { SegmentContents, SegmentWriter } from '../segment/segment-writer.js';
import type { IndexSettings } from '../settings.js';
import type { KeySet } from '../table/key-set.js';
import type { Opener } from '../table/segment-files.js';
import type { SegmentFile } from './file-kinds.js';

/** A batch whose text has been scanned, on its way into a new segment. */
export interface Building {
  readonly segment: SegmentWriter;
  readonly batch: ScannedBatch;
  readonly kernel: BuildingKernel;
  readonly pacer: Pacer;
}

/** Segments on their way into one. */
export interface Merging {
  readonly segment: SegmentWriter;
  readonly inputs: readonly MergeInput[];
  readonly contents: SegmentContents;
  /** The surviving documents' lengths, by their new numbers. */
  readonly lengths: Uint32Array;
  /** The terms that lost all their documents. The terms structure fills it for those that come after. */
  readonly vanished: KeySet;
  readonly pipeline: TermPipeline;
  readonly pacer: Pacer;
}

/** One part of a segment, with everything that is ever done to it. list.ts has them all. */
export interface SegmentStructure<Reader = unknown> {
  /** The endings of its files. */
  readonly files: readonly SegmentFile[];
  /** Left out when every segment has the structure. */
  isUsed?(settings: IndexSettings): boolean;
  /**
   * What `SegmentReader.open` takes. It is defined beside the reader, so that a program that only searches loads
   * nothing from this folder.
   */
  readonly open: Opener<Reader>;
  write(building: Building): Promise<void>;
  /** `readers` has one for each of the inputs. */
  merge(readers: readonly Reader[], merging: Merging): Promise<void>;
  /** Throws `CORRUPT` unless the structure agrees with itself and with the rest of its segment. */
  check(reader: Reader, segment: SegmentReader, pacer: Pacer): Promise<void>;
}
