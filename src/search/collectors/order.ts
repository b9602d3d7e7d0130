// The order of hits, by their values. Within a segment, column-order.ts gives the same order from ranks.

import { compareUtf8 } from '../../compression/utf8.js';
import type { AttributeValue } from '../../index/documents/attribute-values.js';
import type { KeyValue, SortKey } from '../protocol.js';

export const BY_SCORE: SortKey = { by: undefined, descending: true, locale: undefined };

const MAX_COLLATORS = 32;
const collators = new Map<string, Intl.Collator>();

export function collatorFor(locale: string): Intl.Collator {
  let collator = collators.get(locale);
  if (!collator) {
    if (collators.size === MAX_COLLATORS) collators.clear();
    collator = new Intl.Collator(locale);
    collators.set(locale, collator);
  }
  return collator;
}

/** Whether this runtime has rules for a locale. For any other, a collator would silently use the machine's own. */
export function isKnownLocale(locale: string): boolean {
  try {
    return collators.has(locale) || Intl.Collator.supportedLocalesOf(locale).length > 0;
  } catch {
    return false;
  }
}

export const compareValues = (a: AttributeValue, b: AttributeValue): number =>
  a === b ? 0 : typeof a === 'string' ? compareUtf8(a, b as string) : a - (b as number);

type KeyColumns = readonly (readonly KeyValue[])[];

/** Compares the document at `i` of one list with that at `j` of another. Those without a value come last either way. */
export function compareKeys(
  sort: readonly SortKey[],
  ours: KeyColumns,
  i: number,
  theirs: KeyColumns,
  j: number,
): number {
  for (let key = 0; key < sort.length; key++) {
    const a = ours[key][i];
    const b = theirs[key][j];
    if (a === b) continue;
    if (a === null || b === null) return a === null ? 1 : -1;
    const { descending, locale } = sort[key];
    const order = locale === undefined ? compareValues(a, b) : collatorFor(locale).compare(a as string, b as string);
    if (order !== 0) return descending ? -order : order;
  }
  return 0;
}

/** The least and the greatest of some values, if there are any. */
export function extremesOf(values: readonly AttributeValue[]): AttributeValue[] {
  const sorted = values.toSorted(compareValues);
  return sorted.length === 0 ? [] : [sorted[0], sorted[sorted.length - 1]];
}
