// The best documents so far, over all segments. Once there are enough, they are the leaves of a tree of losers, whose
// root is the worst. Replacing it follows a path that is known in advance, so unlike a heap it takes no branches.
//
//   entry, node:  i64 key, which is ordered as the score is | i32 leaf | i32 document
import { Bytes } from '../../../index/postings/kernel/bytes';
import { Bits, Context } from './context';
import { Filter } from './filter';

const ENTRY_BYTES: i32 = 16;
/** The key of a leaf that holds no document. */
const EMPTY: i64 = i64.MAX_VALUE;

/** Looking through so many entries is quicker than a bitset's wait for memory. */
const FEW_HITS: i32 = 24;

const entryStorage = new Bytes();
const nodeStorage = new Bytes();
let entries: usize = 0;
let size: i32 = 0;
let nodes: usize = 0;
/** A power of two; 0 until the tree is built. */
let leaves: i32 = 0;
/** A bitset of the documents among the entries, where those may be more than FEW_HITS. */
let members: usize = 0;
let memberBytes: i32 = 0;

export class Hits {
  /** A document that scores less is no hit. */
  static threshold: f64 = 0;
  /** The number that the current segment's first document has in the index. */
  static base: i32 = 0;
  static limit: i32 = 0;

  /** Turns a score's bits into its key, and back. */
  @inline static ordered(bits: i64): i64 {
    return bits ^ ((bits >> 63) >>> 1);
  }

  /** A tag is an entry's leaf and document together. Of equal scores, the later document is the worse. */
  @inline static isWorse(key: i64, tag: i64, otherKey: i64, otherTag: i64): bool {
    return key - i64(tag > otherTag) < otherKey;
  }

  @inline static has(doc: i32): bool {
    if (Hits.limit > FEW_HITS) return Bits.has(members, doc) !== 0;
    let found = 0;
    for (let at = entries, end = at + size * ENTRY_BYTES; at < end; at += ENTRY_BYTES)
      found |= i32(load<i32>(at, 12) === doc);
    return found !== 0;
  }

  @inline static flip(doc: i32): void {
    if (Hits.limit <= FEW_HITS) return;
    store<u8>(members + (doc >> 3), <i32>load<u8>(members + (doc >> 3)) ^ (1 << (doc & 7)));
  }
}

export function resetHits(wanted: i32, documents: i32, floor: f64): void {
  // A query that was abandoned leaves its documents in the set.
  if (size > 0) memory.fill(members, 0, memberBytes);
  size = 0;
  entries = entryStorage.reserve(wanted * ENTRY_BYTES);
  leaves = 0;
  if (wanted > FEW_HITS && documents >> 3 >= memberBytes) {
    if (members !== 0) heap.free(members);
    memberBytes = (documents >> 3) + (documents >> 5) + 1;
    members = heap.alloc(memberBytes);
    memory.fill(members, 0, memberBytes);
  }
  Hits.limit = wanted;
  Hits.threshold = floor;
}

/** Plays an entry against `rounds` nodes above its leaf. The better of each pair stays, and the worst is put above them. */
function play(key: i64, tag: i64, rounds: i32): void {
  const tree = nodes;
  let node = (leaves + <i32>tag) >> 1;
  for (; rounds > 0; rounds--, node >>= 1) {
    const at = tree + node * ENTRY_BYTES;
    const otherKey = load<i64>(at);
    const otherTag = load<i64>(at, 8);
    const swap = -i64(Hits.isWorse(otherKey, otherTag, key, tag));
    const keys = (key ^ otherKey) & swap;
    const tags = (tag ^ otherTag) & swap;
    store<i64>(at, otherKey ^ keys);
    store<i64>(at, otherTag ^ tags, 8);
    key ^= keys;
    tag ^= tags;
  }
  store<i64>(tree + node * ENTRY_BYTES, key);
  store<i64>(tree + node * ENTRY_BYTES, tag, 8);
}

/** A leaf plays for as long as it comes from the right, where its opponent is already waiting. */
function buildTree(): void {
  const count = 1 << (32 - clz(size - 1));
  nodes = nodeStorage.reserve(count * ENTRY_BYTES);
  leaves = count;
  for (let leaf = 0; leaf < count; leaf++) {
    const entry = entries + leaf * ENTRY_BYTES;
    if (leaf < size) play(load<i64>(entry), load<i64>(entry, 8), ctz(~leaf));
    else play(EMPTY, leaf, ctz(~leaf));
  }
}

/** Takes a document of the current segment, unless it is too weak, already here, or deleted. */
export function offer(local: i32, score: f64): void {
  const doc = Hits.base + local;
  const key = Hits.ordered(reinterpret<i64>(score + 0));
  if (leaves > 0 && Hits.isWorse(key, (<i64>doc) << 32, load<i64>(nodes), load<i64>(nodes, 8))) return;
  if (Hits.has(doc) || !Filter.isLive(local)) return;
  const leaf = leaves > 0 ? load<i32>(nodes, 8) : size++;
  const tag = ((<i64>doc) << 32) | leaf;
  Hits.flip(doc);
  store<i64>(entries + leaf * ENTRY_BYTES, key);
  store<i64>(entries + leaf * ENTRY_BYTES, tag, 8);
  if (leaves > 0) {
    Hits.flip(load<i32>(nodes, 12));
    play(key, tag, ctz(leaves));
  } else if (size === Hits.limit) {
    buildTree();
  } else {
    return;
  }
  Hits.threshold = reinterpret<f64>(Hits.ordered(load<i64>(nodes)));
}

/** Rewrites the entries, best first, with each key as its f64 score. Returns how many there are. */
export function sortHits(): i32 {
  const count = size;
  if (leaves === 0 && count > 0) buildTree();
  while (size > 0) {
    Context.spend(1);
    const entry = entries + --size * ENTRY_BYTES;
    store<i64>(entry, Hits.ordered(load<i64>(nodes)));
    store<i32>(entry, load<i32>(nodes, 12), 12);
    Hits.flip(load<i32>(nodes, 12));
    play(EMPTY, load<i32>(nodes, 8), ctz(leaves));
  }
  return count;
}

export function hitsAddress(): usize {
  return entries;
}
