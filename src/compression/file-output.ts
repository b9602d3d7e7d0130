import type { FileSink } from '../platform/directory.js';
import { CheckedWriter, type FileStamp } from '../store/checked-file.js';
import { ByteWriter } from './bytes.js';

const DRAIN_BYTES = 1 << 15;

/** A `ByteWriter` that empties into a sink, which must be done with the bytes when it returns. */
export class ByteOutput extends ByteWriter {
  private readonly sink: (bytes: Uint8Array) => void;
  private drained = 0;

  constructor(sink: (bytes: Uint8Array) => void) {
    super();
    this.sink = sink;
  }

  /** The offset in the output of the next byte. */
  get position(): number {
    return this.drained + this.length;
  }

  /** Call between records: it empties the buffer once enough has gathered. */
  drain(): void {
    if (this.length >= DRAIN_BYTES) this.flush();
  }

  /** Writes many bytes without a copy. */
  pass(bytes: Uint8Array): void {
    this.flush();
    this.sink(bytes);
    this.drained += bytes.length;
  }

  flush(): void {
    if (this.length > 0) this.sink(this.view());
    this.drained += this.length;
    this.length = 0;
  }
}

/** Output to a checksummed file. */
export class FileOutput extends ByteOutput {
  private readonly file: CheckedWriter;

  constructor(sink: FileSink) {
    const file = new CheckedWriter(sink);
    super((bytes) => file.write(bytes));
    this.file = file;
  }

  finish(): FileStamp {
    this.flush();
    return this.file.finish();
  }

  close(): void {
    this.file.close();
  }
}
