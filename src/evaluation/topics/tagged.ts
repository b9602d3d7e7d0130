import { AiredaleError, type ErrorPlace } from '../../common/errors.js';
import { decodeEntities } from '../../formats/markup.js';
import { simplifiedName } from '../files/header.js';
import { lineCounter } from './lines.js';
import { PART_NAMES, type RawTopic, topicOf } from './raw-topic.js';

/** A comment, a CDATA section, a declaration or a tag. A `<` that starts none of them is text. */
const MARKUP = /<!--.*?(?:-->|$)|<!\[CDATA\[(.*?)(?:\]\]>|$)|<[!?][^<>]*>|<(\/?)([a-z][\w:.-]*)([\s/][^<>]*)?>/gis;
const ID_ATTRIBUTE = /\s(?:number|num|id|qid|topic_id)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'/]+))/i;
const NUMBER_TAGS = ['num', 'number'];
const MAX_TAGS_IN_TOPIC = 10_000;
const PART_TAGS = new Set(Object.values(PART_NAMES).flat());

/** A tag with the text that follows it. */
interface Piece {
  readonly tag: string;
  readonly closes: boolean;
  readonly attributes: string;
  readonly offset: number;
  text: string;
}

/** Terrier drops all from an ampersand to the next semicolon or space. */
const dropEntities = (text: string): string => text.replace(/&[^;\s>]*;?/g, ' ');

function* piecesOf(text: string, decode: (text: string) => string): Generator<Piece> {
  let piece: Piece = { tag: '', closes: false, attributes: '', offset: 0, text: '' };
  let at = 0;
  for (const { 0: markup, 1: literal = '', 2: slash, 3: name, 4: attributes = '', index } of text.matchAll(MARKUP)) {
    piece.text += decode(text.slice(at, index)) + literal;
    at = index + markup.length;
    if (name === undefined) continue;
    yield piece;
    // CLEF puts the language first, as in <EN-title>.
    const tag = simplifiedName(name.replace(/^.*:|^[a-z]{2}-(?=title|desc|narr)/i, ''));
    piece = { tag, closes: slash === '/', attributes, offset: index, text: '' };
  }
  piece.text += decode(text.slice(at));
  yield piece;
}

/** A part runs to its closing tag, over any markup within. Where that is missing, as in TREC's files, to the next tag. */
function parseTopic([opening, ...pieces]: readonly Piece[], place: ErrorPlace): RawTopic {
  const values = new Map<string, string>();
  const id = ID_ATTRIBUTE.exec(opening.attributes)?.slice(1).find(Boolean);
  if (id) values.set('id', decodeEntities(id));
  const marks = [...pieces.keys()].filter((at) => PART_TAGS.has(pieces[at].tag));
  for (const [order, at] of marks.entries()) {
    const { tag, closes } = pieces[at];
    if (closes) continue;
    const next = pieces[marks[order + 1]];
    const within = pieces.slice(at, next?.closes && next.tag === tag ? marks[order + 1] : at + 1);
    const text = within.map((piece) => piece.text).join(' ');
    if (values.has(tag) && NUMBER_TAGS.includes(tag)) {
      throw new AiredaleError('INVALID_INPUT', `the topic has more than one <${tag}>`, place);
    }
    values.set(tag, values.has(tag) ? `${values.get(tag)} ${text}` : text.trim());
  }
  if (opening.text.trim() && !values.has('text')) values.set('text', opening.text);
  const topic = topicOf(values, place.line);
  return { ...topic, id: topic.id?.replace(/^(?:topic\s+)?number\b\s*:?/i, '').trim() };
}

/** The tag that holds one topic, if the text is tagged at all. Indri's parameter files use `query`. */
export function topicTag(text: string): string | undefined {
  // A line of text may stand above the topics, but a query that mentions a tag does not start with it.
  if (!/^\s*</.test(text.slice(0, 4096)) && !/^[ \t]*<top(?:ic)?[\s>]/im.test(text)) return undefined;
  return ['top', 'topic', 'query'].find((tag) => new RegExp(`<(?:\\w+:)?${tag}[\\s>]`, 'i').test(text)) ?? 'top';
}

/** TREC's SGML topics and the XML of later tracks. */
export function* taggedTopics(text: string, tag: string, file: string, terrier: boolean): Generator<RawTopic> {
  const lineAt = lineCounter(text);
  const placeOf = ({ offset }: Piece): ErrorPlace => ({ file, line: lineAt(offset) });
  let open: Piece[] = [];
  for (const piece of piecesOf(text, terrier ? dropEntities : decodeEntities)) {
    if (piece.tag === tag) {
      if (open.length > 0) yield parseTopic(open, placeOf(open[0]));
      open = piece.closes ? [] : [piece];
    } else if (open.length > 0) {
      if (open.push(piece) <= MAX_TAGS_IN_TOPIC) continue;
      const reason = `the topic has more than the limit of ${MAX_TAGS_IN_TOPIC} tags`;
      throw new AiredaleError('LIMIT_EXCEEDED', reason, placeOf(open[0]));
    } else if (NUMBER_TAGS.includes(piece.tag)) {
      throw new AiredaleError('INVALID_INPUT', `<${piece.tag}> is outside any <${tag}>`, placeOf(piece));
    }
  }
  if (open.length > 0) yield parseTopic(open, placeOf(open[0]));
}
