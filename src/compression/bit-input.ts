import { AiredaleError } from '../common/errors.js';
import { integerOption, invalidOption } from '../common/options.js';
import { MAX_BINARY_BITS } from './bit-output.js';
import { NO_BYTES } from './bytes.js';

/**
 * Bytes that come in pages of one size.
 * @internal
 */
export interface Pages {
  readonly name: string;
  readonly size: number;
  readonly pageSize: number;
  page(number: number): Uint8Array;
}

/** Reads what `BitOutputStream` writes. Reading past the end throws `END_OF_DATA`; a call that throws moves nothing. */
export class BitInputStream {
  private pages: Pages;
  private page = NO_BYTES;
  private pageStart = 0;
  /** In bits from the start of the file. */
  private position = 0;
  private end: number;

  /** Reads the given bytes, without copying them. */
  constructor(bytes: Uint8Array) {
    this.pages = { name: 'bit stream', size: bytes.length, pageSize: bytes.length, page: () => bytes };
    this.end = bytes.length * 8;
  }

  /**
   * A stream over the bits from `start` up to, not including, `end`.
   * @internal
   */
  static over(pages: Pages, start: number, end: number): BitInputStream {
    const stream = new BitInputStream(NO_BYTES);
    stream.pages = pages;
    stream.position = start;
    stream.end = Math.min(end, pages.size * 8);
    return stream;
  }

  /** The byte that the next bit comes from. */
  get byteOffset(): number {
    return Math.floor(this.position / 8);
  }

  /** How many bits of that byte have been read. */
  get bitOffset(): number {
    return this.position % 8;
  }

  /** A number of exactly `bits` bits, up to 53. */
  readBinary(bits: number): number {
    if (!Number.isInteger(bits) || bits < 0 || bits > MAX_BINARY_BITS) throw invalidOption(`cannot read ${bits} bits`);
    return this.whole(this.binary, bits);
  }

  /** The number of bits up to and including the next one that is set. */
  readUnary(): number {
    return this.whole(this.unary, 0);
  }

  /**
   * A number in the Elias gamma code.
   * @throws `CORRUPT` if it has more than 53 bits.
   */
  readGamma(): number {
    return this.whole(this.gamma, 0);
  }

  /**
   * A number in the Elias delta code.
   * @throws `CORRUPT` if it has more than 53 bits.
   */
  readDelta(): number {
    return this.whole(this.delta, 0);
  }

  /** Moves on without decoding. */
  skipBits(count: number): void {
    this.need(integerOption('the number of bits', count, 0));
    this.position += count;
  }

  /** Skips whole bytes; the bit offset stays. */
  skipBytes(count: number): void {
    this.skipBits(integerOption('the number of bytes', count, 0) * 8);
  }

  /** Moves to the start of the next byte, unless at the start of one. */
  align(): void {
    this.position = Math.ceil(this.position / 8) * 8;
  }

  /** Reads a whole code, or stays in front of it. */
  private whole(read: (bits: number) => number, bits: number): number {
    const start = this.position;
    try {
      return read.call(this, bits);
    } catch (error) {
      this.position = start;
      this.page = NO_BYTES;
      this.pageStart = 0;
      throw error;
    }
  }

  private binary(bits: number): number {
    this.need(bits);
    let value = 0;
    for (let left = bits; left > 0; ) {
      const unread = 8 - this.bitOffset;
      const taken = Math.min(left, unread);
      value = value * (1 << taken) + (this.unreadBits() >> (unread - taken));
      this.position += taken;
      left -= taken;
    }
    return value;
  }

  private unary(): number {
    const start = this.position;
    for (;;) {
      this.need(1);
      const bits = this.unreadBits();
      const step = (bits === 0 ? 8 : Math.clz32(bits) - 23) - this.bitOffset;
      this.need(step);
      this.position += step;
      if (bits !== 0) return this.position - start;
    }
  }

  private gamma(): number {
    return this.afterLeadingOne(this.unary() - 1);
  }

  private delta(): number {
    return this.afterLeadingOne(this.gamma() - 1);
  }

  private afterLeadingOne(bits: number): number {
    if (bits >= MAX_BINARY_BITS) {
      throw new AiredaleError('CORRUPT', `the code at byte ${this.byteOffset} is too long`, { file: this.pages.name });
    }
    return (bits < 31 ? 1 << bits : 2 ** bits) + this.binary(bits);
  }

  private need(bits: number): void {
    if (this.position + bits <= this.end || bits === 0) return;
    throw new AiredaleError('END_OF_DATA', `read past the end, at byte ${this.byteOffset}`, { file: this.pages.name });
  }

  /** The current byte with the bits already read cleared. */
  private unreadBits(): number {
    const offset = this.byteOffset;
    if (offset - this.pageStart >= this.page.length) {
      const number = Math.floor(offset / this.pages.pageSize);
      this.page = this.pages.page(number);
      this.pageStart = number * this.pages.pageSize;
    }
    return this.page[offset - this.pageStart] & (0xff >> this.bitOffset);
  }
}
