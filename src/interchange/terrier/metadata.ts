import { inflateSync } from 'node:zlib';
import { AiredaleError, messageOf } from '../../common/errors.js';
import { lazyRequire } from '../../platform/node/package.js';
import { bytesAt, damaged, MAX_RECORD_BYTES, type TerrierFiles, textWidth } from './files.js';

const fzstd = lazyRequire<typeof import('fzstd')>('fzstd');

const OFFSET_BYTES = 8;
const ZSTD_MAGIC = 0xfd2fb528;
const ZSTD_RLE_BLOCK = 1;
/** What a record may gain by being compressed, beside a share of its size. */
const COMPRESSION_OVERHEAD = 256;

/** The decoder allocates what a frame's header asks for, so only one frame that states the right size reaches it. */
function unzstd(packed: Buffer, size: number): Uint8Array {
  if (packed.readUInt32LE(0) !== ZSTD_MAGIC) throw new Error('it is not a Zstandard frame');
  const flags = packed[4];
  const singleSegment = (flags >> 5) & 1;
  const sizeBytes = [singleSegment, 2, 4, 8][flags >> 6];
  const sizeAt = 6 - singleSegment + [0, 1, 2, 4][flags & 3];
  const stated = sizeBytes && packed.readUIntLE(sizeAt, Math.min(sizeBytes, 6)) + (sizeBytes === 2 ? 256 : 0);
  if (stated !== size) throw new Error(`its frame states ${stated} bytes`);
  let at = sizeAt + sizeBytes;
  for (let block = 0; (block & 1) === 0; ) {
    block = packed.readUIntLE(at, 3);
    at += 3 + (((block >> 1) & 3) === ZSTD_RLE_BLOCK ? 1 : block >> 3);
  }
  const hasChecksum = (flags & 4) !== 0;
  if (at + (hasChecksum ? 4 : 0) !== packed.length) throw new Error('it is not one whole frame');
  return fzstd().decompress(packed);
}

const UNPACKERS: ReadonlyMap<string, (packed: Buffer, size: number) => Uint8Array> = new Map([
  [
    'compressingmetaindex',
    (packed: Buffer, size: number) => inflateSync(packed, { maxOutputLength: size, chunkSize: size + 64 }),
  ],
  ['zstdcompressedmetaindex', unzstd],
  ['uncompressedmetaindex', (packed: Buffer) => packed],
]);

/** A value is padded with zeros, and Terrier trims it as Java does. */
function valueOfBytes(bytes: Uint8Array): string {
  const start = bytes.findIndex((byte) => byte > 0x20);
  const end = bytes.findLastIndex((byte) => byte > 0x20) + 1;
  return start < 0 ? '' : Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString();
}

/** Returns a function from a document's number to its metadata: `docno`, and whatever else was kept. */
export function openMetadata(files: TerrierFiles): (doc: number) => [key: string, value: string][] {
  const { properties } = files;
  const unpack = UNPACKERS.get(properties.className('index.meta.class').toLowerCase());
  if (!unpack) throw properties.unsupported('index.meta.class', 'zlib, Zstandard and uncompressed metadata');
  const keys = properties.list('index.meta.key-names');
  const widths = properties.counts('index.meta.value-lengths').map(textWidth);
  if (keys.length === 0 || keys.length !== widths.length) {
    throw properties.invalid('index.meta.key-names and index.meta.value-lengths do not match');
  }
  const size = widths.reduce((total, width) => total + width);
  if (size > MAX_RECORD_BYTES) {
    const reason = `a document's metadata takes ${size} bytes; the limit is ${MAX_RECORD_BYTES}`;
    throw new AiredaleError('LIMIT_EXCEEDED', reason, { file: properties.file });
  }
  const offsets = files.openRecords('meta.idx', OFFSET_BYTES, 'num.Documents');
  const data = files.open('meta.zdata');
  const offsetOf = (doc: number): number =>
    doc * OFFSET_BYTES === offsets.size
      ? data.size
      : Number(bytesAt(offsets, doc * OFFSET_BYTES, OFFSET_BYTES).readBigUInt64BE());

  return (doc) => {
    const [start, end] = [offsetOf(doc), offsetOf(doc + 1)];
    if (end <= start || end > data.size || end - start > 2 * size + COMPRESSION_OVERHEAD) {
      throw damaged(data.name, `the metadata of document ${doc} cannot run from byte ${start} to ${end}`);
    }
    const packed = bytesAt(data, start, end - start);
    let record: Uint8Array;
    try {
      record = unpack(packed, size);
      if (record.length !== size) throw new Error(`it has ${record.length} bytes, not ${size}`);
    } catch (error) {
      throw damaged(data.name, `the metadata of document ${doc} cannot be unpacked (${messageOf(error)})`);
    }
    let at = 0;
    return keys.map((key, number) => {
      at += widths[number];
      return [key, valueOfBytes(record.subarray(at - widths[number], at))];
    });
  };
}
