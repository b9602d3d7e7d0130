import { randomBytes } from 'node:crypto';
import { promises } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileError, systemCode } from '../common/errors.js';
import { DiskDirectory } from '../platform/node/disk-directory.js';

type Content = AsyncIterable<Uint8Array> | Iterable<string>;

/** Makes each chunk while the one before it is being written. */
async function writeBehind(handle: promises.FileHandle, content: Content): Promise<void> {
  let writing = Promise.resolve();
  try {
    for await (const chunk of content) {
      await writing;
      writing = handle.writeFile(chunk);
      // It is awaited later, and must not count as unhandled until then.
      writing.catch(() => {});
    }
  } finally {
    await writing;
  }
}

/** Files that are written under hidden names, and take their own only when all are complete. */
export class AtomicFiles {
  private readonly staged: { temporary: string; path: string }[] = [];

  /** Commits what `work` stages or, if it fails, leaves nothing of it. */
  static async write<T>(work: (files: AtomicFiles) => Promise<T>): Promise<T> {
    const files = new AtomicFiles();
    try {
      const result = await work(files);
      await files.commit();
      return result;
    } catch (error) {
      await Promise.allSettled(files.staged.map(({ temporary }) => promises.rm(temporary, { force: true })));
      throw error;
    }
  }

  async stage(path: string, content: Content, mode?: number): Promise<void> {
    const temporary = join(dirname(path), `.airedale-${randomBytes(6).toString('hex')}.tmp`);
    try {
      await promises.mkdir(dirname(path), { recursive: true });
      const handle = await promises.open(temporary, 'wx', mode);
      this.staged.push({ temporary, path });
      try {
        await writeBehind(handle, content);
        await handle.sync();
      } finally {
        await handle.close();
      }
    } catch (error) {
      // What a progress callback throws is passed on as it is.
      throw systemCode(error) === undefined ? error : fileError(error, path);
    }
  }

  private async commit(): Promise<void> {
    for (const { temporary, path } of this.staged) {
      await new DiskDirectory(dirname(path)).rename(basename(temporary), basename(path));
    }
    for (const folder of new Set(this.staged.map(({ path }) => dirname(path)))) {
      await new DiskDirectory(folder).syncFolder();
    }
  }
}
