// Documents wait in a batch, a buffer that a worker can take whole. It holds single documents and runs of flat ones, as
// u32 numbers and as byte strings that follow their u32 length:
//
//   document   0 | id | stored form | count of texts, and for each: field, text
//   run        count of documents | count of keys | the id's key | 1 if numbers are text
//              | count of texts, and for each: key, field | the documents as a JSON list
import { AiredaleError, messageOf } from '../../common/errors.js';
import { shown } from '../../common/options.js';
import { ByteWriter, setUint32 } from '../../compression/bytes.js';
import { writeUtf8 } from '../../compression/utf8.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { encodeDocument } from '../documents/document-codec.js';
import { encodeParted, hasLongText } from '../documents/parted-document.js';
import { partsOf } from '../kept-pipeline.js';
import { MAX_DOCUMENT_BYTES, MAX_FIELDS } from '../limits.js';
import type { IndexSettings } from '../settings.js';
import { AttributeKeys } from './attribute-keys.js';
import { type BatchDocument, BatchLookup } from './batch-lookup.js';
import { checkShape, type FieldText, NOT_SPACE, textsOf, valuesAt } from './document-values.js';
import { FlatDocuments, type Shape } from './flat-documents.js';
import { NO_FIELD } from './kernel-codes.js';
import { weightedTexts } from './weighted-terms.js';

const QUICK_GROWTH_BYTES = 1 << 17;
/** Even at six bytes a character, a run fits in the room that a batch's buffer has past its limit. */
const RUN_CHARACTERS = 1 << 15;

export interface Batch {
  readonly bytes: Uint8Array;
  /** As ./attribute-keys.ts lays them out. */
  readonly attributes: Uint8Array;
  /** What `BatchWriter.size` was. */
  readonly size: number;
  readonly documents: number;
  /** The names that the texts' field numbers stand for. */
  readonly fields: readonly string[];
}

export interface IncomingDocument {
  readonly id: string;
  readonly document: Record<string, unknown>;
  /** The property that holds the id, which is not text to index. */
  readonly idKey?: string;
  /** The property that holds what a TREC document has outside its fields. */
  readonly restKey?: string;
}

/** Checks documents and encodes them. A document that is refused leaves no trace. */
export class BatchWriter {
  documents = 0;
  readonly settings: IndexSettings;
  private readonly attributes: AttributeKeys;
  /** Asked each time, since a merge may drop some. */
  private readonly committedFields: () => Iterable<string>;
  private readonly addedFields = new Set<string>();
  private out = new ByteWriter();
  /** The bytes that are both text and stored form. */
  private sharedBytes = 0;
  private readonly fields = new Map<string, number>();
  /** Absent where runs cannot be used, or would make JSON that is never stored. */
  private readonly flat: FlatDocuments | undefined;
  private readonly rehearsed: TermPipeline | undefined;
  private readonly rehearsedWords = new Map<string, readonly string[]>();
  /** The sum of the two buffers' lengths before the current document. */
  private documentStart = 0;
  private lookup: BatchLookup | undefined;

  constructor(settings: IndexSettings, pipeline: TermPipeline, committedFields: () => Iterable<string>) {
    this.rehearsed = partsOf(settings).some((part) => !part.saved) ? pipeline : undefined;
    this.settings = settings;
    this.flat =
      !settings.store || settings.preset === 'sparse' || this.rehearsed
        ? undefined
        : new FlatDocuments(settings, this.fields);
    this.attributes = new AttributeKeys(settings, () => this.checkSize(0));
    this.committedFields = committedFields;
  }

  /** The bytes of text, stored forms and attributes, by which a batch's memory is reckoned. */
  get size(): number {
    return this.out.length + this.attributes.out.length + this.sharedBytes;
  }

  get capacity(): number {
    return this.out.bytes.length;
  }

  /** Returns whether the document has any text. */
  add(incoming: IncomingDocument): boolean {
    const shape = this.shapeOf(incoming);
    return shape && this.writeRun(shape, [incoming.document], 0, 0) > 0
      ? (this.flat as FlatDocuments).hasText(incoming.document, shape)
      : this.addSingly(incoming);
  }

  /**
   * Adds `first`, which is made of `documents[start]`, and perhaps some of those after it, up to about `room` bytes.
   * Returns how many it has added.
   */
  addSome(first: IncomingDocument, documents: readonly unknown[], start: number, room: number): number {
    const shape = this.shapeOf(first);
    const count = shape ? this.writeRun(shape, documents, start, Math.min(room / 2, RUN_CHARACTERS)) : 0;
    if (count === 0) this.addSingly(first);
    return count || 1;
  }

  /** The last stored document with this id whose number in the batch `stands`. */
  find(id: string, stands: (doc: number) => boolean): BatchDocument | undefined {
    this.lookup ??= new BatchLookup();
    return this.lookup.find(this.out.view(), id, stands);
  }

  /** Goes on in another buffer, which must have room for the documents so far. */
  moveTo(bytes: Uint8Array): void {
    bytes.set(this.out.view());
    this.out.bytes = bytes;
  }

  /** Hands over the documents so far. */
  take(): Batch {
    const { out, size, documents } = this;
    const batch = {
      bytes: out.view(),
      attributes: this.attributes.take(),
      size,
      documents,
      fields: [...this.fields.keys()],
    };
    this.out = new ByteWriter();
    this.fields.clear();
    this.flat?.forgetShapes();
    this.rehearsedWords.clear();
    this.documents = this.sharedBytes = 0;
    this.lookup = undefined;
    return batch;
  }

  private shapeOf({ id, document, idKey, restKey }: IncomingDocument): Shape | undefined {
    if (idKey === undefined || restKey !== undefined) return undefined;
    const own = document[idKey];
    return own === id || (typeof own === 'number' && String(own) === id)
      ? this.flat?.shapeOf(document, idKey)
      : undefined;
  }

  /** Takes documents for as long as they have the shape and are sound, until they pass `characters`. Returns how many. */
  private writeRun(shape: Shape, documents: readonly unknown[], start: number, characters: number): number {
    const { out, attributes } = this;
    const run = (this.flat as FlatDocuments).runOf(shape, documents, start, characters);
    if (run.length === 0) return 0;
    const keysStart = attributes.out.length;
    this.documentStart = out.length + keysStart;
    let json: string;
    try {
      if (attributes.names.length > 0) run.length = this.addAttributes(run);
      if (run.length === 0) return 0;
      json = JSON.stringify(run);
    } catch {
      // A getter has thrown. Its document is refused when it comes first, and by name.
      attributes.out.length = keysStart;
      return 0;
    }
    this.reserveAhead();
    out.uint32(run.length);
    out.write(shape.head);
    const jsonStart = this.beginBytes();
    const size = writeUtf8(out, json);
    setUint32(out.bytes, jsonStart - 4, size);
    this.sharedBytes += size;
    this.documents += run.length;
    return run.length;
  }

  /** Returns how many documents come before the first that is refused. */
  private addAttributes(documents: readonly Record<string, unknown>[]): number {
    let count = 0;
    try {
      for (; count < documents.length; count++) this.attributes.add(documents[count]);
    } catch {
      // It is refused again, by name, when it comes first.
    }
    return count;
  }

  /** Memory costs when it is first touched, so a small buffer grows in a few long steps. */
  private reserveAhead(): void {
    const { out } = this;
    if (out.length < QUICK_GROWTH_BYTES && out.length * 2 > out.bytes.length) out.reserve(out.length * 31);
  }

  private addSingly(incoming: IncomingDocument): boolean {
    const { out, attributes } = this;
    const { length } = out;
    this.documentStart = length + attributes.out.length;
    this.reserveAhead();
    try {
      const hasText = this.encode(incoming);
      this.documents++;
      return hasText;
    } catch (error) {
      out.length = length;
      attributes.out.length = this.documentStart - length;
      const code = error instanceof AiredaleError && error.code === 'LIMIT_EXCEEDED' ? error.code : 'INVALID_DOCUMENT';
      throw new AiredaleError(code, `document ${shown(incoming.id)}: ${messageOf(error)}`, { cause: error });
    }
  }

  private encode(incoming: IncomingDocument): boolean {
    const { out, settings } = this;
    const { id, document } = incoming;
    checkShape(document);
    out.uint32(0);
    this.writeText(id);
    const stored = this.beginBytes();
    if (settings.store)
      (settings.preset === 'app' && hasLongText(document) ? encodeParted : encodeDocument)(out, document);
    this.endBytes(stored);
    this.attributes.add(document);
    const texts = this.textsOf(incoming);
    // A user's own tokenizer or stage may throw. Met here, that fails this document; met later, the whole batch.
    if (this.rehearsed)
      for (const { text } of texts) this.rehearsed.visit(text, 'document', () => {}, this.rehearsedWords);
    out.uint32(texts.length);
    let hasText = false;
    for (let i = 0; i < texts.length; i++) {
      const { field, text } = texts[i];
      out.uint32(field === undefined ? NO_FIELD : (this.fields.get(field) ?? this.addField(field, texts)));
      this.writeText(text);
      hasText ||= NOT_SPACE.test(text);
    }
    return hasText;
  }

  private textsOf({ document, idKey, restKey }: IncomingDocument): FieldText[] {
    const { settings } = this;
    if (settings.preset === 'sparse') return weightedTexts(document, settings);
    const texts = textsOf(document, idKey, settings);
    if (restKey !== undefined && settings.preset === 'terrier' && settings.fields?.includes(restKey) === false)
      texts.push(...valuesAt(document, restKey, []).map((text) => ({ field: undefined, text: String(text) })));
    return texts;
  }

  private checkNewFields(texts: readonly FieldText[]): void {
    const isNew = ({ field }: FieldText): boolean => field !== undefined && !this.addedFields.has(field);
    if (!texts.some(isNew)) return;
    const names = texts.filter(isNew).map(({ field = '' }) => field);
    const { size } = new Set([...this.committedFields(), ...this.addedFields, ...names]);
    if (size > MAX_FIELDS) {
      const remedy = 'Name those to search in the fields option; optimize frees those that only deleted documents had';
      throw new AiredaleError('LIMIT_EXCEEDED', `there are ${size} text fields; the limit is ${MAX_FIELDS}. ${remedy}`);
    }
    for (const name of names) this.addedFields.add(name);
  }

  /** Numbers a field that is new to the batch, if the index has room for all those of `texts`. */
  private addField(field: string, texts: readonly FieldText[]): number {
    this.checkNewFields(texts);
    this.flat?.forgetShapes();
    return this.fields.set(field, this.fields.size).size - 1;
  }

  private writeText(text: string): void {
    this.checkSize(text.length);
    const start = this.beginBytes();
    writeUtf8(this.out, text);
    this.endBytes(start);
  }

  /** Leaves room for the length that `endBytes` fills in. */
  private beginBytes(): number {
    this.out.uint32(0);
    return this.out.length;
  }

  private endBytes(start: number): void {
    this.checkSize(0);
    setUint32(this.out.bytes, start - 4, this.out.length - start);
  }

  private checkSize(more: number): void {
    if (this.out.length + this.attributes.out.length + more - this.documentStart <= MAX_DOCUMENT_BYTES) return;
    throw new AiredaleError('LIMIT_EXCEEDED', `its text and stored form pass ${MAX_DOCUMENT_BYTES >> 20} MiB`);
  }
}
