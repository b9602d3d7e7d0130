import type { ErrorPlace } from '../../common/errors.js';
import { AiredaleError } from '../../common/errors.js';
import { isRecord, shown } from '../../common/options.js';
import { simplifiedName } from '../files/header.js';
import { parseJson, recordValues } from '../files/json-record.js';
import { linesOf } from './lines.js';
import { PART_NAMES, type RawTopic, topicOf } from './raw-topic.js';

/** BEIR's query is `text`; the `query` in its metadata is a shorter one. */
const JSON_NAMES = { ...PART_NAMES, title: ['text', ...PART_NAMES.title] };

const WEIGHTS_NAMES = ['vector', 'weights', 'querytoks', 'query'];

/** No line of JSON begins as a comment or a code fence does. */
const withoutComments = (text: string): string => text.replace(/^[ \t]*(?:#|\/\/|```).*/gm, '');

export const looksLikeJson = (text: string): boolean =>
  /^\s*(?:\[\s*)?\{\s*"|^\s*\[\s*\]/.test(withoutComments(text.slice(0, 65_536)));

function wholeValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const isWeights = (value: unknown): value is Record<string, number> =>
  isRecord(value) && Object.values(value).every((weight) => typeof weight === 'number');

function jsonTopic(record: unknown, place: ErrorPlace): RawTopic {
  const topic = topicOf(recordValues(record, place), place.line, JSON_NAMES);
  const [name, weights] =
    Object.entries(record as object).find(
      ([key, value]) => WEIGHTS_NAMES.includes(simplifiedName(key)) && isRecord(value),
    ) ?? [];
  if (name === undefined) return topic;
  if (isWeights(weights)) return { ...topic, weights };
  // Another engine's `query` may be an object of any kind.
  if (topic.title && simplifiedName(name) === 'query') return topic;
  throw new AiredaleError('INVALID_INPUT', `${shown(name)} must map terms to numbers`, place);
}

/** The records of a list, of an object that wraps one, or of an object from id to text or record. */
function recordsOf(value: unknown): unknown[] {
  if (!isRecord(value)) return Array.isArray(value) ? value : [value];
  if (Object.keys(value).some((key) => PART_NAMES.id.includes(simplifiedName(key)))) return [value];
  const list = value.topics ?? value.queries;
  if (Array.isArray(list)) return list;
  return Object.entries(value).map(([id, topic]) =>
    isWeights(topic) ? { id, vector: topic } : isRecord(topic) ? { id, ...topic } : { id, text: topic },
  );
}

/** JSON Lines, as BEIR's `queries.jsonl`, or one JSON value. */
export function* jsonTopics(written: string, file: string): Generator<RawTopic> {
  const text = withoutComments(written);
  const whole = /^\s*(?:\[|\{[ \t]*\n)/.test(text) ? parseJson(text, { file }) : wholeValue(text);
  if (whole !== undefined) {
    for (const record of recordsOf(whole)) yield jsonTopic(record, { file });
    return;
  }
  for (const { text: record, number: line } of linesOf(text)) {
    yield jsonTopic(parseJson(record, { file, line }), { file, line });
  }
}
