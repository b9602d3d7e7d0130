import { AiredaleError } from '../../common/errors.js';
import { checkKeys, shown } from '../../common/options.js';
import { readBytes, sourceName, type TextSource } from '../../formats/text.js';
import { type ImportSink, importIndex } from '../../index/import.js';
import { MAX_DOCUMENTS } from '../../index/limits.js';
import { tuningOf } from '../../index/writer/tuning.js';
import { PIPELINE_OPTIONS, type PipelineOptions } from '../../terms/pipeline.js';
import { blamedOn, givenOptions, IMPORT_OPTIONS, type ImportOptions, type TransferSummary } from '../options.js';
import { describedPipeline } from './description.js';
import { MessageStream } from './message-stream.js';
import { CIFF_VERSION, type DocumentRecord, type Header, ListReader, readHeader, readRecord } from './messages.js';
import { previewTerms, type TermEvidence } from './term-evidence.js';

const MAX_HEADER_BYTES = 16 << 20;
const MAX_LIST_BYTES = 1 << 30;
const MAX_RECORD_BYTES = 1 << 16;
const MAX_TERM_BYTES = 1024;
/** Records that wait in memory for one with a lower number. */
const MAX_WAITING_RECORDS = 10_000_000;

type Warn = (message: string) => void;

function checkHeader({ version, lists, records, terms, documents }: Header, file: string, warn: Warn): void {
  if (version === 0) throw new AiredaleError('INVALID_INPUT', 'not CIFF: the header has no version', { file });
  if (version !== CIFF_VERSION) {
    throw new AiredaleError('UNSUPPORTED', `this is CIFF version ${version}; only ${CIFF_VERSION} is known`, { file });
  }
  if (records > MAX_DOCUMENTS) {
    throw new AiredaleError('LIMIT_EXCEEDED', `there are ${records} documents; the limit is ${MAX_DOCUMENTS}`, {
      file,
    });
  }
  if (lists < terms) {
    warn(
      `${file} holds ${lists} of its index's ${terms} terms: other words find nothing, and expansion sees only these`,
    );
  }
  if (records < documents)
    warn(`${file} holds ${records} of its index's ${documents} documents: scores count only these`);
}

/** A preset that the terms call for, unless the options rule it out. */
function presetFor(evidence: TermEvidence | undefined, options: ImportOptions): TermEvidence | undefined {
  if (options.preset || options.tokenizer || options.utfTokens || options.keepAccents === false) return undefined;
  const { stemmer = 'none', stopwords = 'none', stages = [], language } = options;
  const isAnalysed = stemmer !== 'none' || stopwords !== 'none' || stages.length > 0 || language !== undefined;
  return evidence?.preset === 'sparse' && isAnalysed ? undefined : evidence;
}

function pipelineOf(
  header: Header,
  evidence: TermEvidence | undefined,
  options: ImportOptions,
  file: string,
  warn: Warn,
): PipelineOptions {
  const described = describedPipeline(header.description, file);
  const chosen = described ? undefined : presetFor(evidence, options);
  if (chosen) {
    const choice = `terms such as ${shown(chosen.example)} call for the ${chosen.preset} preset, which was chosen`;
    warn(`${file} does not say how its terms were made, but ${choice}; the option preset (--preset) names another`);
    return { preset: chosen.preset };
  }
  if (!described && PIPELINE_OPTIONS.every((name) => options[name] === undefined)) {
    warn(
      `${file} does not say how its terms were made, so queries get English stop words and Porter's stemmer; ` +
        "if its terms were made otherwise, import it with the options stopwords, stemmer or preset (lucene for Anserini's)",
    );
  }
  const given = [options.tokenizer, options.stages].flat().map((part) => part?.name);
  for (const part of described?.parts.filter((name) => !given.includes(name)) ?? []) {
    warn(`the terms of ${file} were made with ${shown(part)}, which CIFF cannot carry; pass it in tokenizer or stages`);
  }
  return described?.options ?? {};
}

/** Returns the number of terms that have postings. */
async function copyLists(messages: MessageStream, header: Header, sink: ImportSink, warn: Warn): Promise<number> {
  let [terms, zeros] = [0, 0];
  for (let number = 1; number <= header.lists; number++) {
    const list = new ListReader(
      await messages.next(`postings list ${number} of ${header.lists}`, MAX_LIST_BYTES),
      header.records,
    );
    if (Buffer.byteLength(list.term) > MAX_TERM_BYTES) {
      throw new AiredaleError(
        'LIMIT_EXCEEDED',
        `the term ${shown(list.term)} is over the limit of ${MAX_TERM_BYTES} bytes`,
      );
    }
    sink.addTerm(list.term, list);
    zeros += list.zeros;
    if (list.count > list.zeros) terms++;
  }
  if (zeros > 0) warn(`postings left out for a frequency of 0: ${zeros}`);
  return terms;
}

async function copyRecords(messages: MessageStream, { records }: Header, sink: ImportSink): Promise<void> {
  const waiting = new Map<number, DocumentRecord>();
  let next = 0;
  for (let number = 1; number <= records; number++) {
    const message = await messages.next(`document record ${number} of ${records}`, MAX_RECORD_BYTES);
    const record = readRecord(message);
    if (record.number >= records) throw message.fail(`the document's number is ${record.number}`);
    if (record.number < next || waiting.has(record.number))
      throw message.fail(`the number ${record.number} is used again`);
    if (waiting.set(record.number, record).size > MAX_WAITING_RECORDS) {
      throw new AiredaleError(
        'LIMIT_EXCEEDED',
        `more than the limit of ${MAX_WAITING_RECORDS} records are out of order`,
      );
    }
    for (let due = waiting.get(next); due; due = waiting.get(++next)) {
      sink.addDocument({ id: due.id, length: due.length });
      waiting.delete(next);
    }
  }
}

/** Makes an index in the folder `path` from a CIFF file, plain or gzipped, read once from start to end. */
export async function importCiff(
  source: TextSource,
  path: string,
  options: ImportOptions = {},
): Promise<TransferSummary> {
  checkKeys(options, IMPORT_OPTIONS);
  const file = sourceName(source);
  const { warn } = tuningOf(options);
  if (options.positions) throw new AiredaleError('UNSUPPORTED', 'CIFF has no positions', { file });
  const chunks = readBytes(source);
  try {
    const { evidence, all } = await previewTerms(chunks, file);
    const messages = new MessageStream(all, file);
    const header = readHeader(await messages.next('the header', MAX_HEADER_BYTES));
    checkHeader(header, file, warn);
    const settings = {
      ...pipelineOf(header, evidence, options, file, warn),
      ...givenOptions(options),
      positions: false,
    };
    let terms = 0;
    await importIndex(path, settings, async (sink) => {
      terms = await copyLists(messages, header, sink, warn);
      await copyRecords(messages, header, sink);
      if (!(await messages.isAtEnd())) throw new AiredaleError('INVALID_INPUT', 'there is data after the last record');
    });
    return { documents: header.records, terms };
  } catch (error) {
    throw blamedOn(file, error);
  } finally {
    await chunks.return(undefined);
  }
}
