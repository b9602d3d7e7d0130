// The encoding that an HTML or XML file declares for itself.
import { iconv } from './encoding.js';

/** These spell other scripts in ASCII bytes after an escape, and iconv-lite has none of them. */
export const SHIFTING = /^(?:cs)?iso-?2022|^hz-gb/;
const LABEL = /<(?:meta\s[^<>]*?charset|\?xml\s[^<>]*?encoding)\s*=\s*["']?\s*(\w[\w.:-]+)/i;
/** Where the Encoding Standard's name is not iconv-lite's for the same table. */
const ICONV_NAMES: Readonly<Record<string, string>> = {
  gbk: 'gb18030',
  'iso-8859-8-i': 'iso-8859-8',
  'x-mac-cyrillic': 'macukraine',
  'x-user-defined': 'windows-1252',
};

/** What browsers take a label to mean: `iso8859-1` is windows-1252, and `iso-8859-9` is windows-1254. */
function standardName(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return /^latin-1$/.test(label) ? 'windows-1252' : label;
  }
}

/** Nothing for Unicode, which the bytes themselves show, or for a label that means nothing. */
export function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('latin1', 0, 2048);
  const label = /^\s*<(?:[?!]|html|head|meta)/i.test(start) ? LABEL.exec(start)?.[1].toLowerCase() : undefined;
  if (!label || /^(?:utf|ucs|unicode|base64|hex|_)/.test(label)) return undefined;
  const standard = standardName(label);
  const name = Object.hasOwn(ICONV_NAMES, standard) ? ICONV_NAMES[standard] : standard;
  return name === 'windows-1252' || SHIFTING.test(name) || iconv().encodingExists(name) ? name : undefined;
}
