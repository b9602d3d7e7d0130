// Every index file is its data, then a CRC-32 for each page of the data, then a footer:
//
//   u64 data size | u32 CRC of the page checksums | u32 format version | u32 CRC of these three | "AIRD"
//
// A page is verified whenever it is read, so damaged bytes never reach a decoder.

import { AiredaleError, corrupt } from '../common/errors.js';
import { platform } from '../platform/current.js';
import { closing, type Directory, type FileSink, type RandomAccess, readAll } from '../platform/directory.js';
import { PAGE_SIZE } from './page-size.js';

const ENVELOPE_VERSION = 1;
const CHECKSUM_BYTES = 4;
const MAGIC = 0x44524941;
const FOOTER = { size: 0, checksum: 8, version: 12, ownChecksum: 16, magic: 20, length: 24 } as const;

const SCRATCH_BYTES = 8 * PAGE_SIZE;
/** Pages are verified here and then copied. On a virtual machine that is quicker than reading into fresh memory. */
let scratch: Uint8Array | undefined;

/** What a manifest records of a file, so that one from another index cannot pass for it. */
export interface FileStamp {
  readonly size: number;
  readonly checksum: number;
}

/** The size of a whole file that holds so much data. */
export const checkedSize = (size: number): number =>
  size + Math.ceil(size / PAGE_SIZE) * CHECKSUM_BYTES + FOOTER.length;

export function checkVersion(version: number, newest: number, file: string): void {
  if (version <= newest) return;
  const reason = `has format version ${version}, but this release reads up to ${newest}; upgrade airedale`;
  throw new AiredaleError('NEWER_FORMAT', reason, { file });
}

const footerChecksum = ({ buffer, byteOffset }: DataView): number =>
  platform.crc32(new Uint8Array(buffer, byteOffset, FOOTER.ownChecksum));

export class CheckedWriter {
  size = 0;
  private sink: FileSink | undefined;
  private readonly checksums: number[] = [];

  constructor(sink: FileSink) {
    this.sink = sink;
  }

  write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) {
      const filled = this.size % PAGE_SIZE;
      const part = bytes.subarray(at, at + PAGE_SIZE - filled);
      this.checksums.push(platform.crc32(part, filled === 0 ? 0 : this.checksums.pop()));
      at += part.length;
      this.size += part.length;
    }
    if (bytes.length > 0) this.sink?.write(bytes);
  }

  /** Writes the checksums and the footer, and closes the file. */
  finish(): FileStamp {
    const tableLength = this.checksums.length * CHECKSUM_BYTES;
    const trailer = new Uint8Array(tableLength + FOOTER.length);
    const table = new DataView(trailer.buffer);
    for (const [page, checksum] of this.checksums.entries()) table.setUint32(page * CHECKSUM_BYTES, checksum, true);
    const checksum = platform.crc32(trailer.subarray(0, tableLength));
    const footer = new DataView(trailer.buffer, tableLength);
    footer.setBigUint64(FOOTER.size, BigInt(this.size), true);
    footer.setUint32(FOOTER.checksum, checksum, true);
    footer.setUint32(FOOTER.version, ENVELOPE_VERSION, true);
    footer.setUint32(FOOTER.ownChecksum, footerChecksum(footer), true);
    footer.setUint32(FOOTER.magic, MAGIC, true);
    this.sink?.write(trailer);
    this.close();
    return { size: this.size, checksum };
  }

  /** Lets go of the file, finished or not. */
  close(): void {
    const { sink } = this;
    this.sink = undefined;
    sink?.close();
  }
}

function readFooter(file: RandomAccess, expected: FileStamp | undefined): FileStamp {
  const footer = new DataView(new ArrayBuffer(FOOTER.length));
  if (file.size >= FOOTER.length) file.read(new Uint8Array(footer.buffer), file.size - FOOTER.length);
  const intact = footer.getUint32(FOOTER.ownChecksum, true) === footerChecksum(footer);
  if (footer.getUint32(FOOTER.magic, true) !== MAGIC || !intact) {
    throw corrupt(file.name, 'the file is truncated or its footer is damaged');
  }
  checkVersion(footer.getUint32(FOOTER.version, true), ENVELOPE_VERSION, file.name);
  const size = Number(footer.getBigUint64(FOOTER.size, true));
  const checksum = footer.getUint32(FOOTER.checksum, true);
  if (checkedSize(size) !== file.size) throw corrupt(file.name, 'the file has the wrong length');
  if (expected && (expected.size !== size || expected.checksum !== checksum)) {
    throw corrupt(file.name, 'the file is not the one that was committed');
  }
  return { size, checksum };
}

function readChecksums(file: RandomAccess, { size, checksum }: FileStamp): DataView {
  const table = new Uint8Array(file.size - size - FOOTER.length);
  file.read(table, size);
  if (platform.crc32(table) !== checksum) throw corrupt(file.name, 'the page checksums are damaged');
  return new DataView(table.buffer);
}

/** The data of a file that `CheckedWriter` wrote. */
export class CheckedFile implements RandomAccess {
  readonly name: string;
  readonly size: number;
  private readonly file: RandomAccess;
  private readonly expected: FileStamp | undefined;
  private readonly footer: FileStamp | undefined;
  /** Read with the first page. */
  private table: DataView | undefined;

  /** Takes over `file`, and closes it if it is not sound. */
  constructor(file: RandomAccess, expected?: FileStamp) {
    this.file = file;
    this.name = file.name;
    this.expected = expected;
    try {
      // A remote file may never be read, so even its footer waits for the first page.
      this.footer = file.want && expected ? undefined : readFooter(file, expected);
      this.size = (this.footer ?? (expected as FileStamp)).size;
    } catch (error) {
      file.close();
      throw error;
    }
  }

  get descriptor(): number | undefined {
    return this.file.descriptor;
  }

  want(position: number, length: number): void {
    this.file.want?.(position, length);
  }

  read(target: Uint8Array, position: number): void {
    const end = position + target.length;
    if (end > this.size) throw corrupt(this.name, 'a pointer leads past the end of the file');
    const pagesEnd = Math.min(Math.ceil(end / PAGE_SIZE) * PAGE_SIZE, this.size);
    this.file.want?.(position, target.length);
    scratch ??= new Uint8Array(SCRATCH_BYTES);
    for (let start = position - (position % PAGE_SIZE); start < end; start += SCRATCH_BYTES) {
      const pages = scratch.subarray(0, pagesEnd - start);
      this.file.read(pages, start);
      this.verify(pages, start);
      const from = Math.max(start, position);
      target.set(pages.subarray(from - start, end - start), from - position);
    }
  }

  readAlone(position: number, length: number, checksumAt: number): Uint8Array | undefined {
    const bytes = this.file.readAlone?.(position, length, checksumAt);
    if (!bytes) return undefined;
    const checksum = new Uint8Array(CHECKSUM_BYTES);
    this.read(checksum, checksumAt);
    if (platform.crc32(bytes) !== new DataView(checksum.buffer).getUint32(0, true))
      throw corrupt(this.name, `the checksum of the block at byte ${position} is wrong`);
    return bytes;
  }

  /** Checks whole pages that start at `position`. */
  verify(pages: Uint8Array, position: number): void {
    this.table ??= readChecksums(this.file, this.footer ?? readFooter(this.file, this.expected));
    for (let at = 0; at < pages.length; at += PAGE_SIZE) {
      const expected = this.table.getUint32(((position + at) / PAGE_SIZE) * CHECKSUM_BYTES, true);
      if (platform.crc32(pages.length <= PAGE_SIZE ? pages : pages.subarray(at, at + PAGE_SIZE)) !== expected) {
        throw corrupt(this.name, `the checksum of the page at byte ${position + at} is wrong`);
      }
    }
  }

  close(): void {
    this.file.close();
  }
}

export function writeChecked(directory: Directory, name: string, bytes: Uint8Array): FileStamp {
  return closing(new CheckedWriter(directory.create(name)), (writer) => {
    writer.write(bytes);
    return writer.finish();
  });
}

/** A file that a commit names and that is absent is damage, not a wrong path. */
export function openChecked(directory: Directory, name: string, expected: FileStamp): CheckedFile {
  try {
    return new CheckedFile(directory.open(name), expected);
  } catch (error) {
    if (error instanceof AiredaleError && error.code === 'NOT_FOUND') {
      throw corrupt(directory.describe(name), 'the file is missing');
    }
    throw error;
  }
}

export function readChecked(directory: Directory, name: string, expected: FileStamp): Uint8Array {
  return closing(openChecked(directory, name, expected), readAll);
}
