// The .info file beside a dictionary: Java properties that say how its entries are written.

import { shown } from '../../common/options.js';
import { iconv } from '../../formats/encoding.js';
import { parseProperties } from '../../formats/java-properties.js';
import { invalidInput } from '../input/table.js';
import { MAX_ENTRY_BYTES, overLimit } from '../limits.js';
import { STEM_ENCODERS, type StemEncoder } from './stem-codec.js';

export interface Charset {
  /** Undefined when the text has a character that the encoding lacks. */
  encode(text: string): Buffer | undefined;
  decode(bytes: Buffer): string;
}

export type Conversion = readonly (readonly string[])[];

export interface Metadata {
  /** Every property, without the `fsa.dict.` before its key. */
  readonly properties: ReadonlyMap<string, string>;
  readonly charset: Charset;
  readonly separator: number;
  readonly encoder: StemEncoder;
  readonly inputConversion: Conversion;
  readonly outputConversion: Conversion;
}

const KEY_PREFIX = 'fsa.dict.';

export const infoPath = (dictionary: string): string => `${dictionary.replace(/\.[^./\\]*$/, '')}.info`;

export function charsetNamed(javaName: string): Charset | undefined {
  const name = javaName.replace(/^x-/i, '').replace(/^ms(?=\d)/i, 'cp');
  const isUtf8 = /^utf-?8$/i.test(name);
  if (!isUtf8 && !iconv().encodingExists(name)) return undefined;
  const decode = (bytes: Buffer): string => (isUtf8 ? bytes.toString() : iconv().decode(bytes, name));
  return {
    decode,
    encode(text: string): Buffer | undefined {
      const bytes = isUtf8 ? Buffer.from(text) : iconv().encode(text, name);
      return decode(bytes) === text ? bytes : undefined;
    },
  };
}

export function parseMetadata(text: string, file: string): Metadata {
  const properties = new Map<string, string>();
  const lines = new Map<string, number>();
  for (const { key, value, line } of parseProperties(text.split('\n'))) {
    if (!key.toLowerCase().startsWith(KEY_PREFIX)) continue;
    properties.set(key.slice(KEY_PREFIX.length).toLowerCase(), value);
    lines.set(key.slice(KEY_PREFIX.length).toLowerCase(), line);
  }
  function refuse(key: string, rule: string): never {
    const found = properties.has(key) ? `is ${shown(properties.get(key))}` : 'is missing';
    throw invalidInput(`${KEY_PREFIX}${key} ${found}; it must be ${rule}`, { file, line: lines.get(key) });
  }
  function conversion(key: string): Conversion {
    const listed = (properties.get(key) ?? '').split(',').filter((pair) => pair.trim());
    const pairs = listed.map((pair) => pair.trim().split(/ +/));
    return pairs.every((pair) => pair.length === 2) ? pairs : refuse(key, 'pairs such as "a b, c d"');
  }

  const charset = charsetNamed(properties.get('encoding') ?? '') ?? refuse('encoding', 'an encoding such as UTF-8');
  const separator = charset.encode(properties.get('separator') ?? '');
  if (separator?.length !== 1) refuse('separator', 'a character that takes one byte');
  const isOld = [...properties.keys()].some((key) => key.startsWith('uses-'));
  const encoder =
    STEM_ENCODERS.find((name) => name === properties.get('encoder')?.toLowerCase()) ??
    refuse('encoder', `NONE, SUFFIX, PREFIX or INFIX${isOld ? `, in place of the old ${KEY_PREFIX}uses-* keys` : ''}`);
  return {
    properties,
    charset,
    separator: separator[0],
    encoder,
    inputConversion: conversion('input-conversion'),
    outputConversion: conversion('output-conversion'),
  };
}

/** Pairs apply one after another, so a few of them could double a word again and again. */
export function convert(word: string, conversion: Conversion, file: string): string {
  let converted = word;
  for (const [from, to] of conversion) {
    const parts = converted.split(from);
    if (converted.length + (parts.length - 1) * (to.length - from.length) > MAX_ENTRY_BYTES) {
      throw overLimit('a converted word', MAX_ENTRY_BYTES, 'characters', { file });
    }
    converted = parts.join(to);
  }
  return converted;
}

export function formatProperties(properties: Readonly<Record<string, string>>): string {
  const escaped = (value: string): string =>
    value.replace(/[^!-[\]-~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return Object.entries(properties)
    .map(([key, value]) => `${KEY_PREFIX}${key}=${escaped(value)}\n`)
    .join('');
}
