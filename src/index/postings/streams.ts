import { AiredaleError } from '../../common/errors.js';
import { booleanOption, checkKeys, integerOption, invalidOption, oneOf } from '../../common/options.js';
import type { BitFile, BitInSeekable } from '../../compression/bit-file.js';
import { ByteOutput } from '../../compression/file-output.js';
import { MAX_DOCUMENTS, MAX_FIELDS } from '../limits.js';
import { CODECS, hasPositionsFile, newPostingCursor } from './codecs.js';
import {
  END_OF_POSTINGS,
  type PostingCursor,
  type PostingFiles,
  type PostingLayout,
  type PostingPointer,
  type PostingWriter,
} from './postings.js';
import { addPositions, newPostingWriter } from './writing.js';

export interface Posting {
  /** A document's number in an inverted file, a term's in a direct file. */
  readonly id: number;
  /** By default the number of positions, or else 1. */
  readonly frequency?: number;
  readonly fieldFrequencies?: ArrayLike<number>;
  /** Ascending; as many as the frequency. */
  readonly positions?: ArrayLike<number>;
}

function checkedLayout(options: Partial<PostingLayout>): PostingLayout {
  checkKeys(options, ['codec', 'frequencies', 'fields', 'positions']);
  const layout = {
    codec: oneOf('codec', options.codec ?? 'packed', CODECS),
    frequencies: booleanOption('frequencies', options.frequencies, true),
    fields: integerOption('fields', options.fields ?? 0, 0, MAX_FIELDS),
    positions: booleanOption('positions', options.positions, false),
  };
  if (!layout.frequencies && (layout.fields > 0 || layout.positions)) {
    throw invalidOption('postings with fields or positions need frequencies');
  }
  return layout;
}

/** Checks a posting that follows the id `previous`, and returns its frequency. */
function checkPosting(posting: Posting, previous: number, layout: PostingLayout): number {
  const { positions = [], fieldFrequencies } = posting;
  integerOption("a posting's id", posting.id, previous + 1, MAX_DOCUMENTS - 1);
  const frequency = layout.frequencies ? (posting.frequency ?? (positions.length || 1)) : 1;
  integerOption("a posting's frequency", frequency, 1, END_OF_POSTINGS);
  for (let field = 0; field < layout.fields; field++) {
    integerOption("a field's frequency", fieldFrequencies?.[field] ?? 0, 0, frequency);
  }
  if (layout.positions && positions.length !== frequency) {
    throw invalidOption(`posting ${posting.id} has ${positions.length} positions, but a frequency of ${frequency}`);
  }
  for (let i = 0; layout.positions && i < frequency; i++) {
    integerOption('a position', positions[i], i === 0 ? 0 : positions[i - 1] + 1, END_OF_POSTINGS - 1);
  }
  return frequency;
}

/** Checks and writes one posting that a user gave. */
export function writePosting(writer: PostingWriter, layout: PostingLayout, posting: Posting, previous: number): void {
  const frequency = checkPosting(posting, previous, layout);
  const { positions = [], fieldFrequencies = [] } = posting;
  if (layout.positions) addPositions(writer, positions);
  for (let field = 0; field < layout.fields; field++) {
    if (fieldFrequencies[field] > 0) writer.addToField(field, fieldFrequencies[field]);
  }
  writer.add(posting.id, frequency, 1);
}

type Sink = (bytes: Uint8Array) => void;

/** Encodes the lists of an inverted or a direct file. */
export class PostingOutputStream {
  private readonly layout: PostingLayout;
  private readonly outputs: ByteOutput[];
  private readonly writer: PostingWriter;
  private closed = false;

  /** The bytes go to `sink`. The packed codec keeps positions apart, and needs `positionsSink` for them. */
  constructor(layout: Partial<PostingLayout>, sink: Sink, positionsSink?: Sink) {
    this.layout = checkedLayout(layout);
    if (hasPositionsFile(this.layout) && !positionsSink) throw invalidOption('packed positions need a second sink');
    const sinks = positionsSink ? [sink, positionsSink] : [sink];
    this.outputs = sinks.map((write) => new ByteOutput((bytes) => write(bytes.slice())));
    this.writer = newPostingWriter(this.layout, this.outputs[0], this.outputs[1]);
  }

  /** Writes one list, whose ids must ascend. A list that is refused leaves nothing behind. */
  writePostings(postings: Iterable<Posting>): PostingPointer {
    if (this.closed) throw new AiredaleError('CLOSED', 'the stream is closed');
    const list = [...postings];
    for (const [i, posting] of list.entries()) checkPosting(posting, list[i - 1]?.id ?? -1, this.layout);
    for (const posting of list) writePosting(this.writer, this.layout, posting, -1);
    const { count, offset, size, positionsOffset, positionsSize } = this.writer.endList();
    return { count, offset, size, positionsOffset, positionsSize };
  }

  /** Hands the last bytes to the sinks. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.writer.finish();
    for (const output of this.outputs) output.flush();
  }
}

/** Decodes what `PostingOutputStream` wrote, through any of the three readers of `airedale/compression`. */
export class PostingInputStream {
  private readonly layout: PostingLayout;
  private readonly files: PostingFiles;

  /**
   * `layout` must be the one that the lists were written with.
   * @throws `INVALID_OPTION`.
   */
  constructor(layout: Partial<PostingLayout>, file: BitInSeekable, positionsFile?: BitInSeekable) {
    this.layout = checkedLayout(layout);
    if (hasPositionsFile(this.layout) && !positionsFile) throw invalidOption('packed positions need a second file');
    this.files = { postings: file as BitFile, positions: positionsFile as BitFile | undefined };
  }

  /** A new cursor, before the list's first posting. */
  readPostings(pointer: PostingPointer): PostingCursor {
    return newPostingCursor(this.layout, this.files).reset(pointer);
  }
}
