import { splitFrontMatter } from './front-matter.js';
import { MAX_RECORD_LENGTH, tooLong } from './limits.js';
import { collapsed, scanHtml } from './markup.js';
import type { RecordParser, RecordSink } from './records.js';
import { htmlSections, markdownSections, type Section } from './sections.js';

export type PageFormat = 'text' | 'markdown' | 'html';
type Page = Record<string, unknown>;

function htmlPage(html: string): Page {
  const parts = { title: '', h1: '', text: '' };
  let inside: 'title' | 'h1' | undefined;
  let isInImage = false;
  scanHtml(html, {
    open(tag) {
      if (tag === 'svg') isInImage = true;
      if ((tag === 'title' || tag === 'h1') && !isInImage && parts[tag] === '') inside = tag;
    },
    close(tag) {
      if (tag === 'svg') isInImage = false;
      if (tag === inside) inside = undefined;
    },
    text(text) {
      if (inside) parts[inside] += text;
      if (inside !== 'title') parts.text += text;
    },
  });
  const title = collapsed(parts.title) || collapsed(parts.h1);
  return { ...(title && { title }), text: collapsed(parts.text) };
}

/** The first heading of the first level outside code, or one of any level that opens the text. */
function markdownTitle(markdown: string): string | undefined {
  let isInCode = false;
  let previous = '';
  for (const line of markdown.split('\n', 200)) {
    if (/^ {0,3}(?:```|~~~)/.test(line)) isInCode = !isInCode;
    else if (!isInCode) {
      const heading = /^ {0,3}(#{1,6})\s(.*)/.exec(line);
      if (heading && (heading[1] === '#' || markdown.startsWith(line)))
        return heading[2].trim().replace(/\s#+$/, '').trim();
      if (previous && /^ {0,3}=+\s*$/.test(line)) return previous;
    }
    previous = line.trim();
  }
  return undefined;
}

function markdownPage(markdown: string, sink: RecordSink): Page {
  const { properties, text } = splitFrontMatter(markdown, sink);
  // Sections have their headings without markup.
  const title = properties?.title || (sink.options.sections ? undefined : markdownTitle(text));
  return { ...properties, ...(title && { title }), text };
}

/** Whether an id is that of a page or of one of its sections. */
export const isOfPage = (id: string, pageId: string | undefined): boolean =>
  pageId !== undefined && (id === pageId || id.startsWith(`${pageId}#`));

/**
 * Each section has the page's declared attributes, so that it can be filtered by them. Only the first has the rest of
 * the front matter, or else a word in the page's description would find them all.
 */
function addSections(
  sink: RecordSink,
  pageId: string,
  properties: Page,
  sections: readonly Section[],
  title?: string,
): void {
  const pageTitle = title || (sections.find(({ level }) => level === 1) ?? sections[0]).heading;
  const attributes = Object.entries(properties).filter(([key]) => Object.hasOwn(sink.shape.attributes, key));
  for (const [i, { anchor, heading = pageTitle, text }] of sections.entries()) {
    const id = anchor === undefined ? pageId : `${pageId}#${anchor}`;
    const titles = { ...(heading && { title: heading }), ...(pageTitle && { pageTitle }) };
    sink.add(1, id, 'id', { ...(i === 0 ? properties : Object.fromEntries(attributes)), ...titles, text, id });
  }
}

function addPage(sink: RecordSink, format: PageFormat, pathId: string, content: string): void {
  const bySections = sink.options.sections === true && format !== 'text';
  if (bySections && format === 'html') {
    const { title, sections } = htmlSections(content, sink.file);
    addSections(sink, pathId, {}, sections, title);
    return;
  }
  const page: Page =
    format === 'html' ? htmlPage(content) : format === 'markdown' ? markdownPage(content, sink) : { text: content };
  const idKey = Object.keys(page).find((key) => key.toLowerCase() === sink.options.id?.toLowerCase());
  const named = idKey === undefined ? undefined : page[idKey];
  const isNamed = typeof named === 'string' && named !== '';
  if (bySections) {
    const { text, title, ...properties } = page;
    addSections(
      sink,
      isNamed ? named : pathId,
      properties,
      markdownSections(text as string, sink.file),
      title?.toString(),
    );
  } else if (isNamed) sink.add(1, named, idKey, page);
  else sink.add(1, pathId, 'id', { ...page, id: pathId });
}

/** A file that is one page. Its id is its path, unless the option `id` names a key of its front matter. */
export function pageParser(sink: RecordSink, format: PageFormat, pathId: string): RecordParser {
  let content = '';
  return {
    write(chunk) {
      content += chunk;
      if (content.length > MAX_RECORD_LENGTH) throw tooLong('the document', { file: sink.file });
    },
    end: () => addPage(sink, format, pathId, content.trim()),
  };
}
