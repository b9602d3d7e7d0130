import { TOPIC_ID_NAMES } from '../files/header.js';

export const TOPIC_FIELDS = ['title', 'description', 'narrative'] as const;
export type TopicField = (typeof TOPIC_FIELDS)[number];

/** A topic as its file has it. */
export interface RawTopic extends Partial<Record<TopicField | 'id', string>> {
  readonly line?: number;
  readonly weights?: Readonly<Record<string, number>>;
}

/** What tags, columns and JSON properties call the parts of a topic, simplified, the preferred name first. */
export const PART_NAMES: Readonly<Record<TopicField | 'id', readonly string[]>> = {
  id: [...TOPIC_ID_NAMES, 'identifier'],
  title: ['title', 'query', 'text', 'querytext', 'question', 'topic', 'content', 'contents'],
  description: ['desc', 'description', 'question'],
  narrative: ['narr', 'narrative'],
};

/** Finds a topic's parts among named values. No value serves as two parts. */
export function topicOf(values: Map<string, string>, line: number | undefined, names = PART_NAMES): RawTopic {
  const topic: RawTopic = { line };
  for (const part of ['id', ...TOPIC_FIELDS] as const) {
    const name = names[part].find((known) => values.get(known)) ?? names[part].find((known) => values.has(known));
    if (name === undefined) continue;
    topic[part] = values.get(name);
    values.delete(name);
  }
  return topic;
}
