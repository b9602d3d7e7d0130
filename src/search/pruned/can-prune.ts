import { sumOf } from '../../common/arrays.js';
import { spend } from '../../common/work.js';
import { MAX_IMPACT } from '../../index/postings/packed-format.js';
import { Budget } from '../budget.js';
import type { SegmentTerms } from '../matching/matcher.js';
import type { WeightedPlan } from '../matching/weighted-plan.js';
import type { Clause } from '../query/clause.js';
import { isPositional } from '../query/clause.js';

/** About what the kernel takes for a cursor, for each field's weight, and for each document of a group that it merges. */
const CURSOR_BYTES = 1500;
const WEIGHT_BYTES = 8;
const MERGED_BYTES = 12;
const EXHAUSTIVE_CURSOR_BYTES = 3000;

function fitsModel(query: WeightedPlan, index: number): boolean {
  const { plan, model, app } = query;
  const clause = plan.clauses[index];
  if (query.usesFieldLength(clause) || clause.weight < 0) return false;
  if (app) return clause.scores || clause.occur === 'not' || isPositional(clause);
  if (query.ceilings[index] >= 0 || !clause.scores) return true;
  if (!model.saturation && !model.bound) return false;
  // The kernel adds up a group's weighted frequencies and nothing else, and lengthens a document for any boosted term.
  if (clause.kind === 'synonyms') return !plan.boosts && !model.traits?.isByField;
  return !(model.saturation && plan.boosts);
}

function fitsSegment(query: WeightedPlan, clause: Clause, segment: SegmentTerms): boolean {
  const { info, layout } = segment.reader;
  const looksAtFields = clause.field !== undefined || query.plan.boosts !== undefined || query.model.traits?.isByField;
  // Imported fields may overlap, and then their sum can pass the frequency that the bounds know.
  if (info.imported && (query.app || (looksAtFields && layout.fields > 0))) return false;
  if (info.tokens <= MAX_IMPACT || (clause.kind === 'term' && clause.frequency > 0 && clause.frequency <= MAX_IMPACT))
    return true;
  const { terms } = clause;
  for (let i = 0; i < terms.length; i++) if ((segment.find(terms[i])?.maxFrequency ?? 0) > MAX_IMPACT) return false;
  return true;
}

function bytesFor({ plan, app }: WeightedPlan, clause: Clause, segment: SegmentTerms): number {
  const { documents, layout } = segment.reader;
  const own =
    clause.terms.length * CURSOR_BYTES + (plan.boosts || clause.field !== undefined ? layout.fields * WEIGHT_BYTES : 0);
  if (app || (clause.kind !== 'synonyms' && clause.kind !== 'variants')) return own;
  return (
    own +
    MERGED_BYTES *
      Math.min(
        documents,
        sumOf(clause.terms, (term) => segment.find(term)?.count ?? 0),
      )
  );
}

/** Whether the kernel's bounds are proven for the model and the segments, and it takes little more memory than the other path. */
export function canPrune(query: WeightedPlan, segments: readonly SegmentTerms[]): boolean {
  const { clauses, matchesAll } = query.plan;
  for (let i = 0; i < clauses.length; i++)
    if (!fitsModel(query, i) || (matchesAll && clauses[i].occur !== 'not')) return false;
  for (let s = 0; s < segments.length; s++) {
    const segment = segments[s];
    let bytes = 0;
    for (let i = 0; i < clauses.length; i++) {
      const clause = clauses[i];
      spend(clause.terms.length);
      if (!fitsSegment(query, clause, segment)) return false;
      bytes += bytesFor(query, clause, segment) - clause.terms.length * EXHAUSTIVE_CURSOR_BYTES;
    }
    if (!Budget.allows(bytes) || segment.reader.layout.codec !== 'packed') return false;
  }
  return true;
}
