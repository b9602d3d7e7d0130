import searchKernel from '#built/kernels/search';
import { AiredaleError } from '../../common/errors.js';
import { BitFileBuffered } from '../../compression/bit-file-buffered.js';
import { BitFileInMemory } from '../../compression/bit-file-in-memory.js';
import { BitFileMapped } from '../../compression/bit-file-mapped.js';
import type { PageCache } from '../../compression/page-cache.js';
import { precompile } from '../../compression/wasm.js';
import { loadPipeline, type OwnParts } from '../../index/kept-pipeline.js';
import { type Manifest, readManifest } from '../../index/manifest.js';
import type { SegmentInfo } from '../../index/segment/segment-info.js';
import { type FileReader, type LiveSegment, readDeletions, SegmentReader } from '../../index/segment/segment-reader.js';
import type { IndexSettings } from '../../index/settings.js';
import { platform } from '../../platform/current.js';
import type { Directory } from '../../platform/directory.js';
import { PAGE_SIZE } from '../../store/page-size.js';
import type { ReaderKind } from './reader-kind.js';
import { SharedCache } from './shared-cache.js';
import { Snapshot } from './snapshot.js';

const sameJson = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
/**
 * An index may be deleted and built again under a reader, so a number does not identify a segment. Nor do its files,
 * since the names of fields and attributes are in the manifest alone.
 */
const identityOf = (info: SegmentInfo, settings: IndexSettings): string =>
  JSON.stringify([{ ...info, deletions: undefined }, settings]);

function fileReader(kind: ReaderKind, cache: PageCache): FileReader {
  if (kind === 'mmap') return (file) => new BitFileMapped(file);
  // A file of one page is as well read at once, which frees its descriptor.
  return (file) =>
    kind === 'memory' || file.size <= PAGE_SIZE ? new BitFileInMemory(file) : new BitFileBuffered(file, {}, cache);
}

/** Opens the commits of one index. Snapshots share the segments that they have in common. */
export class SnapshotSource {
  readonly directory: Directory;
  private readonly parts: OwnParts;
  private readonly reader: ReaderKind;
  private readonly cacheBytes: number;
  /** Joined for as long as a snapshot is open. */
  private joined: SharedCache | undefined;
  private readonly readers = new Map<string, SegmentReader>();
  /** How many holders each open snapshot has. */
  private readonly holders = new Map<Snapshot, number>();

  constructor(directory: Directory, reader: ReaderKind, cacheBytes: number, parts: OwnParts) {
    this.directory = directory;
    this.parts = parts;
    this.reader = reader;
    this.cacheBytes = cacheBytes;
  }

  /** `newest`, while other threads compile the kernel for the first search. */
  async first(): Promise<Snapshot> {
    const compiling = precompile(searchKernel);
    const manifest = readManifest(this.directory);
    // V8 needs a turn of this thread between decoding the module and compiling it.
    if (compiling) await Promise.race([compiling, platform.yieldTurn()]);
    const snapshot = await this.newest(undefined, manifest);
    await compiling;
    return snapshot;
  }

  /** Holds and returns the newest commit, which is `current` itself when there is no newer one. */
  async newest(current?: Snapshot, read: Manifest = readManifest(this.directory)): Promise<Snapshot> {
    for (let manifest = read; ; ) {
      if (current && sameJson(manifest, current.manifest)) return this.hold(current);
      try {
        const keepsPipeline = current && sameJson(manifest.settings, current.settings);
        const pipeline = keepsPipeline
          ? current.pipeline
          : await loadPipeline(this.directory, manifest.settings, this.parts);
        return this.hold(new Snapshot(manifest, pipeline, this.openSegments(manifest), this.cache.pruned));
      } catch (error) {
        this.closeUnused();
        // A writer may have committed again, and removed a file, since the manifest was read.
        const later = error instanceof AiredaleError ? readManifest(this.directory) : manifest;
        if (sameJson(later, manifest)) throw error;
        manifest = later;
      }
    }
  }

  hold(snapshot: Snapshot): Snapshot {
    this.holders.set(snapshot, (this.holders.get(snapshot) ?? 0) + 1);
    return snapshot;
  }

  release(snapshot: Snapshot): void {
    const left = (this.holders.get(snapshot) ?? 0) - 1;
    if (left > 0) this.holders.set(snapshot, left);
    else if (this.holders.delete(snapshot)) this.closeUnused();
  }

  private get cache(): SharedCache {
    this.joined ??= SharedCache.join(this.cacheBytes);
    return this.joined;
  }

  private openSegments({ segments, settings }: Manifest): LiveSegment[] {
    return segments.map((info) => {
      const identity = identityOf(info, settings);
      const reader =
        this.readers.get(identity) ??
        new SegmentReader(this.directory, settings, info, fileReader(this.reader, this.cache.pages));
      this.readers.set(identity, reader);
      return { reader, deleted: readDeletions(this.directory, info) };
    });
  }

  private closeUnused(): void {
    const used = new Set([...this.holders.keys()].flatMap(({ segments }) => segments.map(({ reader }) => reader)));
    for (const [identity, reader] of this.readers) {
      if (used.has(reader)) continue;
      this.cache.pruned.evict(reader);
      reader.close();
      this.readers.delete(identity);
    }
    if (this.holders.size > 0) return;
    this.joined?.leave();
    this.joined = undefined;
  }
}
