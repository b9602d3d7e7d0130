import type { SaxesParser } from 'saxes';
import { AiredaleError } from '../../common/errors.js';
import { lazyRequire } from '../../platform/node/package.js';
import { MAX_ATTRIBUTES, MAX_HELD_CHARACTERS, pastLimit } from '../limits.js';
import type { Attribute } from './element.js';
import { Entities } from './entities.js';
import { readExactText, UNDECODABLE } from './source.js';

const saxes = lazyRequire<typeof import('saxes')>('saxes');

/** A stretch of the document as it is written, references and all. */
export interface Piece {
  readonly start: number;
  readonly raw: string;
  readonly isCdata: boolean;
  readonly hasReferences: boolean;
}

export interface XmlHandler {
  open(name: string, attributes: readonly Attribute[]): void;
  close(): void;
  text(piece: Piece): void;
  /** A comment, a processing instruction or the DOCTYPE. */
  aside(kind: string, piece: Piece): void;
  /** The position of the first character that the handler may still want to change. */
  heldFrom(): number;
}

export const CDATA_OPEN = '<![CDATA[';
export const CDATA_CLOSE = ']]>';
const AMPERSAND = 0x26;
const LESS_THAN = 0x3c;
const NO_ATTRIBUTES: readonly Attribute[] = [];

/**
 * `on` adds a property by a computed name for each handler, and at the eighth V8 turns the parser into a hash table,
 * which makes it four times slower. Properties that are there beforehand avoid that.
 */
function newParser(): SaxesParser {
  const parser = new (saxes().SaxesParser)();
  const fields = parser as unknown as Record<string, undefined>;
  fields.errorHandler = fields.attributeHandler = fields.openTagHandler = fields.closeTagHandler = undefined;
  fields.cdataHandler = fields.commentHandler = fields.piHandler = fields.doctypeHandler = undefined;
  fields.xmldeclHandler = undefined;
  return parser;
}

/** Parses one file, and tells where in its text each value stands. Positions count UTF-16 units. */
export class XmlReader {
  readonly entities = new Entities();
  private readonly parser = newParser();
  /** The text from `windowStart` on, as far as it is read. */
  private window = '';
  private windowStart = 0;
  /** The byte-order mark and blank lines at the start, which the parser does not see. */
  private skipped = 0;
  private isParsing = false;
  private markupEnd = 0;

  constructor(
    readonly file: string,
    private readonly encoding: string,
  ) {}

  get line(): number {
    return this.parser.line;
  }

  /** Where an attribute of the element being opened has its value. */
  pieceOf({ end }: Attribute): Piece {
    const { window, windowStart } = this;
    const to = end - windowStart;
    const quote = window.charCodeAt(to);
    let from = to;
    let hasReferences = false;
    for (let code = 0; from > 0 && code !== quote; hasReferences ||= code === AMPERSAND)
      code = window.charCodeAt(--from);
    return { start: windowStart + from + 1, raw: window.slice(from + 1, to), isCdata: false, hasReferences };
  }

  /** Whether a piece that is still held has a CDATA section on either side. */
  isBetweenCdata({ start, raw }: Piece): boolean {
    const from = start - this.windowStart;
    return this.window.endsWith(CDATA_CLOSE, from) && this.window.startsWith(CDATA_OPEN, from + raw.length);
  }

  /** Yields all the text of the file, each stretch once the handler has let go of it. */
  async *read(handler: XmlHandler, onBytes?: (count: number) => void): AsyncGenerator<string> {
    this.listen(handler);
    for await (const chunk of readExactText(this.file, this.encoding, onBytes)) {
      yield this.placed(() => {
        if (chunk === UNDECODABLE) throw this.undecodable();
        this.window += chunk;
        this.parser.write(this.isParsing ? chunk : this.skipBlankStart(chunk));
        return this.release(Math.min(this.markupEnd, this.windowStart + this.window.length, handler.heldFrom()));
      });
    }
    this.placed(() => {
      this.parser.close();
      // Writing the rest as it is would let words out unmasked.
      if (Number.isFinite(handler.heldFrom())) throw new AiredaleError('UNSUPPORTED', 'a path leads past the root');
    });
    yield this.window;
  }

  private undecodable(): AiredaleError {
    const reason = `these bytes are not ${this.encoding}, or could not be written back as they are`;
    return new AiredaleError('INVALID_INPUT', `${reason}; name the right encoding with --encoding`);
  }

  private skipBlankStart(chunk: string): string {
    const blank = (/^[\ufeff \t\r\n]*/.exec(chunk) as RegExpExecArray)[0];
    this.parser.line += blank.split(/\r\n?|\n/).length - 1;
    this.skipped += blank.length;
    this.markupEnd = this.skipped;
    this.isParsing = blank.length < chunk.length;
    return chunk.slice(blank.length);
  }

  private release(upTo: number): string {
    let count = upTo - this.windowStart;
    // The end of a CDATA section stays, since restoring the text after it may join two sections.
    if (this.window.endsWith(CDATA_CLOSE, count)) count -= CDATA_CLOSE.length;
    if (this.window.length - count > MAX_HELD_CHARACTERS) {
      throw pastLimit('a text, tag, comment or token has too many characters', MAX_HELD_CHARACTERS);
    }
    if (count === 0) return '';
    const text = this.window.slice(0, count);
    this.window = this.window.slice(count);
    this.windowStart += count;
    return text;
  }

  /** Gives errors the file and the line that the parser is at. */
  private placed<T>(work: () => T): T {
    const { file } = this;
    try {
      return work();
    } catch (error) {
      if (!(error instanceof AiredaleError) || error.file !== undefined) throw error;
      throw new AiredaleError(error.code, error.reason, { file, line: error.line ?? this.line, column: error.column });
    }
  }

  private listen(handler: XmlHandler): void {
    const { parser, entities } = this;
    let attributes: Attribute[] | undefined;
    /** Reports the text before the markup that has just ended, and returns where that markup began. */
    const passMarkup = (unread = 0): number => {
      const { window, windowStart, markupEnd } = this;
      const from = markupEnd - windowStart;
      let to = from;
      let hasReferences = false;
      for (; to < window.length; to++) {
        const code = window.charCodeAt(to);
        if (code === LESS_THAN) break;
        hasReferences ||= code === AMPERSAND;
      }
      if (to > from) handler.text({ start: markupEnd, raw: window.slice(from, to), isCdata: false, hasReferences });
      this.markupEnd = this.skipped + parser.position + unread;
      return to;
    };
    parser.ENTITIES = new Proxy({}, { get: (_, name: string) => entities.use(name, parser.position) });
    parser.on('error', ({ message }) => {
      const reason = `not well-formed XML: ${message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 200)}`;
      throw new AiredaleError('INVALID_INPUT', reason, { line: parser.line, column: parser.column || undefined });
    });
    parser.on('attribute', ({ name, value }) => {
      const attribute = { name, value, end: this.skipped + parser.position - 1 };
      if (!attributes) attributes = [attribute];
      else if (attributes.push(attribute) > MAX_ATTRIBUTES) {
        throw pastLimit('an element has too many attributes', MAX_ATTRIBUTES);
      }
    });
    parser.on('opentag', ({ name }) => {
      passMarkup();
      handler.open(name, attributes ?? NO_ATTRIBUTES);
      attributes = undefined;
    });
    parser.on('closetag', ({ isSelfClosing }) => {
      if (!isSelfClosing) passMarkup();
      handler.close();
    });
    parser.on('cdata', () => {
      const from = passMarkup() + CDATA_OPEN.length;
      const raw = this.window.slice(from, this.markupEnd - this.windowStart - CDATA_CLOSE.length);
      handler.text({ start: this.windowStart + from, raw, isCdata: true, hasReferences: false });
    });
    const passAside = (kind: string, unread = 0): void => {
      const from = passMarkup(unread);
      const raw = this.window.slice(from, this.markupEnd - this.windowStart - unread);
      handler.aside(kind, { start: this.windowStart + from, raw, isCdata: false, hasReferences: false });
    };
    // The parser reports a comment before it reads the last ">".
    parser.on('comment', () => passAside('comments', 1));
    parser.on('processinginstruction', () => passAside('processing instructions'));
    parser.on('doctype', (text) => {
      entities.declare(text);
      passAside('the DOCTYPE');
    });
    parser.on('xmldecl', () => passMarkup());
  }
}
