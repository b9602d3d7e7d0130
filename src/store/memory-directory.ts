import { lastAtMost } from '../common/arrays.js';
import { AiredaleError } from '../common/errors.js';
import type { Directory, FileSink, RandomAccess, WriterLock } from '../platform/directory.js';

/** A file held as the pieces it was written in, so that no single buffer limits its size. */
export class MemoryFile implements RandomAccess, FileSink {
  readonly name: string;
  size = 0;
  private readonly pieces: Uint8Array[] = [];
  private readonly starts: number[] = [];

  constructor(name: string) {
    this.name = name;
  }

  write(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.pieces.push(new Uint8Array(bytes));
    this.starts.push(this.size);
    this.size += bytes.length;
  }

  read(target: Uint8Array, position: number): void {
    if (position + target.length > this.size) {
      throw new AiredaleError('CORRUPT', 'the file has been cut short', { file: this.name });
    }
    for (let done = 0, piece = lastAtMost(this.starts, position); done < target.length; piece++) {
      const from = position + done - this.starts[piece];
      const part = this.pieces[piece].subarray(from, from + target.length - done);
      target.set(part, done);
      done += part.length;
    }
  }

  close(): void {}
}

export class MemoryDirectory implements Directory {
  private readonly files = new Map<string, MemoryFile>();
  private locked = false;

  describe(name?: string): string {
    return name === undefined ? 'in-memory index' : `${name} (in memory)`;
  }

  list(): string[] {
    return [...this.files.keys()];
  }

  create(name: string): FileSink {
    if (this.files.has(name)) throw new AiredaleError('IO', 'the file exists', { file: this.describe(name) });
    const file = new MemoryFile(this.describe(name));
    this.files.set(name, file);
    return file;
  }

  open(name: string): MemoryFile {
    const file = this.files.get(name);
    if (!file) throw new AiredaleError('NOT_FOUND', 'no such file', { file: this.describe(name) });
    return file;
  }

  async sync(): Promise<void> {}

  async rename(from: string, to: string): Promise<void> {
    this.files.set(to, this.open(from));
    this.files.delete(from);
  }

  async syncFolder(): Promise<void> {}

  async remove(name: string): Promise<void> {
    this.files.delete(name);
  }

  async lock(): Promise<WriterLock> {
    if (this.locked) throw new AiredaleError('LOCKED', 'another writer has this index open');
    this.locked = true;
    return {
      verify: (): void => {},
      release: (): void => {
        this.locked = false;
      },
    };
  }
}
