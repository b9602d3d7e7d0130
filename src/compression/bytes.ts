import { AiredaleError } from '../common/errors.js';

export const NO_BYTES: Uint8Array = new Uint8Array(0);
/** The most bytes that a number up to 2^53 takes at seven bits a byte. */
export const MAX_VARINT_BYTES = 8;
/** Below this many bytes a loop beats a call into the runtime. */
const SHORT_COPY = 48;

/** A copy of `array` with room for at least `length` items; growth is geometric. */
export function grown<T extends Uint8Array | Uint32Array | Int32Array | Float64Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, array.length * 2));
  larger.set(array);
  return larger;
}

export function copyBytes(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
  if (end - start > SHORT_COPY) target.set(source.subarray(start, end), at);
  else for (let from = start, to = at; from < end; ) target[to++] = source[from++];
}

/** A growing buffer. Numbers are little-endian; a varint has seven bits a byte, the low group first. */
export class ByteWriter {
  bytes: Uint8Array;
  length = 0;

  constructor(capacity = 256) {
    this.bytes = new Uint8Array(capacity);
  }

  /** Makes room for `count` more bytes. */
  reserve(count: number): Uint8Array {
    if (this.length + count > this.bytes.length) this.bytes = grown(this.bytes, this.length + count);
    return this.bytes;
  }

  byte(value: number): void {
    this.reserve(1)[this.length++] = value;
  }

  varint(value: number): void {
    const bytes = this.reserve(MAX_VARINT_BYTES);
    let rest = value;
    for (; rest > 0x7fffffff; rest = Math.floor(rest / 0x80)) bytes[this.length++] = (rest % 0x80) | 0x80;
    for (rest |= 0; rest > 0x7f; rest >>= 7) bytes[this.length++] = rest | 0x80;
    bytes[this.length++] = rest;
  }

  uint32(value: number): void {
    setUint32(this.reserve(4), this.length, value);
    this.length += 4;
  }

  /** Any safe integer, in eight bytes. */
  uint64(value: number): void {
    this.uint32(value >>> 0);
    this.uint32(Math.floor(value / 2 ** 32));
  }

  zeros(count: number): void {
    this.reserve(count).fill(0, this.length, this.length + count);
    this.length += count;
  }

  write(source: Uint8Array, start = 0, end: number = source.length): void {
    copyBytes(source, start, end, this.reserve(end - start), this.length);
    this.length += end - start;
  }

  /** What has been written; valid until the next write. */
  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}

/** Reads what `ByteWriter` writes. It does not check bounds: its bytes have passed a checksum. */
export class ByteReader {
  bytes: Uint8Array;
  at = 0;

  constructor(bytes: Uint8Array = NO_BYTES) {
    this.bytes = bytes;
  }

  byte(): number {
    return this.bytes[this.at++];
  }

  varint(): number {
    const first = this.bytes[this.at++];
    return first < 0x80 ? first : this.longVarint(first);
  }

  private longVarint(first: number): number {
    let value = first & 0x7f;
    for (let shift = 7; shift < 28; shift += 7) {
      const byte = this.bytes[this.at++];
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    for (let scale = 2 ** 28; scale < 2 ** 53; scale *= 0x80) {
      const byte = this.bytes[this.at++];
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw new AiredaleError('END_OF_DATA', 'a number runs past the end of its data');
  }

  uint32(): number {
    this.at += 4;
    return uint32At(this.bytes, this.at - 4);
  }

  uint64(): number {
    const low = this.uint32();
    const high = this.uint32();
    return high === 0 ? low : low + high * 2 ** 32;
  }
}

export const uint32At = (bytes: Uint8Array, at: number): number =>
  (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;

export function setUint32(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value;
  bytes[at + 1] = value >>> 8;
  bytes[at + 2] = value >>> 16;
  bytes[at + 3] = value >>> 24;
}
