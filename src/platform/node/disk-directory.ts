import { closeSync, fstatSync, openSync, promises, readdirSync, readSync, writeSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { AiredaleError, fileError, systemCode } from '../../common/errors.js';
import type { Directory, FileSink, RandomAccess, WriterLock } from '../directory.js';

/** `readSync` takes a 32-bit length. */
const MAX_READ = 1 << 30;
/** What Windows and some network file systems answer when asked to sync a folder. */
const CANNOT_SYNC_FOLDER = ['EISDIR', 'EPERM', 'EACCES', 'EINVAL', 'ENOTSUP', 'EBADF'];
/** On Windows a rename fails for a moment while a reader or a virus scanner holds the target. */
const BUSY = ['EPERM', 'EACCES', 'EBUSY'];
const RENAME_TRIES = process.platform === 'win32' ? 20 : 1;
const RENAME_PAUSE_MS = 25;

function typed<T>(file: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw fileError(error, file);
  }
}

export class DiskFile implements RandomAccess {
  readonly name: string;
  readonly size: number;
  descriptor: number | undefined;

  constructor(path: string) {
    this.name = path;
    const descriptor = typed(path, () => openSync(path, 'r'));
    this.descriptor = descriptor;
    this.size = typed(path, () => fstatSync(descriptor).size);
  }

  read(target: Uint8Array, position: number): void {
    const { descriptor, name } = this;
    if (descriptor === undefined) throw new AiredaleError('CLOSED', 'the file is closed', { file: name });
    for (let done = 0; done < target.length; ) {
      const length = Math.min(target.length - done, MAX_READ);
      const count = typed(name, () => readSync(descriptor, target, done, length, position + done));
      if (count === 0) throw new AiredaleError('CORRUPT', 'the file has been cut short', { file: name });
      done += count;
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

async function syncPath(path: string, flags: string): Promise<void> {
  const handle = await promises.open(path, flags);
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

async function syncFolder(path: string): Promise<void> {
  try {
    await syncPath(path, 'r');
  } catch (error) {
    if (!CANNOT_SYNC_FOLDER.includes(systemCode(error) ?? '')) throw fileError(error, path);
  }
}

export class DiskDirectory implements Directory {
  readonly path: string;

  constructor(path: string) {
    this.path = resolve(path);
  }

  /** Makes the folder if need be, and makes its name durable. */
  static async create(path: string): Promise<DiskDirectory> {
    const directory = new DiskDirectory(path);
    const first = await promises.mkdir(directory.path, { recursive: true }).catch((error: unknown) => {
      if (systemCode(error) !== 'EEXIST') throw fileError(error, path);
      throw new AiredaleError('INVALID_OPTION', 'is a file, but an index needs a folder', { file: path });
    });
    for (let made = directory.path; first !== undefined && made !== dirname(made); made = dirname(made)) {
      await syncFolder(dirname(made));
      if (made === first) break;
    }
    return directory;
  }

  describe(name = ''): string {
    return join(this.path, name);
  }

  list(): string[] {
    return typed(this.path, () => readdirSync(this.path));
  }

  create(name: string): FileSink {
    const path = this.describe(name);
    const descriptor = typed(path, () => openSync(path, 'wx'));
    return {
      write(bytes: Uint8Array): void {
        for (let done = 0; done < bytes.length; ) done += typed(path, () => writeSync(descriptor, bytes, done));
      },
      close: (): void => typed(path, () => closeSync(descriptor)),
    };
  }

  open(name: string): RandomAccess {
    return new DiskFile(this.describe(name));
  }

  async sync(name: string): Promise<void> {
    // Windows flushes only a file that is open for writing.
    await syncPath(this.describe(name), 'r+').catch((error: unknown) => this.fail(error, name));
  }

  async rename(from: string, to: string): Promise<void> {
    for (let tries = 1; ; tries++) {
      try {
        return await promises.rename(this.describe(from), this.describe(to));
      } catch (error) {
        if (tries >= RENAME_TRIES || !BUSY.includes(systemCode(error) ?? '')) this.fail(error, to);
        await new Promise((resume) => setTimeout(resume, RENAME_PAUSE_MS));
      }
    }
  }

  syncFolder(): Promise<void> {
    return syncFolder(this.path);
  }

  async remove(name: string): Promise<void> {
    await promises.unlink(this.describe(name)).catch((error: unknown) => this.fail(error, name));
  }

  async lock(): Promise<WriterLock> {
    const { lockFolder } = await import('./lock.js');
    return lockFolder(this.path).catch((error: unknown) => this.fail(error, ''));
  }

  private fail(error: unknown, name: string): never {
    throw fileError(error, this.describe(name));
  }
}
