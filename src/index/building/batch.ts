// Documents wait in a batch, one buffer that a worker can take whole. Each is a run of u32 counts and of byte
// strings that follow their u32 length:
//
//   id | stored form | for each attribute: count, keys | count of texts, and for each: field, text
import { AiredaleError, messageOf } from '../../common/errors.js';
import { shown } from '../../common/options.js';
import { ByteReader, ByteWriter, setUint32 } from '../../compression/bytes.js';
import { readUtf8, writeUtf8 } from '../../compression/utf8.js';
import { platform } from '../../platform/current.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { attributeValue, writeAttributeKey } from '../documents/attribute-values.js';
import { encodeDocument } from '../documents/document-codec.js';
import { decodeStored, encodeParted, hasLongText } from '../documents/parted-document.js';
import { partsOf } from '../kept-pipeline.js';
import { MAX_DOCUMENT_BYTES, MAX_FIELDS, MAX_KEYWORD_BYTES } from '../limits.js';
import { attributeNames, type IndexSettings } from '../settings.js';
import { checkShape, type FieldText, invalidDocument, textsOf, valuesAt } from './document-values.js';
import { FlatDocuments } from './flat-documents.js';
import { NO_FIELD } from './kernel-codes.js';
import { weightedTexts } from './weighted-terms.js';

const QUICK_GROWTH_BYTES = 1 << 17;
const NOT_SPACE = /\S/;

export interface Batch {
  readonly bytes: Uint8Array;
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

/** A document in a batch: its number there, and where its stored form lies. */
interface Place {
  readonly doc: number;
  readonly start: number;
  readonly end: number;
  readonly hasRest: boolean;
  /** The one before it that has the same id. */
  readonly previous: Place | undefined;
}

const newLookup = (): { places: Map<string, Place>; documents: number; at: number } => ({
  places: new Map(),
  documents: 0,
  at: 0,
});

/** Appends a short text after its length. */
function writeSized(out: ByteWriter, text: string): void {
  const at = out.length;
  const bytes = out.reserve(4 + text.length * 3);
  const size = platform.writeUtf8(text, bytes, at + 4);
  setUint32(bytes, at, size);
  out.length = at + 4 + size;
}

/** Checks documents and encodes them. A document that is refused leaves no trace. */
export class BatchWriter {
  documents = 0;
  readonly settings: IndexSettings;
  private readonly attributes: readonly string[];
  /** Asked each time, since a merge may drop some. */
  private readonly committedFields: () => Iterable<string>;
  private readonly addedFields = new Set<string>();
  private out = new ByteWriter();
  private readonly fields = new Map<string, number>();
  private readonly flat: FlatDocuments | undefined;
  private readonly rehearsed: TermPipeline | undefined;
  private readonly rehearsedWords = new Map<string, readonly string[]>();
  private documentStart = 0;
  /** The batch's documents by id, up to the byte at which the last `find` stopped, so that adding pays nothing. */
  private lookup = newLookup();

  constructor(settings: IndexSettings, pipeline: TermPipeline, committedFields: () => Iterable<string>) {
    this.rehearsed = partsOf(settings).some((part) => !part.saved) ? pipeline : undefined;
    this.settings = settings;
    this.flat = settings.preset === 'sparse' || this.rehearsed ? undefined : new FlatDocuments(settings);
    this.attributes = attributeNames(settings);
    this.committedFields = committedFields;
  }

  get size(): number {
    return this.out.length;
  }

  get capacity(): number {
    return this.out.bytes.length;
  }

  /** Returns whether the document has any text. */
  add(incoming: IncomingDocument): boolean {
    const { out } = this;
    this.documentStart = out.length;
    // Memory costs when it is first touched, so a small buffer grows in a few long steps.
    if (out.length < QUICK_GROWTH_BYTES && out.length * 2 > out.bytes.length) out.reserve(out.length * 31);
    try {
      const hasText = this.encodeFlat(incoming) ?? this.encode(incoming);
      this.documents++;
      return hasText;
    } catch (error) {
      this.out.length = this.documentStart;
      const code = error instanceof AiredaleError && error.code === 'LIMIT_EXCEEDED' ? error.code : 'INVALID_DOCUMENT';
      throw new AiredaleError(code, `document ${shown(incoming.id)}: ${messageOf(error)}`, { cause: error });
    }
  }

  /** The last stored document with this id whose number in the batch `stands`, and whether it has text in no field. */
  find(
    id: string,
    stands: (doc: number) => boolean,
  ): { document: Record<string, unknown>; hasRest: boolean } | undefined {
    this.extendLookup();
    let place = this.lookup.places.get(id);
    while (place && !stands(place.doc)) place = place.previous;
    return place && { document: decodeStored(this.out.bytes.slice(place.start, place.end)), hasRest: place.hasRest };
  }

  /** Goes on in another buffer, which must have room for the documents so far. */
  moveTo(bytes: Uint8Array): void {
    bytes.set(this.out.view());
    this.out.bytes = bytes;
  }

  /** Hands over the documents so far. */
  take(): Batch {
    const batch = { bytes: this.out.view(), documents: this.documents, fields: [...this.fields.keys()] };
    this.out = new ByteWriter();
    this.fields.clear();
    this.rehearsedWords.clear();
    this.documents = 0;
    this.lookup = newLookup();
    return batch;
  }

  private extendLookup(): void {
    const { lookup } = this;
    const reader = new ByteReader(this.out.bytes);
    const skipBytes = (): number => {
      const length = reader.uint32();
      reader.at += length;
      return reader.at - length;
    };
    for (reader.at = lookup.at; lookup.documents < this.documents; lookup.at = reader.at) {
      const id = readUtf8(reader.bytes, skipBytes(), reader.at);
      const [start, end] = [skipBytes(), reader.at];
      for (const _ of this.attributes) for (let left = reader.uint32(); left > 0; left--) skipBytes();
      let hasRest = false;
      for (let left = reader.uint32(); left > 0; left--, skipBytes()) if (reader.uint32() === NO_FIELD) hasRest = true;
      lookup.places.set(id, { doc: lookup.documents++, start, end, hasRest, previous: lookup.places.get(id) });
    }
  }

  /**
   * What `encode` does, in few calls, since a small index is built before V8 has optimised any of them. Undefined for a
   * document that is not short and flat, or has a field that is new to the batch.
   */
  private encodeFlat({ id, document, idKey, restKey }: IncomingDocument): boolean | undefined {
    const { out, flat, attributes } = this;
    const fields = restKey === undefined ? flat?.fieldsOf(document, idKey) : undefined;
    if (!flat || !fields) return undefined;
    writeSized(out, id);
    writeSized(out, this.settings.store ? JSON.stringify(document) : '');
    for (let i = 0; i < attributes.length; i++) this.writeAttribute(document, attributes[i]);
    const countAt = out.length;
    out.length += 4;
    let count = 0;
    let hasText = false;
    for (let i = 0; i < fields.length; i++) {
      const value = document[fields[i]];
      const text = typeof value === 'string' ? value : flat.textOf(value);
      if (text === undefined) continue;
      const field = this.fields.get(fields[i]);
      if (field === undefined) {
        out.length = this.documentStart;
        return undefined;
      }
      out.length += 4;
      const start = out.length;
      writeSized(out, text);
      setUint32(out.bytes, start - 4, field);
      hasText ||= NOT_SPACE.test(text);
      count++;
    }
    setUint32(out.reserve(0), countAt, count);
    this.checkSize(0);
    return hasText;
  }

  private encode(incoming: IncomingDocument): boolean {
    const { out, settings, attributes } = this;
    const { id, document } = incoming;
    checkShape(document);
    this.writeText(id);
    const stored = this.beginBytes();
    if (settings.store)
      (settings.preset === 'app' && hasLongText(document) ? encodeParted : encodeDocument)(out, document);
    this.endBytes(stored);
    for (let i = 0; i < attributes.length; i++) this.writeAttribute(document, attributes[i]);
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

  private writeAttribute(document: Record<string, unknown>, name: string): void {
    const { out } = this;
    const type = this.settings.attributes[name];
    const values = valuesAt(document, name, []).filter((value) => type === 'keyword' || value !== '');
    out.uint32(values.length);
    for (const value of values) {
      const start = this.beginBytes();
      try {
        writeAttributeKey(out, attributeValue(type, value));
      } catch (error) {
        throw invalidDocument(`attribute ${shown(name)}: ${messageOf(error)}`);
      }
      if (out.length - start > MAX_KEYWORD_BYTES) {
        throw new AiredaleError('LIMIT_EXCEEDED', `attribute ${shown(name)} is longer than ${MAX_KEYWORD_BYTES} bytes`);
      }
      this.endBytes(start);
    }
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
    this.out.reserve(4);
    this.out.length += 4;
    return this.out.length;
  }

  private endBytes(start: number): void {
    this.checkSize(0);
    setUint32(this.out.bytes, start - 4, this.out.length - start);
  }

  private checkSize(more: number): void {
    if (this.out.length + more - this.documentStart <= MAX_DOCUMENT_BYTES) return;
    throw new AiredaleError('LIMIT_EXCEEDED', `its text and stored form pass ${MAX_DOCUMENT_BYTES >> 20} MiB`);
  }
}
