// Puts an open commit into another folder as one commit of that folder. The files get numbers that the folder has
// never used, so no file that a reader there has open is written to.
import { AiredaleError } from '../../common/errors.js';
import type { BitFile } from '../../compression/bit-file.js';
import type { Directory } from '../../platform/directory.js';
import { Pacer } from '../../platform/pacer.js';
import { CheckedWriter, type FileStamp, openChecked, writeChecked } from '../../store/checked-file.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { historyOf } from '../history.js';
import { saveParts } from '../kept-pipeline.js';
import { findManifest, type Manifest } from '../manifest.js';
import { fileName, type SegmentInfo } from '../segment/segment-info.js';
import type { LiveSegment } from '../segment/segment-reader.js';
import { CommitLog } from './commit-log.js';
import { checkNoOrphans } from './own-files.js';

const PIECE_BYTES = 1 << 20;

/** A commit whose files are open, and so can be read whatever a writer has removed since. */
export interface OpenCommit {
  readonly manifest: Manifest;
  readonly pipeline: TermPipeline;
  readonly segments: readonly LiveSegment[];
}

const isDamage = (error: unknown): boolean => error instanceof AiredaleError && error.code === 'CORRUPT';
const contentOf = (info: SegmentInfo): string => JSON.stringify({ ...info, number: 0, deletions: undefined });

class Copier {
  private readonly log: CommitLog;
  private readonly pacer = new Pacer();
  private readonly buffer = new Uint8Array(PIECE_BYTES);
  private readonly reserved: number[] = [];

  constructor(log: CommitLog) {
    this.log = log;
  }

  async copy({ manifest, pipeline, segments }: OpenCommit): Promise<void> {
    const { log } = this;
    try {
      const settings = saveParts(log.directory, manifest.settings, pipeline, () => this.reserve());
      const copies: SegmentInfo[] = [];
      for (const [i, segment] of segments.entries()) copies.push(await this.copySegment(manifest.segments[i], segment));
      const generation = Math.max(manifest.generation, log.current ? log.current.generation + 1 : 0);
      await log.publish({ generation, settings, segments: copies, history: historyOf(manifest) });
    } finally {
      for (const number of this.reserved) log.release(number);
      await log.sweep();
    }
  }

  private reserve(): number {
    this.reserved.push(this.log.reserve());
    return this.reserved[this.reserved.length - 1];
  }

  private async copySegment(info: SegmentInfo, { reader, deleted }: LiveSegment): Promise<SegmentInfo> {
    let number = await this.findSound(info);
    if (number === undefined) {
      number = this.reserve();
      for (const kind of Object.keys(info.files)) await this.copyFile(reader.file(kind), fileName(number, kind));
    }
    if (!info.deletions || !deleted) return { ...info, number };
    const deletions = { ...info.deletions, number: this.reserve() };
    writeChecked(this.log.directory, fileName(deletions.number, 'deleted'), deleted);
    return { ...info, number, deletions };
  }

  /** The number under which the folder already has this segment, undamaged. */
  private async findSound(info: SegmentInfo): Promise<number | undefined> {
    const { current, directory } = this.log;
    const number = current?.segments.find((other) => contentOf(other) === contentOf(info))?.number;
    if (number === undefined || this.reserved.includes(number)) return undefined;
    try {
      for (const [kind, stamp] of Object.entries<FileStamp>(info.files)) {
        const file = openChecked(directory, fileName(number, kind), stamp);
        await this.readPieces(file, () => {}).finally(() => file.close());
      }
    } catch (error) {
      if (isDamage(error)) return undefined;
      throw error;
    }
    this.reserved.push(number);
    return number;
  }

  private async copyFile(file: BitFile, name: string): Promise<void> {
    const writer = new CheckedWriter(this.log.directory.create(name));
    try {
      await this.readPieces(file, (piece) => writer.write(piece));
      writer.finish();
    } finally {
      writer.close();
    }
  }

  private readPieces(file: Pick<BitFile, 'size' | 'read'>, use: (piece: Uint8Array) => void): Promise<void> {
    return this.pacer.each(Math.ceil(file.size / PIECE_BYTES), (number) => {
      const piece = this.buffer.subarray(0, file.size - number * PIECE_BYTES);
      file.read(piece, number * PIECE_BYTES);
      use(piece);
      return piece.length;
    });
  }
}

/** The commit that a copy takes the place of. One that is damaged is no obstacle to being replaced. */
function replacedIn(target: Directory, replace: boolean): Manifest | undefined {
  try {
    const manifest = findManifest(target);
    if (!manifest) checkNoOrphans(target);
    if (!manifest || replace) return manifest;
  } catch (error) {
    if (!isDamage(error)) throw error;
    if (replace) return undefined;
  }
  const reason = 'the folder already holds an index, or part of one; choose another, or set replace';
  throw new AiredaleError('CONFLICT', reason, { file: target.describe() });
}

/** After a failure or a crash, the folder's last commit is the one that it had or the whole copy. */
export async function copyCommit(commit: OpenCommit, target: Directory, replace: boolean): Promise<void> {
  const lock = await target.lock();
  try {
    await new Copier(new CommitLog(target, lock, replacedIn(target, replace))).copy(commit);
  } finally {
    lock.release();
  }
}
