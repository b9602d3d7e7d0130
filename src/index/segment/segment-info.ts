import { sumOf } from '../../common/arrays.js';
import type { FileStamp } from '../../store/checked-file.js';
import type { PostingLayout } from '../postings/postings.js';
import type { IndexSettings } from '../settings.js';
import { titleFirst } from '../title-field.js';

export const baseName = (number: number): string => `airedale-${String(number).padStart(6, '0')}`;
export const fileName = (number: number, kind: string): string => `${baseName(number)}.${kind}`;

export interface FieldInfo {
  readonly name: string;
  readonly tokens: number;
  /** Under the app preset, the documents that have text in the field. */
  readonly documents?: number;
}

export interface DeletionsInfo extends FileStamp {
  readonly number: number;
  readonly count: number;
}

/** What a manifest says of a segment. Its counts include deleted documents. */
export interface SegmentInfo {
  readonly number: number;
  readonly documents: number;
  readonly tokens: number;
  /** Numbered by their place here, which is also their order within each document's positions. */
  readonly fields: readonly FieldInfo[];
  /**
   * Holds postings that another engine made: its words are unknown, its fields may be interleaved, and its lengths
   * may count terms that it left out.
   */
  readonly imported: boolean;
  readonly files: Readonly<Record<string, FileStamp>>;
  readonly deletions?: DeletionsInfo;
}

export const liveDocuments = (segment: SegmentInfo): number => segment.documents - (segment.deletions?.count ?? 0);
export const segmentBytes = (segment: SegmentInfo): number => sumOf(Object.values(segment.files), (file) => file.size);

type Contents = Pick<SegmentInfo, 'fields' | 'tokens'>;

/** The field that holds all of a segment's text, or -1. */
export function soleField({ fields, tokens }: Contents): number {
  const used = fields.filter((field) => field.tokens > 0);
  return used.length === 1 && used[0].tokens === tokens ? fields.indexOf(used[0]) : -1;
}

/** Postings have field frequencies only where those say more than the total does. */
export function invertedLayout(settings: IndexSettings, contents: Contents): PostingLayout {
  const plain = soleField(contents) >= 0 || contents.fields.every((field) => field.tokens === 0);
  return {
    codec: settings.codec,
    frequencies: true,
    fields: plain ? 0 : contents.fields.length,
    positions: settings.positions,
  };
}

/** Distinct field names in their order within a document: as declared, or else sorted. */
export function orderFields(settings: IndexSettings, names: Iterable<string>): readonly string[] {
  return titleFirst(settings, [...new Set([...(settings.fields ?? []), ...[...names].sort()])], (name) => name);
}

/** `lengths` gives each document's length in the field, and is called only where the settings need it. */
export function fieldInfo(
  settings: IndexSettings,
  name: string,
  tokens: number,
  lengths: () => Uint32Array,
): FieldInfo {
  if (settings.preset !== 'app') return { name, tokens };
  const values = lengths();
  let documents = 0;
  for (let doc = 0; doc < values.length; doc++) if (values[doc] > 0) documents++;
  return { name, tokens, documents };
}
