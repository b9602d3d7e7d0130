import type { ByteOutput } from '../../compression/file-output.js';
import { FileSet } from '../../compression/file-set.js';
import type { Directory } from '../../platform/directory.js';
import { LexiconWriter } from '../lexicon/lexicon-writer.js';
import { hasPositionsFile } from '../postings/codecs.js';
import { DirectWriter } from '../postings/direct-writer.js';
import type { PostingLayout, PostingWriter } from '../postings/postings.js';
import { newPostingWriter } from '../postings/writing.js';
import type { IndexSettings } from '../settings.js';
import { baseName, invertedLayout, type SegmentInfo } from './segment-info.js';

export type SegmentContents = Pick<SegmentInfo, 'documents' | 'tokens' | 'fields' | 'imported'>;

/** Where a new segment goes. */
export interface SegmentTarget {
  readonly directory: Directory;
  readonly settings: IndexSettings;
  readonly number: number;
}

/** Writes an inverted file and its lexicon side by side: a term's postings, then `endTerm`. */
export class InvertedWriter {
  readonly layout: PostingLayout;
  readonly postings: PostingWriter;
  readonly lexicon: LexiconWriter;

  constructor(layout: PostingLayout, create: (kind: string) => ByteOutput) {
    this.layout = layout;
    this.lexicon = new LexiconWriter(create);
    this.postings = newPostingWriter(
      layout,
      create('inverted'),
      hasPositionsFile(layout) ? create('positions') : undefined,
    );
  }

  /** Returns the term's rank, or -1 when it had no postings and is left out. */
  endTerm(bytes: Uint8Array, start: number, end: number): number {
    const list = this.postings.endList();
    if (list.count === 0) return -1;
    this.lexicon.add(bytes, start, end, list);
    return this.lexicon.terms - 1;
  }

  /** Returns each term's id by its rank. */
  finish(): Uint32Array {
    this.postings.finish();
    return this.lexicon.finish();
  }
}

/** The files of a segment that is being built, merged or imported. */
export class SegmentWriter {
  readonly settings: IndexSettings;
  private readonly number: number;
  private readonly files: FileSet;

  private constructor({ directory, settings, number }: SegmentTarget) {
    this.settings = settings;
    this.number = number;
    this.files = new FileSet(directory, baseName(number));
  }

  /** Runs `write`, then finishes the files. They are not synced. */
  static async write(
    target: SegmentTarget,
    write: (segment: SegmentWriter) => Promise<SegmentContents>,
  ): Promise<SegmentInfo> {
    const segment = new SegmentWriter(target);
    try {
      return { number: segment.number, ...(await write(segment)), files: segment.files.finish() };
    } finally {
      segment.files.close();
    }
  }

  create(kind: string): ByteOutput {
    return this.files.create(kind);
  }

  inverted(contents: SegmentContents): InvertedWriter {
    return new InvertedWriter(invertedLayout(this.settings, contents), (kind) => this.create(kind));
  }

  direct(terms: number): DirectWriter {
    return new DirectWriter(this.settings.codec, this.create('direct'), terms);
  }
}
