// Every attribute value is a key whose bytes sort as the values do, so one structure serves all types.

import { AiredaleError } from '../../common/errors.js';
import { kindOf, shown } from '../../common/options.js';
import type { ByteWriter } from '../../compression/bytes.js';
import { readUtf8, writeUtf8 } from '../../compression/utf8.js';
import { exactNumber, parseBoolean, parseDate } from '../../formats/values.js';

export const ATTRIBUTE_TYPES = ['keyword', 'number', 'date', 'boolean'] as const;
export type AttributeType = (typeof ATTRIBUTE_TYPES)[number];
/** A keyword, a number, a date in milliseconds since 1970, or a boolean as 0 or 1. */
export type AttributeValue = string | number;

const NUMBER_BYTES = 8;
const SIGN = 0x80;
const MAX_DATE = 8.64e15;
const DECIMAL = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i;
const LONE_SURROGATE = /(\p{Surrogate})/u;
const SURROGATE_LEAD = 0xed;
const float = new DataView(new ArrayBuffer(NUMBER_BYTES));

/** Converts what a document or a filter gives. The error has no place; the caller names the attribute. */
export function attributeValue(type: AttributeType, value: unknown): AttributeValue {
  if (type === 'keyword') {
    if (['string', 'number', 'boolean', 'bigint'].includes(typeof value)) return String(value);
  } else if (type === 'number') {
    if (typeof value === 'number' && !Number.isNaN(value)) return value;
    if (typeof value === 'bigint' || (typeof value === 'string' && DECIMAL.test(value)))
      return exactNumber(String(value));
  } else if (type === 'boolean') {
    if (['boolean', 'string', 'number'].includes(typeof value)) return Number(parseBoolean(String(value)));
  } else {
    const time =
      typeof value === 'string' ? parseDate(value) : kindOf(value) === 'Date' ? (value as Date).getTime() : value;
    if (typeof time === 'number' && Math.abs(time) <= MAX_DATE) return Math.trunc(time);
  }
  throw new AiredaleError('INVALID_INPUT', `${shown(value)} is not a ${type}`);
}

/** UTF-8 would turn every lone surrogate into U+FFFD, so one gets the three bytes of its own code, as in WTF-8. */
function writeKeyword(out: ByteWriter, keyword: string): void {
  if (!LONE_SURROGATE.test(keyword)) {
    writeUtf8(out, keyword);
    return;
  }
  for (const [i, part] of keyword.split(LONE_SURROGATE).entries()) {
    const code = part.charCodeAt(0);
    if (i % 2 === 0) writeUtf8(out, part);
    else for (const byte of [SURROGATE_LEAD, 0x80 | ((code >> 6) & 0x3f), 0x80 | (code & 0x3f)]) out.byte(byte);
  }
}

function readKeyword(key: Uint8Array, length: number): string {
  let text = '';
  let start = 0;
  for (let at = 0; at + 2 < length; at++) {
    if (key[at] !== SURROGATE_LEAD || key[at + 1] < 0xa0) continue;
    text += readUtf8(key, start, at) + String.fromCharCode(0xd000 | ((key[at + 1] & 0x3f) << 6) | (key[at + 2] & 0x3f));
    start = at + 3;
  }
  return text + readUtf8(key, start, length);
}

/** A number is its big-endian IEEE bytes, with the sign bit flipped, or all bits if it is negative. */
export function writeAttributeKey(out: ByteWriter, value: AttributeValue): void {
  if (typeof value === 'string') {
    writeKeyword(out, value);
    return;
  }
  float.setFloat64(0, value + 0);
  const start = out.length;
  for (let i = 0; i < NUMBER_BYTES; i++) out.byte(float.getUint8(i) ^ (value < 0 ? 0xff : i === 0 ? SIGN : 0));
  while (out.length > start && out.bytes[out.length - 1] === 0) out.length--;
}

export function readAttributeKey(type: AttributeType, key: Uint8Array, length: number): AttributeValue {
  if (type === 'keyword') return readKeyword(key, length);
  const negative = key[0] < SIGN;
  for (let i = 0; i < NUMBER_BYTES; i++)
    float.setUint8(i, (i < length ? key[i] : 0) ^ (negative ? 0xff : i === 0 ? SIGN : 0));
  return float.getFloat64(0);
}
