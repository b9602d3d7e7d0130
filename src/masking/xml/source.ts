import { isAscii, isUtf8 } from 'node:buffer';
import { AiredaleError } from '../../common/errors.js';
import { shown } from '../../common/options.js';
import { completeLength, countUtf8, detectEncoding, encodingName, iconv } from '../../formats/encoding.js';
import { readBytes } from '../../formats/text.js';

const DECLARED_ENCODING = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)/;
const DECLARATION_BYTES = 1024;
const ASCII = /^(?:us-?)?ascii$/;
const LATIN_1 = /^(?:iso[-_]?8859[-_]?1|latin-?1)$/;
const UTF_8 = 'utf-8';
const CONVINCING_SEQUENCES = 10_000;

export const encode = (text: string, encoding: string): Buffer =>
  encoding === UTF_8 ? Buffer.from(text) : iconv().encode(text, encoding, { addBOM: false });

export const canEncode = (character: string, encoding: string): boolean =>
  character < '\x80' ||
  encoding.startsWith('utf-') ||
  iconv().decode(encode(character, encoding), encoding) === character;

function declaredEncoding(head: Uint8Array, file: string): string | undefined {
  const name = DECLARED_ENCODING.exec(Buffer.from(head.subarray(0, DECLARATION_BYTES)).toString('latin1'))?.[1];
  try {
    return name === undefined ? undefined : encodingName(name);
  } catch (cause) {
    const reason = `it declares the unknown encoding ${shown(name)}; name the right one with --encoding`;
    throw new AiredaleError('UNSUPPORTED', reason, { file, line: 1, cause });
  }
}

/** The bytes of a file in chunks that cut no UTF-8 sequence. */
async function* wholeSequences(file: string, onBytes?: (count: number) => void): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of readBytes(file, { onBytes })) {
    const bytes =
      rest.length > 0 ? Buffer.concat([rest, chunk]) : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    rest = bytes.subarray(completeLength(bytes));
    yield bytes.subarray(0, bytes.length - rest.length);
  }
  if (rest.length > 0) yield rest;
}

/**
 * The encoding of an XML file. Editors save a file anew without touching its declaration, and the first letter beyond
 * ASCII can come anywhere, so all the bytes have a say. Only a byte-order mark outranks `given`; `likely`
 * stands in for a declaration that is absent or names Unicode.
 */
export async function findEncoding(file: string, given?: string, likely?: string): Promise<string> {
  let declared: string | undefined;
  let isHead = true;
  let sequences = 0;
  let strays = 0;
  let hasWindowsBytes = false;
  for await (const bytes of wholeSequences(file)) {
    if (isHead) {
      const { encoding, bomLength } = detectEncoding(bytes, given);
      if (given !== undefined || bomLength > 0 || /^utf-(?:16|32)/.test(encoding)) return encoding;
      declared = declaredEncoding(bytes, file);
      if (declared === undefined || declared.startsWith('utf-')) declared = likely;
      isHead = false;
    }
    if (isAscii(bytes) || (sequences > CONVINCING_SEQUENCES && isUtf8(bytes))) continue;
    const counts = countUtf8(bytes);
    sequences += counts.sequences;
    strays += counts.strays;
    hasWindowsBytes ||= counts.strays > 0 && /[\x80-\x9f]/.test(bytes.toString('latin1'));
  }
  if (sequences > 0 && strays === 0) return UTF_8;
  if (declared === undefined || declared.startsWith('utf-') || (ASCII.test(declared) && strays > 0)) {
    return strays > sequences ? 'windows-1252' : UTF_8;
  }
  return LATIN_1.test(declared) && hasWindowsBytes ? 'windows-1252' : declared;
}

/** Whether `findEncoding` took a file for windows-1252 although it declares no code page. */
export async function isGuessed(file: string, encoding: string): Promise<boolean> {
  if (encoding !== 'windows-1252') return false;
  for await (const head of wholeSequences(file)) {
    const declared = declaredEncoding(head, file) ?? UTF_8;
    return declared.startsWith('utf-') || ASCII.test(declared);
  }
  return false;
}

/** What a reader gets in place of the first character that would not be written back as it was read. */
export const UNDECODABLE = Symbol('undecodable');

/** The text before the first character whose bytes are not the ones read. */
function faithfulPrefix(text: string, bytes: Buffer, encoding: string): string {
  let prefix = '';
  let at = 0;
  for (const character of text) {
    const encoded = encode(character, encoding);
    if (!encoded.equals(bytes.subarray(at, at + encoded.length))) break;
    at += encoded.length;
    prefix += character;
  }
  return prefix;
}

/** The text of a file, with its byte-order mark and line ends, such that `encode` gives back exactly its bytes. */
export async function* readExactText(
  file: string,
  encoding: string,
  onBytes?: (count: number) => void,
): AsyncGenerator<string | typeof UNDECODABLE> {
  if (encoding === UTF_8) {
    for await (const bytes of wholeSequences(file, onBytes)) {
      const isSound = isUtf8(bytes);
      yield isSound ? bytes.toString() : faithfulPrefix(bytes.toString(), bytes, encoding);
      if (!isSound) yield UNDECODABLE;
    }
    return;
  }
  const decoder = iconv().getDecoder(encoding as 'utf8', { stripBOM: false });
  let unread: Buffer = Buffer.alloc(0);
  for await (const chunk of readBytes(file, { onBytes })) {
    unread = Buffer.concat([unread, chunk]);
    const text = decoder.write(Buffer.from(chunk));
    const encoded = encode(text, encoding);
    if (!encoded.equals(unread.subarray(0, encoded.length))) {
      yield faithfulPrefix(text, unread, encoding);
      break;
    }
    unread = unread.subarray(encoded.length);
    yield text;
  }
  if (unread.length > 0) yield UNDECODABLE;
}
