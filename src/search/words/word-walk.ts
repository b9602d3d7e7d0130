// Finds the keys of a sorted table that are close to a word. Keys that share a prefix share the rows of its
// edit-distance table, and once a prefix is too far from the word the cursor jumps to the next that is not.
import { ByteWriter } from '../../compression/bytes.js';
import { writeUtf8 } from '../../compression/utf8.js';
import type { TableCursor } from '../../index/table/table.js';
import type { WordPattern } from '../protocol.js';

/** Returns false to end the walk. */
export type WordVisitor = (distance: number) => boolean;

const sequenceLength = (lead: number): number => (lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);

/** A character as its UTF-8 bytes, left-aligned in 32 bits: such numbers are ordered as the keys are. */
function characterAt(bytes: Uint8Array, at: number): number {
  let character = 0;
  for (let i = 0; i < sequenceLength(bytes[at]); i++) character |= bytes[at + i] << (24 - 8 * i);
  return character >>> 0;
}

export class WordWalk {
  private readonly pattern: WordPattern;
  private readonly word: number[] = [];
  private readonly width: number;
  /** Row d holds the distances from the first d characters of `path` to each prefix of the word. */
  private readonly rows: Uint8Array;
  /** By depth: the character, where it ends in the key, and the least distance to the whole word so far. */
  private readonly path: number[] = [];
  private readonly ends: number[] = [0];
  private readonly closest: number[];
  private readonly target = new ByteWriter(32);
  /** How many characters of `path` have valid rows. */
  private depth = 0;

  constructor(pattern: WordPattern) {
    const { target } = this;
    writeUtf8(target, pattern.word);
    for (let at = 0; at < target.length; at += sequenceLength(target.bytes[at]))
      this.word.push(characterAt(target.bytes, at));
    this.pattern = pattern;
    this.width = this.word.length + 1;
    this.rows = new Uint8Array((this.width + pattern.distance + 1) * this.width);
    for (let column = 0; column < this.width; column++) this.rows[column] = Math.min(column, pattern.distance + 1);
    this.closest = [this.word.length];
  }

  /** Calls `visit` with the cursor on each matching key, in order. A zero byte ends the word in a key. */
  run(cursor: TableCursor, visit: WordVisitor): void {
    if (this.pattern.suffix) {
      const { word, prefix } = this.pattern;
      while (cursor.next())
        if (
          (prefix ? cursor.text().split('\0')[0].includes(word) : cursor.text().split('\0')[0].endsWith(word)) &&
          !visit(0)
        )
          break;
      return;
    }
    this.depth = 0;
    for (let more = this.pattern.distance > 0 ? cursor.next() : cursor.seekText(this.pattern.word) >= 0; more; ) {
      const distance = this.measure(cursor);
      // Without edits, the keys that match stand together.
      if (distance < 0) more = this.pattern.distance > 0 && this.jump(cursor);
      else more = (distance > this.pattern.distance || visit(distance)) && cursor.next();
    }
  }

  /** The key's distance, or -1 when no key that starts as this one does, up to `depth` + 1 characters, can match. */
  private measure({ key, length }: TableCursor): number {
    const { prefix, distance } = this.pattern;
    let depth = 0;
    for (let at = 0; at < length && key[at] !== 0; at = this.ends[++depth]) {
      const character = characterAt(key, at);
      if (depth < this.depth && this.path[depth] === character) continue;
      this.depth = depth;
      this.path[depth] = character;
      this.ends[depth + 1] = at + sequenceLength(key[at]);
      if (depth >= this.word.length + distance || this.fillRow(depth + 1) > distance) {
        return prefix && this.closest[depth] <= distance ? this.closest[depth] : -1;
      }
      this.depth = depth + 1;
    }
    return prefix ? this.closest[depth] : this.rows[depth * this.width + this.word.length];
  }

  /** Works out a row, with a swap of neighbours as one edit, and returns its least value. */
  private fillRow(depth: number): number {
    const { rows, word, width, path } = this;
    const tooFar = this.pattern.distance + 1;
    const row = depth * width;
    const character = path[depth - 1];
    let least = Math.min(depth, tooFar);
    rows[row] = least;
    for (let column = 1; column < width; column++) {
      const above = row - width + column;
      let cost = Math.min(
        rows[above] + 1,
        rows[row + column - 1] + 1,
        rows[above - 1] + (word[column - 1] === character ? 0 : 1),
        tooFar,
      );
      if (depth > 1 && column > 1 && word[column - 2] === character && word[column - 1] === path[depth - 2]) {
        cost = Math.min(cost, rows[above - width - 2] + 1);
      }
      rows[row + column] = cost;
      if (cost < least) least = cost;
    }
    this.closest[depth] = Math.min(this.closest[depth - 1], rows[row + width - 1]);
    return least;
  }

  /**
   * Seeks to the next key that could match. The first `depth` characters have used up every edit, so the character
   * after them must be one of the word's own, near the same place. If none of those is above the character that just
   * failed, all keys that start with these `depth` characters are skipped.
   */
  private jump(cursor: TableCursor): boolean {
    const { depth, word, target } = this;
    const { distance } = this.pattern;
    let next = Infinity;
    for (let i = Math.max(0, depth - distance - 1); i <= depth + distance && i < word.length; i++) {
      const isViable =
        this.rows[depth * this.width + i] <= distance || this.rows[depth * this.width + i + 1] <= distance;
      if (isViable && word[i] > this.path[depth] && word[i] < next) next = word[i];
    }
    if (next === Infinity && depth === 0) return false;
    target.length = 0;
    target.write(cursor.key, 0, this.ends[depth]);
    // No UTF-8 byte is 0xff, so adding one to the last gives the first key past the whole prefix.
    if (next === Infinity) target.bytes[target.length - 1]++;
    else for (let i = 0; i < sequenceLength(next >>> 24); i++) target.byte(next >>> (24 - 8 * i));
    return cursor.seekAhead(target.bytes, target.length);
  }
}
