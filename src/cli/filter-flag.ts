import { invalidOption, shown } from '../common/options.js';
import type { SearchOptions } from '../search/types.js';

const BOUNDS: Readonly<Record<string, string>> = { '>=': 'gte', '>': 'gt', '<=': 'lte', '<': 'lt' };

function jsonFilter(text: string): object {
  try {
    if (!text.trim().startsWith('{')) throw new SyntaxError();
    return JSON.parse(text);
  } catch {
    throw invalidOption(`--filter takes NAME=A,B, NAME!=A,B, a bound such as NAME>=VALUE, or JSON, not ${shown(text)}`);
  }
}

/** The filter that all of the `--filter` flags make together. */
export function parseFilter(conditions: readonly string[]): SearchOptions['filter'] {
  const filters: object[] = [];
  const named = new Map<string, string[] | Record<string, string>>();
  for (const text of conditions) {
    const [, name, operator, value] = /^\s*([^<>={]+?)\s*(>=|<=|!=|[<>=])\s*(.*)$/s.exec(text) ?? [];
    const known = named.get(name);
    if (name === undefined) filters.push(jsonFilter(text));
    else if (operator === '!=') filters.push({ [name]: { not: value.split(',') } });
    else if (known !== undefined && (operator === '=' || Array.isArray(known)))
      throw invalidOption(`--filter names ${shown(name)} twice; list its values with commas`);
    else if (operator === '=') named.set(name, value.split(','));
    else if (known && BOUNDS[operator] in known) filters.push({ [name]: { [BOUNDS[operator]]: value } });
    else named.set(name, { ...(known as object), [BOUNDS[operator]]: value });
  }
  if (named.size > 0) filters.push(Object.fromEntries(named));
  return (filters.length === 1 ? filters[0] : { $and: filters }) as SearchOptions['filter'];
}
