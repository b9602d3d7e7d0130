import { allEnded } from '../../common/arrays.js';
import { closing, type Directory, type WriterLock } from '../../platform/directory.js';
import { encodeManifest, filesOf, MANIFEST, type Manifest } from '../manifest.js';
import { fileName } from '../segment/segment-info.js';
import { fileNumber } from './own-files.js';

/** Owns the files of an index's folder: numbers them, publishes commits, and removes what nothing needs. */
export class CommitLog {
  /** The commit that readers see. Undefined until the first is published. */
  current: Manifest | undefined;
  readonly directory: Directory;
  private readonly lock: WriterLock;
  private nextNumber: number;
  /** Numbers of files that are being written, or that wait for a commit. */
  private readonly reserved = new Set<number>();
  /** Other commits that a power cut could bring back, because a rename or a sync failed. */
  private possible: Manifest[] = [];

  constructor(directory: Directory, lock: WriterLock, current: Manifest | undefined) {
    this.directory = directory;
    this.lock = lock;
    this.current = current;
    const numbers = directory.list().map((name) => (fileNumber(name) ?? 0) + 1);
    this.nextNumber = numbers.reduce((a, b) => Math.max(a, b), current?.nextNumber ?? 1);
  }

  /** False after a commit failed so late that it may not survive a power cut. Publishing again settles it. */
  get isDurable(): boolean {
    return this.possible.length === 0;
  }

  /** A number for new files, which `sweep` leaves alone until it is released. */
  reserve(): number {
    this.reserved.add(this.nextNumber);
    return this.nextNumber++;
  }

  release(number: number): void {
    this.reserved.delete(number);
  }

  /** Syncs the new files and a new manifest, renames it into place, and syncs the folder. */
  async publish(next: Omit<Manifest, 'nextNumber'>): Promise<void> {
    const { directory, current } = this;
    const number = this.reserve();
    const manifest = { ...next, nextNumber: this.nextNumber };
    const temporary = fileName(number, 'manifest');
    const synced = new Set(current && filesOf(current));
    try {
      closing(directory.create(temporary), (file) => file.write(encodeManifest(manifest)));
      const unsynced = [temporary, ...filesOf(manifest).filter((name) => !synced.has(name))];
      await allEnded(unsynced.map((name) => directory.sync(name)));
      // The new names must be durable before a manifest that needs them can be.
      await directory.syncFolder();
      this.lock.verify();
      this.possible.push(manifest, ...(current ? [current] : []));
      await directory.rename(temporary, MANIFEST);
      this.current = manifest;
      await directory.syncFolder();
      this.possible = [];
    } finally {
      this.release(number);
    }
  }

  /** Removes our files that no commit and no work in hand needs. One that resists is tried again next time. */
  async sweep(): Promise<void> {
    try {
      this.lock.verify();
      const needed = new Set([...this.possible, ...(this.current ? [this.current] : [])].flatMap(filesOf));
      const unneeded = this.directory.list().filter((name) => {
        const number = fileNumber(name);
        return number !== undefined && !this.reserved.has(number) && !needed.has(name);
      });
      await Promise.allSettled(unneeded.map((name) => this.directory.remove(name)));
    } catch {
      // Leftover files cost only space; the call that tidies up has succeeded or failed on its own account.
    }
  }
}
