// The `facets` option, and the part of the result that answers it.

import {
  booleanOption,
  checkKeys,
  entriesOf,
  integerOption,
  invalidOption,
  shown,
  stringList,
} from '../../common/options.js';
import { mapSpending } from '../../common/work.js';
import type { AttributeValue } from '../../index/documents/attribute-values.js';
import type { IndexSettings } from '../../index/settings.js';
import { mergeFacet } from '../collectors/merge.js';
import { MAX_FACET_BOUNDS } from '../limits.js';
import type { FacetRequest, TopReply } from '../protocol.js';
import type { SearchResult } from '../types.js';
import { attributeNamed, givenValue } from './attribute-options.js';

export interface Facet extends FacetRequest {
  readonly wantsStats: boolean;
}

function boundsOf(settings: IndexSettings, attribute: string, ranges: unknown): number[] {
  attributeNamed(settings, attribute, 'ranges', ['number', 'date']);
  if (!Array.isArray(ranges)) throw invalidOption(`ranges must be a list of bounds, not ${shown(ranges)}`);
  integerOption('the number of bounds in ranges', ranges.length, 0, MAX_FACET_BOUNDS);
  const bounds = Array.from(ranges, (bound) => givenValue(settings, attribute, bound, 'ranges of') as number);
  if (bounds.some((bound, i) => bound <= bounds[i - 1]))
    throw invalidOption(`the ranges of ${shown(attribute)} must ascend`);
  return bounds;
}

function facetOf(settings: IndexSettings, attribute: string, options: unknown, wantsStats: boolean): Facet {
  checkKeys(options, ['limit', 'multiSelect', 'ranges'], 'facet option');
  const { limit, multiSelect, ranges } = options as Record<string, unknown>;
  if (limit !== undefined && ranges !== undefined)
    throw invalidOption(`the facet ${shown(attribute)} takes a limit or ranges, not both`);
  return {
    attribute,
    multiSelect: booleanOption('multiSelect', multiSelect, false),
    ranges: ranges === undefined ? undefined : boundsOf(settings, attribute, ranges),
    limit: limit === undefined ? undefined : integerOption('the limit of a facet', limit, 0),
    wantsStats: wantsStats && ['number', 'date'].includes(settings.attributes[attribute]),
  };
}

export function facetsOf(settings: IndexSettings, facets: unknown): Facet[] {
  if (Array.isArray(facets))
    return [...new Set(stringList('facets', facets))].map((name) =>
      facetOf(settings, attributeNamed(settings, name), {}, false),
    );
  return entriesOf('facets must list attributes or map them to options', facets)
    .filter(([name, options]) => attributeNamed(settings, name) === name && options !== undefined && options !== false)
    .map(([name, options]) => facetOf(settings, name, options === true ? {} : options, true));
}

/** What to ask each of several shards. A value that is rare in one may be frequent in all, so none may cut its list. */
export const facetAmongShards = (facet: FacetRequest): FacetRequest =>
  facet.limit ? { ...facet, limit: undefined } : facet;

export function facetResults(
  settings: IndexSettings,
  facets: readonly Facet[],
  replies: readonly TopReply[],
): Pick<SearchResult, 'facets' | 'facetStats'> {
  const counted: [string, object[]][] = [];
  const stats: [string, object][] = [];
  for (const [i, { attribute, ranges, limit, wantsStats }] of facets.entries()) {
    const type = settings.attributes[attribute];
    const outward = (value: AttributeValue): AttributeValue | boolean =>
      type === 'date' ? new Date(value).toISOString() : type === 'boolean' ? value === 1 : value;
    const { values, counts, extremes } = mergeFacet(
      replies.flatMap((reply) => reply.facets?.[i] ?? []),
      ranges !== undefined,
      limit,
    );
    const countOf = (count: number, place: number): object =>
      ranges
        ? {
            ...(place > 0 && { from: outward(ranges[place - 1]) }),
            ...(place < ranges.length && { to: outward(ranges[place]) }),
            count,
          }
        : { value: outward(values[place]), count };
    counted.push([attribute, mapSpending(counts, countOf)]);
    if (wantsStats && extremes.length > 0)
      stats.push([attribute, { min: outward(extremes[0]), max: outward(extremes[1]) }]);
  }
  return {
    facets: Object.fromEntries(counted),
    ...(facets.some(({ wantsStats }) => wantsStats) && { facetStats: Object.fromEntries(stats) }),
  } as Pick<SearchResult, 'facets' | 'facetStats'>;
}
