import { allEnded } from '../common/arrays.js';
import { AiredaleError, corrupt } from '../common/errors.js';
import type { RandomAccess } from '../platform/directory.js';
import { checkedSize, type FileStamp } from '../store/checked-file.js';
import { PAGE_SIZE } from '../store/page-size.js';
import type { Host, Piece } from './host.js';

/** A file of at most this size is fetched whole, since a round trip costs more than its bytes. */
const SMALL_FILE_BYTES = 4 * PAGE_SIZE;
/** Past this many at once, requests for one file are joined across their gaps. */
const MAX_REQUESTS = 24;

const CHECKSUM_BYTES = 4;

type Run = [first: number, last: number];

/** Thrown by a read of bytes that have not been fetched. Whoever catches it fetches them and starts again. */
export class NotFetched extends Error {
  readonly file: RemoteFile;
  readonly position: number;

  constructor(file: RemoteFile, position: number) {
    super(`${file.name}: byte ${position} has not been fetched`);
    this.file = file;
    this.position = position;
  }
}

const blockKey = (position: number): number => -1 - position;

/** Joins ascending numbers into runs that skip at most `gap` of them at a time. */
function runsOf(numbers: readonly number[], gap = 0): Run[] {
  const runs: Run[] = [];
  for (const number of numbers) {
    const run = runs.at(-1);
    if (run && number - run[1] - 1 <= gap) run[1] = number;
    else runs.push([number, number]);
  }
  return runs.length > MAX_REQUESTS ? runsOf(numbers, gap * 2 + 1) : runs;
}

/**
 * A checksummed file on a host, of which some parts are here. Its parts are its pages and then, as one, its checksums
 * and footer. They are kept as they came: `CheckedFile` verifies each page that is read.
 * A block that has a checksum of its own is fetched alone. Its key is below zero: -1 less its position.
 */
export class RemoteFile implements RandomAccess {
  readonly name: string;
  readonly size: number;
  heldBytes = 0;
  private readonly host: Host;
  private readonly fileName: string;
  private readonly stamp: FileStamp;
  /** Also the number of the last part. */
  private readonly pages: number;
  private readonly parts = new Map<number, Uint8Array>();
  private readonly wanted = new Set<number>();
  /** The end of each wanted block, by its position. */
  private readonly wantedBlocks = new Map<number, number>();
  private readonly underWay = new Map<number, Promise<void>>();
  /** A request that is bringing the whole file. */
  private whole: Promise<void> | undefined;
  private cache: RequestCache | undefined;

  constructor(host: Host, name: string, stamp: FileStamp) {
    this.host = host;
    this.name = host.describe(name);
    this.fileName = name;
    this.stamp = stamp;
    this.size = checkedSize(stamp.size);
    this.pages = Math.ceil(stamp.size / PAGE_SIZE);
  }

  /** Notes that the next `fetchWanted` should bring these bytes; by default, all. */
  want(position = 0, length = this.size): void {
    const end = Math.min(position + length, this.size);
    for (let number = this.partAt(position); position < end && number <= this.partAt(end - 1); number++) {
      if (!this.parts.has(number)) this.wanted.add(number);
    }
  }

  read(target: Uint8Array, position: number): void {
    for (let done = 0; done < target.length; ) {
      const number = this.partAt(position + done);
      const from = position + done - this.startOf(number);
      const bytes = this.parts.get(number)?.subarray(from, from + target.length - done);
      if (!bytes) {
        this.want(position, target.length);
        throw new NotFetched(this, position + done);
      }
      if (bytes.length === 0) throw corrupt(this.name, 'a pointer leads past the end of the file');
      target.set(bytes, done);
      done += bytes.length;
    }
  }

  readAlone(position: number, length: number, checksumAt: number): Uint8Array | undefined {
    const block = this.parts.get(blockKey(position));
    if (block) return block;
    let page = this.partAt(position);
    while (this.startOf(page) < position + length && this.parts.has(page)) page++;
    if (this.startOf(page) >= position + length) return undefined;
    this.wantedBlocks.set(position, position + length);
    this.want(checksumAt, CHECKSUM_BYTES);
    throw new NotFetched(this, position);
  }

  /** Requests all that is wanted at once, but nothing that is already on its way. */
  async fetchWanted(): Promise<void> {
    if (this.wanted.size + this.wantedBlocks.size === 0) return;
    const isWantedWhole = this.size <= SMALL_FILE_BYTES || !this.host.servesRanges;
    if (isWantedWhole) this.want();
    if (!this.parts.has(this.pages)) this.wanted.add(this.pages);
    const blocks = isWantedWhole ? [] : [...this.wantedBlocks];
    // Many blocks go by their pages, whose requests can be joined.
    if (blocks.length > MAX_REQUESTS) for (const [start, end] of blocks.splice(0)) this.want(start, end - start);
    const wanted = [...this.wanted].sort((a, b) => a - b);
    this.wanted.clear();
    this.wantedBlocks.clear();
    for (const run of runsOf(wanted.filter((number) => !this.underWay.has(number))).reverse())
      this.request(run, this.startOf(run[0]), this.startOf(run[1] + 1));
    for (const [start, end] of blocks) {
      const key = blockKey(start);
      if (!this.underWay.has(key)) this.request([key, key], start, end);
      wanted.push(key);
    }
    await allEnded([...new Set(wanted.flatMap((key) => this.underWay.get(key) ?? []))]);
  }

  /** `isSuspect` also passes by the browser's cache from now on. */
  forget(isSuspect = false): void {
    this.parts.clear();
    this.heldBytes = 0;
    if (isSuspect) this.cache = 'reload';
  }

  close(): void {}

  private partAt(position: number): number {
    return position >= this.stamp.size ? this.pages : Math.floor(position / PAGE_SIZE);
  }

  private startOf(part: number): number {
    return part > this.pages ? this.size : Math.min(part * PAGE_SIZE, this.stamp.size);
  }

  private request([first, last]: Run, start: number, end: number): void {
    const isAll = end - start === this.size;
    const done: Promise<void> = this.host
      .get({
        name: this.fileName,
        version: this.stamp.checksum.toString(16),
        size: this.size,
        range: isAll ? undefined : [start, end],
        // Chromium sends the requests for one URL that may use its cache one after another. The one that gets to use
        // it is for the end of the file, which every visit needs.
        cache: this.underWay.size > 0 ? 'no-store' : this.cache,
        // A host that ignores ranges answers each request with the whole file, and one is enough.
        wantsWhole: () => {
          this.whole ??= done;
          return this.whole === done;
        },
      })
      .then((piece) => (piece ? this.keep(first, piece, this.whole === done) : this.whole), this.fail)
      .finally(() => {
        if (this.whole === done) this.whole = undefined;
        for (let number = first; number <= last; number++) this.underWay.delete(number);
      });
    for (let number = first; number <= last; number++) this.underWay.set(number, done);
  }

  /** A file that the commit names and that is absent is damage, not a wrong URL. */
  private readonly fail = (error: unknown): never => {
    if (!(error instanceof AiredaleError && error.code === 'NOT_FOUND')) throw error;
    throw new AiredaleError('CORRUPT', 'the file is missing', { file: this.name, cause: error });
  };

  private keep(key: number, { start, bytes }: Piece, isWhole: boolean): void {
    if (isWhole && bytes.length !== this.size) throw corrupt(this.name, 'the file has the wrong length');
    this.heldBytes += bytes.length;
    if (key < 0 && !isWhole) return void this.parts.set(key, bytes);
    for (let number = this.partAt(start); this.startOf(number) < start + bytes.length; number++) {
      this.parts.set(number, bytes.subarray(this.startOf(number) - start, this.startOf(number + 1) - start));
    }
  }
}
