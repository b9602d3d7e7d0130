import { isRecord } from '../../common/options.js';
import { isOpaque } from '../../index/documents/document-codec.js';
import type { AnyDocument } from '../types.js';

/** The values at a dotted path, with a place kept for each item of a list that has none. */
class Slots {
  readonly values: unknown[] = [];
  isList = false;

  add(value: unknown, path: string): void {
    if (Array.isArray(value) || value instanceof Set) {
      this.isList = true;
      for (const item of value) this.add(item, path);
      return;
    }
    const keys =
      isRecord(value) && !isOpaque(value)
        ? Object.keys(value).filter((key) => path === '' || `${path}.`.startsWith(`${key}.`))
        : [];
    if (keys.length === 0) this.values.push(path === '' ? value : undefined);
    for (const key of keys) this.add((value as AnyDocument)[key], path.slice(key.length + 1));
  }
}

/**
 * Which item of a field holds `texts[place]`, where `texts` are all the field's texts. Items without text count too,
 * and nested lists count as one flat list. Undefined for a field of one value.
 */
export function itemOf(
  document: AnyDocument,
  field: string,
  texts: readonly string[],
  place: number,
): number | undefined {
  const slots = new Slots();
  slots.add(document, field);
  if (!slots.isList && texts.length === 1) return undefined;
  const text = texts[place];
  let earlier = texts.slice(0, place).filter((other) => other === text).length;
  const holds = (value: unknown): boolean =>
    ['string', 'number', 'bigint'].includes(typeof value) && String(value) === text;
  // A number is text only in a declared field.
  const onlyStrings =
    slots.values.filter((value) => value === text).length === texts.filter((other) => other === text).length;
  return slots.values.findIndex((value) => (onlyStrings ? value === text : holds(value)) && earlier-- === 0);
}
