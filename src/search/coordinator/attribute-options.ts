// What the options that name attributes share.

import { messageOf } from '../../common/errors.js';
import { invalidOption, kindOf, shown, unknownName } from '../../common/options.js';
import type { AttributeType, AttributeValue } from '../../index/documents/attribute-values.js';
import { attributeValue } from '../../index/documents/attribute-values.js';
import type { IndexSettings } from '../../index/settings.js';
import { attributeNames } from '../../index/settings.js';

/** Checks an attribute's name. With `types`, it must be one of them for `option` to make sense. */
export function attributeNamed(
  settings: IndexSettings,
  name: unknown,
  option?: string,
  types?: readonly AttributeType[],
): string {
  if (typeof name !== 'string' || !Object.hasOwn(settings.attributes, name))
    throw unknownName('attribute', name, attributeNames(settings));
  const type = settings.attributes[name];
  if (types && !types.includes(type))
    throw invalidOption(`${option} needs a ${types.join(' or a ')}, and ${shown(name)} is a ${type}`);
  return name;
}

/** A value that an option gives for an attribute. `option` begins the error. */
export function givenValue(settings: IndexSettings, attribute: string, value: unknown, option: string): AttributeValue {
  try {
    return attributeValue(settings.attributes[attribute], value);
  } catch (error) {
    throw invalidOption(`${option} ${shown(attribute)}: ${messageOf(error)}`);
  }
}

/** The items of a list or a `Set`; undefined for anything else. A hole in a list is an undefined item. */
export const itemsOf = (value: unknown): unknown[] | undefined =>
  Array.isArray(value) || kindOf(value) === 'Set' ? [...(value as Iterable<unknown>)] : undefined;
