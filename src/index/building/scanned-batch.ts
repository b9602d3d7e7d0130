import { ByteReader } from '../../compression/bytes.js';
import { fieldInfo, orderFields } from '../segment/segment-info.js';
import type { SegmentContents } from '../segment/segment-writer.js';
import { attributeNames, type IndexSettings } from '../settings.js';
import { NumberList } from '../table/arrays.js';
import { KeyList } from '../table/key-list.js';
import { KeySet } from '../table/key-set.js';
import { type Batch, NO_FIELD } from './batch.js';
import type { TokenBuffer } from './token-buffer.js';
import type { Vocabulary } from './vocabulary.js';

/** Positions left empty between two texts of a document, so that no phrase runs from one into the next. */
export const TEXT_GAP = 100;
/** A long text is scanned in pieces of about this size, so that the thread can rest. */
const PIECE_BYTES = 1 << 15;

/** One attribute of a batch: its distinct values, how many each document has, and which. */
export class AttributeBuffer {
  readonly values = new KeySet();
  readonly counts = new NumberList();
  readonly numbers = new NumberList();
  /** For each value, one more than the last document that had it. */
  private readonly lastSeen = new NumberList();

  readDocument(reader: ByteReader): void {
    const first = this.numbers.length;
    const mark = this.counts.length + 1;
    for (let left = reader.uint32(); left > 0; left--) {
      const length = reader.uint32();
      const number = this.values.intern(reader.bytes, reader.at, reader.at + length);
      reader.at += length;
      if (number === this.lastSeen.length) this.lastSeen.push(0);
      if (this.lastSeen.values[number] !== mark) this.numbers.push(number);
      this.lastSeen.values[number] = mark;
    }
    this.counts.push(this.numbers.length - first);
  }
}

/** A batch taken apart: tokens in the buffer, and all else held here. */
export class ScannedBatch {
  readonly ids = new KeyList();
  /** The batch itself, and where each document's stored form starts and ends in it. */
  readonly bytes: Uint8Array;
  readonly storedBounds = new NumberList();
  readonly attributes: readonly AttributeBuffer[];
  readonly lengths: Uint32Array;
  /** For each text: its document, its field in the segment, and the count of tokens at its end. */
  readonly textDocs = new NumberList();
  readonly textFields = new NumberList();
  readonly textEnds = new NumberList();
  private readonly textLengths = new NumberList();
  private readonly settings: IndexSettings;
  private counted: SegmentContents | undefined;
  private readonly fields: readonly string[];
  private readonly fieldNumbers: readonly number[];
  private readonly fieldTokens: Float64Array;
  private readonly reader: ByteReader;
  private readonly vocabulary: Vocabulary;
  private readonly tokens: TokenBuffer;
  private textsLeft = 0;
  private textEnd = 0;

  constructor(batch: Batch, settings: IndexSettings, vocabulary: Vocabulary, tokens: TokenBuffer) {
    this.bytes = batch.bytes;
    this.reader = new ByteReader(batch.bytes);
    this.settings = settings;
    this.vocabulary = vocabulary;
    this.tokens = tokens;
    this.attributes = attributeNames(settings).map(() => new AttributeBuffer());
    this.lengths = new Uint32Array(batch.documents);
    this.fields = orderFields(settings, batch.fields);
    this.fieldNumbers = batch.fields.map((name) => this.fields.indexOf(name));
    this.fieldTokens = new Float64Array(this.fields.length);
    tokens.reset(batch.bytes.length);
    vocabulary.wordCounts.fill(0);
  }

  /** Takes one more piece of the batch, and returns its size; 0 at the end. */
  step(): number {
    const { reader } = this;
    const start = reader.at;
    if (start < this.textEnd) this.scanPiece();
    else if (this.textsLeft > 0) this.beginText();
    else if (start < reader.bytes.length) this.beginDocument();
    return reader.at - start;
  }

  /** Call once the whole batch is scanned. */
  contents(): SegmentContents {
    this.counted ??= {
      documents: this.lengths.length,
      tokens: this.lengths.reduce((sum, length) => sum + length, 0),
      fields: this.fields.map((name, field) =>
        fieldInfo(this.settings, name, this.fieldTokens[field], () => this.lengthsIn(field)),
      ),
      imported: false,
    };
    return this.counted;
  }

  *fieldLengths(): IterableIterator<Uint32Array> {
    for (let field = 0; field < this.fields.length; field++) yield this.lengthsIn(field);
  }

  private lengthsIn(field: number): Uint32Array {
    const lengths = new Uint32Array(this.lengths.length);
    for (let text = 0; text < this.textLengths.length; text++) {
      if (this.textFields.values[text] === field) lengths[this.textDocs.values[text]] += this.textLengths.values[text];
    }
    return lengths;
  }

  private beginDocument(): void {
    const { reader } = this;
    const idEnd = reader.uint32() + reader.at;
    this.ids.add(reader.bytes, reader.at, idEnd);
    reader.at = idEnd;
    const storedEnd = reader.uint32() + reader.at;
    this.storedBounds.push(reader.at);
    this.storedBounds.push(storedEnd);
    reader.at = storedEnd;
    for (const attribute of this.attributes) attribute.readDocument(reader);
    this.textsLeft = reader.uint32();
    this.tokens.position = 0;
  }

  private beginText(): void {
    const { reader, tokens } = this;
    const field = reader.uint32();
    this.textDocs.push(this.ids.count - 1);
    this.textFields.push(field === NO_FIELD ? NO_FIELD : this.fieldNumbers[field]);
    this.textEnds.push(tokens.count);
    this.textLengths.push(0);
    this.textEnd = (reader.uint32() + reader.at) | 0;
    this.textsLeft--;
    if (tokens.position > 0) tokens.position += TEXT_GAP;
  }

  private scanPiece(): void {
    const { reader, tokens } = this;
    const end = this.vocabulary.nextCut(reader.bytes, reader.at + PIECE_BYTES, this.textEnd);
    const { count, position } = tokens;
    this.vocabulary.scan(reader.bytes, reader.at | 0, end, tokens);
    reader.at = end;
    const text = this.textEnds.length - 1;
    this.textEnds.values[text] = tokens.count;
    // Under the app preset, pieces and joined words do not make a text longer.
    const length = this.settings.preset === 'app' ? tokens.position - position : tokens.count - count;
    this.textLengths.values[text] += length;
    this.lengths[this.ids.count - 1] += length;
    const field = this.textFields.values[text];
    if (field !== NO_FIELD) this.fieldTokens[field] += length;
  }
}
