/**
 * The endings of the files that segments have. The list stands apart from the structures, so that copying an index
 * loads none of the code that writes one.
 */
export const SEGMENT_FILES = [
  'lengths',
  'lexicon',
  'hash',
  'lexid',
  'inverted',
  'positions',
  'direct',
  'words',
  'stems',
  'ids',
  'stored',
  'attributes',
] as const;

export type SegmentFile = (typeof SEGMENT_FILES)[number];
