import { AiredaleError, type ErrorPlace, messageOf } from '../../common/errors.js';
import { isRecord, shown } from '../../common/options.js';
import { simplifiedName } from './header.js';

export function parseJson(text: string, place: ErrorPlace): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new AiredaleError('INVALID_INPUT', `this is not valid JSON (${messageOf(error)})`, place);
  }
}

/** The strings and numbers of a JSON object, and of its `metadata` as BEIR has it, by simplified name. */
export function recordValues(record: unknown, place: ErrorPlace): Map<string, string> {
  if (!isRecord(record)) throw new AiredaleError('INVALID_INPUT', `expected an object, not ${shown(record)}`, place);
  const entries = [...(isRecord(record.metadata) ? Object.entries(record.metadata) : []), ...Object.entries(record)];
  const scalars = entries.filter(([, value]) => typeof value === 'string' || typeof value === 'number');
  return new Map(scalars.map(([name, value]) => [simplifiedName(name), String(value).trim()]));
}

/** The first of `names` that has a value. */
export const firstValue = (values: ReadonlyMap<string, string>, names: readonly string[]): string | undefined =>
  names.map((name) => values.get(name)).find(Boolean);
