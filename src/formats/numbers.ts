import { AiredaleError } from '../common/errors.js';
import { shown } from '../common/options.js';

export type DecimalMark = '.' | ',';

const LONGEST_NUMBER = 400;
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** Groups of three digits, or of two as in India, under one separator. */
const GROUPED = /^[1-9]\d{0,2}([.,\s'’])(?:\d{2,3}\1)*\d{3}$/;

/** A number from its plain spelling. An integer that would be rounded is refused, since two could become one. */
export function exactNumber(plain: string): number {
  const value = Number(plain);
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  const digits = /^\s*[+-]?0*([1-9]\d*)(?:\.0*)?\s*$/.exec(plain)?.[1];
  const size = Math.abs(value);
  // JavaScript prints 2 ** 60 with zeros for its last digits, and that spelling must be read back too.
  if (digits === undefined || digits === String(size) || (size < Infinity && digits === String(BigInt(size))))
    return value;
  const reason = `${shown(plain.replace(/\.$/, ''))} has too many digits for a number; make the attribute a keyword`;
  throw new AiredaleError('INVALID_INPUT', reason);
}

/** The value under one decimal mark, or NaN. */
function readWith(text: string, mark: DecimalMark, read: (plain: string) => number): number {
  const parts = /^([+-]?)([\d.,\s'’]+)(e[+-]?\d+)?$/i.exec(text);
  if (!parts) return Number.NaN;
  const [whole, fraction = '', extra] = parts[2].split(mark);
  const digits = GROUPED.test(whole) ? whole.replace(/\D/g, '') : whole;
  const plain = `${parts[1]}${digits}.${fraction}${parts[3] ?? ''}`;
  return extra === undefined && /^\d*$/.test(digits) && PLAIN.test(plain) ? read(plain) : Number.NaN;
}

/** The values of a number under a decimal point and under a decimal comma; NaN where it has none. */
export function numberReadings(text: string, read: (plain: string) => number = Number): Record<DecimalMark, number> {
  const bare = (text.length > LONGEST_NUMBER ? '' : text)
    .trim()
    .replace(/[\uff01-\uff5e]/g, (fullWidth) => fullWidth.normalize('NFKC'))
    .replace(/[−–]/g, '-')
    .replace(/^\((.*)\)$/, '-$1')
    .replace(/^([+-]?)\p{Sc}\s*|\s*\p{Sc}$/u, '$1')
    .replace(/^([\d.,]+)-$/, '-$1');
  return { '.': readWith(bare, '.', read), ',': readWith(bare, ',', read) };
}

/**
 * Reads a number as people write it: `1,5`, `1 234,50`, `1,234.5`, `−3`, `$5`. Without `decimal`, `1.234` has a
 * decimal point and `1,234` is refused as ambiguous. Errors have no place; callers add it.
 */
export function parseDecimal(text: string, decimal?: DecimalMark): number {
  const isPlain = decimal !== ',' && PLAIN.test(text);
  const { '.': point, ',': comma } = isPlain
    ? { '.': exactNumber(text), ',': Number.NaN }
    : numberReadings(text, exactNumber);
  if (decimal === undefined && point !== comma && text.includes(',') && !Number.isNaN(point + comma)) {
    const reason = `${shown(text)} may be ${point} or ${comma}; set the option decimal (--decimal) to "." or ","`;
    throw new AiredaleError('INVALID_INPUT', reason);
  }
  const value = decimal === ',' || (decimal === undefined && Number.isNaN(point)) ? comma : point;
  if (Number.isFinite(value)) return value;
  const hint = Number.isFinite(point) || Number.isFinite(comma) ? ` with the decimal mark "${decimal}"` : '';
  throw new AiredaleError('INVALID_INPUT', `${shown(text)} is not a number${hint}`);
}
