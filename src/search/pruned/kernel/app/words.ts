// The words of a query under the app model, each with its terms.
import { Context } from '../context';
import { List } from '../list';
import { Positions } from '../positions';

@unmanaged
export class Term {
  next: Term | null;
  /** The next of its word's terms that the document in hand has. */
  nextPresent: Term | null;
  word: Word;
  list: List;
  closeness: f64;
  fit: i32;
  span: i32;
  positionsOffset: u64;
  reader: Positions | null;

  /** Reads the positions below `end` in a document that has the term. */
  positionsIn(doc: i32, end: i32): Positions {
    let reader = this.reader;
    if (!reader) {
      const list = List.unscored(this.list.offset, this.list.size, this.list.count);
      list.fieldWeights = this.list.fieldWeights;
      reader = Positions.create(list, this.positionsOffset, 0, 1);
      this.reader = reader;
    }
    reader.seek(doc);
    reader.readBelow(end);
    return reader;
  }
}

@unmanaged
export class Word {
  /** In the order of scoring: the required words, rarest first, then the others, strongest first. */
  next: Word | null;
  /** In the order of the query, among the typed words. */
  nextTyped: Word | null;
  neighbour: Word | null;
  terms: Term | null;
  present: Term | null;
  weight: f64;
  /** -1 for a word that was not typed. */
  position: i32;
  isRequired: bool;
  postings: f64;
  /** The highest closeness of its terms. */
  closeness: f64;
  /** Over this word and those after it: the most that they score, and the weight and the number of the typed ones. */
  restScore: f64;
  restWeight: f64;
  restTyped: i32;
}

export class Words {
  static first: Word | null = null;
  static firstTyped: Word | null = null;
  static lastTyped: Word | null = null;
  static newest: Word = changetype<Word>(0);
  /** The numbers of ../../../matching/app-weights.ts. */
  static total: f64 = 0;
  static level: f64 = 0;
  static typed: i32 = 0;
  static length: i32 = 0;
  static bestFit: i32 = 0;
  /** The title's field, or -1, and the field that has all the text of postings without fields, or -1. */
  static title: i32 = -1;
  static soleField: i32 = -1;
  /** For each field, 16 bytes: its f64 average length, and the address of its lengths once they are needed. */
  static fields: usize = 0;
}

/** Returns where the host must write each field's average length, 16 bytes apart. */
export function beginWords(
  total: f64,
  level: f64,
  typed: i32,
  length: i32,
  bestFit: i32,
  title: i32,
  soleField: i32,
  fields: i32,
): usize {
  Words.first = Words.firstTyped = Words.lastTyped = null;
  Words.total = total;
  Words.level = level;
  Words.typed = typed;
  Words.length = length;
  Words.bestFit = bestFit;
  Words.title = title;
  Words.soleField = soleField;
  Words.fields = Context.allocate(fields * 16);
  memory.fill(Words.fields, 0, fields * 16);
  return Words.fields;
}

/** Starts a word, whose terms follow. Returns its address, by which a later word can name it as its `neighbour`. */
export function beginWord(weight: f64, position: i32, isRequired: bool, neighbour: usize): usize {
  const word = changetype<Word>(Context.allocate(offsetof<Word>()));
  word.nextTyped = null;
  word.terms = null;
  word.neighbour = changetype<Word | null>(neighbour);
  word.weight = weight;
  word.position = position;
  word.isRequired = isRequired;
  word.postings = word.closeness = 0;
  Words.newest = word;
  if (position >= 0) {
    const last = Words.lastTyped;
    if (last) last.nextTyped = word;
    else Words.firstTyped = word;
    Words.lastTyped = word;
  }
  return changetype<usize>(word);
}

export function addWordTerm(
  closeness: f64,
  fit: i32,
  span: i32,
  offset: f64,
  size: u32,
  count: i32,
  positions: f64,
): void {
  const word = Words.newest;
  const term = changetype<Term>(Context.allocate(offsetof<Term>()));
  term.next = word.terms;
  term.word = word;
  term.list = List.unscored(<u64>offset, size, count);
  term.list.enter(0);
  term.closeness = closeness;
  term.fit = fit;
  term.span = span;
  term.positionsOffset = <u64>positions;
  term.reader = null;
  word.terms = term;
  word.postings += count;
  word.closeness = max(word.closeness, closeness);
}

function comesBefore(a: Word, b: Word): bool {
  if (a.isRequired !== b.isRequired) return a.isRequired;
  return a.isRequired ? a.postings < b.postings : a.weight * a.closeness > b.weight * b.closeness;
}

export function endWord(): void {
  const word = Words.newest;
  let before: Word | null = null;
  let after = Words.first;
  while (after && !comesBefore(word, after)) {
    Context.spend(1);
    before = after;
    after = after.next;
  }
  word.next = after;
  if (before) before.next = word;
  else Words.first = word;
}
