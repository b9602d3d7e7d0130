import type { MatchSet, SegmentSearch } from '../matching/matcher.js';

/** Something that needs every match of a query. The collectors of a search share the matches, which are found once. */
export interface Collector {
  collect(segment: SegmentSearch, matches: MatchSet): void;
}
