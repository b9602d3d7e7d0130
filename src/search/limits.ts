/** What a search takes. docs/limits.md lists these for users. */
export const MAX_QUERY_LENGTH = 1_000_000;
/** Distinct words, groups and phrases; also the words in one phrase or group. */
export const MAX_CLAUSES = 16_384;
export const MAX_QUERY_DEPTH = 64;
/** `offset` plus `limit`. */
export const MAX_HITS = 1_000_000;
/** Words that the prefix and the typos of one query expand to. */
export const MAX_EXPANSIONS = 65_536;
export const DEFAULT_EXPANSIONS = 1024;
export const MAX_FUZZY_WORDS = 256;
export const MAX_WEIGHT = 1e6;
export const MAX_FEEDBACK_DOCUMENTS = 1000;
export const MAX_FEEDBACK_TERMS = 1000;
/** In one list, and in all the lists of a filter. */
export const MAX_FILTER_VALUES = 1_000_000;
export const MAX_FILTER_VALUES_IN_ALL = 4_000_000;
/** Conditions, operators and the filters that they join. */
export const MAX_FILTER_PARTS = 8192;
export const MAX_FILTER_DEPTH = 32;
export const MAX_SORT_KEYS = 16;
export const MAX_FACET_BOUNDS = 1000;
export const MAX_LIFT_WEIGHT = 1000;
/** Entries in all groups together, and the characters of one. */
export const MAX_SYNONYMS = 100_000;
export const MAX_SYNONYM_LENGTH = 1000;
/** Ways to spell one phrase that are searched, as with and without accents. */
export const MAX_PHRASE_SPELLINGS = 64;
/** Terms in all clauses together, after prefixes, typos and synonyms. */
export const MAX_TERMS = MAX_EXPANSIONS + MAX_CLAUSES;
export const MAX_WORKING_BYTES = 64 << 20;
