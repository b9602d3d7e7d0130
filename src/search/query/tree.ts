// The query tree: which documents match, as plain data that both matchers run. The filter option, the nested
// operators of a query and its synonyms all compile to it.

import type { AttributeValue } from '../../index/documents/attribute-values.js';
import type { Clause } from './clause.js';

/** An attribute must have one of `values`, or else lie within the bounds. With neither, any value will do. */
export interface Condition {
  readonly kind: 'attribute';
  readonly attribute: string;
  readonly values?: readonly AttributeValue[];
  readonly gte?: AttributeValue;
  readonly gt?: AttributeValue;
  readonly lte?: AttributeValue;
  readonly lt?: AttributeValue;
}

/** An empty `and` matches every document, and an empty `or` none. A `clause` is a term, group, phrase or window. */
export type QueryNode =
  | Condition
  | { readonly kind: 'clause'; readonly clause: Clause }
  | { readonly kind: 'and' | 'or'; readonly children: readonly QueryNode[] }
  | { readonly kind: 'not'; readonly child: QueryNode };

export const EVERYTHING: QueryNode = { kind: 'and', children: [] };

export const isEverything = (node: QueryNode): boolean => node.kind === 'and' && node.children.length === 0;

export const allOf = (children: readonly QueryNode[]): QueryNode =>
  children.length === 1 ? children[0] : { kind: 'and', children };

export const anyOf = (children: readonly QueryNode[]): QueryNode =>
  children.length === 1 ? children[0] : { kind: 'or', children };

export const not = (child: QueryNode): QueryNode => ({ kind: 'not', child });

function isOnlyAbout(node: QueryNode, attribute: string): boolean {
  if (node.kind === 'attribute') return node.attribute === attribute;
  if (node.kind === 'clause') return false;
  if (node.kind === 'not') return isOnlyAbout(node.child, attribute);
  return node.children.length > 0 && node.children.every((child) => isOnlyAbout(child, attribute));
}

/** A tree less the requirements that concern one attribute alone. With none such, it is the same object. */
export function withoutAttribute(node: QueryNode, attribute: string): QueryNode {
  if (isOnlyAbout(node, attribute)) return EVERYTHING;
  if (node.kind !== 'and') return node;
  const children = node.children.map((child) => withoutAttribute(child, attribute));
  return children.every((child, i) => child === node.children[i]) ? node : allOf(children);
}

export const NOTHING: QueryNode = { kind: 'or', children: [] };

/** Whether a tree has no attributes, and is not simply every document. */
export function isAboutText(node: QueryNode): boolean {
  if (node.kind === 'attribute' || node.kind === 'clause') return node.kind === 'clause';
  if (node.kind === 'not') return isAboutText(node.child);
  return node.children.every(isAboutText) && !isEverything(node);
}

export const isNothing = (node: QueryNode): boolean => node.kind === 'or' && node.children.length === 0;
