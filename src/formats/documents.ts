import { AiredaleError } from '../common/errors.js';
import { invalidOption, shown } from '../common/options.js';
import { platform } from '../platform/current.js';
import { AttributeConverter } from './attributes.js';
import { NotTextError } from './decoder.js';
import {
  extensionOf,
  formatOfContent,
  formatOfName,
  formatOfRegularTable,
  isJsonLines,
  isPageFormat,
  isXml,
} from './detect.js';
import { encodingName } from './encoding.js';
import { type Input, listInputs } from './inputs.js';
import { JsonLinesParser, jsonParser } from './json.js';
import { addTextPaths } from './json-collection.js';
import { isOfPage, pageParser } from './pages.js';
import { type PassedOver, TOO_MANY_PROPERTIES, whyUnread } from './passed-over.js';
import { checkReadOptions, type DocumentFormat, type IndexShape, type ReadOptions } from './read-options.js';
import { RecordIds } from './record-ids.js';
import { type DocumentRecord, type RecordParser, RecordSink } from './records.js';
import { TableParser } from './table.js';
import { readText, type TextSource } from './text.js';
import { TrecParser } from './trec.js';

export { type DocumentFormat, type IndexShape, READ_OPTIONS, type ReadOptions } from './read-options.js';
export type { DocumentRecord } from './records.js';

/** A path, which may be a folder; `'-'` for standard input; or the bytes of a file. */
export type DocumentSource = TextSource;

export interface DocumentBatch {
  /** A malformed record comes as an error in its place, and reading goes on if the consumer does. */
  records: DocumentRecord[];
  /** So far and in all, over all sources and before decompression. A stream has no total. */
  bytesRead: number;
  totalBytes?: number;
  /** What was guessed or passed over since the last batch. */
  notes?: string[];
  /** In the last batch: the properties and columns that ids came from. */
  idProperties?: string[];
}

/** The characters that are looked at to find a file's format and a table's layout. */
const HEAD_LENGTH = 1 << 16;
const BATCH_RECORDS = 1024;
const MAX_NOTES = 50;
/** Half of an index's fields may go to the JSON files that stand beside pages, which are often settings or translations. */
const MAX_PATHS_BESIDE_PAGES = 512;

/** The format of a file, or nothing for one that is no input. */
function formatOf({ name, folder, pathId }: Input, head: string, options: ReadOptions): DocumentFormat | undefined {
  const named = formatOfName(name);
  if (options.format || (named && named !== 'text')) return options.format ?? named;
  const shownByContent = formatOfContent(head, options, !folder);
  if (folder && !named && extensionOf(name) !== '') return shownByContent === 'trec' ? 'trec' : undefined;
  const isPlainFile = pathId !== undefined && extensionOf(name) === '' && (!folder?.hasCollections || folder.hasPages);
  return (
    shownByContent ??
    (isPlainFile ? 'text' : named) ??
    (folder || isXml(head) ? undefined : formatOfRegularTable(head, options))
  );
}

function parserFor(format: DocumentFormat, head: string, sink: RecordSink, input: Input): RecordParser {
  if (isPageFormat(format)) return pageParser(sink, format, input.pathId ?? input.name);
  if (format === 'csv' || format === 'tsv') return new TableParser(sink, head, format === 'csv' ? ',' : '\t');
  if (format === 'trec' || format === 'trecweb') return new TrecParser(sink);
  return isJsonLines(head) ? new JsonLinesParser(sink) : jsonParser(sink);
}

/** Reads the inputs of one call, and keeps what is to be said about them. */
class Reading {
  bytesRead = 0;
  private notes: string[] = [];
  private noteCount = 0;
  private hasRecords = false;
  private hasUnread = false;
  private readonly idProperties = new Set<string>();
  private readonly pathsBesidePages = new Set<string>();
  private readonly pathsById = new Map<string | undefined, string>();

  constructor(
    private readonly options: ReadOptions,
    private readonly shape: IndexShape,
    private readonly passedOver: PassedOver,
  ) {}

  takeNotes(): string[] | undefined {
    return this.notes.length > 0 ? this.notes.splice(0) : undefined;
  }

  /** @throws `INVALID_INPUT` if all that there was to read was passed over. */
  close(): Pick<DocumentBatch, 'notes' | 'idProperties'> {
    const { passedOver, noteCount } = this;
    if (this.hasUnread && !this.hasRecords)
      throw new AiredaleError('INVALID_INPUT', ['no file holds a document', ...passedOver.notes()].join('; '));
    if (noteCount > MAX_NOTES) this.notes.push(`${noteCount - MAX_NOTES} more notes are not shown`);
    this.notes.push(...passedOver.notes());
    return { notes: this.takeNotes(), idProperties: [...this.idProperties] };
  }

  /** A folder may hold pictures, and beside its pages settings and other data: these are passed over, and listed. */
  async *read(input: Input): AsyncGenerator<DocumentRecord[]> {
    const { name, folder, pathId } = input;
    const named = formatOfName(name);
    const onNote = (note: string): void => this.note(note);
    const sink = new RecordSink(
      name,
      this.options,
      this.shape,
      onNote,
      folder && named === 'json' ? pathId : undefined,
    );
    const end = input.size === undefined ? undefined : this.bytesRead + input.size;
    const isBesidePages = folder?.hasPages === true && named !== 'jsonl';
    let isUntouched = true;
    try {
      for await (const records of this.parse(input, sink)) {
        const reason = isUntouched && isBesidePages ? this.whyOtherData(records, sink) : undefined;
        if (reason) {
          this.passOver(name, reason);
          break;
        }
        if (isUntouched && records[0] && 'id' in records[0] && isOfPage(records[0].id, pathId)) this.checkPathId(input);
        isUntouched &&= records.length === 0;
        this.hasRecords ||= !isUntouched;
        yield records;
      }
    } catch (error) {
      const isNoText = folder && !named && error instanceof NotTextError;
      const reason = isNoText ? (whyUnread(name, true) ?? error.reason) : isBesidePages ? sink.otherData : undefined;
      if (!isUntouched || !reason) throw error;
      this.passOver(name, reason);
    }
    this.bytesRead = end ?? this.bytesRead;
  }

  /** Why the first records of a file beside pages are no documents, if they are none. */
  private whyOtherData(records: readonly DocumentRecord[], sink: RecordSink): string | undefined {
    if (records.every((record) => 'error' in record)) return sink.otherData;
    const isJson = sink.pathId !== undefined;
    if (!isJson || this.shape.fields) return undefined;
    const paths = new Set(this.pathsBesidePages);
    for (const record of records)
      if ('id' in record && isOfPage(record.id, sink.pathId)) addTextPaths(record.document, '', paths);
    if (paths.size > MAX_PATHS_BESIDE_PAGES) return TOO_MANY_PROPERTIES;
    for (const path of paths) this.pathsBesidePages.add(path);
    return undefined;
  }

  private passOver(name: string, reason: string): void {
    this.hasUnread = true;
    this.passedOver.add(name, reason);
  }

  /** Two folders may each hold an `index.md`. */
  private checkPathId({ name, pathId }: Input): void {
    const earlier = this.pathsById.get(pathId);
    if (earlier !== undefined && earlier !== name)
      this.note(`${name} has the id of ${earlier} and replaces it; give the folder above both instead`);
    this.pathsById.set(pathId, name);
  }

  private note(note: string): void {
    if (++this.noteCount <= MAX_NOTES) this.notes.push(note);
  }

  private async *parse(input: Input, sink: RecordSink): AsyncGenerator<DocumentRecord[]> {
    const converter = new AttributeConverter(sink);
    let head = '';
    let prefix = input.pathId;
    // Two streams must not replace each other's records, but the same one again should.
    const ids = new RecordIds(sink, () => {
      prefix ??= `stream-${platform.sha256(Buffer.from(head.slice(0, HEAD_LENGTH))).slice(0, 12)}`;
      return prefix;
    });
    const take = (): DocumentRecord[] => {
      const records = ids.assign(sink.records);
      sink.records = [];
      converter.convert(records);
      return records;
    };
    const onNote = (note: string): void => {
      sink.isEncodingGuessed = true;
      this.note(note);
    };
    const onBytes = (count: number): void => {
      this.bytesRead += count;
    };
    const chunks = readText(input.source, { name: input.name, encoding: this.options.encoding, onNote, onBytes });
    try {
      let next = await chunks.next();
      for (; !next.done; next = await chunks.next()) {
        head += next.value;
        if (head.length >= HEAD_LENGTH) break;
      }
      const parser = this.open(input, head.slice(0, HEAD_LENGTH), sink);
      if (!parser) return;
      parser.write(head);
      for await (const chunk of chunks) {
        yield take();
        parser.write(chunk);
      }
      parser.end();
      if (head.trim() === '' && sink.records.length === 0) sink.note(1, 'the file is empty');
      const last = take();
      ids.end();
      for (const name of ids.properties) this.idProperties.add(name);
      yield last;
    } finally {
      await chunks.return(undefined);
    }
  }

  private open(input: Input, head: string, sink: RecordSink): RecordParser | undefined {
    const format = formatOf(input, head, this.options);
    if (format === 'trec' && input.folder) input.folder.hasCollections = true;
    if (format) return parserFor(format, head, sink, input);
    if (input.folder) this.passOver(input.name, whyUnread(input.name, false) ?? 'the format is not one that is read');
    else if (head.trim() === '') sink.note(1, 'the file is empty');
    else {
      const reason = isXml(head)
        ? 'this is XML data, which is not read unless it holds TREC documents; convert it to JSON Lines or CSV'
        : 'neither its name nor its content shows its format; name that with the option format (--format)';
      throw new AiredaleError('INVALID_INPUT', reason, { file: input.name });
    }
    return undefined;
  }
}

/** Streams the documents of files, folders and streams, in batches that each take a few milliseconds to read. */
export async function* readDocuments(
  sources: readonly DocumentSource[],
  options: ReadOptions,
  shape: IndexShape,
): AsyncGenerator<DocumentBatch> {
  if (!Array.isArray(sources)) throw invalidOption(`expected a list of files, not ${shown(sources)}`);
  const checked = checkReadOptions(options);
  if (checked.encoding !== undefined) encodingName(checked.encoding);
  const { inputs, passedOver } = await listInputs(sources, shape.ignoreFolders ?? []);
  const isSized = inputs.every(({ size }) => size !== undefined);
  const totalBytes = isSized ? inputs.reduce((sum, { size = 0 }) => sum + size, 0) : undefined;
  const reading = new Reading(checked, shape, passedOver);
  for (const input of inputs) {
    for await (const records of reading.read(input)) {
      for (let at = 0; at === 0 || at < records.length; at += BATCH_RECORDS) {
        if (at > 0) await new Promise(setImmediate);
        const batch = records.slice(at, at + BATCH_RECORDS);
        yield { records: batch, bytesRead: reading.bytesRead, totalBytes, notes: reading.takeNotes() };
      }
    }
  }
  yield { records: [], bytesRead: reading.bytesRead, totalBytes, ...reading.close() };
}
