import { checkKeys, integerOption } from '../common/options.js';
import { platform } from '../platform/current.js';
import type { RandomAccess } from '../platform/directory.js';
import { PAGE_SIZE } from '../store/page-size.js';
import { BitFile } from './bit-file.js';
import { NO_BYTES } from './bytes.js';
import { PageCache } from './page-cache.js';

const DEFAULT_CACHE_BYTES = 4 << 20;
const MAX_BUFFER_SIZE = 1 << 30;

export interface BufferOptions {
  /** Bytes read from the file at a time; 8,192 by default. */
  readonly bufferSize?: number;
  /** Bytes of recent buffers to keep; 4 MiB by default. */
  readonly cacheBytes?: number;
}

/** Reads a file piece by piece, keeping the recently used pieces. */
export class BitFileBuffered extends BitFile {
  private readonly file: RandomAccess;
  private readonly cache: PageCache | undefined;
  private readonly slot: number;
  private lastNumber = -1;
  private lastPage = NO_BYTES;
  private previousNumber = -1;
  private previousPage = NO_BYTES;

  /**
   * Opens the file at a path.
   * @throws `NOT_FOUND` or `IO`.
   */
  constructor(path: string, options?: BufferOptions);
  /**
   * Takes over an open file. With a null cache only the last two pages are kept, which suits reading in order.
   * @internal
   */
  constructor(file: RandomAccess, options: BufferOptions, cache: PageCache | null);
  constructor(source: string | RandomAccess, options: BufferOptions = {}, cache?: PageCache | null) {
    checkKeys(options, ['bufferSize', 'cacheBytes']);
    const bufferSize = integerOption('bufferSize', options.bufferSize ?? PAGE_SIZE, 1, MAX_BUFFER_SIZE);
    const cacheBytes = integerOption('cacheBytes', options.cacheBytes ?? DEFAULT_CACHE_BYTES, 1);
    const file = typeof source === 'string' ? platform.openFile(source) : source;
    super(file.name, file.size, bufferSize);
    this.file = file;
    this.cache = cache === undefined ? new PageCache(cacheBytes) : (cache ?? undefined);
    this.slot = this.cache?.takeSlot() ?? 0;
  }

  /** @internal */
  override read(target: Uint8Array, offset: number): void {
    this.checkRange(offset, target.length);
    this.file.read(target, offset);
  }

  /** @internal */
  override readAlone(offset: number, length: number, checksumAt: number): Uint8Array | undefined {
    this.checkRange(offset, length);
    return this.file.readAlone?.(offset, length, checksumAt);
  }

  /** @internal */
  protected override copyPages(target: Uint8Array, offset: number): void {
    this.file.want?.(offset, target.length);
    super.copyPages(target, offset);
  }

  protected loadPage(number: number): Uint8Array {
    if (number === this.lastNumber) return this.lastPage;
    let page = number === this.previousNumber ? this.previousPage : this.cache?.get(this.slot, number);
    if (!page) {
      page = new Uint8Array(Math.min(this.pageSize, this.size - number * this.pageSize));
      this.file.read(page, number * this.pageSize);
      this.cache?.set(this.slot, number, page);
    }
    this.previousNumber = this.lastNumber;
    this.previousPage = this.lastPage;
    this.lastNumber = number;
    this.lastPage = page;
    return page;
  }

  protected release(): void {
    this.cache?.returnSlot(this.slot);
    this.file.close();
  }
}
