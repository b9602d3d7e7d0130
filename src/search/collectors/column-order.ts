import { mapSpending, sortSpending, spend } from '../../common/work.js';
import type { AttributeColumn } from '../../index/documents/attributes.js';
import type { RankRange } from '../matching/matcher.js';
import type { KeyValue } from '../protocol.js';
import { collatorFor } from './order.js';

/** A column's ranks in a language's order. Values that the language takes for equal share a place. */
interface Alphabet {
  readonly placeOfRank: Uint32Array;
  readonly rankAtPlace: Uint32Array;
}

const LOCALES_PER_COLUMN = 4;
const alphabets = new WeakMap<AttributeColumn, Map<string, Alphabet>>();

function collate(column: AttributeColumn, locale: string): Alphabet {
  const { compare } = collatorFor(locale);
  const ranks = mapSpending(new Array(column.size), (_, rank) => rank);
  const values = mapSpending(ranks, (rank) => column.valueAt(rank) as string);
  const rankAtPlace = Uint32Array.from(sortSpending(ranks, (a, b) => compare(values[a], values[b])));
  const placeOfRank = new Uint32Array(column.size);
  for (let place = 1; place < column.size; place++) {
    const [before, rank] = [rankAtPlace[place - 1], rankAtPlace[place]];
    spend();
    placeOfRank[rank] = compare(values[before], values[rank]) === 0 ? placeOfRank[before] : place;
  }
  return { placeOfRank, rankAtPlace };
}

function alphabetOf(column: AttributeColumn, locale: string): Alphabet {
  const known = alphabets.get(column) ?? new Map<string, Alphabet>();
  const alphabet = known.get(locale) ?? collate(column, locale);
  if (!known.has(locale) && known.size === LOCALES_PER_COLUMN) known.clear();
  alphabets.set(column, known.set(locale, alphabet));
  return alphabet;
}

/** Places a segment's documents along one attribute: a lower place comes first. */
export class ColumnOrder {
  /** The place of a document without a value, which is the last. */
  readonly missing: number;
  private readonly column: AttributeColumn;
  private readonly descending: boolean;
  private readonly alphabet: Alphabet | undefined;

  constructor(column: AttributeColumn, descending: boolean, locale?: string) {
    this.missing = column.size;
    this.column = column;
    this.descending = descending;
    this.alphabet = locale === undefined ? undefined : alphabetOf(column, locale);
  }

  /** Of several values, the foremost counts. */
  placeOf(doc: number): number {
    const { column, alphabet, missing } = this;
    const { starts, ranks } = column;
    let foremost = missing;
    for (let i = starts[doc], end = starts[doc + 1]; i < end; i++) {
      const place = alphabet ? alphabet.placeOfRank[ranks[i]] : ranks[i];
      foremost = Math.min(foremost, this.descending ? missing - 1 - place : place);
    }
    return foremost;
  }

  /** The ranks of the places below `place`. Undefined where they are no range, or take in documents without a value. */
  ranksBefore(place: number): RankRange | undefined {
    const { column, missing } = this;
    if (this.alphabet || place > missing) return undefined;
    return this.descending ? { column, low: missing - place, high: missing } : { column, low: 0, high: place };
  }

  /** Where places repeat, they share one string. */
  valuesAt(places: readonly number[]): KeyValue[] {
    const known = this.missing < places.length / 2 ? new Array<KeyValue>(this.missing + 1) : undefined;
    return mapSpending(places, (place) => {
      const value = known?.[place] ?? this.valueAt(place);
      if (known) known[place] = value;
      return value;
    });
  }

  valueAt(place: number): KeyValue {
    if (place === this.missing) return null;
    const ascending = this.descending ? this.missing - 1 - place : place;
    return this.column.valueAt(this.alphabet ? this.alphabet.rankAtPlace[ascending] : ascending);
  }
}
