// A model file, and a part saved in an index, is one msgpack array:
//
//   ["airedale-nlp", format version, CRC-32 of the body, body]
//
// The body is binary, and itself a msgpack map whose `kind` says what its other fields mean.
import { crc32 } from 'node:zlib';
import { AiredaleError, corrupt } from '../common/errors.js';
import { isRecord, shown } from '../common/options.js';
import { startsWith } from '../formats/encoding.js';
import { lazyRequire } from '../platform/node/package.js';
import { readBinary } from './files.js';

const FORMAT_VERSION = 1;
const FORMAT_NAME = 'airedale-nlp';
/** The msgpack headers of an array of four and of the name, then the name. The version is the byte after it. */
const SIGNATURE = [0x94, 0xa0 + FORMAT_NAME.length, ...Buffer.from(FORMAT_NAME)];
const LARGEST_ONE_BYTE_NUMBER = 0x7f;

const msgpack = lazyRequire<typeof import('msgpackr')>('msgpackr');
const codec = (): import('msgpackr').Packr => new (msgpack().Packr)({ useRecords: false, variableMapSize: true });

export function packStored(kind: string, fields: Record<string, unknown>): Uint8Array {
  const body = Buffer.from(codec().pack({ kind, ...fields }));
  return new Uint8Array(codec().pack([FORMAT_NAME, FORMAT_VERSION, crc32(body), body]));
}

/** The fields of a stored body, each checked as it is taken. */
export class StoredFields {
  constructor(
    private readonly fields: Record<string, unknown>,
    readonly file: string,
  ) {}

  check(holds: boolean, name: string): void {
    if (!holds) throw corrupt(this.file, `the file is damaged: its field "${name}" is not valid`);
  }

  has(name: string): boolean {
    return this.fields[name] !== undefined && this.fields[name] !== null;
  }

  string(name: string): string {
    return this.take(name, (value) => typeof value === 'string');
  }

  boolean(name: string): boolean {
    return this.take(name, (value) => typeof value === 'boolean');
  }

  bytes(name: string): Uint8Array {
    return this.take(name, (value) => value instanceof Uint8Array);
  }

  strings(name: string): string[] {
    return this.take(name, (value) => Array.isArray(value) && value.every((item) => typeof item === 'string'));
  }

  integers(name: string): number[] {
    return this.take(name, (value) => Array.isArray(value) && value.every((item) => item === (Number(item) | 0)));
  }

  record(name: string): StoredFields {
    return new StoredFields(this.take(name, isRecord), this.file);
  }

  records(name: string): StoredFields[] {
    const records = this.take<Record<string, unknown>[]>(
      name,
      (value) => Array.isArray(value) && value.every(isRecord),
    );
    return records.map((record) => new StoredFields(record, this.file));
  }

  /** Reads what `storedMap` wrote. */
  map(name: string): Map<string, string> {
    const flat = this.strings(name);
    this.check(flat.length % 2 === 0, name);
    const map = new Map<string, string>();
    for (let at = 0; at < flat.length; at += 2) map.set(flat[at], flat[at + 1]);
    return map;
  }

  private take<T>(name: string, isValid: (value: unknown) => boolean): T {
    this.check(isValid(this.fields[name]), name);
    return this.fields[name] as T;
  }
}

/** Keys and values in turn, sorted, so that equal maps give equal bytes. */
export const storedMap = (map: ReadonlyMap<string, string>): string[] =>
  [...map.keys()].sort().flatMap((key) => [key, map.get(key) as string]);

/** The checksum is compared before the body is decoded, so damaged bytes never reach the decoder. */
function checkedBody(bytes: Uint8Array): unknown {
  try {
    const [, , checksum, body] = codec().unpack(bytes);
    return body instanceof Uint8Array && crc32(body) === checksum ? codec().unpack(body) : undefined;
  } catch {
    return undefined;
  }
}

export function unpackStored(bytes: Uint8Array, file: string): StoredFields {
  if (!startsWith(bytes, SIGNATURE)) {
    const hint = startsWith(bytes, [0x50, 0x4b]) ? "; OpenNLP's models must be trained anew from their data" : '';
    throw new AiredaleError('INVALID_INPUT', `this is not an Airedale model${hint}`, { file });
  }
  const version = bytes[SIGNATURE.length];
  if (version > FORMAT_VERSION && version <= LARGEST_ONE_BYTE_NUMBER) {
    const reason = `has format version ${version}, but this release reads up to ${FORMAT_VERSION}; upgrade airedale`;
    throw new AiredaleError('NEWER_FORMAT', reason, { file });
  }
  // A view of its own, since the decoder leaves a property on what it is given.
  const body = version === FORMAT_VERSION ? checkedBody(bytes.subarray()) : undefined;
  if (!isRecord(body)) throw corrupt(file, 'the file is damaged or cut short');
  return new StoredFields(body, file);
}

export async function loadStored(source: string | Uint8Array, kind: string): Promise<StoredFields> {
  const file = source instanceof Uint8Array ? 'the model' : source;
  const fields = unpackStored(source instanceof Uint8Array ? source : await readBinary(source), file);
  if (fields.string('kind') === kind) return fields;
  throw new AiredaleError('INVALID_INPUT', `this is a ${shown(fields.string('kind'))} model, not "${kind}"`, { file });
}
