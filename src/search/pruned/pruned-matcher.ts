// The pruned path: it hands a query to the WebAssembly kernel, segment by segment.

import type { TermPostings } from '../../index/lexicon/lexicon-cursor.js';
import { MAX_IMPACT } from '../../index/postings/packed-format.js';
import type { SegmentReader } from '../../index/segment/segment-reader.js';
import type { Budget } from '../budget.js';
import type { DocumentFilter } from '../matching/filter.js';
import type { Matcher, SegmentSearch, SegmentTerms } from '../matching/matcher.js';
import type { FieldWeights, WeightedPlan } from '../matching/weighted-plan.js';
import type { Saturation } from '../models/model.js';
import { normOf } from '../models/saturation.js';
import type { Ranking } from '../protocol.js';
import type { Clause, Occur } from '../query/clause.js';
import { Kernel } from './kernel.js';

/** As in kernel/query.ts. */
const occurCode = (occur: Occur): number => (occur === 'should' ? 0 : occur === 'must' ? 1 : 2);
const HIT_BYTES = 16;

function fitsSegment(query: WeightedPlan, clause: Clause, segment: SegmentTerms): boolean {
  const { reader } = segment;
  const isWeighted = clause.field !== undefined || query.plan.boosts !== undefined;
  // Imported fields may overlap, and then their sum can pass the frequency that the bounds know.
  if (isWeighted && reader.info.imported && reader.layout.fields > 0) return false;
  return (
    reader.info.tokens <= MAX_IMPACT ||
    clause.terms.every((term) => (segment.find(term)?.maxFrequency ?? 0) <= MAX_IMPACT)
  );
}

/** Whether the kernel has the query's kinds of clause, and its bounds are proven for the model and the segments. */
export function canPrune(query: WeightedPlan, segments: readonly SegmentTerms[]): boolean {
  const { clauses } = query.plan;
  if (query.app || query.plan.matchesAll) return false;
  let hasPositive = false;
  for (let i = 0; i < clauses.length; i++) {
    const clause = clauses[i];
    if (!(query.ceilings[i] >= 0) || clause.kind === 'window' || query.usesFieldLength(clause)) return false;
    if (
      clause.kind === 'phrase' &&
      (clause.occur === 'should' || clause.field !== undefined || query.plan.boosts?.includes(0))
    )
      return false;
    for (const segment of segments)
      if (segment.reader.layout.codec !== 'packed' || !fitsSegment(query, clause, segment)) return false;
    hasPositive ||= clause.occur !== 'not';
  }
  return hasPositive;
}

/** False when the segment lacks a required clause, or every optional one. */
function canMatch({ plan }: WeightedPlan, segment: SegmentTerms): boolean {
  const isThere = (term: string): boolean => segment.find(term) !== undefined;
  let hasAny = false;
  for (const { kind, occur, terms } of plan.clauses) {
    const found = occur !== 'not' && (kind === 'phrase' ? terms.every(isThere) : terms.some(isThere));
    if (occur === 'must' && !found) return false;
    hasAny ||= found;
  }
  return hasAny;
}

export class PrunedMatcher implements Matcher {
  private readonly cacheBytes: number;
  private started: Kernel | undefined;

  constructor(cacheBytes: number) {
    this.cacheBytes = cacheBytes;
  }

  rank(query: WeightedPlan, segments: readonly SegmentSearch[], limit: number, floor: number, budget: Budget): Ranking {
    const ranking: Ranking = { docs: [], scores: [] };
    const last = segments.at(-1);
    if (!last) return ranking;
    const documents = last.base + last.reader.info.documents;
    const kernel = this.begin(query, Math.min(limit, documents), documents, Math.max(0, floor), budget);
    for (const segment of segments) {
      try {
        if (this.load(kernel, query, segment, segment.base, segment.filter)) kernel.exports.rankMatches();
      } catch (error) {
        throw kernel.recover(error, segment.reader);
      }
    }
    const count = kernel.exports.sortHits();
    const { f64, i32 } = kernel;
    for (let i = 0, at = kernel.exports.hitsAddress() >>> 0; i < count; i++, at += HIT_BYTES) {
      ranking.scores.push(f64[at >>> 3]);
      ranking.docs.push(i32[(at >>> 2) + 2]);
    }
    return ranking;
  }

  mark(query: WeightedPlan, segment: SegmentTerms, budget: Budget): Uint8Array {
    const kernel = this.begin(query, 1, 0, 0, budget);
    try {
      if (!this.load(kernel, query, segment, 0)) return new Uint8Array(0);
      return kernel.bytes(kernel.exports.markMatches(), (segment.reader.info.documents + 7) >> 3);
    } catch (error) {
      throw kernel.recover(error, segment.reader);
    }
  }

  evict(reader: SegmentReader): void {
    this.started?.evict(reader);
  }

  /** Lets go of the kernel's memory. */
  release(): void {
    this.started = undefined;
  }

  private begin(query: WeightedPlan, limit: number, documents: number, floor: number, budget: Budget): Kernel {
    this.started ??= new Kernel(this.cacheBytes);
    const { base, slope } = normOf(query.model.saturation as Saturation, query.plan.collection);
    this.started.budget = budget;
    this.started.exports.beginQuery(limit, documents, floor, base, slope, query.grid, budget.isTimed ? 1 : 0);
    return this.started;
  }

  /** Gives the kernel the segment's clauses. Returns false when nothing can match. */
  private load(
    kernel: Kernel,
    query: WeightedPlan,
    segment: SegmentTerms,
    base: number,
    filter?: DocumentFilter,
  ): boolean {
    if (!canMatch(query, segment)) return false;
    const { reader } = segment;
    const { clauses } = query.plan;
    const { postings, positions, lengths } = kernel.resident(reader);
    kernel.filter = filter;
    kernel.exports.beginSegment(
      postings,
      positions,
      lengths,
      reader.info.documents,
      base,
      clauses.length,
      filter && !filter.acceptsAll ? 1 : 0,
    );
    for (let index = 0; index < clauses.length; index++) {
      const clause = clauses[index];
      if (clause.kind === 'phrase') {
        addPhrase(kernel, clause, query.ceilings[index], segment);
      } else if (setFieldWeights(kernel, query.fieldWeights(clause, reader))) {
        addTerms(kernel, query, index, segment);
      } else if (clause.occur === 'must') {
        return false;
      }
    }
    return true;
  }
}

/** Returns false when no field has any weight. */
function setFieldWeights(kernel: Kernel, { rest, byField }: FieldWeights): boolean {
  const highest = byField ? Math.max(rest, ...byField) : rest;
  const address = kernel.exports.weighFields(highest, byField ? byField.length + 1 : 0);
  if (byField) kernel.f64.set([rest, ...byField], address >>> 3);
  return highest > 0;
}

function addTerms({ exports }: Kernel, query: WeightedPlan, index: number, segment: SegmentTerms): void {
  const { kind, occur, terms, shares } = query.plan.clauses[index];
  const weight = query.ceilings[index];
  for (let place = 0; place < terms.length; place++) {
    const list = segment.find(terms[place]);
    if (!list) continue;
    if (kind === 'term') exports.addTerm(occurCode(occur), weight, list.offset, list.size, list.count);
    else
      exports.addMember(
        weight,
        shares[place] ?? 1,
        place === 0 ? query.exactBonus(index) : 0,
        list.offset,
        list.size,
        list.count,
      );
  }
  if (kind !== 'term') exports.addGroup(occurCode(occur), weight, kind === 'synonyms' ? 1 : 0);
}

function addPhrase(
  { exports }: Kernel,
  { terms, offsets, occur }: Clause,
  weight: number,
  segment: SegmentTerms,
): void {
  if (terms.some((term) => !segment.find(term))) return;
  for (let place = 0; place < terms.length; place++) {
    const list = segment.find(terms[place]) as TermPostings;
    exports.addWord(offsets[place], list.offset, list.size, list.count, list.positionsOffset, list.maxFrequency);
  }
  exports.addPhrase(occurCode(occur), weight);
}
