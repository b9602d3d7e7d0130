// Terrier's query language. Signs, fields and weights of groups are handed down, so the result is a flat list.
//
//   item = [+|-] [field:] ( word | "words"[~n] | {words} | (items) ) [^weight]

import { AiredaleError } from '../../common/errors.js';
import { shown } from '../../common/options.js';
import { spend } from '../../common/work.js';
import { MAX_QUERY_DEPTH, MAX_WEIGHT } from '../limits.js';
import type { Expression, ParsedQuery, QueryItem } from './items.js';
import { isQuote, isSpace, NO_CONDITIONS, newItem } from './items.js';

const PLUS = 0x2b;
const MINUS = 0x2d;
const NUMBER = /\d+(?:\.\d+)?/y;
const ENDS_WORD = new Uint8Array(128).map((_, code) =>
  code <= 0x20 || '(){}":^~'.includes(String.fromCharCode(code)) ? 1 : 0,
);

export const syntaxError = (reason: string, column: number): AiredaleError =>
  new AiredaleError('QUERY_SYNTAX', reason, { column });

class Parser {
  readonly items: QueryItem[] = [];
  /** The items of each required group. */
  readonly groups: QueryItem[][] = [];
  private readonly text: string;
  private at = 0;

  constructor(text: string) {
    this.text = text;
  }

  /** Reads items up to the end, or to the bracket that closes the one at `opened`. */
  list(depth: number, opened: number): void {
    const { text } = this;
    if (depth > MAX_QUERY_DEPTH) {
      throw new AiredaleError('LIMIT_EXCEEDED', `groups nest deeper than ${MAX_QUERY_DEPTH}`, { column: opened + 1 });
    }
    for (;;) {
      spend();
      while (this.at < text.length && isSpace(text.charCodeAt(this.at))) this.at++;
      if (this.at === text.length && depth > 0) throw syntaxError('this ( is never closed', opened + 1);
      if (this.at === text.length || (depth > 0 && this.take(')'))) return;
      this.item(depth);
    }
  }

  private item(depth: number): void {
    const { items } = this;
    const start = this.at;
    const first = items.length;
    const occur = this.take('+') ? 'must' : this.take('-') ? 'not' : 'should';
    const column = this.at + 1;
    let word = this.word();
    const field = word.length > 0 && this.take(':') ? { name: word, column } : undefined;
    if (field) word = this.word();
    const isGroup = word.length === 0 && this.text[this.at] === '(';
    if (word.length > 0) items.push(newItem('word', word));
    else this.bracketed(depth);
    const weight = this.take('^') ? this.number('a weight', MAX_WEIGHT) : 1;
    if (isGroup && occur === 'must') this.groups.push(items.slice(first));
    for (let i = first; i < items.length; i++) {
      const item = items[i];
      if (occur === 'not' && item.occur !== 'should')
        throw syntaxError('an excluded group cannot hold + or -', start + 1);
      if (occur === 'not' || (occur === 'must' && !isGroup)) item.occur = occur;
      item.field ??= field;
      item.weight *= weight;
      if (item.weight > MAX_WEIGHT)
        throw new AiredaleError('LIMIT_EXCEEDED', `weights multiply past ${MAX_WEIGHT}`, { column });
    }
  }

  private bracketed(depth: number): void {
    const { text, items } = this;
    const opened = this.at++;
    if (text[opened] === '(') {
      this.list(depth + 1, opened);
    } else if (text[opened] === '{') {
      this.at = text.indexOf('}', opened) + 1;
      if (this.at === 0) throw syntaxError('this { is never closed', opened + 1);
      const words = text.slice(opened + 1, this.at - 1);
      const nested = words.search(/[({"^:]/);
      if (nested >= 0) throw syntaxError('synonyms must be plain words', opened + nested + 2);
      items.push(newItem('synonyms', words));
    } else if (isQuote(text.charCodeAt(opened))) {
      while (this.at < text.length && !isQuote(text.charCodeAt(this.at))) this.at++;
      if (this.at === text.length) throw syntaxError('this quote is never closed', opened + 1);
      const words = text.slice(opened + 1, this.at++);
      items.push(newItem('phrase', words, this.take('~') ? this.window() : 0));
    } else {
      const found = opened < text.length ? shown(text[opened]) : 'the end of the query';
      throw syntaxError(`expected a word, a quote or a bracket, but found ${found}`, opened + 1);
    }
  }

  private word(): string {
    const { text, at: start } = this;
    let end = start;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (end === start && (code === PLUS || code === MINUS)) break;
      if (code < 0x80 ? ENDS_WORD[code] === 1 : isQuote(code) || isSpace(code)) break;
    }
    this.at = end;
    return text.slice(start, end);
  }

  private window(): number {
    const column = this.at + 1;
    const size = this.number('a window', MAX_WEIGHT);
    if (!Number.isInteger(size) || size < 1) throw syntaxError('a window is a whole number from 1 up', column);
    return size;
  }

  private number(what: string, max: number): number {
    const column = this.at + 1;
    NUMBER.lastIndex = this.at;
    const digits = NUMBER.exec(this.text)?.[0];
    if (digits === undefined) throw syntaxError(`expected ${what}, such as 2`, column);
    if (Number(digits) > max) throw new AiredaleError('LIMIT_EXCEEDED', `${what} may be up to ${max}`, { column });
    this.at += digits.length;
    return Number(digits);
  }

  private take(character: string): boolean {
    const found = this.at < this.text.length && this.text.charCodeAt(this.at) === character.charCodeAt(0);
    if (found) this.at++;
    return found;
  }
}

/** A required group needs any of its items, unless a required one among them settles it anyway. */
function conditionOf(group: readonly QueryItem[]): Expression[] {
  const children = group.filter(({ occur }) => occur === 'should');
  for (const item of children) item.inCondition = true;
  return children.length === 0 || group.some(({ occur }) => occur === 'must') ? [] : [{ kind: 'or', children }];
}

export function parseQuery(text: string): ParsedQuery {
  const parser = new Parser(text);
  parser.list(0, 0);
  const { items, groups } = parser;
  return { items, conditions: groups.length > 0 ? groups.flatMap(conditionOf) : NO_CONDITIONS, matchesAll: false };
}
