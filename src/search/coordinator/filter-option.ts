// Compiles the `filter` option to a query tree. Whatever it does not understand, it refuses.

import {
  booleanOption,
  entriesOf,
  integerOption,
  invalidOption,
  isMapping,
  oneOf,
  propertiesOf,
  shown,
  unknownName,
} from '../../common/options.js';
import { spend } from '../../common/work.js';
import type { AttributeValue } from '../../index/documents/attribute-values.js';
import type { IndexSettings } from '../../index/settings.js';
import { attributeNames } from '../../index/settings.js';
import { MAX_FILTER_DEPTH, MAX_FILTER_PARTS, MAX_FILTER_VALUES, MAX_FILTER_VALUES_IN_ALL } from '../limits.js';
import type { QueryNode } from '../query/tree.js';
import { allOf, anyOf, isEverything, not } from '../query/tree.js';
import { givenValue, itemsOf } from './attribute-options.js';

const BOUNDS = ['gte', 'gt', 'lte', 'lt'];
const OPERATORS = [...BOUNDS, 'not', 'exists', 'all'];
const JOINERS = ['$and', '$or', '$not'];

class FilterCompiler {
  private readonly settings: IndexSettings;
  private parts = 0;
  private values = 0;

  constructor(settings: IndexSettings) {
    this.settings = settings;
  }

  filter(filter: unknown, depth: number): QueryNode {
    this.countPart(depth);
    const children: QueryNode[] = [];
    for (const [name, wanted] of entriesOf('a filter must map attributes to values', filter)) {
      const isAttribute = Object.hasOwn(this.settings.attributes, name);
      if (!isAttribute && !JOINERS.includes(name))
        throw unknownName('attribute', name, name.startsWith('$') ? JOINERS : attributeNames(this.settings));
      if (wanted !== undefined)
        children.push(isAttribute ? this.condition(name, wanted, depth) : this.joined(name, wanted, depth + 1));
    }
    return allOf(children.filter((child) => !isEverything(child)));
  }

  private joined(joiner: string, wanted: unknown, depth: number): QueryNode {
    if (joiner === '$not') return not(this.filter(wanted, depth));
    const filters = itemsOf(wanted);
    if (!filters) throw invalidOption(`${joiner} must be a list of filters, not ${shown(wanted)}`);
    return (joiner === '$and' ? allOf : anyOf)(filters.map((filter) => this.filter(filter, depth)));
  }

  private condition(attribute: string, wanted: unknown, depth: number): QueryNode {
    this.countPart(depth);
    if (!isMapping(wanted))
      return {
        kind: 'attribute',
        attribute,
        values: this.listed(attribute, Array.isArray(wanted) ? wanted : (itemsOf(wanted) ?? [wanted])),
      };
    const children: QueryNode[] = [];
    const bounds: [string, AttributeValue][] = [];
    for (const [operator, operand] of propertiesOf(wanted)) {
      oneOf('filter operator', operator, OPERATORS);
      if (operand === undefined) continue;
      if (BOUNDS.includes(operator))
        bounds.push([operator, givenValue(this.settings, attribute, operand, 'filter on')]);
      else if (operator === 'not') children.push(not(this.condition(attribute, operand, depth + 1)));
      else if (operator === 'all') children.push(this.all(attribute, operand, depth));
      else {
        const exists: QueryNode = { kind: 'attribute', attribute };
        children.push(booleanOption('exists', operand, true) ? exists : not(exists));
      }
    }
    // The bounds are one condition, so that one and the same value must lie within them all.
    if (bounds.length > 0) children.push({ kind: 'attribute', attribute, ...Object.fromEntries(bounds) });
    return allOf(children);
  }

  private all(attribute: string, wanted: unknown, depth: number): QueryNode {
    const items = itemsOf(wanted);
    if (!items) throw invalidOption(`filter on ${shown(attribute)}: all must be a list, not ${shown(wanted)}`);
    return allOf(
      this.listed(attribute, items).map((value) => {
        this.countPart(depth);
        return { kind: 'attribute', attribute, values: [value] };
      }),
    );
  }

  private listed(attribute: string, items: readonly unknown[]): AttributeValue[] {
    this.values += integerOption('the number of values in a list', items.length, 0, MAX_FILTER_VALUES);
    integerOption('the number of values in a filter', this.values, 0, MAX_FILTER_VALUES_IN_ALL);
    // A list of a million takes long to allocate, so it is copied only if a value, such as a date, changes.
    let changed: unknown[] | undefined;
    for (let i = 0; i < items.length; i++) {
      spend();
      const value = givenValue(this.settings, attribute, items[i], 'filter on');
      if (value !== items[i]) changed ??= items.slice();
      if (changed) changed[i] = value;
    }
    return (changed ?? items) as AttributeValue[];
  }

  private countPart(depth: number): void {
    spend();
    integerOption('the nesting of a filter', depth, 0, MAX_FILTER_DEPTH);
    integerOption('the number of parts in a filter', ++this.parts, 0, MAX_FILTER_PARTS);
  }
}

export const filterOf = (settings: IndexSettings, filter: unknown): QueryNode =>
  new FilterCompiler(settings).filter(filter, 0);
