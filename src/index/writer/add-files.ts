import { AiredaleError } from '../../common/errors.js';
import { booleanOption, checkKeys, invalidOption } from '../../common/options.js';
import {
  type DocumentRecord,
  type DocumentSource,
  READ_OPTIONS,
  type ReadOptions,
  readDocuments,
} from '../../formats/documents.js';
import { Pacer } from '../../platform/pacer.js';
import { idText } from '../building/document-values.js';
import type { IndexWriter } from './index-writer.js';
import type { PendingChanges } from './pending.js';

/** What `addFiles` has read. */
export interface FilesSummary {
  /** Documents added. */
  readonly documents: number;
  /** Those of them that have no text. */
  readonly withoutText: number;
  /** Malformed records passed over under `skipBad`. */
  readonly skipped: number;
  /** What the readers decided or passed over, such as a title above a header or a file of no known kind. */
  readonly notes: readonly string[];
  /** The properties and columns that the ids came from; known once all is read. */
  readonly idProperties?: readonly string[];
  readonly bytesRead: number;
  /** Unknown for a stream. */
  readonly totalBytes?: number;
}

export interface AddFilesOptions extends ReadOptions {
  /** Counts malformed records and goes on. By default the first fails the call, which then adds nothing. */
  readonly skipBad?: boolean;
  /** Told of each record that `skipBad` passes over. */
  readonly onSkip?: (error: AiredaleError) => void;
  readonly onProgress?: (soFar: FilesSummary) => void;
}

/** Sends records to the writers that their ids belong to. */
class FileLoader {
  readonly summary = { documents: 0, withoutText: 0, skipped: 0, notes: [] as string[], bytesRead: 0 };
  /** Set when an `add` has filled a batch, which must be sent off before the next. */
  full: PendingChanges | undefined;
  private readonly route: (id: string) => PendingChanges;
  private readonly onBad: ((error: AiredaleError) => void) | undefined;

  constructor(route: (id: string) => PendingChanges, onBad: ((error: AiredaleError) => void) | undefined) {
    this.route = route;
    this.onBad = onBad;
  }

  /** Adds records from `start` until a batch is full, and returns where it stopped. */
  addSome(records: readonly DocumentRecord[], start: number): number {
    let at = start;
    for (this.full = undefined; at < records.length && !this.full; at++) this.addRecord(records[at]);
    return at;
  }

  private addRecord(record: DocumentRecord): void {
    if ('error' in record) {
      this.refuse(record.error);
      return;
    }
    try {
      const pending = this.route(idText(record.id));
      if (!pending.add(record)) this.summary.withoutText++;
      this.summary.documents++;
      if (pending.isFull) this.full = pending;
    } catch (error) {
      if (!(error instanceof AiredaleError)) throw error;
      const code = error.code === 'INVALID_DOCUMENT' ? 'INVALID_INPUT' : error.code;
      this.refuse(new AiredaleError(code, error.reason, { file: record.file, line: record.line }));
    }
  }

  private refuse(error: AiredaleError): void {
    if (!this.onBad) throw error;
    this.summary.skipped++;
    this.onBad(error);
  }
}

async function withdraw(writer: IndexWriter, first: number): Promise<void> {
  const { pending } = writer;
  if (first === 0 && pending.deletes.size === 0) await writer.rollback();
  else pending.withdrawn.push([first, pending.added]);
}

/** Adds every document of the sources, or, when it fails, none. `route` picks the writer for an id. */
export async function addFiles(
  writers: readonly IndexWriter[],
  route: (id: string) => number,
  sources: DocumentSource | readonly DocumentSource[],
  options: AddFilesOptions,
): Promise<FilesSummary> {
  checkKeys(options, [...READ_OPTIONS, 'skipBad', 'onSkip', 'onProgress']);
  const { skipBad, onSkip = () => {}, onProgress, ...readOptions } = options;
  if (![onSkip, onProgress ?? onSkip].every((callback) => typeof callback === 'function')) {
    throw invalidOption('onSkip and onProgress must be functions');
  }
  const { attributes, fields, preset } = writers[0].settings;
  const ignoreFolders = writers.flatMap(({ directory }) => directory.path ?? []);
  const shape = { attributes, fields, terrier: preset === 'terrier', ignoreFolders };
  const batches = readDocuments(Array.isArray(sources) ? sources : [sources], readOptions, shape);
  const loader = new FileLoader(
    (id) => writers[route(id)].pending,
    booleanOption('skipBad', skipBad, false) ? onSkip : undefined,
  );
  const pacer = new Pacer();
  const firsts = writers.map(({ pending }) => pending.added);
  try {
    for await (const { records, notes = [], bytesRead, totalBytes, idProperties } of batches) {
      for (let at = 0; at < records.length; await loader.full?.makeRoom()) at = loader.addSome(records, at);
      for (const note of notes) loader.summary.notes.push(note);
      Object.assign(loader.summary, { bytesRead, totalBytes, idProperties });
      onProgress?.({ ...loader.summary });
      if (pacer.due(Infinity)) await pacer.rest();
    }
    return loader.summary;
  } catch (error) {
    for (const [i, writer] of writers.entries()) await withdraw(writer, firsts[i]);
    throw error;
  }
}
