import { hasBit } from '../../common/bitset.js';
import { corrupt } from '../../common/errors.js';
import type { BitFile } from '../../compression/bit-file.js';
import { BitFileBuffered } from '../../compression/bit-file-buffered.js';
import type { Directory, RandomAccess } from '../../platform/directory.js';
import { openChecked, readChecked } from '../../store/checked-file.js';
import { type AttributeColumn, openAttributes } from '../documents/attributes.js';
import { type Ids, openIds } from '../documents/ids.js';
import { type Lengths, openLengths } from '../documents/lengths.js';
import { openStored } from '../documents/stored.js';
import { type Lexicon, openLexicon } from '../lexicon/lexicon.js';
import { newPostingCursor } from '../postings/codecs.js';
import { DirectReader } from '../postings/direct-reader.js';
import type { PostingFiles, PostingLayout, ReusableCursor } from '../postings/postings.js';
import type { IndexSettings } from '../settings.js';
import type { Opener, SegmentFiles } from '../table/segment-files.js';
import { fileName, invertedLayout, type SegmentInfo, soleField } from './segment-info.js';

/** Wraps an open file in one of the three readers. */
export type FileReader = (file: RandomAccess) => BitFile;

const SEQUENTIAL_PAGE_BYTES = 1 << 14;
export const readInOrder: FileReader = (file) => new BitFileBuffered(file, { bufferSize: SEQUENTIAL_PAGE_BYTES }, null);

/** The bitset of a segment's deleted documents, if it has any. */
export function readDeletions(directory: Directory, { deletions }: SegmentInfo): Uint8Array | undefined {
  return deletions && readChecked(directory, fileName(deletions.number, 'deleted'), deletions);
}

/** A segment as one commit has it. */
export interface LiveSegment {
  readonly reader: SegmentReader;
  readonly deleted: Uint8Array | undefined;
}

export const isLive = ({ deleted }: LiveSegment, doc: number): boolean =>
  deleted === undefined || !hasBit(deleted, doc);

/**
 * The structures of one segment. Its files are opened at once, so that it can go on reading
 * them after a writer has removed them; each structure is
 * set up at its first use. It knows nothing of deletions, and so serves every commit that has the segment.
 */
export class SegmentReader implements SegmentFiles {
  readonly info: SegmentInfo;
  readonly settings: IndexSettings;
  readonly layout: PostingLayout;
  readonly soleField: number;
  private readonly files = new Map<string, BitFile>();
  /** For messages. */
  readonly name: string;
  private readonly structures = new Map<Opener<unknown>, unknown>();
  /** Every search needs these, so they are kept at hand. */
  private lexiconReader: Lexicon | undefined = undefined;
  private idsReader: Ids | undefined = undefined;
  private directReader: DirectReader | undefined;

  /** `only` names the files to open, when not all are needed. */
  constructor(directory: Directory, settings: IndexSettings, info: SegmentInfo, read: FileReader, only?: string[]) {
    this.info = info;
    this.settings = settings;
    this.layout = invertedLayout(settings, info);
    this.soleField = soleField(info);
    this.name = directory.describe(fileName(info.number, '*'));
    try {
      for (const [kind, stamp] of Object.entries(info.files)) {
        if (only && !only.includes(kind)) continue;
        this.files.set(kind, read(openChecked(directory, fileName(info.number, kind), stamp)));
      }
    } catch (error) {
      this.close();
      throw error;
    }
  }

  file(kind: string): BitFile {
    const file = this.files.get(kind);
    if (!file) throw corrupt(this.name, `the segment has no ${kind} file`);
    return file;
  }

  /** The reader of a structure, set up once. */
  open<Reader>(opener: Opener<Reader>): Reader {
    let reader = this.structures.get(opener) as Reader | undefined;
    if (reader === undefined) {
      reader = opener(this);
      this.structures.set(opener, reader);
    }
    return reader;
  }

  get documents(): number {
    return this.info.documents;
  }

  get lexicon(): Lexicon {
    this.lexiconReader ??= this.open(openLexicon);
    return this.lexiconReader;
  }

  get ids(): Ids {
    this.idsReader ??= this.open(openIds);
    return this.idsReader;
  }

  get lengths(): Lengths {
    return this.open(openLengths);
  }

  get direct(): DirectReader {
    this.directReader ??= new DirectReader(this.settings.codec, this.file('direct'));
    return this.directReader;
  }

  get postingFiles(): PostingFiles {
    return { postings: this.file('inverted'), positions: this.files.get('positions') };
  }

  /** A cursor for the inverted file; `reset` gives it a list. */
  newCursor(): ReusableCursor {
    return newPostingCursor(this.layout, this.postingFiles);
  }

  /** The field's number in this segment, or -1. */
  fieldNumber(name: string): number {
    return this.info.fields.findIndex((field) => field.name === name);
  }

  /** Each document's length in a field; undefined when all are 0. `keep` holds them for later calls. */
  fieldLengths(field: number, keep = true): Uint32Array | undefined {
    if (field < 0 || this.info.fields[field].tokens === 0) return undefined;
    if (field === this.soleField) return keep ? this.lengths.all() : this.lengths.readAll();
    return keep ? this.lengths.ofField(field) : this.lengths.readField(field);
  }

  attribute(name: string): AttributeColumn {
    return this.open(openAttributes).column(name, this.settings.attributes);
  }

  /** With `isLazy`, long texts that are stored apart are decoded when they are first read. `isPassing` caches nothing. */
  document(doc: number, isLazy = false, isPassing = false): Record<string, unknown> {
    return this.open(openStored).document(doc, isLazy, isPassing);
  }

  close(): void {
    for (const file of this.files.values()) file.close();
  }
}
