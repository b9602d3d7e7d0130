import { fileError } from '../common/errors.js';
import { platform } from '../platform/current.js';
import { closing, type RandomAccess } from '../platform/directory.js';
import { BitFile } from './bit-file.js';

/** A file is held in pieces, since one buffer cannot be of any size. */
const PIECE_BYTES = 1 << 26;
/** A stream's size is not known ahead, so its pieces are small enough to waste the end of one. */
const STREAM_PIECE_BYTES = 1 << 20;

/** A whole file in memory, as pieces of one size. */
class Contents {
  readonly pieces: Uint8Array[] = [];
  readonly name: string;
  readonly pieceBytes: number;
  size = 0;

  constructor(name: string, pieceBytes: number) {
    this.name = name;
    this.pieceBytes = pieceBytes;
  }

  static of(source: string | Uint8Array | RandomAccess): Contents {
    if (typeof source === 'string') return Contents.of(platform.openFile(source));
    const contents = new Contents(source instanceof Uint8Array ? 'bytes in memory' : source.name, PIECE_BYTES);
    contents.size = source instanceof Uint8Array ? source.length : source.size;
    const starts = Array.from({ length: Math.ceil(contents.size / PIECE_BYTES) }, (_, i) => i * PIECE_BYTES);
    if (source instanceof Uint8Array) {
      contents.pieces.push(...starts.map((start) => source.subarray(start, start + PIECE_BYTES)));
      return contents;
    }
    return closing(source, (file) => {
      for (const start of starts) {
        const piece = new Uint8Array(Math.min(PIECE_BYTES, file.size - start));
        file.read(piece, start);
        contents.pieces.push(piece);
      }
      return contents;
    });
  }

  append(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      const at = this.size % this.pieceBytes;
      if (at === 0) this.pieces.push(new Uint8Array(this.pieceBytes));
      const part = bytes.subarray(done, done + this.pieceBytes - at);
      this.pieces[this.pieces.length - 1].set(part, at);
      done += part.length;
      this.size += part.length;
    }
  }
}

/** Holds a whole file in memory, whatever its size. */
export class BitFileInMemory extends BitFile {
  private pieces: readonly Uint8Array[];

  /** Reads the file at a path, or uses the given bytes without copying them. */
  constructor(source: string | Uint8Array);
  /** @internal */
  constructor(source: RandomAccess | Contents);
  constructor(source: string | Uint8Array | RandomAccess | Contents) {
    const contents = source instanceof Contents ? source : Contents.of(source);
    super(contents.name, contents.size, contents.pieceBytes);
    this.pieces = contents.pieces;
  }

  /** Reads a stream to its end. */
  static async fromStream(stream: AsyncIterable<Uint8Array>): Promise<BitFileInMemory> {
    const contents = new Contents('stream', STREAM_PIECE_BYTES);
    try {
      for await (const chunk of stream) contents.append(chunk);
    } catch (error) {
      throw fileError(error, contents.name);
    }
    return new BitFileInMemory(contents);
  }

  protected loadPage(number: number): Uint8Array {
    return this.pieces[number];
  }

  protected release(): void {
    this.pieces = [];
  }
}
