import { hasBit } from '../../common/bitset.js';
import type { LiveSegment, SegmentReader } from '../../index/segment/segment-reader.js';
import type { Clause } from '../query/clause.js';
import type { QueryNode } from '../query/tree.js';
import { isAboutText, isEverything } from '../query/tree.js';
import { RankTest } from './rank-test.js';
import { matchesOfText } from './text-matches.js';

/** A node of the query tree in one segment. It is a boolean where the answer is the same for every document. */
export type DocumentTest = boolean | { accepts(doc: number): boolean };

/** A bitset of the segment's documents that a clause matches; valid until the next call. */
export type ClauseMatches = (clause: Clause) => Uint8Array;

/** `decisive` is the answer that settles the whole: true for an `or`, false for an `and`. */
function combined(tests: readonly DocumentTest[], decisive: boolean): DocumentTest {
  if (tests.includes(decisive)) return decisive;
  const open = tests.filter((test) => typeof test !== 'boolean');
  if (open.length <= 1) return open[0] ?? !decisive;
  return {
    accepts(doc) {
      for (let i = 0; i < open.length; i++) if (open[i].accepts(doc) === decisive) return decisive;
      return !decisive;
    },
  };
}

function testOf(node: QueryNode, reader: SegmentReader, matchesOf: ClauseMatches): DocumentTest {
  if (isAboutText(node)) {
    const matches = matchesOfText(node, reader.info.documents, matchesOf);
    return { accepts: (doc) => hasBit(matches, doc) };
  }
  switch (node.kind) {
    case 'attribute': {
      const test = new RankTest(reader.attribute(node.attribute), node);
      return test.isEmpty ? false : test;
    }
    case 'clause':
      return false;
    case 'not': {
      const test = testOf(node.child, reader, matchesOf);
      return typeof test === 'boolean' ? !test : { accepts: (doc) => !test.accepts(doc) };
    }
    default:
      return combined(
        node.children.map((child) => testOf(child, reader, matchesOf)),
        node.kind === 'or',
      );
  }
}

/** Says which documents of a segment may be hits: not deleted, not left out, and passing a query tree. */
export class DocumentFilter {
  private readonly deleted: Uint8Array | undefined;
  private readonly without: number;
  private readonly test: DocumentTest;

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
