// What the syntaxes parse a query into.
import type { Occur } from './clause.js';

export interface QueryItem {
  /** `text` is any number of independent words; a `word` that splits, like QX-4471, is a phrase under a sign. */
  readonly kind: 'text' | 'word' | 'phrase' | 'synonyms';
  readonly text: string;
  occur: Occur;
  weight: number;
  field: { readonly name: string; readonly column: number } | undefined;
  /** 0 for an exact phrase. */
  readonly window: number;
  /** Whether a condition decides where the item must match. It then only scores, or with `occur: 'not'` does nothing. */
  inCondition: boolean;
  /** Whether its last word may go on, and whether its first may be the end of a longer one. */
  isPrefix: boolean;
  isSuffix: boolean;
}

export type Expression =
  | QueryItem
  | { readonly kind: 'and' | 'or'; readonly children: readonly Expression[] }
  | { readonly kind: 'not'; readonly child: Expression };

export interface ParsedQuery {
  /** In the order typed. */
  readonly items: readonly QueryItem[];
  /** What must hold besides the items' own signs. */
  readonly conditions: readonly Expression[];
  /** Whether a document that has none of the items matches, as under `-tea`. */
  readonly matchesAll: boolean;
}

export const NO_CONDITIONS: readonly Expression[] = [];

export const newItem = (kind: QueryItem['kind'], text: string, window = 0): QueryItem => ({
  kind,
  text,
  occur: 'should',
  weight: 1,
  field: undefined,
  window,
  inCondition: false,
  isPrefix: false,
  isSuffix: false,
});

/** The default syntax: any string is a bag of words. */
export const parseText = (text: string): ParsedQuery => ({
  items: [newItem('text', text)],
  conditions: NO_CONDITIONS,
  matchesAll: false,
});

/** Word processors, phones and other languages' keyboards write these for straight quotes. */
export const isQuote = (code: number): boolean =>
  code === 0x22 || (code > 0x7f && '“”„‟«»＂「」『』〝〞'.includes(String.fromCharCode(code)));

export const isSpace = (code: number): boolean =>
  code <= 0x20 || (code >= 0x80 && /\s/.test(String.fromCharCode(code)));

export const endsInSpace = (text: string): boolean => text !== '' && isSpace(text.charCodeAt(text.length - 1));
