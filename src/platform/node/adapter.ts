import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { fileError } from '../../common/errors.js';
import type { Platform, TemporaryFolder } from '../platform.js';
import { DiskDirectory, DiskFile } from './disk-directory.js';
import { traceCalls, warnAtExit } from './lifetime.js';
import { mapWindows } from './mmap.js';
import { lazyRequire, loadEntry } from './package.js';
import { startWorker } from './threads.js';

/** Node's methods encode text faster than a `TextEncoder` does, but only into a `Buffer`. */
const buffers = new WeakMap<Uint8Array, Buffer & { utf8Write?(text: string, at: number, most: number): number }>();

function writeUtf8(text: string, target: Uint8Array, at: number): number {
  let buffer = buffers.get(target);
  if (!buffer) {
    buffer = Buffer.from(target.buffer, target.byteOffset, target.length);
    buffers.set(target, buffer);
  }
  // `write` comes to this after checks that take longer than a short text does.
  return buffer.utf8Write
    ? buffer.utf8Write(text, at, Math.min(text.length * 3, target.length - at))
    : buffer.write(text, at);
}

function createTemporaryFolder(prefix: string): TemporaryFolder {
  try {
    const path = mkdtempSync(prefix);
    return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
  } catch (error) {
    throw fileError(error, prefix);
  }
}

/** Node, and the runtimes that imitate it. Built-in modules that a search does not need are loaded on demand. */
export const nodePlatform: Platform = {
  openFolder: (path) => new DiskDirectory(path),
  createFolder: DiskDirectory.create,
  createTemporaryFolder,
  splitPath: (path) => ({ folder: dirname(path), name: basename(path) }),
  exists: existsSync,
  openFile: (path) => new DiskFile(path),
  mapFile: mapWindows,

  crc32,
  sha256: (bytes) => process.getBuiltinModule('node:crypto').createHash('sha256').update(bytes).digest('hex'),
  utf8Length: (text) => Buffer.byteLength(text),
  writeUtf8,
  uninitializedBytes(length) {
    // A short buffer comes from Node's pool, which is far quicker than an allocation of its own.
    const { buffer, byteOffset } = Buffer.allocUnsafe(length);
    return new Uint8Array(buffer, byteOffset, length);
  },
  fromBase64: (text) => Buffer.from(text, 'base64'),

  lazyLibrary: lazyRequire,
  loadEntry,

  yieldTurn: () => new Promise(setImmediate),
  whileAlive(milliseconds, action) {
    const timer = setTimeout(action, milliseconds).unref();
    return () => clearTimeout(timer);
  },
  traceCalls,
  warnAtExit,
  cores: () => process.getBuiltinModule('node:os').availableParallelism(),
  startWorker,
  warn: (message) => process.emitWarning(message, 'AiredaleWarning'),
};
