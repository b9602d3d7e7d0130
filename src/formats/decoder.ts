import { isAscii, isUtf8 } from 'node:buffer';
import { AiredaleError } from '../common/errors.js';
import {
  completeLength,
  countUtf8,
  detectEncoding,
  encodingName,
  iconv,
  sequenceLength,
  startsWith,
} from './encoding.js';
import { markedEncoding, SHIFTING } from './marked-encoding.js';

/** Windows-1252 differs from Latin-1 in these, the characters of bytes 0x80 to 0x9f. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
/** With fewer bytes above 127 than this, one cannot tell that a code page is not a Western one. */
const CODE_PAGE_EVIDENCE = 8;
const NOT_TEXT: readonly (readonly [readonly number[], string])[] = [
  [[0x50, 0x4b, 3, 4], 'a ZIP archive or an Office file; unpack it, or save it as CSV or text'],
  [[0xd0, 0xcf, 0x11, 0xe0], 'an Office file; save it as CSV or text'],
  [[0x25, 0x50, 0x44, 0x46, 0x2d], 'a PDF file; extract its text first'],
  [[0x42, 0x5a, 0x68, 0x39, 0x31], 'compressed with bzip2; decompress it first'],
  [[0xfd, 0x37, 0x7a, 0x58, 0x5a], 'compressed with xz; decompress it first'],
  [[0x28, 0xb5, 0x2f, 0xfd], 'compressed with zstd; decompress it first'],
  [[0x1f, 0x9d], 'compressed with compress (.Z); decompress it first'],
  [[0x1f, 0x8b], 'gzipped twice; decompress it first'],
];

/** The bytes are no text that can be decoded. In a folder, such a file is passed over. */
export class NotTextError extends AiredaleError {}

export const guessNote = (file: string, what: string): string =>
  `${file}: ${what} read as windows-1252; the option encoding (--encoding) names another`;

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

const windows1252 = (bytes: Buffer): string =>
  bytes.toString('latin1').replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);

/** UTF-8, in which each byte that belongs to no sequence stands for its windows-1252 character. */
function mendedUtf8(bytes: Buffer): string {
  let text = '';
  let start = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] < 0x80) continue;
    const length = sequenceLength(bytes, at);
    if (length > 0) at += length - 1;
    else {
      text += bytes.toString('utf8', start, at) + (WINDOWS_1252[bytes[at] - 0x80] ?? String.fromCharCode(bytes[at]));
      start = at + 1;
    }
  }
  return text + bytes.toString('utf8', start);
}

/** Windows-1252, but for lines pasted in from UTF-8. One sequence proves little: `ß“` happens to be well formed. */
function mostlyWindows1252(bytes: Buffer): string {
  let text = '';
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf(10, start) + 1 || bytes.length;
    const line = bytes.subarray(start, end);
    const { sequences, strays } = countUtf8(line);
    const isPasted =
      sequences >= strays && (sequences > strays + 1 || /[\xc2\xc3\xe2\xef][\x80-\xbf]/.test(line.toString('latin1')));
    text += isPasted ? mendedUtf8(line) : windows1252(line);
    start = end;
  }
  return text;
}

/** Western text has its accented letters among plain ones; other scripts have long runs of bytes above 127. */
function looksWestern(bytes: Buffer): boolean {
  let high = 0;
  let inRuns = 0;
  for (const [run] of bytes.toString('latin1').matchAll(/[\x80-\xff]+/g)) {
    high += run.length;
    if (run.length >= 4 && new Set(run).size >= 3 && !isUtf8(Buffer.from(run, 'latin1'))) inRuns += run.length;
  }
  return high < CODE_PAGE_EVIDENCE || inRuns < high * 0.6;
}

function whyNotText(head: Buffer, encoding: string): string | undefined {
  const known = NOT_TEXT.find(([magic]) => startsWith(head, magic));
  if (known) return known[1];
  if (head.toString('latin1', 257, 263).replace(' ', '\0') === 'ustar\0') return 'a tar archive; unpack it first';
  if (/^utf-(?:16|32)/.test(encoding)) return undefined;
  const sample = head.subarray(0, 1024);
  const controls = sample.reduce((count, byte) => count + (byte < 8 || (byte > 13 && byte < 26) ? 1 : 0), 0);
  return controls > 2 + sample.length / 16 && sample.includes(0) ? 'binary data, not text' : undefined;
}

/** Turns the chunks of one file into text with `\n` line ends and no byte-order marks. */
export class Decoder {
  private convert?: { write(bytes: Buffer): string; end(): string | undefined };
  private held: Buffer = Buffer.alloc(0);
  /** UTF-8 sequences seen, less stray bytes: below zero, the file is taken for windows-1252. */
  private utf8Lead = 0;
  private readonly isSurelyUtf8: boolean;
  /** Believed only once the bytes prove not to be UTF-8, as editors save a page anew and leave its tags. */
  private readonly marked?: string;
  private hasNoted = false;
  private lastCharacter = '\n';

  /** `head` is only looked at: pass it to `write` too. */
  constructor(
    head: Uint8Array,
    private readonly file: string,
    declared?: string,
    private readonly onNote?: (note: string) => void,
  ) {
    const { encoding, bomLength } = detectEncoding(head, declared);
    const reason = whyNotText(asBuffer(head), encoding);
    if (reason) throw new NotTextError('INVALID_INPUT', `this is ${reason}`, { file });
    const name = declared === undefined ? undefined : encodingName(declared);
    this.marked = name === undefined || name === 'utf-8' ? markedEncoding(asBuffer(head)) : undefined;
    this.isSurelyUtf8 = bomLength > 0 || name === 'utf-8';
    if (encoding === 'windows-1252' && name === encoding) this.convert = { write: windows1252, end: () => '' };
    else if (encoding !== 'utf-8' && encoding !== 'windows-1252') this.convert = iconv().getDecoder(encoding);
  }

  write(chunk: Uint8Array): string {
    if (this.convert) return this.tidy(this.convert.write(asBuffer(chunk)));
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : asBuffer(chunk);
    const length = completeLength(bytes);
    this.held = Buffer.from(bytes.subarray(length));
    return this.tidy(this.guess(bytes.subarray(0, length)));
  }

  end(): string {
    return this.tidy(this.convert ? (this.convert.end() ?? '') : this.guess(this.held));
  }

  /** Decided chunk by chunk, as the first byte above 127 may come at any point of a large file. */
  private guess(bytes: Buffer): string {
    if (this.marked && SHIFTING.test(this.marked) && (bytes.includes('\x1b$') || bytes.includes('~{'))) {
      const reason = `it declares the encoding ${this.marked}, which cannot be decoded; save it as UTF-8`;
      throw new NotTextError('UNSUPPORTED', reason, { file: this.file });
    }
    if (isAscii(bytes)) return bytes.toString('latin1');
    if (this.utf8Lead >= 0 && isUtf8(bytes)) {
      const text = bytes.toString('utf8');
      this.utf8Lead += Math.ceil((bytes.length - text.length) / 2);
      return text;
    }
    const { sequences, strays } = countUtf8(bytes);
    this.utf8Lead += sequences - strays;
    const isLegacy = this.utf8Lead < 0 && !this.isSurelyUtf8;
    if (isLegacy && this.marked && this.marked !== 'windows-1252' && !SHIFTING.test(this.marked)) {
      this.convert = iconv().getDecoder(this.marked);
      return this.convert.write(bytes === this.held ? bytes : Buffer.concat([bytes, this.held]));
    }
    if (!this.hasNoted) {
      if (isLegacy && !looksWestern(bytes)) {
        const reason =
          'the text is neither UTF-8 nor windows-1252; name its encoding with the option encoding (--encoding)';
        throw new NotTextError('INVALID_INPUT', reason, { file: this.file });
      }
      this.hasNoted = true;
      const what = isLegacy ? 'not UTF-8, so' : 'bytes that are not UTF-8 were';
      if (!isLegacy || this.marked !== 'windows-1252') this.onNote?.(guessNote(this.file, what));
    }
    return isLegacy ? mostlyWindows1252(bytes) : mendedUtf8(bytes);
  }

  private tidy(decoded: string): string {
    if (decoded === '') return '';
    const before = this.lastCharacter;
    this.lastCharacter = decoded[decoded.length - 1];
    let text = before === '\r' && decoded[0] === '\n' ? decoded.slice(1) : decoded;
    if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
    if (!text.includes('\ufeff')) return text;
    // Files joined with `cat` have a mark at the start of a line.
    if ('\n\r\ufeff'.includes(before)) text = text.replace(/^\ufeff+/, '');
    return text.replace(/\n\ufeff+/g, '\n');
  }
}
