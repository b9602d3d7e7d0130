// The order of hits, by their values. Within a segment, column-order.ts gives the same order from ranks.

import { spend } from '../../common/work.js';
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

/** The more frequent value first. */
export const compareCounts = (a: [AttributeValue, number], b: [AttributeValue, number]): number =>
  b[1] - a[1] || compareValues(a[0], b[0]);

/** Compares two documents' values, key by key. Documents without a value come last in either direction. */
export function compareKeys(sort: readonly SortKey[], ours: readonly KeyValue[], theirs: readonly KeyValue[]): number {
  for (let i = 0; i < sort.length; i++) {
    const a = ours[i];
    const b = theirs[i];
    if (a === b) continue;
    if (a === null || b === null) return a === null ? 1 : -1;
    const { descending, locale } = sort[i];
    const order = locale === undefined ? compareValues(a, b) : collatorFor(locale).compare(a as string, b as string);
    if (order !== 0) return descending ? -order : order;
  }
  return 0;
}

/** The first `limit` of some ordered documents, less those whose group an earlier one has. */
export function firstOfEach<T extends { readonly group: KeyValue }>(ordered: readonly T[], limit: number): T[] {
  const seen = new Set<KeyValue>();
  const first: T[] = [];
  for (const item of ordered) {
    spend();
    if (first.length === limit) break;
    if (item.group !== null && seen.has(item.group)) continue;
    seen.add(item.group);
    first.push(item);
  }
  return first;
}

/** The least and the greatest of some values, if there are any. */
export function extremesOf(values: readonly AttributeValue[]): AttributeValue[] {
  const sorted = values.toSorted(compareValues);
  return sorted.length === 0 ? [] : [sorted[0], sorted[sorted.length - 1]];
}
