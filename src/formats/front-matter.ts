// The block of YAML (between `---`) or TOML (between `+++`) with which a Markdown file may begin.
import { messageOf } from '../common/errors.js';
import { isRecord } from '../common/options.js';
import { lazyRequire } from '../platform/node/package.js';
import { MAX_FIELDS, MAX_NESTING } from './limits.js';
import { type RecordSink, setProperty } from './records.js';

const yaml = lazyRequire<typeof import('yaml')>('yaml');
const toml = lazyRequire<typeof import('smol-toml')>('smol-toml');

const YAML_BLOCK = /^---[ \t]*\n(|.*?\n)(?:---|\.\.\.)[ \t]*(?:\n|$)/s;
const TOML_BLOCK = /^\+\+\+[ \t]*\n(|.*?\n)\+\+\+[ \t]*(?:\n|$)/s;
const MAX_LENGTH = 2 ** 18;
const MAX_ALIASES = 100;
/** Values once aliases are spelled out. */
const MAX_VALUES = 2 ** 18;
const TOO_DEEP = `is nested deeper than the limit of ${MAX_NESTING} levels`;

class PastLimit extends Error {}

/** Scalars stay as they are written, so that the title `1984` is text and the version `1.10` keeps its zero. */
const parseStrictly = (text: string): unknown =>
  yaml().parse(text, {
    schema: 'failsafe',
    customTags: ['null'],
    merge: true,
    uniqueKeys: false,
    maxAliasCount: MAX_ALIASES,
    logLevel: 'error',
    prettyErrors: false,
  });

/** Quotes a line's value where YAML would refuse it, as in `title: Ships: a history` or `title: [Draft] Ships`. */
function quotedIfNeeded(line: string, key: string, value: string): string {
  const isOpen = /^[[{"']/.test(value) && !/[\]}]|.["']/.test(value);
  if (isOpen || /^\*\w+$/.test(value)) return line;
  try {
    parseStrictly(line);
    return line;
  } catch {
    return `${key}: ${JSON.stringify(value.trim().replace(/^(["'])(.*)\1$/, '$2'))}`;
  }
}

function parseYaml(text: string): unknown {
  try {
    return parseStrictly(text);
  } catch (error) {
    if (/alias count/i.test(messageOf(error)))
      throw new PastLimit(`uses more than the limit of ${MAX_ALIASES} aliases`);
    if (/call stack/i.test(messageOf(error))) throw new PastLimit(TOO_DEEP);
    const spaced = text.replaceAll('\xa0', ' ').replace(/^\t+/gm, (tabs) => '  '.repeat(tabs.length));
    return parseStrictly(spaced.replace(/^(\w[\w .-]{0,99}):[ \t]+(\S.*)$/gm, quotedIfNeeded));
  }
}

/** A copy with text for every scalar. It is bounded, since an alias may lead back to what holds it. */
function asText(value: unknown, depth: number, budget: { values: number }): unknown {
  if (depth > MAX_NESTING) throw new PastLimit(TOO_DEEP);
  if (--budget.values < 0) throw new PastLimit(`has more than the limit of ${MAX_VALUES} values`);
  if (value instanceof Date) return value.toISOString();
  if (typeof value !== 'object' || value === null) return value === null ? null : String(value);
  if (Array.isArray(value) || value instanceof Set) return [...value].map((item) => asText(item, depth + 1, budget));
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, item]) => [key, asText(item, depth + 1, budget)]));
}

function propertiesOf(block: string, isToml: boolean, sink: RecordSink): Record<string, unknown> | undefined {
  if (block.trim() === '') return {};
  // Two rules around a paragraph are not front matter.
  if (!/^[^\n:=]{1,200}[:=]/m.test(block)) return undefined;
  if (block.length > MAX_LENGTH) throw new PastLimit(`is longer than the limit of ${MAX_LENGTH} characters`);
  const parsed = isToml ? toml().parse(block, { integersAsBigInt: 'asNeeded' }) : parseYaml(block);
  const values = asText(parsed, 1, { values: MAX_VALUES });
  if (!isRecord(values)) return undefined;
  if (Object.keys(values).length > MAX_FIELDS) throw new PastLimit(`has more than the limit of ${MAX_FIELDS} keys`);
  const declared = sink.declaredNames();
  const properties = {};
  for (const [key, value] of Object.entries(values)) {
    const name = declared.get(key.toLowerCase()) ?? key.toLowerCase();
    setProperty(properties, name === 'text' ? 'text_2' : name, typeof value === 'string' ? value.trim() : value);
  }
  return properties;
}

/**
 * Parts a page into its properties and its text. A block that cannot be parsed stays in the text, with a note.
 * @throws `LIMIT_EXCEEDED`.
 */
export function splitFrontMatter(
  markdown: string,
  sink: RecordSink,
): { properties?: Record<string, unknown>; text: string } {
  const isToml = markdown.startsWith('+++');
  const block = (isToml ? TOML_BLOCK : YAML_BLOCK).exec(markdown);
  try {
    const properties = block && propertiesOf(block[1], isToml, sink);
    if (properties) return { properties, text: markdown.slice(block[0].length).trim() };
  } catch (error) {
    if (error instanceof PastLimit) throw sink.error(1, `the front matter ${error.message}`, 'LIMIT_EXCEEDED');
    const [cause] = messageOf(error).split('\n', 1);
    sink.note(1, `the front matter is not valid ${isToml ? 'TOML' : 'YAML'} (${cause}), so it was read as text`);
  }
  return { text: markdown };
}
