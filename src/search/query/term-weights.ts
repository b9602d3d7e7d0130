// A query given as term → weight, as a learned sparse model makes it. Its terms skip the pipeline.

import { invalidOption, isMapping, kindOf, numberOption, shown } from '../../common/options.js';
import { LONE_SURROGATE } from '../../index/documents/document-codec.js';
import { MAX_WEIGHT } from '../limits.js';
import { type Clause, checkClauseCount, newClause, type Occur } from './clause.js';

/** The index's own terms, each with a weight from 0 up. */
export type TermWeights = Readonly<Record<string, number>> | ReadonlyMap<string, number>;

export const isTermWeights = (query: unknown): query is TermWeights => kindOf(query) === 'Map' || isMapping(query);

/** A term of weight 0 is no part of the query. */
export function weightedClauses(query: TermWeights, occur: Occur): Clause[] {
  const entries = kindOf(query) === 'Map' ? [...(query as Map<string, number>)] : Object.entries(query);
  const clauses = entries.flatMap(([term, weight]) => {
    if (typeof term !== 'string' || LONE_SURROGATE.test(term))
      throw invalidOption(`a term must be text, not ${shown(term)}`);
    if (typeof weight !== 'number')
      throw invalidOption(`a query must be a string, or map terms to numbers, but ${shown(term)} has ${shown(weight)}`);
    numberOption(`the weight of ${shown(term)}`, weight, 0, MAX_WEIGHT);
    return weight > 0 ? [newClause('term', occur, [term], weight)] : [];
  });
  checkClauseCount(clauses.length);
  return clauses;
}
