// Cuts a page at its headings. Markdown becomes HTML first, so that one reader finds the prose and the anchors of both.
import { AiredaleError } from '../common/errors.js';
import { lazyRequire } from '../platform/node/package.js';
import { MAX_ELEMENT_DEPTH } from './limits.js';
import { collapsed, htmlparser2, INLINE_TAGS } from './markup.js';

type MarkdownIt = (options: { html: boolean }) => { render(markdown: string): string };
type Attributes = Readonly<Record<string, string | undefined>>;

/** This build is one file, which every kind of module loader can read. */
const markdownIt = lazyRequire<MarkdownIt>('markdown-it/browser');

/** A heading with the prose up to the next one. What stands before a page's first heading has only its text. */
export interface Section {
  readonly anchor?: string;
  readonly heading?: string;
  readonly level?: number;
  readonly text: string;
}

/** How sure it is that an element is a page's main content. The surest kind that the page has is read. */
const BODY = 0;
const ARTICLE = 1;
const MAIN = 2;

const wordsOf = (text: string): ReadonlySet<string> => new Set(text.split(' '));
const NO_PROSE = wordsOf('script style template noscript svg nav footer select textarea dialog iframe');
const NO_PROSE_ROLES = wordsOf('navigation banner contentinfo search complementary');
/** Inside the main content these hold its title and its notes; outside, the site's furniture. */
const FURNITURE = wordsOf('header aside');
const CONTAINERS = wordsOf('section article div');
const PERMALINK_CLASS = /(?:^|\s)(?:headerlink|header-anchor|hash-link|anchor-link|sr-only|visually-hidden)(?:\s|$)/;
const GIVEN_ANCHOR = /\{:? ?#([^\s{}]+) ?\}$/;

/** A stretch of text, or the start of a section. */
interface Block {
  readonly region: number;
  text: string;
  readonly level?: number;
  /** The heading's own id, then that of a link to itself, of an element inside it, and of one just before it. */
  readonly anchors: (string | undefined)[];
}

interface Element {
  readonly region: number;
  readonly isProse: boolean;
  readonly heading: Block | undefined;
  /** For a link in a heading, where its text starts and the anchor that it leads to. */
  readonly link?: { readonly start: number; readonly anchor: string };
}

function regionOf(tag: string, { role }: Attributes): number {
  return tag === 'main' || role === 'main' ? MAIN : tag === 'article' ? ARTICLE : BODY;
}

function isProse(tag: string, attributes: Attributes, region: number, isInHeading: boolean): boolean {
  if (NO_PROSE.has(tag) || NO_PROSE_ROLES.has(attributes.role ?? '') || attributes['aria-hidden'] === 'true')
    return false;
  if ((tag === 'button' && !isInHeading) || (FURNITURE.has(tag) && region === BODY)) return false;
  return !PERMALINK_CLASS.test(attributes.class ?? '');
}

class PageReader {
  readonly blocks: Block[] = [];
  title: string | undefined;
  private isInTitle = false;
  private readonly open: Element[] = [{ region: BODY, isProse: true, heading: undefined }];
  /** An id met since the last text, which a heading may go by: `<section id="a"><h2>`. */
  private anchorBefore: string | undefined;

  constructor(private readonly file: string) {}

  onopentag(tag: string, attributes: Attributes): void {
    const parent = this.open[this.open.length - 1];
    if (this.open.length > MAX_ELEMENT_DEPTH) {
      throw new AiredaleError('LIMIT_EXCEEDED', `elements are nested more than ${MAX_ELEMENT_DEPTH} deep`, {
        file: this.file,
      });
    }
    if (!INLINE_TAGS.has(tag)) this.ontext(' ');
    this.isInTitle = tag === 'title' && parent.isProse && this.title === undefined;
    const region = Math.max(parent.region, regionOf(tag, attributes));
    const isShown = parent.isProse && tag !== 'title' && isProse(tag, attributes, region, parent.heading !== undefined);
    const id = attributes.id || (tag === 'a' && attributes.name) || undefined;
    let { heading } = parent;
    let link: Element['link'];
    if (isShown && /^h[1-6]$/.test(tag)) {
      heading = { region, text: '', level: Number(tag[1]), anchors: [id, undefined, undefined, this.anchorBefore] };
      this.blocks.push(heading);
      this.anchorBefore = undefined;
    } else if (heading) {
      heading.anchors[2] ??= id;
      const anchor = tag === 'a' && attributes.href?.startsWith('#') && attributes.href.slice(1);
      if (anchor) link = { start: heading.text.length, anchor };
    } else if (isShown && id) {
      this.anchorBefore = CONTAINERS.has(tag) ? id : (this.anchorBefore ?? id);
    }
    this.open.push({ region, isProse: isShown, heading, link });
  }

  onclosetag(tag: string): void {
    const { heading, link } = (this.open.length > 1 ? this.open.pop() : undefined) ?? {};
    this.isInTitle = false;
    // A link without words, such as ¶, leads to the heading itself.
    if (heading && link && !/[\p{L}\p{N}]/u.test(heading.text.slice(link.start))) {
      heading.text = heading.text.slice(0, link.start);
      heading.anchors[1] ??= link.anchor;
    }
    if (!INLINE_TAGS.has(tag)) this.ontext(' ');
  }

  ontext(text: string): void {
    const { region, isProse, heading } = this.open[this.open.length - 1];
    if (this.isInTitle) this.title = (this.title ?? '') + text;
    if (!isProse) return;
    const last = this.blocks.at(-1);
    if (heading) heading.text += text;
    else if (last && last.level === undefined && last.region === region) last.text += text;
    else this.blocks.push({ region, text, anchors: [] });
    if (/\S/.test(text)) this.anchorBefore = undefined;
  }
}

function read(html: string, file: string): PageReader {
  const reader = new PageReader(file);
  new (htmlparser2().Parser)(reader, { recognizeSelfClosing: true }).end(html);
  return reader;
}

/** The anchor that GitHub, and most site generators, give a heading. */
const slugOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\p{Alphabetic}\p{M}\p{Nd}\p{Pc} -]/gu, '')
    .replaceAll(' ', '-');

/** Gives `a`, then `a-1`, `a-2` and so on. */
function uniqueNames(): (name: string) => string {
  const repeats = new Map<string, number>();
  return (name) => {
    let unique = name;
    while (repeats.has(unique)) {
      repeats.set(name, (repeats.get(name) ?? 0) + 1);
      unique = `${name}-${repeats.get(name)}`;
    }
    repeats.set(unique, 0);
    return unique;
  };
}

/** There is always at least one. `nameOf` gives a heading's words and its anchor. */
function sectionsOf(blocks: readonly Block[], nameOf: (block: Block, text: string) => [string, string]): Section[] {
  const unique = uniqueNames();
  const sections: (Section & { text: string })[] = [{ text: '' }];
  for (const block of blocks) {
    const words = block.level === undefined ? '' : collapsed(block.text);
    if (words === '') sections[sections.length - 1].text += ` ${block.text}`;
    else {
      const [heading, anchor] = nameOf(block, words);
      sections.push({ anchor: unique(anchor), heading, level: block.level, text: '' });
    }
  }
  for (const section of sections) section.text = collapsed(section.text);
  return sections[0].text === '' && sections.length > 1 ? sections.slice(1) : sections;
}

export function htmlSections(html: string, file: string): { title: string | undefined; sections: Section[] } {
  const { blocks, title = '' } = read(html, file);
  const surest = blocks.reduce((best, { region, text }) => (/\S/.test(text) ? Math.max(best, region) : best), BODY);
  const content = blocks.filter(({ region }) => region === surest);
  const sections = sectionsOf(content, ({ anchors }, text) => [text, anchors.find(Boolean) ?? slugOf(text)]);
  return { title: collapsed(title) || undefined, sections };
}

/** A heading's anchor is the one given as `{#anchor}` or by its HTML, or else GitHub's. */
export function markdownSections(markdown: string, file: string): Section[] {
  const { blocks } = read(`<main>${markdownIt()({ html: true }).render(markdown)}`, file);
  return sectionsOf(blocks, ({ anchors }, text) => {
    const given = GIVEN_ANCHOR.exec(text);
    return given ? [text.slice(0, given.index).trim(), given[1]] : [text, anchors[0] ?? slugOf(text)];
  });
}
