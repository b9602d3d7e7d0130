/** A file open for reading at any offset. It stays readable after its name is removed. */
export interface RandomAccess {
  /** For messages. */
  readonly name: string;
  readonly size: number;
  /** The operating system's handle, for memory mapping. */
  readonly descriptor?: number;
  /** Only on a file whose reads take round trips: says that these bytes are about to be read, perhaps in parts. */
  want?(position: number, length: number): void;
  /**
   * Only on such a file too: these bytes without the pages around them, or undefined where the pages serve as well.
   * Their CRC-32 is the u32 at `checksumAt`.
   */
  readAlone?(position: number, length: number, checksumAt: number): Uint8Array | undefined;
  /** Fills `target` from `position`, or throws. */
  read(target: Uint8Array, position: number): void;
  close(): void;
}

/** A new file being written from start to end. */
export interface FileSink {
  /** The caller may reuse `bytes` afterwards. */
  write(bytes: Uint8Array): void;
  close(): void;
}

export interface WriterLock {
  /** Throws when the lock has been taken away. */
  verify(): void;
  release(): void;
}

/** A flat folder of write-once files. Nothing is durable until it and then the folder are synced. */
export interface Directory {
  /** Set when other threads can open the same files. */
  readonly path?: string;
  /** How messages name a file; with no name, the folder. */
  describe(name?: string): string;
  list(): string[];
  /** Fails when the name is taken. */
  create(name: string): FileSink;
  open(name: string): RandomAccess;
  sync(name: string): Promise<void>;
  /** Replaces `to` atomically. */
  rename(from: string, to: string): Promise<void>;
  syncFolder(): Promise<void>;
  remove(name: string): Promise<void>;
  /** Takes the right to write, or fails with `LOCKED`. */
  lock(): Promise<WriterLock>;
}

/** Runs `use` on a resource and closes it whatever happens. */
export function closing<R extends { close(): void }, T>(resource: R, use: (resource: R) => T): T {
  try {
    return use(resource);
  } finally {
    resource.close();
  }
}

export function readAll(file: RandomAccess): Uint8Array {
  const bytes = new Uint8Array(file.size);
  file.read(bytes, 0);
  return bytes;
}
