import { lazyRequire } from '../platform/node/package.js';

export const htmlparser2 = lazyRequire<typeof import('htmlparser2')>('htmlparser2');

/** Receives a page's tags, in lower case, and the text between them. */
export interface MarkupListener {
  open(tag: string): void;
  close(tag: string): void;
  text(text: string): void;
}

/** HTML tags that may stand inside a word. All others part words. */
export const INLINE_TAGS = new Set(
  'a abbr b bdi bdo big cite code data del dfn em font i ins kbd mark q s samp small span strike strong time tt u var wbr'.split(
    ' ',
  ),
);
const HIDDEN_TAGS = new Set(['script', 'style']);
/** Entities of TREC's own collections, which HTML lacks or gives another meaning. */
const SGML_ENTITIES: Readonly<Record<string, string>> = { '&hyph;': '-', '&blank;': ' ' };
const SGML_MARKUP = /<!--|<!\[CDATA\[|<(\/?)([a-z_][\w:.-]*)(?:\s[^<>]*|\/)?>|<[!?][^<>]*>/gi;
const TERRIER_MARKUP = /<(\/?)([^\s<>]*)[^<>]*>?|&[^;<> ]*;?/g;

const ignore = (): void => {};

/** Reads HTML as a browser would, without scripts and styles. Uses the tokenizer alone, whose time is linear. */
export function scanHtml(html: string, listener: MarkupListener): void {
  let hiddenBy: string | undefined;
  let opened = '';
  const text = (content: string): void => {
    if (hiddenBy === undefined) listener.text(content);
  };
  const close = (tag: string): void => {
    if (tag === hiddenBy) hiddenBy = undefined;
    if (!INLINE_TAGS.has(tag)) text(' ');
    listener.close(tag);
  };
  const tokenizer = new (htmlparser2().Tokenizer)(
    { decodeEntities: true },
    {
      ontext: (start, end) => text(html.slice(start, end)),
      ontextentity: (codePoint) => text(String.fromCodePoint(codePoint)),
      onopentagname(start, end) {
        opened = html.slice(start, end).toLowerCase();
        if (!INLINE_TAGS.has(opened)) text(' ');
        if (HIDDEN_TAGS.has(opened)) hiddenBy ??= opened;
        listener.open(opened);
      },
      onclosetag: (start, end) => close(html.slice(start, end).toLowerCase()),
      onselfclosingtag: () => close(opened),
      oncdata: (start, end, endOffset) => text(html.slice(start, end - endOffset)),
      onattribdata: ignore,
      onattribentity: ignore,
      onattribend: ignore,
      onattribname: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onopentagend: ignore,
      onprocessinginstruction: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
}

function decodeEntity(entity: string): string {
  let decoded = '';
  scanHtml(entity, {
    open: ignore,
    close: ignore,
    text(text) {
      decoded += text;
    },
  });
  // HTML would read the `&not` of `&notes;` as an entity.
  return decoded.length > 1 && decoded.endsWith(';') ? entity : decoded;
}

export const decodeEntities = (text: string): string =>
  text.includes('&') ? text.replace(/&#?\w{1,32};/g, (entity) => SGML_ENTITIES[entity] ?? decodeEntity(entity)) : text;

function reportTag(slash: string, name: string, listener: MarkupListener): void {
  listener.text(' ');
  if (slash) listener.close(name.toLowerCase());
  else listener.open(name.toLowerCase());
}

/** Reads the loose SGML of TREC's collections: every tag parts words, and a `<` that begins no tag is text. */
export function scanSgml(sgml: string, listener: MarkupListener): void {
  const markup = new RegExp(SGML_MARKUP);
  const neverClosed = new Set<string>();
  let start = 0;
  for (let match = markup.exec(sgml); match; match = markup.exec(sgml)) {
    const [found, slash, name = ''] = match;
    listener.text(decodeEntities(sgml.slice(start, match.index)));
    start = markup.lastIndex;
    const isCdata = found.toUpperCase() === '<![CDATA[';
    const isHidden = !slash && HIDDEN_TAGS.has(name.toLowerCase());
    const closer = isHidden ? `</${name.toLowerCase()}\\s*>` : isCdata ? ']]>' : found === '<!--' ? '-->' : undefined;
    if (closer === undefined || neverClosed.has(closer)) {
      reportTag(slash, name, listener);
      if (found.endsWith('/>')) listener.close(name.toLowerCase());
      continue;
    }
    const end = new RegExp(closer, 'gi');
    end.lastIndex = start;
    const closing = end.exec(sgml);
    listener.text(closing && isCdata ? sgml.slice(start, closing.index) : ' ');
    if (closing) start = markup.lastIndex = end.lastIndex;
    else neverClosed.add(closer);
  }
  listener.text(decodeEntities(sgml.slice(start)));
}

/** Reads markup as Terrier does: any `<` begins a tag, and any `&` an entity, which is dropped. */
export function scanAsTerrier(sgml: string, listener: MarkupListener): void {
  let start = 0;
  for (const match of sgml.matchAll(TERRIER_MARKUP)) {
    listener.text(sgml.slice(start, match.index));
    start = match.index + match[0].length;
    reportTag(match[1], match[2] ?? '', listener);
  }
  listener.text(sgml.slice(start));
}

/** White space as a browser shows it. */
export const collapsed = (text: string): string => text.replace(/\s{2,}|[^\S ]/g, ' ').trim();
