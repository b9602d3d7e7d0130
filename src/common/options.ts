import { AiredaleError } from './errors.js';

const LONGEST_SHOWN = 60;

export const invalidOption = (reason: string): AiredaleError => new AiredaleError('INVALID_OPTION', reason);

/** The name of a built-in class, such as `Map`, or else `Object`. Unlike `instanceof`, it works across realms. */
export const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** A user's value as it appears in a message: quoted, and cut when long. */
export function shown(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}…` : value);
  }
  if (Array.isArray(value)) return 'a list';
  if (typeof value !== 'object' || value === null) return String(value).slice(0, LONGEST_SHOWN);
  const kind = kindOf(value);
  return kind === 'Object' ? 'an object' : `${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${kind}`;
}

/** Insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`. */
export function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The error for a name that is not among `known`: it suggests the nearest, or else lists them. */
export function unknownName(what: string, name: unknown, known: Iterable<string>): AiredaleError {
  const names = [...known];
  const typed = String(name).slice(0, LONGEST_SHOWN).toLowerCase();
  const [nearest] = names
    .map((candidate) => ({ candidate, distance: editDistance(typed, candidate.toLowerCase()) }))
    .filter(({ distance }) => distance <= Math.max(1, Math.min(3, Math.floor(typed.length / 2.5))))
    .sort((a, b) => a.distance - b.distance);
  const listed = names.length > 0 ? `choose from ${names.slice(0, 40).join(', ')}` : 'there are none';
  return invalidOption(`unknown ${what} ${shown(name)}; ${nearest ? `did you mean "${nearest.candidate}"?` : listed}`);
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Whether a value says what it means in named properties, which a `Map`, a promise or an iterator does not. */
export function isOptions(value: unknown): value is Record<string, unknown> {
  if (!isRecord(value) || Symbol.iterator in value || Symbol.asyncIterator in value) return false;
  if (Object.getPrototypeOf(value) === Object.prototype) return true;
  return ['Object', 'Module'].includes(kindOf(value)) && typeof value.then !== 'function';
}

/** The properties of an object of options, with those that it inherits and the getters of its class. */
export function propertiesOf(options: Record<string, unknown>): [name: string, value: unknown][] {
  const names = new Set<string>();
  for (const name in options) names.add(name);
  for (let above = Object.getPrototypeOf(options); above; above = Object.getPrototypeOf(above)) {
    if (above === Object.prototype) break;
    for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(above)))
      if (get && name !== '__proto__') names.add(name);
  }
  return Array.from(names, (name) => [name, options[name]]);
}

/** Whether a value is an object of options that can be listed. An instance with only private state cannot. */
export function isMapping(value: unknown): value is Record<string, unknown> {
  if (!isOptions(value)) return false;
  const above = Object.getPrototypeOf(value);
  return above === null || Object.getPrototypeOf(above) === null || propertiesOf(value).length > 0;
}

/** The entries of an option whose keys are the user's names. `expected` begins the error. */
export function entriesOf(expected: string, value: unknown): [name: string, value: unknown][] {
  if (!isMapping(value)) throw invalidOption(`${expected}, not be ${shown(value)}`);
  return propertiesOf(value);
}

/** Whether an option that may be `true` or an object is left out or turned off. */
export const isOff = (value: unknown): value is undefined | null | false =>
  value === undefined || value === null || value === false;

/** Refuses anything but an object whose keys are all `known`. */
export function checkKeys(options: unknown, known: readonly string[], what = 'option'): void {
  if (!isOptions(options)) throw invalidOption(`expected an object of ${what}s, not ${shown(options)}`);
  for (const key in options) oneOf(what, key, known);
}

export function oneOf<T extends string>(what: string, value: unknown, choices: readonly T[]): T {
  for (let i = 0; i < choices.length; i++) if (choices[i] === value) return choices[i];
  throw unknownName(what, value, choices);
}

/** A value above `max` crosses a limit; any other wrong value is an invalid option. */
export function integerOption(name: string, value: unknown, min: number, max = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === 'number' && value > max) {
    throw new AiredaleError('LIMIT_EXCEEDED', `${name} is ${value}; the limit is ${max}`);
  }
  if (typeof value !== 'number' || !Number.isInteger(value) || value < min) {
    throw invalidOption(`${name} must be a whole number from ${min} up, not ${shown(value)}`);
  }
  return value;
}

export function numberOption(name: string, value: unknown, min: number, max: number): number {
  if (typeof value !== 'number' || !(value >= min && value <= max)) {
    throw invalidOption(`${name} must be a number from ${min} to ${max}, not ${shown(value)}`);
  }
  return value;
}

export function booleanOption(name: string, value: unknown, fallback: boolean): boolean {
  if (value === undefined) return fallback;
  if (typeof value !== 'boolean') throw invalidOption(`${name} must be true or false, not ${shown(value)}`);
  return value;
}

export function stringList(name: string, value: unknown): readonly string[] {
  if (!Array.isArray(value) || value.findIndex((item) => typeof item !== 'string') >= 0) {
    throw invalidOption(`${name} must be a list of strings, not ${shown(value)}`);
  }
  return value;
}
