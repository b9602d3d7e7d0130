import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { AiredaleError } from '../../common/errors.js';
import { loadEntry } from '../carried-entries.js';
import type { Platform } from '../platform.js';
import { crc32 } from './crc32.js';

const encoder = new TextEncoder();

export function noFiles(): never {
  const reason = 'there are no files in a browser; use Indexer.inMemory with add, fromBytes, or RemoteIndex';
  throw new AiredaleError('UNSUPPORTED', reason);
}

/** A lone surrogate counts as the three bytes of the replacement character, as which it is encoded. */
function utf8Length(text: string): number {
  let length = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.codePointAt(i) ?? 0;
    length += code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    if (code >= 0x10000) i++;
  }
  return length;
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}

/** By a message, since timers wait 4 ms or, in a hidden tab, a second. */
function yieldTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof MessageChannel === 'undefined') return void setTimeout(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

/** Browsers, web workers and edge runtimes: indexes are in memory or on a static host, and there is one thread. */
export const webPlatform: Platform = {
  openFolder: noFiles,
  createFolder: noFiles,
  createTemporaryFolder: noFiles,
  splitPath: noFiles,
  exists: noFiles,
  openFile: noFiles,
  mapFile: () => [],

  crc32,
  sha256: (bytes) => bytesToHex(sha256(bytes)),
  utf8Length,
  writeUtf8: (text, target, at) => encoder.encodeInto(text, target.subarray(at)).written,
  uninitializedBytes: (length) => new Uint8Array(length),
  fromBase64,

  lazyLibrary: (name) => () => {
    throw new AiredaleError('UNSUPPORTED', `${name} cannot be loaded in a browser`);
  },
  loadEntry,

  yieldTurn,
  whileAlive(milliseconds, action) {
    const timer = setTimeout(action, milliseconds);
    return () => clearTimeout(timer);
  },
  cores: () => 1,
  startWorker: () => undefined,
  warn: (message) => console.warn(`Airedale: ${message}`),
};
