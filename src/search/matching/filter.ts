import { hasBit } from '../../common/bitset.js';
import { spend } from '../../common/work.js';
import type { LiveSegment, SegmentReader } from '../../index/segment/segment-reader.js';
import type { Clause } from '../query/clause.js';
import type { QueryNode } from '../query/tree.js';
import { isAboutText, isEverything, isNothing } from '../query/tree.js';
import { RankTest } from './rank-test.js';
import { matchesOfText } from './text-matches.js';

/** Passes the documents that are set in a bitset. */
export class BitsTest {
  readonly bits: Uint8Array;

  constructor(bits: Uint8Array) {
    this.bits = bits;
  }

  accepts(doc: number): boolean {
    return hasBit(this.bits, doc);
  }
}

/** Passes a document if all of some tests do, or any, or none. */
export class CombinedTest {
  readonly kind: 'all' | 'any' | 'none';
  readonly tests: readonly DocumentTest[];

  constructor(kind: CombinedTest['kind'], tests: readonly DocumentTest[]) {
    this.kind = kind;
    this.tests = tests;
  }

  accepts(doc: number): boolean {
    const { kind, tests } = this;
    for (let i = 0; i < tests.length; i++) if (tests[i].accepts(doc) === (kind !== 'all')) return kind === 'any';
    return kind !== 'any';
  }
}

/** A node of the query tree in one segment. */
export type DocumentTest = RankTest | BitsTest | CombinedTest;

/** A bitset of the segment's documents that a clause matches. */
export type ClauseMatches = (clause: Clause) => Uint8Array;

/** It is a boolean where the answer is the same for every document. */
function testOf(node: QueryNode, reader: SegmentReader, matchesOf: ClauseMatches): DocumentTest | boolean {
  spend();
  if (node.kind === 'clause' || (isAboutText(node) && !isNothing(node)))
    return new BitsTest(matchesOfText(node, reader.documents, matchesOf));
  if (node.kind === 'attribute') {
    const test = new RankTest(reader.attribute(node.attribute), node);
    return test.isEmpty ? false : test;
  }
  if (node.kind === 'not') {
    const test = testOf(node.child, reader, matchesOf);
    return typeof test === 'boolean' ? !test : new CombinedTest('none', [test]);
  }
  const decisive = node.kind === 'or';
  const tests = node.children.map((child) => testOf(child, reader, matchesOf));
  if (tests.includes(decisive)) return decisive;
  const open = tests.filter((test) => typeof test !== 'boolean');
  return open.length > 1 ? new CombinedTest(decisive ? 'any' : 'all', open) : (open[0] ?? !decisive);
}

/** Says which documents of a segment may be hits: not deleted, not left out, and passing a query tree. */
export class DocumentFilter {
  readonly deleted: Uint8Array | undefined;
  readonly without: number;
  readonly test: DocumentTest | boolean;

  constructor({ reader, deleted }: LiveSegment, tree: QueryNode, without: number, matchesOf: ClauseMatches) {
    this.deleted = deleted;
    this.without = without >= 0 && without < reader.info.documents ? without : -1;
    this.test = isEverything(tree) || testOf(tree, reader, matchesOf);
  }

  get acceptsAll(): boolean {
    return this.deleted === undefined && this.without < 0 && this.test === true;
  }

  get acceptsNone(): boolean {
    return this.test === false;
  }

  accepts(doc: number): boolean {
    if (doc === this.without || (this.deleted !== undefined && hasBit(this.deleted, doc))) return false;
    return typeof this.test === 'boolean' ? this.test : this.test.accepts(doc);
  }
}
