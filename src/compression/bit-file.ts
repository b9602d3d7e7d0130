import { AiredaleError } from '../common/errors.js';
import { integerOption, invalidOption } from '../common/options.js';
import { platform } from '../platform/current.js';
import { BitInputStream } from './bit-input.js';
import type { ByteReader } from './bytes.js';

/** A file of bits that any number of independent cursors can read. */
export interface BitInSeekable {
  /** In bytes. */
  readonly size: number;
  /**
   * A new cursor from the given bit to the end of the file, or up to and including the given last bit.
   * @throws `END_OF_DATA` if it starts past the end; `CLOSED`.
   */
  readReset(startByte: number, startBit: number, endByte?: number, endBit?: number): BitInputStream;
  /** Lets go of the file. Closing twice does no harm. */
  close(): void;
}

function bitPosition(byte: number, bit: number): number {
  if (!Number.isInteger(bit) || bit < 0 || bit > 7) throw invalidOption(`a bit offset is 0 to 7, not ${bit}`);
  return integerOption('a byte offset', byte, 0) * 8 + bit;
}

/** What the three readers share. They differ in where a page comes from. */
export abstract class BitFile implements BitInSeekable {
  readonly size: number;
  /** @internal */ readonly name: string;
  /** @internal */ readonly pageSize: number;
  private closed = false;

  protected constructor(name: string, size: number, pageSize: number) {
    this.name = name;
    this.size = size;
    this.pageSize = pageSize;
  }

  /** The bytes of a page must never change, since cursors hold on to them. */
  protected abstract loadPage(number: number): Uint8Array;

  protected abstract release(): void;

  readReset(startByte: number, startBit: number, endByte?: number, endBit = 7): BitInputStream {
    const start = bitPosition(startByte, startBit);
    this.checkRange(0, Math.ceil(start / 8));
    return BitInputStream.over(this, start, endByte === undefined ? Infinity : bitPosition(endByte, endBit) + 1);
  }

  close(): void {
    if (!this.closed) this.release();
    this.closed = true;
  }

  /** @internal */
  page(number: number): Uint8Array {
    this.checkRange(0, 0);
    return this.loadPage(number);
  }

  /**
   * Points `reader` at `length` contiguous bytes, copying only when they straddle pages.
   * @internal
   */
  load(reader: ByteReader, offset: number, length: number): ByteReader {
    this.checkRange(offset, length);
    const number = Math.floor(offset / this.pageSize);
    const at = (offset - number * this.pageSize) | 0;
    if (at + length <= this.pageSize && length > 0) {
      reader.bytes = this.loadPage(number);
      reader.at = at;
    } else {
      const bytes = platform.uninitializedBytes(length);
      this.copyPages(bytes, offset);
      reader.bytes = bytes;
      reader.at = 0;
    }
    return reader;
  }

  /**
   * Fills `target` for a caller that keeps the bytes itself, so a reader need not cache them.
   * @internal
   */
  read(target: Uint8Array, offset: number): void {
    this.checkRange(offset, target.length);
    this.copyPages(target, offset);
  }

  /**
   * As `RandomAccess.readAlone`.
   * @internal
   */
  readAlone(_offset: number, _length: number, _checksumAt: number): Uint8Array | undefined {
    return undefined;
  }

  /**
   * Like `read`, into a new buffer.
   * @internal
   */
  copy(offset: number, length: number): Uint8Array<ArrayBuffer> {
    this.checkRange(offset, length);
    const bytes = new Uint8Array(length);
    this.read(bytes, offset);
    return bytes;
  }

  /** @internal */
  protected checkRange(offset: number, length: number): void {
    if (this.closed) throw new AiredaleError('CLOSED', 'the file is closed', { file: this.name });
    if (offset >= 0 && length >= 0 && offset + length <= this.size) return;
    throw new AiredaleError('END_OF_DATA', `byte ${offset + length} is past the end`, { file: this.name });
  }

  /** @internal */
  protected copyPages(target: Uint8Array, offset: number): void {
    for (let done = 0; done < target.length; ) {
      const number = Math.floor((offset + done) / this.pageSize);
      const at = offset + done - number * this.pageSize;
      const part = this.loadPage(number).subarray(at, at + target.length - done);
      target.set(part, done);
      done += part.length;
    }
  }
}
