import { countBits, hasBit, newBitset, setBit } from '../../common/bitset.js';
import { Limiter } from '../../common/limiter.js';
import { BitFileBuffered } from '../../compression/bit-file-buffered.js';
import { PageCache } from '../../compression/page-cache.js';
import { writeChecked } from '../../store/checked-file.js';
import type { IncomingDocument } from '../building/batch.js';
import { type History, historyOf, nextHistory } from '../history.js';
import type { Manifest } from '../manifest.js';
import type { MergeSource } from '../merging/merge-segments.js';
import { fileName, type SegmentInfo } from '../segment/segment-info.js';
import { type FileReader, isLive, type LiveSegment, readDeletions, SegmentReader } from '../segment/segment-reader.js';
import type { IndexSettings } from '../settings.js';
import type { CommitLog } from './commit-log.js';
import { storedIn } from './stored-source.js';

const ID_CACHE_BYTES = 4 << 20;

/** A segment of the next commit. `deleted` is given when its deletions change. */
export type NextSegment = MergeSource;

/** The documents of a merged segment that were deleted from its sources while it was being made. */
function deletedSince(
  before: readonly MergeSource[],
  now: readonly MergeSource[],
  documents: number,
): Uint8Array | undefined {
  if (before.every(({ info }, i) => info.deletions?.number === now[i].info.deletions?.number)) return undefined;
  const bits = newBitset(documents);
  let number = 0;
  for (const [i, { info, deleted }] of before.entries()) {
    const latest = now[i].deleted;
    for (let doc = 0; doc < info.documents; doc++) {
      if (deleted && hasBit(deleted, doc)) continue;
      if (latest && hasBit(latest, doc)) setBit(bits, number);
      number++;
    }
  }
  return bits;
}

/** The writer's view of the last commit, and the one way to change it. */
export class CommittedSegments {
  /** Numbers of the segments that a merge is reading. */
  readonly merging = new Set<number>();
  private readonly log: CommitLog;
  private readonly turns = new Limiter(1);
  private readonly cache = new PageCache(ID_CACHE_BYTES);
  private readonly opened = new Map<number, LiveSegment & Pick<SegmentInfo, 'deletions'>>();

  constructor(log: CommitLog) {
    this.log = log;
  }

  get manifest(): Manifest {
    return this.log.current as Manifest;
  }

  /** Runs `change` while nothing else reads and replaces the commit. */
  exclusively<T>(change: () => Promise<T>): Promise<T> {
    return this.turns.add(change);
  }

  withDeletions(info: SegmentInfo): MergeSource {
    return { info, deleted: readDeletions(this.log.directory, info) };
  }

  /** The segment with its ids and stored documents open for look-up. Its deletions must not be changed. */
  open(info: SegmentInfo): LiveSegment {
    const known = this.opened.get(info.number);
    if (known && known.deletions === info.deletions) return known;
    const deleted = readDeletions(this.log.directory, info);
    const segment = { reader: known?.reader ?? this.newReader(info), deleted, deletions: info.deletions };
    this.opened.set(info.number, segment);
    return segment;
  }

  /** A reader of the ids and stored documents of any segment in the folder, which the caller closes. */
  newReader(info: SegmentInfo): SegmentReader {
    const read: FileReader = (file) => new BitFileBuffered(file, {}, this.cache);
    return new SegmentReader(this.log.directory, this.manifest.settings, info, read, ['ids', 'stored']);
  }

  /** The committed document with this id. */
  find(id: string): Promise<IncomingDocument | undefined> {
    return this.exclusively(async () => {
      for (const info of this.manifest.segments) {
        const segment = this.open(info);
        const doc = segment.reader.ids.docOf(id);
        if (doc >= 0 && isLive(segment, doc)) return storedIn(segment.reader, doc, id);
      }
      return undefined;
    });
  }

  /** Commits the given segments, less those with no document left. */
  publish(next: readonly NextSegment[], settings = this.manifest.settings): Promise<void> {
    return this.write(
      next,
      settings,
      nextHistory(
        this.manifest,
        next.map(({ info }) => info),
      ),
    );
  }

  private async write(next: readonly NextSegment[], settings: IndexSettings, history: History): Promise<void> {
    const { log, manifest } = this;
    const numbers: number[] = [];
    const record = ({ info, deleted }: NextSegment): SegmentInfo => {
      if (!deleted) return info;
      const number = log.reserve();
      numbers.push(number);
      const stamp = writeChecked(log.directory, fileName(number, 'deleted'), deleted);
      return { ...info, deletions: { ...stamp, number, count: countBits(deleted) } };
    };
    try {
      const isNeeded = (info: SegmentInfo): boolean =>
        info.documents > (info.deletions?.count ?? 0) || this.merging.has(info.number);
      const segments = next.map(record).filter(isNeeded);
      await log.publish({ generation: manifest.generation + 1, settings, segments, history });
    } finally {
      for (const number of numbers) log.release(number);
      this.closeReaders(new Set(this.manifest.segments.map((info) => info.number)));
    }
  }

  /** Commits `merged` in the place of its sources, which stand side by side. */
  replace(sources: readonly MergeSource[], merged: SegmentInfo): Promise<void> {
    return this.exclusively(() => {
      const next: NextSegment[] = this.manifest.segments.map((info) => ({ info }));
      const first = next.findIndex(({ info }) => info.number === sources[0].info.number);
      const now = next.slice(first, first + sources.length).map(({ info }) => this.withDeletions(info));
      next.splice(first, sources.length, { info: merged, deleted: deletedSince(sources, now, merged.documents) });
      return this.write(next, this.manifest.settings, historyOf(this.manifest));
    });
  }

  closeReaders(keep: ReadonlySet<number> = new Set()): void {
    for (const [number, { reader }] of this.opened) {
      if (keep.has(number)) continue;
      reader.close();
      this.opened.delete(number);
    }
  }
}
