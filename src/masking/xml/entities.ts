import { AiredaleError } from '../../common/errors.js';
import { shown } from '../../common/options.js';
import { lazyRequire } from '../../platform/node/package.js';
import { ENTITY_ALLOWANCE, ENTITY_GROWTH, MAX_ENTITY_DEPTH, MAX_ENTITY_LENGTH, pastLimit } from '../limits.js';

const htmlparser2 = lazyRequire<typeof import('htmlparser2')>('htmlparser2');

/** The text of an entity, or why it has none that could be masked. */
type Expansion = string | { readonly opaque: string };

const PREDEFINED = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const REFERENCE = /&([^&;\s]+);/g;
const CHARACTER_REFERENCE = /&(#x[0-9a-fA-F]+|#[0-9]+);/g;
/** Comments, instructions and literals are matched only so that a declaration inside one is passed over. */
const DOCTYPE_PART =
  /<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<!ENTITY\s+(%\s+)?([^\s"'<]+)\s+(?:"([^"]*)"|'([^']*)')?|"[^"]*"|'[^']*'/gs;
const EXTERNAL_SUBSET = /^\s*[^\s[]+\s+(?:SYSTEM|PUBLIC)\b/;
const LAST_CODE_POINT = 0x10ffff;
const MAX_REMEMBERED = 100_000;

const malformed = (reason: string): AiredaleError => new AiredaleError('INVALID_INPUT', reason);

function referencedCharacter(name: string): string {
  const code = name[1] === 'x' ? Number(`0${name.slice(1)}`) : Number(name.slice(1));
  if (!(Number.isInteger(code) && code > 0 && code <= LAST_CODE_POINT)) {
    throw malformed(`${shown(`&${name};`)} is not a character`);
  }
  return String.fromCodePoint(code);
}

/** The names of HTML are those of the ISO entity sets, which the DTDs of older corpora draw in. */
function standardEntity(name: string): string | undefined {
  if (!/^[A-Za-z][A-Za-z0-9]{0,40}$/.test(name)) return undefined;
  let text = '';
  new (htmlparser2().Parser)({ ontext: (part) => (text += part) }).end(`&${name};`);
  return text.length > 1 && text.endsWith(';') ? undefined : text;
}

/** The entities of one document. Nothing outside the document is ever read. */
export class Entities {
  /** Why some entities in use were left unread, by name. */
  readonly opaque = new Map<string, string>();
  private readonly declared = new Map<string, string | undefined>();
  private readonly expanded = new Map<string, Expansion>(Object.entries(PREDEFINED));
  private hasUnreadDeclarations = false;
  private credit = ENTITY_ALLOWANCE;
  private lastPosition = 0;

  /** Takes the declarations from the text of a DOCTYPE. As in XML, the first for a name holds. */
  declare(doctype: string): void {
    this.hasUnreadDeclarations = EXTERNAL_SUBSET.test(doctype);
    for (const [, parameter, name, double, single] of doctype.matchAll(DOCTYPE_PART)) {
      if (parameter) this.hasUnreadDeclarations = true;
      else if (name && !this.declared.has(name)) this.declared.set(name, double ?? single);
    }
  }

  /** What the parser puts for `&name;`, after `position` characters of the document. */
  use(name: string, position: number): string {
    const text = this.expand(name, []);
    if (typeof text !== 'string') {
      if (this.opaque.size < MAX_REMEMBERED) this.opaque.set(name, text.opaque);
      return `&${name};`;
    }
    this.credit =
      Math.min(ENTITY_ALLOWANCE, this.credit + ENTITY_GROWTH * (position - this.lastPosition)) - text.length;
    this.lastPosition = position;
    if (this.credit < 0) throw pastLimit('the entities expand to too many characters', ENTITY_ALLOWANCE);
    return text;
  }

  /** The text of a reference, such as `&eacute;` or `&#233;`, in a value to be masked. */
  textOf(reference: string): string {
    const text = this.expand(reference.slice(1, -1), []);
    if (typeof text === 'string') return text;
    const reason = `cannot mask the entity ${shown(reference)}, as it ${text.opaque}; write its text in its place`;
    throw new AiredaleError('UNSUPPORTED', reason);
  }

  decode(raw: string): string {
    return raw.replace(REFERENCE, (reference) => this.textOf(reference));
  }

  /** As `decode`, but an entity without text becomes a space. */
  decodeKnown(raw: string): string {
    return raw.replace(REFERENCE, (_, name: string) => {
      const text = this.expand(name, []);
      return typeof text === 'string' ? text : ' ';
    });
  }

  private expand(name: string, within: readonly string[]): Expansion {
    if (name[0] === '#') return referencedCharacter(name);
    let text = this.expanded.get(name);
    if (text !== undefined) return text;
    if (this.declared.has(name)) text = this.expandDeclared(name, within);
    else if (this.hasUnreadDeclarations) text = standardEntity(name) ?? { opaque: 'is declared in another file' };
    else throw malformed(`the entity ${shown(`&${name};`)} is not declared; a plain "&" is written "&amp;"`);
    if (this.declared.has(name) || this.expanded.size < MAX_REMEMBERED) this.expanded.set(name, text);
    return text;
  }

  private expandDeclared(name: string, within: readonly string[]): Expansion {
    if (within.includes(name)) throw malformed(`the entity ${shown(name)} refers to itself`);
    if (within.length >= MAX_ENTITY_DEPTH) throw pastLimit('entities are nested too deeply', MAX_ENTITY_DEPTH);
    const body = this.declared.get(name)?.replace(CHARACTER_REFERENCE, (_, code) => referencedCharacter(code));
    if (body === undefined) return { opaque: 'is external' };
    if (body.includes('<')) return { opaque: 'holds markup' };
    let length = body.length;
    let opaque: Expansion | undefined;
    const checkLength = (): void => {
      if (length > MAX_ENTITY_LENGTH) throw pastLimit(`the entity ${shown(name)} is too long`, MAX_ENTITY_LENGTH);
    };
    checkLength();
    const text = body.replace(REFERENCE, (reference, inner: string) => {
      const part = this.expand(inner, [...within, name]);
      if (typeof part !== 'string') opaque = part;
      const partText = typeof part === 'string' ? part : '';
      length += partText.length - reference.length;
      checkLength();
      return partText;
    });
    return opaque ?? text;
  }
}
