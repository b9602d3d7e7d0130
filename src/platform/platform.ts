import type { Directory, RandomAccess } from './directory.js';

/** Another thread, which answers one message at a time. While it is idle it does not keep the process alive. */
export interface WorkerThread {
  /** Rejects if the thread stops before it has answered. */
  ask(message: unknown): Promise<unknown>;
  stop(): Promise<void>;
}

/** A folder for files that are needed only for a while. */
export interface TemporaryFolder {
  readonly path: string;
  /** Removes the folder with all that is in it. */
  remove(): void;
}

/** Follows the code that a function sets going, through its promises and callbacks. */
export interface CallTrace {
  run<T>(start: () => T): T;
  /** Whether the code that is running was set going by `run`. */
  isInside(): boolean;
  end(): void;
}

/** Everything that the engine needs from the runtime. An adapter implements it, and `current.ts` picks the adapter. */
export interface Platform {
  /** A folder by its path. Nothing is read until it is used. */
  openFolder(path: string): Directory;
  /** Makes the folder if need be, and makes its name durable. */
  createFolder(path: string): Promise<Directory>;
  /** Makes a new folder whose path starts with `prefix`. */
  createTemporaryFolder(prefix: string): TemporaryFolder;
  splitPath(path: string): { readonly folder: string; readonly name: string };
  exists(path: string): boolean;
  openFile(path: string): RandomAccess;
  /** Maps a file into memory as neighbouring windows of one size. They may end before the file does. */
  mapFile(file: RandomAccess): Uint8Array[];

  /** `previous` is the CRC of the bytes that came before. */
  crc32(bytes: Uint8Array, previous?: number): number;
  /** In hexadecimal. */
  sha256(bytes: Uint8Array): string;
  utf8Length(text: string): number;
  /** Encodes a text at `target[at]`, where there must be room for it, and returns its length in bytes. */
  writeUtf8(text: string, target: Uint8Array, at: number): number;
  /** Bytes of any content, for a caller that overwrites them all. They may be part of a larger buffer. */
  uninitializedBytes(length: number): Uint8Array;
  fromBase64(text: string): Uint8Array<ArrayBuffer>;

  /**
   * Returns a function that loads a dependency at its first call, without making the caller asynchronous. Give the
   * name as a literal, on the line of the call: the build turns such calls into imports that bundlers follow.
   */
  lazyLibrary<Library>(name: string): () => Library;
  /** Loads one of the package's own `NAME.entry.ts` modules. */
  loadEntry<Entry>(name: string): Promise<Entry>;

  /** Resolves once the event loop has had a turn. */
  yieldTurn(): Promise<void>;
  /** Calls `action` after a delay, unless the process has nothing else to do. Returns a function that cancels it. */
  whileAlive(milliseconds: number, action: () => void): () => void;
  /** Absent where the runtime cannot follow asynchronous calls. */
  traceCalls?(): CallTrace;
  /**
   * As the process ends, gives the warning that `warning` returns, if any, to `warn` or else prints it. Returns a
   * function that cancels this. Absent where nothing marks the end.
   */
  warnAtExit?(warning: () => string | undefined, warn?: (message: string) => void): () => void;
  cores(): number;
  /** Runs one of the package's own `NAME.entry.ts` modules on a new thread, if one can be started. */
  startWorker(name: string, setup: unknown): WorkerThread | undefined;
  warn(message: string): void;
}
