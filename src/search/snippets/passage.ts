import { checkTime } from '../../common/work.js';
import { findIdKey } from '../../formats/document-id.js';
import type { FieldText } from '../../index/building/document-values.js';
import { textsOf } from '../../index/building/document-values.js';
import type { IndexSettings } from '../../index/settings.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import type { AnalyzedQuery } from '../query/analysis.js';
import { type Clause, isPositional, type Plan } from '../query/clause.js';
import type { AnyDocument, Snippet } from '../types.js';
import { characterAround } from './characters.js';
import { itemOf } from './items.js';
import { type Mark, type Match, MatchFinder } from './matches.js';
import { type Role, rolesIn } from './roles.js';

export interface SnippetRequest {
  readonly length: number;
  /** The index's name for each field as the user named it. */
  readonly fields: ReadonlyMap<string, string> | undefined;
}

/** The matches from `first` to `last`, and how good a passage they make. */
interface Span {
  readonly first: number;
  readonly last: number;
  readonly merit: number;
}

/** A text with its best span. `place` is among the texts that were compared. */
interface Candidate {
  readonly field: string;
  readonly place: number;
  readonly text: string;
  readonly matches: readonly Match[];
  readonly span: Span;
}

/** Beside the weights of a passage's distinct words: for each match, and for two different ones side by side. */
const REPEAT_MERIT = 0.01;
const NEIGHBOUR_MERIT = 0.1;
/** What is left of a stop word's weight. */
const MINOR_SHARE = 0.1;
/** How far an edge moves to fall between words. */
const MAX_EDGE_SHIFT = 30;

/** Slides a window over the matches, and returns the first best. */
function bestSpan(matches: readonly Match[], weights: readonly number[], length: number): Span {
  const counts = new Map<number, number>();
  const link = (i: number): number =>
    matches[i].position - matches[i - 1].position === 1 && matches[i].clause !== matches[i - 1].clause
      ? NEIGHBOUR_MERIT
      : 0;
  const count = ({ clause }: Match, change: number): number => {
    const before = counts.get(clause) ?? 0;
    counts.set(clause, before + change);
    return change * (REPEAT_MERIT + (before === 0 || before + change === 0 ? weights[clause] : 0));
  };
  let best: Span = { first: 0, last: -1, merit: 0 };
  for (let first = 0, last = 0, merit = 0; last < matches.length; last++) {
    merit += count(matches[last], 1) + (last > first ? link(last) : 0);
    for (; first < last && matches[last].end - matches[first].start > length; first++)
      merit += count(matches[first], -1) - link(first + 1);
    if (merit > best.merit + 1e-9) best = { first, last, merit };
  }
  return best;
}

/** Moves an edge toward `limit` until it follows a space or, failing that, splits no character. */
function edge(text: string, at: number, limit: number): number {
  if (at <= 0 || at >= text.length) return Math.max(0, Math.min(at, text.length));
  const step = Math.sign(limit - at);
  const whole = (place: number): number => characterAround(text, place)[step > 0 ? 1 : 0];
  for (let moved = 0, place = at; moved <= Math.min(MAX_EDGE_SHIFT, Math.abs(limit - at)); moved++, place += step) {
    if (/\s/.test(text[step > 0 ? place - 1 : place])) return whole(place);
  }
  return whole(at);
}

/** A mark widened to whole characters. */
const widened = (text: string, { start, end }: Mark): Mark => ({
  start: characterAround(text, start)[0],
  end: characterAround(text, end)[1],
});

function cut({ text, matches, span }: Candidate, length: number): Omit<Snippet, 'field'> {
  const chosen = matches.slice(span.first, span.last + 1);
  const reach = { start: chosen[0]?.start ?? 0, end: chosen.reduce((end, match) => Math.max(end, match.end), 0) };
  const { start: from, end: to } = widened(text, reach);
  const spare = Math.max(0, length - (to - from));
  const start = edge(text, Math.min(from - (spare >> 1), Math.max(0, text.length - (to - from) - spare)), from);
  const end = edge(text, Math.max(to, start + length), to);
  const marks = matches
    .filter((match) => match.start >= start && match.end <= end)
    .flatMap((match) => match.marks.map((mark) => widened(text, mark)))
    .sort((a, b) => a.start - b.start);
  const shown: { start: number; end: number }[] = [];
  for (const mark of marks) {
    const previous = shown.at(-1);
    if (previous && mark.start < previous.end) previous.end = Math.max(previous.end, mark.end);
    else shown.push({ ...mark });
  }
  return { text: text.slice(start, end), start, matches: shown };
}

/** A rare word counts for more, and a phrase for all its words; an optional one only as far as its weight goes. */
function weightOf(clause: Clause, role: Role, documents: number): number {
  const rarity = 1 + Math.log(1 + documents / clause.documentFrequency);
  if (!isPositional(clause)) return role === 'minor' ? rarity * MINOR_SHARE : rarity;
  return rarity * clause.terms.length * (clause.occur === 'must' ? 1 : Math.min(1, Math.abs(clause.weight)));
}

/** Cuts passages from the hits of one search. */
export class Passages {
  private readonly plan: Plan;
  private readonly index: { readonly settings: IndexSettings; readonly pipeline: TermPipeline };
  private readonly weights: readonly number[];
  private readonly roles: readonly Role[];
  private readonly finders = new Map<string, MatchFinder>();
  private unabridged: Passages | undefined;

  constructor(plan: Plan, query: AnalyzedQuery | undefined, index: Passages['index']) {
    this.plan = plan;
    this.index = index;
    this.roles = plan.clauses.map(rolesIn(query));
    this.weights = plan.clauses.map((clause, i) => weightOf(clause, this.roles[i], plan.collection.documents));
  }

  /** The best passage of any of the fields. */
  best(document: AnyDocument, { fields, length }: SnippetRequest): Snippet | undefined {
    const { collection, boosts } = this.plan;
    const named = fields && new Set(fields.values());
    const isWanted = (field: string): boolean =>
      named?.has(field) ?? boosts?.[collection.fields.findIndex(({ name }) => name === field)] !== 0;
    const texts = this.textsOf(document).filter(({ field }) => field !== undefined && isWanted(field));
    const passage = this.bestOf(document, texts, length);
    if (passage?.matches.length !== 0 || !this.roles.includes('minor')) return passage;
    // A stop word is all that this hit has, as "IT department" has of "IT support", so it is shown after all.
    this.unabridged ??= new Passages(this.plan, undefined, this.index);
    return this.unabridged.bestOf(document, texts, length);
  }

  /** The best passage of each of the fields that the document has. */
  byField(document: AnyDocument, { fields, length }: SnippetRequest): Record<string, Snippet> {
    const texts = this.textsOf(document);
    const passages = Array.from(fields ?? [], ([name, wanted]) => [
      name,
      this.bestOf(
        document,
        texts.filter(({ field }) => field === wanted),
        length,
      ),
    ]);
    return Object.fromEntries(passages.filter(([, passage]) => passage));
  }

  private textsOf(document: AnyDocument): FieldText[] {
    return textsOf(document, findIdKey(document), this.index.settings);
  }

  /** The passage with the most of the query's rarer words. Between equals, the longer text wins, as it says more. */
  private bestOf(document: AnyDocument, texts: readonly FieldText[], length: number): Snippet | undefined {
    const memo = new Map<string, readonly string[]>();
    let best: Candidate | undefined;
    for (const [place, { field = '', text }] of texts.entries()) {
      checkTime();
      const finder = this.finders.get(field) ?? new MatchFinder(this.plan, this.roles, field);
      this.finders.set(field, finder);
      const matches = finder.find(text, this.index.pipeline, memo);
      const span = bestSpan(matches, this.weights, length);
      if (!best || (span.merit - best.span.merit || text.length - best.text.length) > 0)
        best = { field, place, text, matches, span };
    }
    if (!best) return undefined;
    const { field } = best;
    const siblings = texts.filter((other) => other.field === field);
    const item = itemOf(
      document,
      field,
      siblings.map(({ text }) => text),
      siblings.indexOf(texts[best.place]),
    );
    return { field, ...(item !== undefined && { item }), ...cut(best, length) };
  }
}
