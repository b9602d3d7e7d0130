// A bundle cannot load a module by its path. The subpath that owns such a module hands it over here instead.
import { AiredaleError } from '../common/errors.js';

const entries = new Map<string, () => Promise<unknown>>();

export function carryEntry(name: string, load: () => Promise<unknown>): void {
  entries.set(name, load);
}

export async function loadEntry<Entry>(name: string): Promise<Entry> {
  const load = entries.get(name);
  if (load) return (await load()) as Entry;
  const reason =
    "the index has parts from airedale/nlp: pass them, or under Node add import 'airedale/nlp' to the bundle";
  throw new AiredaleError('MISSING_DEPENDENCY', reason);
}
