import { findIdKey } from '../../formats/document-id.js';
import { textsOf } from '../../index/building/document-values.js';
import type { IndexSettings } from '../../index/settings.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import type { Budget } from '../budget.js';
import { isPositional, type Plan } from '../query/clause.js';
import type { AnyDocument, Snippet } from '../types.js';

export interface SnippetRequest {
  readonly length: number;
  readonly fields: readonly string[] | undefined;
}

interface Match {
  readonly start: number;
  readonly end: number;
  readonly position: number;
  readonly clause: number;
}

/** The matches from `first` to `last`, and how good a passage they make. */
interface Span {
  readonly first: number;
  readonly last: number;
  readonly merit: number;
}

/** Beside the weights of a passage's distinct words: for each match, and for two different ones side by side. */
const REPEAT_MERIT = 0.01;
const NEIGHBOUR_MERIT = 0.1;
/** How far an edge moves to fall between words. */
const MAX_EDGE_SHIFT = 30;

function matchesIn(
  text: string,
  field: string,
  plan: Plan,
  pipeline: TermPipeline,
  memo: Map<string, readonly string[]>,
): Match[] {
  const clauses = new Map<string, number>();
  for (const [index, clause] of plan.clauses.entries()) {
    if (!clause.scores || isPositional(clause) || (clause.field ?? field) !== field) continue;
    for (const term of clause.terms) if (!clauses.has(term)) clauses.set(term, index);
  }
  const matches: Match[] = [];
  const visitor = ({ terms, start, end, position }: { terms: readonly string[] } & Omit<Match, 'clause'>): void => {
    const term = terms.find((candidate) => clauses.has(candidate));
    if (term !== undefined) matches.push({ start, end, position, clause: clauses.get(term) ?? 0 });
  };
  if (clauses.size > 0) pipeline.visit(text, 'document', visitor, memo);
  return matches;
}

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
  for (let moved = 0, place = at; moved <= Math.min(MAX_EDGE_SHIFT, Math.abs(limit - at)); moved++, place += step) {
    if (/\s/.test(text[step > 0 ? place - 1 : place])) return place;
  }
  let place = at;
  while (place !== limit && /[\udc00-\udfff]|\p{M}/u.test(text[place])) place += step;
  return place;
}

function cut(text: string, matches: readonly Match[], { first, last }: Span, length: number): Omit<Snippet, 'field'> {
  const [from, to] = last < first ? [0, 0] : [matches[first].start, matches[last].end];
  const spare = Math.max(0, length - (to - from));
  const start = edge(text, Math.min(from - (spare >> 1), Math.max(0, text.length - (to - from) - spare)), from);
  const end = edge(text, Math.max(to, start + length), to);
  const shown: { start: number; end: number }[] = [];
  for (const match of matches) {
    if (match.start < start || match.end > end) continue;
    const previous = shown.at(-1);
    if (previous && match.start < previous.end) previous.end = Math.max(previous.end, match.end);
    else shown.push({ start: match.start, end: match.end });
  }
  return { text: text.slice(start, end), start, matches: shown };
}

/** The passage with the most of the query's rarer words. Between equals, the longer text wins, as it says more. */
export function bestPassage(
  document: AnyDocument,
  plan: Plan,
  index: { readonly settings: IndexSettings; readonly pipeline: TermPipeline },
  request: SnippetRequest,
  budget: Budget,
): Snippet | undefined {
  const { clauses, collection, boosts } = plan;
  const weights = clauses.map(({ documentFrequency }) => 1 + Math.log(1 + collection.documents / documentFrequency));
  const isWanted = (field: string): boolean =>
    request.fields?.includes(field) ?? boosts?.[collection.fields.findIndex(({ name }) => name === field)] !== 0;
  const texts = textsOf(document, findIdKey(document), index.settings);
  const memo = new Map<string, readonly string[]>();
  let best: { field: string; place: number; text: string; matches: Match[]; span: Span } | undefined;
  for (const [place, { field, text }] of texts.entries()) {
    if (field === undefined || !isWanted(field)) continue;
    budget.check();
    const matches = matchesIn(text, field, plan, index.pipeline, memo);
    const span = bestSpan(matches, weights, request.length);
    if (!best || (span.merit - best.span.merit || text.length - best.text.length) > 0)
      best = { field, place, text, matches, span };
  }
  if (!best) return undefined;
  const { field, place, text, matches, span } = best;
  const siblings = texts.filter((other) => other.field === field);
  const item = siblings.length > 1 || Array.isArray(document[field]) ? { item: siblings.indexOf(texts[place]) } : {};
  return { field, ...item, ...cut(text, matches, span, request.length) };
}
