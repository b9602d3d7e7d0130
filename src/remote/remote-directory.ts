import { allEnded, sumOf } from '../common/arrays.js';
import { AiredaleError } from '../common/errors.js';
import { partsOf } from '../index/kept-pipeline.js';
import { MANIFEST, type Manifest, readManifest } from '../index/manifest.js';
import { fileName, type SegmentInfo } from '../index/segment/segment-info.js';
import type { Directory, RandomAccess } from '../platform/directory.js';
import type { FileStamp } from '../store/checked-file.js';
import { MemoryFile } from '../store/memory-directory.js';
import { PAGE_SIZE } from '../store/page-size.js';
import type { Host } from './host.js';
import { RemoteFile } from './remote-file.js';

const MAX_MANIFEST_BYTES = 64 << 20;
/** Enough of the end of a table's file to say where its directory is. */
const TRAILER_BYTES = 12;

function readOnly(): never {
  throw new AiredaleError('UNSUPPORTED', 'an index on a static host cannot be changed');
}

/** The files of one commit on a host. */
export class RemoteDirectory implements Directory {
  readonly manifest: Manifest;
  readonly create = readOnly;
  readonly sync = readOnly;
  readonly rename = readOnly;
  readonly syncFolder = readOnly;
  readonly remove = readOnly;
  readonly lock = readOnly;
  private readonly host: Host;
  private readonly manifestFile: RandomAccess;
  private readonly files = new Map<string, RemoteFile>();

  /** Wants at once what opening an index reads, and what every search starts with: the way into the terms and stems. */
  private constructor(host: Host, manifestFile: RandomAccess) {
    this.host = host;
    this.manifestFile = manifestFile;
    this.manifest = readManifest(this);
    for (const { saved } of partsOf(this.manifest.settings)) if (saved) this.add(saved.number, 'part', saved).want();
    for (const { number, files, deletions } of this.manifest.segments) {
      if (deletions) this.add(deletions.number, 'deleted', deletions).want();
      for (const [kind, stamp] of Object.entries(files)) {
        const file = this.add(number, kind, stamp);
        if (stamp.size <= PAGE_SIZE || kind === 'hash') file.want();
        else if (kind === 'stems') file.want(stamp.size - TRAILER_BYTES);
      }
    }
  }

  /** The commit that the host has now. */
  static async newest(host: Host): Promise<RemoteDirectory> {
    const absent = (cause?: unknown): Error =>
      new AiredaleError('NOT_FOUND', `there is no index here (${MANIFEST} is missing)`, {
        file: host.describe(),
        cause,
      });
    const piece = await host.get({ name: MANIFEST, size: MAX_MANIFEST_BYTES, cache: 'no-cache' }).catch((error) => {
      throw error.code === 'NOT_FOUND' ? absent(error) : error;
    });
    // The host of a single-page application answers every unknown path with that page.
    if (!piece || /^\s*</.test(new TextDecoder().decode(piece.bytes.subarray(0, 64)))) throw absent();
    const file = new MemoryFile(host.describe(MANIFEST));
    file.write(piece.bytes);
    return new RemoteDirectory(host, file);
  }

  describe(name?: string): string {
    return this.host.describe(name);
  }

  list(): string[] {
    return [MANIFEST, ...this.files.keys()];
  }

  open(name: string): RandomAccess {
    const file = name === MANIFEST ? this.manifestFile : this.files.get(name);
    if (!file) throw new AiredaleError('NOT_FOUND', 'no such file', { file: this.describe(name) });
    return file;
  }

  fileOf({ number }: SegmentInfo, kind: string): RemoteFile | undefined {
    return this.files.get(fileName(number, kind));
  }

  wantAll(): void {
    for (const file of this.files.values()) file.want();
  }

  /** One round trip. */
  async fetchWanted(): Promise<void> {
    await allEnded([...this.files.values()].map((file) => file.fetchWanted()));
  }

  /** Forgets the file of this URL, or all, so that it is fetched afresh. */
  distrust(url?: string): void {
    for (const file of this.files.values()) if (url === undefined || file.name === url) file.forget(true);
  }

  /** Forgets files, the largest first, until the rest fit. */
  trim(capacity: number): void {
    const files = [...this.files.values()].sort((a, b) => a.heldBytes - b.heldBytes);
    while (sumOf(files, (file) => file.heldBytes) > capacity) files.pop()?.forget();
  }

  private add(number: number, kind: string, stamp: FileStamp): RemoteFile {
    const file = new RemoteFile(this.host, fileName(number, kind), stamp);
    this.files.set(fileName(number, kind), file);
    return file;
  }
}
