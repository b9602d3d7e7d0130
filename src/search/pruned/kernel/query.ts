// The clauses of the query in the current segment.

import { MUST, NOT, SATURATING } from '../codes';
import { Context } from './context';
import { Formula, NO_MATCH } from './formula';
import { Hits } from './hits';
import { List } from './list';
import { Phrase } from './phrase';
import { Positions } from './positions';

/** Cover the rounding of a share, and of up to thousands of scores to the grid. */
const SHARE_MARGIN: f64 = 0.99999;
const GRID_MARGIN: f64 = 1e-11;

/** An array of lists that was given its capacity when it was made. */
@unmanaged
export class Lists {
  length: i32;

  static create(capacity: i32): Lists {
    const lists = changetype<Lists>(Context.allocate(offsetof<Lists>() + capacity * 4));
    lists.length = 0;
    return lists;
  }

  @inline at(index: i32): List {
    return load<List>(changetype<usize>(this) + index * 4, offsetof<Lists>());
  }

  @inline put(index: i32, list: List): void {
    store<List>(changetype<usize>(this) + index * 4, list, offsetof<Lists>());
  }

  @inline push(list: List): void {
    this.put(this.length++, list);
  }
}

export class Query {
  /** The required lists, shortest first, then the optional ones, strongest first. */
  static scoring: Lists = changetype<Lists>(0);
  static required: i32 = 0;
  static excluded: Lists = changetype<Lists>(0);
  static phrases: Phrase | null = null;
  /** Whether a clause may score below 0. */
  static hasPenalties: bool = false;
  /** Of the phrases that have the first required list as a word: their bounds, and its share of its and their weights. */
  private static tiedBound: f64 = 0;
  private static ownShare: f64 = 1;

  static reset(lists: i32): void {
    Query.scoring = Lists.create(lists);
    Query.excluded = Lists.create(lists);
    Query.required = 0;
    Query.phrases = null;
    Query.hasPenalties = false;
  }

  static add(list: List, occur: i32): void {
    if (occur === NOT) {
      Query.excluded.push(list);
      return;
    }
    const lists = Query.scoring;
    let at = lists.length++;
    for (; at > 0; at--) {
      const other = lists.at(at - 1);
      const isOptional = at > Query.required;
      if (occur === MUST ? !isOptional && other.count <= list.count : !isOptional || other.maxScore >= list.maxScore)
        break;
      lists.put(at, other);
    }
    lists.put(at, list);
    if (occur === MUST) Query.required++;
  }

  /** Puts the phrase first, so that those which follow it are already known. */
  static addPhrase(phrase: Phrase): void {
    phrase.rest = Query.phraseBound();
    phrase.next = Query.phrases;
    Query.phrases = phrase;
  }

  static phraseBound(): f64 {
    const first = Query.phrases;
    return first ? first.rest + first.maxScore : 0;
  }

  /** Whether an exclusion has a document, or a required phrase lacks it. Documents must ascend. */
  static isExcluded(doc: i32): bool {
    Context.spend(Query.excluded.length + 1);
    for (let i = 0; i < Query.excluded.length; i++) if (Query.excluded.at(i).has(doc)) return true;
    let phrase = Query.phrases;
    while (phrase) {
      Context.spend(1);
      if (phrase.occur === (phrase.first.seek(doc) > 0 && phrase.count(doc) > 0 ? NOT : MUST)) return true;
      phrase = phrase.next;
    }
    return false;
  }

  /** Gives each list its `rest`. */
  static sumBounds(): void {
    let rest = Query.phraseBound();
    for (let i = Query.scoring.length - 1; i >= 0; i--) {
      Query.scoring.at(i).rest = rest;
      rest += Query.scoring.at(i).maxScore;
    }
    Query.shareRepeats();
    Query.tiedBound = 0;
    if (Query.required > 0 && Query.scoring.at(0).isPlain) Query.tiePhrases(Query.scoring.at(0));
  }

  private static shareRepeats(): void {
    const phrase = Query.phrases;
    let word: Positions | null = phrase && phrase.occur === MUST ? phrase.first : null;
    while (word) {
      for (let i = 0; word.repeats > 1 && i < Query.required; i++) {
        Context.spend(1);
        const list = Query.scoring.at(i);
        if (list.isPlain && list.offset === word.list.offset) list.repeats = word.repeats;
      }
      word = word.next;
    }
  }

  /** A phrase is in a document no more often than any of its words, so it scores no more for its weight than they do. */
  private static tiePhrases(list: List): void {
    let weight = list.weight;
    let phrase = Query.phrases;
    while (phrase) {
      if (phrase.clause === SATURATING && phrase.first.list.offset === list.offset && list.boost >= 1) {
        weight += phrase.weight;
        Query.tiedBound += phrase.maxScore;
      }
      phrase = phrase.next;
    }
    Query.ownShare = weight > 0 ? (list.weight / weight) * SHARE_MARGIN : 0;
  }

  /** The least that a posting of the driving list must score to become a hit. */
  @inline static neededOf(list: List): f64 {
    const needed = Hits.threshold - list.rest;
    if (Query.tiedBound === 0 || needed === NO_MATCH) return needed;
    const tied = (needed + Query.tiedBound) * Query.ownShare - Formula.grid * GRID_MARGIN;
    return max(tied, needed);
  }

  /** Returns the lists from `first` on, and the exclusions, to their starts. */
  static rewind(first: i32): void {
    for (let i = first; i < Query.scoring.length; i++) Query.scoring.at(i).rewind();
    for (let i = 0; i < Query.excluded.length; i++) Query.excluded.at(i).rewind();
  }
}
