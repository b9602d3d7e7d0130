import { AiredaleError } from '../common/errors.js';
import { invalidOption, isMapping, isOptions, isRecord, kindOf, propertiesOf, shown } from '../common/options.js';
import { MAX_FILTER_DEPTH } from '../search/limits.js';
import { isOwnModel } from '../search/models/registry.js';
import type { TermWeights } from '../search/query/term-weights.js';
import { isTermWeights } from '../search/query/term-weights.js';
import type { AnyDocument } from '../search/types.js';

/** A level of a filter is an object in a list. */
const MAX_DEPTH = 2 * MAX_FILTER_DEPTH + 8;

/** `copies` keeps a part that is used many times from being copied again. */
function copyOf(value: unknown, name: string, depth: number, copies: Map<object, unknown>): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') {
    throw invalidOption(`${shown(name)} must be plain data, not a ${typeof value}`);
  }
  if (typeof value !== 'object' || value === null) return value;
  if (kindOf(value) === 'Date') return new Date(value as Date);
  if (depth > MAX_DEPTH) throw new AiredaleError('LIMIT_EXCEEDED', `${shown(name)} nests too deep, or holds itself`);
  if (copies.has(value)) return copies.get(value);
  const inner = (item: unknown, key = name): unknown => copyOf(item, key, depth + 1, copies);
  let copy: unknown;
  if (Array.isArray(value)) copy = Array.from(value, (item) => inner(item));
  else if (kindOf(value) === 'Set') copy = new Set(Array.from(value as Set<unknown>, (item) => inner(item)));
  else if (depth === 0 ? isOptions(value) : isMapping(value))
    copy = Object.fromEntries(propertiesOf(value as AnyDocument).map(([key, item]) => [key, inner(item, key)]));
  else throw invalidOption(`${shown(name)} must be plain data, not ${shown(value)}`);
  copies.set(value, copy);
  return copy;
}

/** A copy of a call's argument that can cross threads, and that the caller cannot change while the call waits. */
export function portable<T>(argument: T): T {
  if (isRecord(argument) && isOwnModel(argument.model)) {
    const reason =
      'model: your own model is code, which is never sent to a shard; name a built-in one, or use MultiIndex';
    throw new AiredaleError('UNSUPPORTED', reason);
  }
  return copyOf(argument, 'the argument', 0, new Map()) as T;
}

/** A copy of a query of terms and weights, as plain data. */
export const portableQuery = (query: string | TermWeights): string | TermWeights =>
  !isTermWeights(query)
    ? query
    : Object.fromEntries(kindOf(query) === 'Map' ? (query as Map<string, number>) : Object.entries(query));
