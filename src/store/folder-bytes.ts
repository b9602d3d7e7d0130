// A folder as one run of bytes, in the envelope of checked-file.ts. Its data is
//
//   "AIRB" | u32 format version | for each file: u32 length of its name, u64 its size, the name, its bytes
import { AiredaleError, corrupt } from '../common/errors.js';
import { invalidOption, shown } from '../common/options.js';
import { closing, type Directory, type RandomAccess, readAll } from '../platform/directory.js';
import { CheckedFile, CheckedWriter, checkedSize, checkVersion } from './checked-file.js';
import { MemoryDirectory } from './memory-directory.js';

const MAGIC = 0x42524941;
const FORMAT_VERSION = 1;
const HEADER_BYTES = 8;
const ENTRY_BYTES = 12;
const NAME = "the index's bytes";

const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView => new DataView(buffer, byteOffset, length);

function allocate(size: number): Uint8Array<ArrayBuffer> {
  try {
    return new Uint8Array(size);
  } catch (cause) {
    throw new AiredaleError('LIMIT_EXCEEDED', `the index's ${size} bytes do not fit in one array`, { cause });
  }
}

export function folderToBytes(directory: Directory): Uint8Array<ArrayBuffer> {
  const files = directory.list().map((name) => ({ name: new TextEncoder().encode(name), file: directory.open(name) }));
  const size = files.reduce((sum, { name, file }) => sum + ENTRY_BYTES + name.length + file.size, HEADER_BYTES);
  const bytes = allocate(checkedSize(size));
  let at = 0;
  const append = (piece: Uint8Array): void => {
    bytes.set(piece, at);
    at += piece.length;
  };
  const writer = new CheckedWriter({ write: append, close() {} });
  const header = new Uint8Array(ENTRY_BYTES);
  viewOf(header).setUint32(0, MAGIC, true);
  viewOf(header).setUint32(4, FORMAT_VERSION, true);
  writer.write(header.subarray(0, HEADER_BYTES));
  for (const { name, file } of files) {
    viewOf(header).setUint32(0, name.length, true);
    viewOf(header).setBigUint64(4, BigInt(file.size), true);
    for (const piece of [header, name, closing(file, readAll)]) writer.write(piece);
  }
  writer.finish();
  return bytes;
}

function bytesOf(given: unknown): Uint8Array {
  if (ArrayBuffer.isView(given)) return new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
  if (Object.prototype.toString.call(given) === '[object ArrayBuffer]') return new Uint8Array(given as ArrayBuffer);
  throw invalidOption(`expected the bytes that toBytes gave, not ${shown(given)}`);
}

/** Verifies every byte, and copies them, so the caller may reuse its array. */
export function folderFromBytes(given: unknown): MemoryDirectory {
  const bytes = bytesOf(given);
  const view = viewOf(bytes);
  if (bytes.length < HEADER_BYTES || view.getUint32(0, true) !== MAGIC) {
    throw corrupt(NAME, 'they are not what toBytes gives');
  }
  const read: RandomAccess['read'] = (target, at) => target.set(bytes.subarray(at, at + target.length));
  const file = new CheckedFile({ name: NAME, size: bytes.length, read, close() {} });
  file.verify(bytes.subarray(0, file.size), 0);
  checkVersion(view.getUint32(4, true), FORMAT_VERSION, NAME);
  const directory = new MemoryDirectory();
  for (let at = HEADER_BYTES; at < file.size; ) {
    const start = at + ENTRY_BYTES + view.getUint32(at, true);
    const end = start + Number(view.getBigUint64(at + 4, true));
    if (end > file.size) throw corrupt(NAME, 'a file reaches past their end');
    directory
      .create(new TextDecoder().decode(bytes.subarray(at + ENTRY_BYTES, start)))
      .write(bytes.subarray(start, end));
    at = end;
  }
  return directory;
}
