import { compareUtf8 } from '../../compression/utf8.js';
import type { AttributeValue } from '../../index/documents/attribute-values.js';

export const compareValues = (a: AttributeValue, b: AttributeValue): number =>
  a === b ? 0 : typeof a === 'string' ? compareUtf8(a, b as string) : a - (b as number);

/** Documents without a value come last in either direction. */
export function compareKeys(a: AttributeValue | null, b: AttributeValue | null, descending: boolean): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return descending ? compareValues(b, a) : compareValues(a, b);
}
