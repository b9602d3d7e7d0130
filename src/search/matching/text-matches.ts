import { spend } from '../../common/work.js';
import type { Clause } from '../query/clause.js';
import type { QueryNode } from '../query/tree.js';

/** The documents that match a tree of clauses. It holds one bitset for each level of the tree, however many leaves. */
export function matchesOfText(
  node: QueryNode,
  documents: number,
  matchesOf: (clause: Clause) => Uint8Array,
): Uint8Array {
  spend(documents >> 12);
  const words = new Int32Array(Math.ceil(documents / 32));
  const bytes = new Uint8Array(words.buffer);
  const wordsOf = (child: QueryNode): Int32Array => new Int32Array(matchesOfText(child, documents, matchesOf).buffer);
  if (node.kind === 'clause') bytes.set(matchesOf(node.clause));
  else if (node.kind === 'not') words.set(wordsOf(node.child).map((word) => ~word));
  else if (node.kind !== 'attribute') {
    words.fill(node.kind === 'and' ? -1 : 0);
    for (const child of node.children) {
      const own = wordsOf(child);
      for (let i = 0; i < words.length; i++) words[i] = node.kind === 'and' ? words[i] & own[i] : words[i] | own[i];
    }
  }
  return bytes;
}
