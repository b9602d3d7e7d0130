import { AiredaleError } from '../../common/errors.js';
import type { RandomAccess } from '../directory.js';
import { lazyRequire } from './package.js';

interface MmapIo {
  readonly PROT_READ: number;
  readonly MAP_SHARED: number;
  map(size: number, protection: number, flags: number, descriptor: number, offset: number): Buffer;
}

const MMAP_PACKAGE = '@riaskov/mmap-io';
const requireMmap = lazyRequire<MmapIo>(MMAP_PACKAGE);
/**
 * The package takes a mapping's offset and size as signed 32-bit numbers, so two windows of this size are all that
 * it can reach. Pages past them are read from the file.
 */
const WINDOW_BYTES = 2 ** 31 - 2 ** 16;
const WINDOWS = 2;

function loadMmap(): MmapIo {
  try {
    return requireMmap();
  } catch (cause) {
    const reason = `memory mapping needs the optional package ${MMAP_PACKAGE}; install it, or use another reader`;
    throw new AiredaleError('MISSING_DEPENDENCY', reason, { cause });
  }
}

export function mapWindows(file: RandomAccess): Uint8Array[] {
  const mmap = loadMmap();
  const windows: Uint8Array[] = [];
  for (let start = 0; file.descriptor !== undefined && start < file.size; start += WINDOW_BYTES) {
    const size = Math.min(WINDOW_BYTES, file.size - start);
    const { buffer, byteOffset } = mmap.map(size, mmap.PROT_READ, mmap.MAP_SHARED, file.descriptor, start);
    if (windows.push(new Uint8Array(buffer, byteOffset, size)) === WINDOWS) break;
  }
  return windows;
}
