import { isRecord } from '../../common/options.js';
import { simplifiedName } from '../files/header.js';
import { parseJson, recordValues } from '../files/json-record.js';
import { linesOf } from './lines.js';
import { PART_NAMES, type RawTopic, topicOf } from './raw-topic.js';

/** BEIR's query is `text`; the `query` in its metadata is a shorter one. */
const JSON_NAMES = { ...PART_NAMES, title: ['text', ...PART_NAMES.title] };

export const looksLikeJson = (text: string): boolean =>
  /^\s*(?:\[\s*)?\{\s*"|^\s*\[\s*\]|^(?:#|\/\/|`).*\n\{"/.test(text);

function wholeValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The records of a list, of an object that wraps one, or of an object from id to text or record. */
function recordsOf(value: unknown): unknown[] {
  if (!isRecord(value)) return Array.isArray(value) ? value : [value];
  if (Object.keys(value).some((key) => PART_NAMES.id.includes(simplifiedName(key)))) return [value];
  const list = value.topics ?? value.queries;
  if (Array.isArray(list)) return list;
  return Object.entries(value).map(([id, topic]) => (isRecord(topic) ? { id, ...topic } : { id, text: topic }));
}

/** JSON Lines, as BEIR's `queries.jsonl`, or one JSON value. */
export function* jsonTopics(text: string, file: string): Generator<RawTopic> {
  const whole = /^\s*(?:\[|\{[ \t]*\n)/.test(text) ? parseJson(text, { file }) : wholeValue(text);
  if (whole !== undefined) {
    for (const record of recordsOf(whole)) yield topicOf(recordValues(record, { file }), undefined, JSON_NAMES);
    return;
  }
  for (const { text: record, number: line } of linesOf(text)) {
    yield topicOf(recordValues(parseJson(record, { file, line }), { file, line }), line, JSON_NAMES);
  }
}
