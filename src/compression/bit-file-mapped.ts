import { fileError } from '../common/errors.js';
import { platform } from '../platform/current.js';
import type { RandomAccess } from '../platform/directory.js';
import { CheckedFile } from '../store/checked-file.js';
import { PAGE_SIZE } from '../store/page-size.js';
import { BitFile } from './bit-file.js';

/** Reads a file through the operating system's memory mapping. Needs the optional package `@riaskov/mmap-io`. */
export class BitFileMapped extends BitFile {
  private readonly file: RandomAccess;
  private windows: readonly Uint8Array[];
  /** One flag a page: its checksum has been verified. */
  private readonly verified: Uint8Array;

  /**
   * Maps the file at a path.
   * @throws `MISSING_DEPENDENCY` without the optional package; `NOT_FOUND` or `IO`.
   */
  constructor(path: string);
  /** @internal */
  constructor(file: RandomAccess);
  constructor(source: string | RandomAccess) {
    const file = typeof source === 'string' ? platform.openFile(source) : source;
    super(file.name, file.size, PAGE_SIZE);
    this.file = file;
    this.verified = new Uint8Array(Math.ceil(file.size / PAGE_SIZE));
    try {
      this.windows = platform.mapFile(file);
    } catch (error) {
      file.close();
      throw fileError(error, file.name);
    }
  }

  protected loadPage(number: number): Uint8Array {
    const start = number * PAGE_SIZE;
    const windowBytes = this.windows[0]?.length ?? 1;
    const window = this.windows[Math.floor(start / windowBytes)];
    if (!window) {
      const page = new Uint8Array(Math.min(PAGE_SIZE, this.size - start));
      this.file.read(page, start);
      return page;
    }
    const page = window.subarray(start % windowBytes, (start % windowBytes) + PAGE_SIZE);
    if (this.verified[number] === 0 && this.file instanceof CheckedFile) this.file.verify(page, start);
    this.verified[number] = 1;
    return page;
  }

  /** The mapping itself ends when the last cursor over it is collected. */
  protected release(): void {
    this.windows = [];
    this.file.close();
  }
}
