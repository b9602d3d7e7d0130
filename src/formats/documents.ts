import { AiredaleError } from '../common/errors.js';
import { invalidOption, shown } from '../common/options.js';
import { AttributeConverter } from './attributes.js';
import { NotTextError } from './decoder.js';
import { extensionOf, formatOfContent, formatOfName, isJsonLines, isPageFormat } from './detect.js';
import { encodingName } from './encoding.js';
import { type Input, listInputs } from './inputs.js';
import { JsonLinesParser, jsonParser } from './json.js';
import { isOfPage, pageParser } from './pages.js';
import { checkReadOptions, type DocumentFormat, type IndexShape, type ReadOptions } from './read-options.js';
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
}

/** The characters that are looked at to find a file's format and a table's layout. */
const HEAD_LENGTH = 1 << 16;
const BATCH_RECORDS = 1024;
const MAX_NOTES = 50;
const MAX_NAMES_SHOWN = 10;

/** The format of a file, or nothing for one that is no input. */
function formatOf({ name, folder, pathId }: Input, head: string, options: ReadOptions): DocumentFormat | undefined {
  const named = formatOfName(name);
  if (options.format || (named && named !== 'text')) return options.format ?? named;
  const shownByContent = formatOfContent(head, options, !folder);
  if (folder && !named && extensionOf(name) !== '') return shownByContent === 'trec' ? 'trec' : undefined;
  const isPlainFile = pathId !== undefined && extensionOf(name) === '' && !folder?.hasCollections;
  return shownByContent ?? (isPlainFile ? 'text' : named);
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
  private readonly pathsById = new Map<string | undefined, string>();

  constructor(
    private readonly options: ReadOptions,
    private readonly shape: IndexShape,
    private readonly passedOver: string[],
  ) {}

  takeNotes(): string[] | undefined {
    return this.notes.length > 0 ? this.notes.splice(0) : undefined;
  }

  closingNotes(): string[] | undefined {
    const { passedOver, noteCount } = this;
    if (noteCount > MAX_NOTES) this.notes.push(`${noteCount - MAX_NOTES} more notes are not shown`);
    if (passedOver.length > 0) {
      const names =
        passedOver.slice(0, MAX_NAMES_SHOWN).join(', ') + (passedOver.length > MAX_NAMES_SHOWN ? ', …' : '');
      this.notes.push(`passed over as hidden or holding no documents (${passedOver.length}): ${names}`);
    }
    return this.takeNotes();
  }

  /** A folder may hold pictures, and beside its pages settings and tables: these are passed over, and listed. */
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
    let mayPassOver = folder !== undefined;
    const isOtherData = (): boolean => mayPassOver && sink.lacksIds && named !== 'jsonl' && folder?.hasPages === true;
    try {
      for await (const records of this.parse(input, sink, onNote)) {
        if (isOtherData() && records.every((record) => 'error' in record)) {
          this.passedOver.push(name);
          break;
        }
        mayPassOver &&= records.length === 0;
        if (records[0] && 'id' in records[0] && isOfPage(records[0].id, pathId)) this.checkPathId(input);
        yield records;
      }
    } catch (error) {
      if (!(isOtherData() || (mayPassOver && !named && error instanceof NotTextError))) throw error;
      this.passedOver.push(name);
    }
    this.bytesRead = end ?? this.bytesRead;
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

  private async *parse(
    input: Input,
    sink: RecordSink,
    onNote: (note: string) => void,
  ): AsyncGenerator<DocumentRecord[]> {
    const converter = new AttributeConverter(sink);
    const take = (): DocumentRecord[] => {
      const { records } = sink;
      sink.records = [];
      converter.convert(records);
      return records;
    };
    const onBytes = (count: number): void => {
      this.bytesRead += count;
    };
    const chunks = readText(input.source, { name: input.name, encoding: this.options.encoding, onNote, onBytes });
    try {
      let head = '';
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
      yield take();
    } finally {
      await chunks.return(undefined);
    }
  }

  private open(input: Input, head: string, sink: RecordSink): RecordParser | undefined {
    const format = formatOf(input, head, this.options);
    if (format === 'trec' && input.folder) input.folder.hasCollections = true;
    if (format) return parserFor(format, head, sink, input);
    if (input.folder) this.passedOver.push(input.name);
    else if (head.trim() === '') sink.note(1, 'the file is empty');
    else {
      const reason = 'neither its name nor its content shows its format; name that with the option format (--format)';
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
  const notes = reading.closingNotes();
  if (notes) yield { records: [], bytesRead: reading.bytesRead, totalBytes, notes };
}
