// Checks the options that change the order of hits: `sort` and `boostBy`.

import { checkKeys, integerOption, invalidOption, numberOption, oneOf, shown } from '../../common/options.js';
import type { IndexSettings } from '../../index/settings.js';
import { BY_SCORE, isKnownLocale } from '../collectors/order.js';
import { MAX_LIFT_WEIGHT, MAX_SORT_KEYS } from '../limits.js';
import type { LiftRequest, SortKey } from '../protocol.js';
import { attributeNamed, givenValue } from './attribute-options.js';

const DAY_MS = 86_400_000;
const DEFAULT_PIVOTS = { number: 100, date: 90 * DAY_MS };

function sortKeyOf(settings: IndexSettings, key: unknown): SortKey {
  checkKeys(key, ['by', 'order', 'locale'], 'sort option');
  const { by, order, locale } = key as Record<string, unknown>;
  // An attribute of that name keeps the meaning that it has always had.
  const isScore = by === '_score' && !Object.hasOwn(settings.attributes, by);
  if (locale !== undefined) {
    if (isScore) throw invalidOption('locale needs a keyword, not the score');
    attributeNamed(settings, by, 'locale', ['keyword']);
    if (typeof locale !== 'string' || !isKnownLocale(locale))
      throw invalidOption(`locale must name a known language, such as "de" or "sv-SE", not be ${shown(locale)}`);
  }
  return {
    by: isScore ? undefined : attributeNamed(settings, by),
    descending: oneOf('order', order ?? (isScore ? 'desc' : 'asc'), ['asc', 'desc']) === 'desc',
    locale,
  };
}

/** Undefined for the usual order, the best score first. */
export function sortOf(settings: IndexSettings, sort: unknown): SortKey[] | undefined {
  const given = Array.isArray(sort) ? sort : [sort];
  integerOption('the number of sort keys', given.length, 0, MAX_SORT_KEYS);
  const keys = Array.from(given, (key) => sortKeyOf(settings, key));
  return keys.every(({ by, descending }) => by === undefined && descending) ? undefined : keys;
}

export function liftOf(settings: IndexSettings, boostBy: unknown): LiftRequest {
  checkKeys(boostBy, ['by', 'weight', 'pivot', 'now'], 'boostBy option');
  const given = boostBy as Record<string, unknown>;
  const by = attributeNamed(settings, given.by, 'boostBy', ['number', 'date']);
  const type = settings.attributes[by] as 'number' | 'date';
  if (given.now !== undefined) attributeNamed(settings, by, 'now', ['date']);
  // The end of the day, so that scores stand still from one page to the next.
  const now = given.now ?? (Math.floor(Date.now() / DAY_MS) + 1) * DAY_MS;
  return {
    by,
    weight: numberOption('the weight of boostBy', given.weight ?? 1, 0, MAX_LIFT_WEIGHT),
    pivot: numberOption('pivot', given.pivot ?? DEFAULT_PIVOTS[type], Number.MIN_VALUE, Number.MAX_SAFE_INTEGER),
    now: type === 'date' ? (givenValue(settings, by, now, 'now for') as number) : undefined,
  };
}

/** The order for a query with no words. Every score is then 0, so the attribute of `boostBy` stands in for it. */
export function browsingOrder(sort: readonly SortKey[] | undefined, lift: LiftRequest): SortKey[] {
  return (sort ?? [BY_SCORE]).map((key) => (key.by === undefined ? { ...key, by: lift.by } : key));
}
