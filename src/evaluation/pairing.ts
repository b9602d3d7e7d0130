import { AiredaleError } from '../common/errors.js';
import { invalidOption, shown } from '../common/options.js';
import { compareUtf8 } from '../compression/utf8.js';
import { escapeId, escapeTopicId } from './ids.js';
import type { Qrels, Run, WarningListener } from './types.js';
import { listed } from './warnings.js';

type Values = ReadonlyMap<string, number>;

export interface PairedTopic {
  readonly id: string;
  readonly grades: Values;
  /** Empty when the run has nothing for the topic. */
  readonly scores: Values;
}

/** Checks one level of a user's maps, and spells its ids as a run file does. */
function withEscapedIds<T>(what: string, map: ReadonlyMap<string, T>, spell = escapeId): ReadonlyMap<string, T> {
  if (!(map instanceof Map)) throw invalidOption(`${what} must be a Map, not ${shown(map)}`);
  for (const id of map.keys()) {
    if (typeof id === 'string' && spell(id) === id) continue;
    return new Map([...map].map(([key, value]) => [spell(String(key)), value]));
  }
  return map;
}

function checkedValues(what: string, map: Values): Values {
  const values = withEscapedIds(`a topic's ${what}s`, map);
  for (const value of values.values()) {
    if (typeof value === 'number' && !Number.isNaN(value)) continue;
    throw invalidOption(`a ${what} must be a number, not ${shown(value)}`);
  }
  return values;
}

const PREFIXED = /^([A-Z]{2,}[-_]?|[A-Z](?=0))(?=\d+$)/;
const asNumber = (id: string): string => (/^\d+(?:\.0+)?$/.test(id) ? id.replace(/^0+(?=\d)|\.0+$/g, '') : id);

/**
 * Every judged topic, in trec_eval's order, with what the run holds for it. TREC's early topic files say `051`
 * where their qrels say `51`, the Microblog track's say `MB051`, and a data frame may say `51.0`, so an id without an
 * exact match is tried as a number.
 */
export function pairTopics(qrels: Qrels, run: Run, warn: WarningListener): PairedTopic[] {
  const judged = withEscapedIds('the qrels', qrels, escapeTopicId);
  const retrieved = withEscapedIds("the run's topics", run?.topics, escapeTopicId);
  const unpaired = new Set([...retrieved.keys()].filter((id) => !judged.has(id)));
  const byNumber = new Map([...unpaired].map((id) => [asNumber(id), id]));
  const prefixes = new Set([...retrieved.keys()].map((id) => PREFIXED.exec(id)?.[1]));
  // Two prefixes could give one number to two topics.
  if (prefixes.size === 1) for (const id of unpaired) byNumber.set(asNumber(id.replace(PREFIXED, '')), id);
  const renamed: string[][] = [];
  const pairs = [...judged].map(([id, grades]) => {
    const runId = retrieved.has(id) ? id : (byNumber.get(asNumber(id)) ?? id);
    unpaired.delete(runId);
    if (runId !== id && PREFIXED.test(runId)) renamed.push([runId, id]);
    const scores = checkedValues('score', retrieved.get(runId) ?? new Map());
    return { id, grades: checkedValues('grade', grades), scores };
  });
  if (unpaired.size === retrieved.size && (unpaired.size > 0 || judged.size === 0)) {
    const held = `the run has ${listed([...unpaired])} and the qrels have ${listed([...judged.keys()])}`;
    throw new AiredaleError('INVALID_INPUT', `no topic of the run is judged: ${held}`);
  }
  if (renamed.length > 0)
    warn(`${run.name}: topics were paired by their numbers, as ${renamed[0].map(shown).join(' with ')}`);
  if (unpaired.size > 0) warn(`${run.name}: left out for lack of judgements: ${listed([...unpaired])}`);
  return pairs.sort((a, b) => compareUtf8(a.id, b.id));
}
