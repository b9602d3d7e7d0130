import { AiredaleError } from '../../common/errors.js';
import { checkKeys, invalidOption, oneOf, shown, stringList } from '../../common/options.js';
import { MAX_RECORD_LENGTH, tooLong } from '../../formats/limits.js';
import { readText, sourceName, type TextSource } from '../../formats/text.js';
import type { Preset } from '../../terms/pipeline.js';
import { PRESETS } from '../../terms/pipeline.js';
import { READ_OPTIONS, type ReadOptions, textOptions } from '../files/read-options.js';
import { escapeTopicId } from '../ids.js';
import type { Topic } from '../types.js';
import { listed, warningListener } from '../warnings.js';
import { jsonTopics, looksLikeJson } from './json.js';
import { type RawTopic, TOPIC_FIELDS, type TopicField } from './raw-topic.js';
import { tabularTopics } from './tabular.js';
import { taggedTopics, topicTag } from './tagged.js';

const MAX_TOPICS = 1_000_000;
const SHORT_NAMES: ReadonlyMap<string, string> = new Map([
  ['desc', 'description'],
  ['narr', 'narrative'],
]);
/** The labels with which TREC's files begin each part. */
const LABELS = { title: /^\s*topic\s*:/i, description: /^\s*description *[:\n]/i, narrative: /^\s*narrative *[:\n]/i };
/** Terrier keeps the title's label, and drops the other two wherever the word stands in its part. */
const TERRIER_LABELS = { title: /^/, description: /\bdescription\b:?/gi, narrative: /\bnarrative\b:?/gi };

export interface TopicOptions extends ReadOptions {
  /** The parts that make up the query, in order; by default the title. */
  readonly fields?: readonly TopicField[];
  /** `'terrier'`: single-line topics are in the query language, and tagged ones yield the words that Terrier reads. */
  readonly preset?: Preset;
}

interface TopicFile {
  readonly topics: Iterable<RawTopic>;
  readonly singleLine?: boolean;
  readonly labels?: Readonly<Record<TopicField, RegExp>>;
}

function parseFile(text: string, file: string, terrier: boolean): TopicFile {
  if (looksLikeJson(text)) return { topics: jsonTopics(text, file) };
  const tag = topicTag(text);
  if (!tag) return tabularTopics(text, file);
  return { topics: taggedTopics(text, tag, file, terrier), labels: terrier ? TERRIER_LABELS : LABELS };
}

function fieldsOption(fields: unknown): TopicField[] {
  const names = stringList('fields', fields).map((name) => name.toLowerCase());
  if (names.length === 0) throw invalidOption('fields must name a part of the topics');
  return names.map((name) => oneOf('topic field', SHORT_NAMES.get(name) ?? name, TOPIC_FIELDS));
}

async function wholeText(source: TextSource, options: ReadOptions): Promise<string> {
  let text = '';
  for await (const chunk of readText(source, textOptions(options))) {
    text += chunk;
    if (text.length > MAX_RECORD_LENGTH) throw tooLong('the topic file', { file: sourceName(source, options) });
  }
  return text;
}

/** Reads TREC, XML, single-line, tab-separated, CSV or JSON topics. The format is told from the content. */
export async function readTopics(source: TextSource, options: TopicOptions = {}): Promise<Topic[]> {
  checkKeys(options, [...READ_OPTIONS, 'fields', 'preset']);
  const fields = fieldsOption(options.fields ?? ['title']);
  const terrier = options.preset !== undefined && oneOf('preset', options.preset, PRESETS) === 'terrier';
  const warn = warningListener(options.onWarning);
  const file = sourceName(source, options);
  const invalid = (reason: string, line?: number): AiredaleError =>
    new AiredaleError('INVALID_INPUT', reason, { file, line });

  const { topics: found, singleLine, labels } = parseFile(await wholeText(source, options), file, terrier);
  const topics = new Map<string, Topic>();
  const present = new Set<TopicField>();
  for (const raw of found) {
    const { id, line } = raw;
    if (!id) throw invalid(`topic ${topics.size + 1} of the file has no id`, line);
    if (topics.has(escapeTopicId(id))) throw invalid(`a second topic has the id ${shown(id)}`, line);
    if (topics.size === MAX_TOPICS) {
      throw new AiredaleError('LIMIT_EXCEEDED', `there are more than the limit of ${MAX_TOPICS} topics`, {
        file,
        line,
      });
    }
    for (const field of TOPIC_FIELDS) if (raw[field]?.trim()) present.add(field);
    if (raw.weights) present.add('title');
    const parts = fields.map((field) => (labels ? raw[field]?.replace(labels[field], ' ') : raw[field]));
    const text = parts.join(' ').replace(/\s+/g, ' ').trim();
    topics.set(escapeTopicId(id), {
      id,
      text,
      syntax: terrier && singleLine ? 'query' : 'text',
      ...(raw.weights && { weights: raw.weights }),
    });
  }

  if (topics.size === 0) throw invalid('there are no topics');
  const absent = fields.filter((field) => !present.has(field));
  const lack = `no topic has a ${absent.join(' or a ')}`;
  if (absent.length === fields.length) {
    throw invalid(present.size > 0 ? `${lack}; choose with --fields from ${[...present].join(', ')}` : lack);
  }
  if (absent.length > 0) warn(`${file}: ${lack}`);
  const empty = [...topics.values()].filter(({ text, weights }) => text === '' && !weights).map(({ id }) => id);
  if (empty.length > 0) warn(`${file}: there is no text in ${listed(empty)}`);
  if (singleLine && ![...topics.keys()].some((id) => /\d/.test(id))) {
    warn(`${file}: the first word of each line is taken as the topic's id, though none has a digit`);
  }
  return [...topics.values()];
}
