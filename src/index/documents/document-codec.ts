// A stored document is JSON, which V8 parses fastest, unless it holds values that JSON would change, such as dates:
// then it is a zero byte and MessagePack.

import type { Packr, Unpackr } from 'msgpackr';
import type { ByteWriter } from '../../compression/bytes.js';
import { readUtf8, writeUtf8 } from '../../compression/utf8.js';
import { platform } from '../../platform/current.js';

const MESSAGE_PACK = 0;
export const LONE_SURROGATE = /[\ud800-\udfff]/u;
const OPTIONS = { useRecords: false, mapsAsObjects: false, moreTypes: true, useBigIntExtension: true };
// Loaded apart, so that a bundle that only searches has no encoder.
const encoding = platform.lazyLibrary<typeof import('msgpackr')>('msgpackr');
const decoding = platform.lazyLibrary<typeof import('msgpackr')>('msgpackr/unpack');
let packr: Packr | undefined;
let unpackr: Unpackr | undefined;

export const isOpaque = (value: object): boolean =>
  value instanceof Date ||
  value instanceof Map ||
  value instanceof Set ||
  value instanceof RegExp ||
  value instanceof ArrayBuffer ||
  ArrayBuffer.isView(value);

function survivesJson(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object' || value === null) return typeof value !== 'bigint';
  if (Array.isArray(value)) return value.every(survivesJson);
  return !isOpaque(value) && Object.values(value).every(survivesJson);
}

/**
 * Objects travel as MessagePack maps, which keeps every key, `__proto__` too. A list marks a real Map or Set,
 * or a string with half a surrogate pair, which UTF-8 cannot hold and JSON can.
 */
function toTagged(value: unknown): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (typeof value === 'string' && LONE_SURROGATE.test(value)) return ['json', JSON.stringify(value)];
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return ['list', ...value.map(toTagged)];
  if (value instanceof Map) return ['map', ...[...value].map(toTagged)];
  if (value instanceof Set) return ['set', ...[...value].map(toTagged)];
  if (isOpaque(value)) return value;
  if ('toJSON' in value && typeof value.toJSON === 'function') return toTagged(value.toJSON());
  return new Map(Object.entries(value).map(([key, item]) => [toTagged(key), toTagged(item)]));
}

function fromTagged(value: unknown): unknown {
  if (value instanceof Map)
    return Object.fromEntries([...value].map(([key, item]) => [fromTagged(key), fromTagged(item)]));
  if (!Array.isArray(value)) return value;
  if (value[0] === 'json') return JSON.parse(value[1]);
  const items = value.slice(1).map(fromTagged);
  if (value[0] === 'map') return new Map(items as [unknown, unknown][]);
  return value[0] === 'set' ? new Set(items) : items;
}

export function encodeDocument(out: ByteWriter, document: object): void {
  if (survivesJson(document)) {
    writeUtf8(out, JSON.stringify(document));
    return;
  }
  out.byte(MESSAGE_PACK);
  packr ??= new (encoding().Packr)({ ...OPTIONS });
  out.write(packr.pack(toTagged(document)));
}

export function decodeDocument(bytes: Uint8Array): Record<string, unknown> {
  if (bytes[0] !== MESSAGE_PACK) return JSON.parse(readUtf8(bytes, 0, bytes.length));
  unpackr ??= new (decoding().Unpackr)({ ...OPTIONS });
  // Binary values are views of the input, so it must be a copy.
  return fromTagged(unpackr.unpack(bytes.slice(1))) as Record<string, unknown>;
}
