// Finds documents in a batch that is still being written. It reads the batch only when asked, so adding pays nothing.
import { ByteReader } from '../../compression/bytes.js';
import { readUtf8 } from '../../compression/utf8.js';
import { decodeStored } from '../documents/parted-document.js';
import { NO_FIELD } from './kernel-codes.js';

export interface BatchDocument {
  readonly document: Record<string, unknown>;
  /** Whether it has text in no field. */
  readonly hasRest: boolean;
}

interface Place {
  /** The document's number in the batch. */
  readonly doc: number;
  /** A flat document itself, or else where its stored form lies. */
  readonly source: { readonly flat: object } | { readonly start: number; readonly end: number };
  readonly hasRest: boolean;
  /** The one before it that has the same id. */
  readonly previous: Place | undefined;
}

export class BatchLookup {
  private readonly places = new Map<string, Place>();
  private readonly reader = new ByteReader();
  private documents = 0;

  /** The last stored document with this id whose number `stands`. `batch` is all that has been written so far. */
  find(batch: Uint8Array, id: string, stands: (doc: number) => boolean): BatchDocument | undefined {
    const { reader } = this;
    reader.bytes = batch;
    while (reader.at < batch.length) {
      if (reader.uint32() === 0) this.readDocument();
      else this.readRun();
    }
    let place = this.places.get(id);
    while (place && !stands(place.doc)) place = place.previous;
    if (!place) return undefined;
    const { source, hasRest } = place;
    return {
      document: 'flat' in source ? { ...source.flat } : decodeStored(batch.slice(source.start, source.end)),
      hasRest,
    };
  }

  private readDocument(): void {
    const { reader } = this;
    const id = readUtf8(reader.bytes, this.skipBytes(), reader.at);
    const stored = { start: this.skipBytes(), end: reader.at };
    let hasRest = false;
    for (let left = reader.uint32(); left > 0; left--, this.skipBytes())
      if (reader.uint32() === NO_FIELD) hasRest = true;
    this.note(id, stored, hasRest);
  }

  private readRun(): void {
    const { reader } = this;
    const [, idIndex, , texts] = Array.from({ length: 4 }, () => reader.uint32());
    reader.at += texts * 8;
    const documents: object[] = JSON.parse(readUtf8(reader.bytes, this.skipBytes(), reader.at));
    for (const flat of documents) this.note(String(Object.values(flat)[idIndex]), { flat }, false);
  }

  /** Moves past a byte string, and returns its start. */
  private skipBytes(): number {
    const length = this.reader.uint32();
    this.reader.at += length;
    return this.reader.at - length;
  }

  private note(id: string, source: Place['source'], hasRest: boolean): void {
    this.places.set(id, { doc: this.documents++, source, hasRest, previous: this.places.get(id) });
  }
}
