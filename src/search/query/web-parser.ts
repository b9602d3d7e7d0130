// What people type into a search box. Nothing is an error: what does not parse is text.
//
//   sequence = choice...      choice = both (OR both)...      both = unary (AND unary)...
//   unary = [+ | - | NOT] [field:] ( word | word* | *word | "words" | (sequence) )

import { spend } from '../../common/work.js';
import { MAX_QUERY_DEPTH } from '../limits.js';
import type { Occur } from './clause.js';
import type { Expression, ParsedQuery, QueryItem } from './items.js';
import { isQuote, isSpace, NO_CONDITIONS, newItem } from './items.js';

/** A part of the query, with the sign that it has among its neighbours. */
interface Member {
  readonly occur: Occur;
  readonly expression: Expression;
}

export interface WebOptions {
  /** Whether neighbours with no operator between them are all required. */
  readonly requiresAll: boolean;
  /** The field that a name stands for, if any. */
  fieldNamed(name: string): string | undefined;
}

const OPERATOR = /(AND|OR|NOT)(?=[\s("“„«])\s*(?=[^\s)])/y;
const FIELD = /([\p{L}_][\p{L}\p{N}_.]{0,99}):(?=\S)/uy;

const joined = (kind: 'and' | 'or', children: readonly Expression[]): Expression =>
  children.length === 1 ? children[0] : { kind, children };

const unsigned = ({ occur, expression }: Member): Expression =>
  occur === 'not' ? { kind: 'not', child: expression } : expression;

class WebParser {
  readonly items: QueryItem[] = [];
  private readonly text: string;
  private readonly options: WebOptions;
  private at = 0;

  constructor(text: string, options: WebOptions) {
    this.text = text;
    this.options = options;
  }

  /** Reads up to the end, or past the bracket that closes this level. */
  sequence(depth: number, field: string | undefined): Member[] {
    const members: Member[] = [];
    for (this.skipSpace(); this.at < this.text.length; this.skipSpace()) {
      if (this.text[this.at] !== ')') members.push(this.choice(depth, field));
      else if (++this.at && depth > 0) break;
    }
    return members;
  }

  /** All of a sequence's required members and none of its excluded ones; with none required, any of the rest. */
  expressionOf(members: readonly Member[]): Expression {
    const isOptional = ({ occur }: Member): boolean => occur === 'should' && !this.options.requiresAll;
    const optional = members.filter(isOptional).map(unsigned);
    const needsOne = optional.length > 0 && !members.some(({ occur }) => occur === 'must');
    return joined('and', [
      ...(needsOne ? [joined('or', optional)] : []),
      ...members.filter((member) => !isOptional(member)).map(unsigned),
    ]);
  }

  private choice(depth: number, field: string | undefined): Member {
    spend();
    return this.chain('OR', () => this.chain('AND', () => this.unary(depth, field)));
  }

  private chain(operator: 'AND' | 'OR', operand: () => Member): Member {
    const members = [operand()];
    while (this.takeOperator(operator)) {
      spend();
      members.push(operand());
    }
    if (members.length === 1) return members[0];
    return {
      occur: 'should',
      expression: { kind: operator === 'AND' ? 'and' : 'or', children: members.map(unsigned) },
    };
  }

  private unary(depth: number, outerField: string | undefined): Member {
    const { text } = this;
    let occur: Occur = this.takeOperator('NOT') ? 'not' : 'should';
    if (/^[+-][^\s)+-]/.test(text.slice(this.at, this.at + 2)))
      occur = text[this.at++] === '-' || occur === 'not' ? 'not' : 'must';
    const field = this.takeField() ?? outerField;
    if (text[this.at] === '(' && depth < MAX_QUERY_DEPTH) {
      this.at++;
      return { occur, expression: this.expressionOf(this.sequence(depth + 1, field)) };
    }
    const item = this.phrase() ?? this.word();
    item.field = field === undefined ? undefined : { name: field, column: 1 };
    this.items.push(item);
    return { occur: item.kind === 'phrase' && occur === 'should' ? 'must' : occur, expression: item };
  }

  private phrase(): QueryItem | undefined {
    const { text, at: start } = this;
    if (!isQuote(text.charCodeAt(start))) return undefined;
    let end = start + 1;
    while (end < text.length && !isQuote(text.charCodeAt(end))) end++;
    if (end === text.length) return undefined;
    this.at = end + 1;
    return newItem('phrase', text.slice(start + 1, end));
  }

  /** The first character belongs to the word whatever it is, so that every character is consumed. */
  private word(): QueryItem {
    const { text, at: start } = this;
    const ends = (code: number): boolean => isSpace(code) || isQuote(code) || code === 0x28 || code === 0x29;
    for (this.at++; this.at < text.length && !ends(text.charCodeAt(this.at)); ) this.at++;
    const item = newItem('word', text.slice(start, this.at));
    item.isPrefix = item.text.endsWith('*');
    item.isSuffix = item.text.startsWith('*');
    return item;
  }

  private takeField(): string | undefined {
    FIELD.lastIndex = this.at;
    const name = FIELD.exec(this.text)?.[1];
    const field = name === undefined ? undefined : this.options.fieldNamed(name);
    if (field !== undefined) this.at = FIELD.lastIndex;
    return field;
  }

  /** An operator counts only where something follows it. */
  private takeOperator(operator: string): boolean {
    this.skipSpace();
    OPERATOR.lastIndex = this.at;
    if (OPERATOR.exec(this.text)?.[1] !== operator) return false;
    this.at = OPERATOR.lastIndex;
    return true;
  }

  private skipSpace(): void {
    while (this.at < this.text.length && isSpace(this.text.charCodeAt(this.at))) this.at++;
  }
}

/** Marks the items under an expression as its own, and returns whether it holds where none of them matches. */
function adopt(expression: Expression, isNegated: boolean): boolean {
  if (expression.kind === 'not') return !adopt(expression.child, !isNegated);
  if ('children' in expression) {
    const holds = expression.children.map((child) => adopt(child, isNegated));
    return holds.length > 0 && (expression.kind === 'and' ? !holds.includes(false) : holds.includes(true));
  }
  expression.inCondition = true;
  expression.occur = isNegated ? 'not' : 'should';
  return false;
}

export function parseWebQuery(text: string, options: WebOptions): ParsedQuery {
  const parser = new WebParser(text, options);
  const members = parser.sequence(0, undefined);
  const { items } = parser;
  if (members.every(({ expression }) => 'text' in expression)) {
    for (const [i, { occur }] of members.entries()) items[i].occur = occur;
    return {
      items,
      conditions: NO_CONDITIONS,
      matchesAll: items.length > 0 && items.every(({ occur }) => occur === 'not'),
    };
  }
  const condition = parser.expressionOf(members);
  return { items, conditions: [condition], matchesAll: adopt(condition, false) };
}
