// Builds an index from another engine's postings, with no text to analyse.

import { AiredaleError } from '../common/errors.js';
import { checkKeys, integerOption, invalidOption, shown } from '../common/options.js';
import { BitFileBuffered } from '../compression/bit-file-buffered.js';
import { ByteWriter } from '../compression/bytes.js';
import { FileSet } from '../compression/file-set.js';
import { readUtf8, utf8Bytes } from '../compression/utf8.js';
import { platform } from '../platform/current.js';
import { Pacer } from '../platform/pacer.js';
import { openChecked } from '../store/checked-file.js';
import { idText } from './building/document-values.js';
import { encodeDocument } from './documents/document-codec.js';
import { IdsWriter } from './documents/ids.js';
import { writeLengths } from './documents/lengths.js';
import { StoredWriter } from './documents/stored.js';
import { WordsWriter } from './lexicon/words.js';
import { newPostingCursor } from './postings/codecs.js';
import {
  END_OF_POSTINGS,
  type PostingFiles,
  type PostingLayout,
  type PostingPointer,
  type PostingWriter,
  type ReusableCursor,
} from './postings/postings.js';
import { type Posting, writePosting } from './postings/streams.js';
import { transpose } from './postings/transpose.js';
import { listCopier, newPostingWriter } from './postings/writing.js';
import { baseName, fileName, invertedLayout } from './segment/segment-info.js';
import { type SegmentContents, type SegmentTarget, SegmentWriter } from './segment/segment-writer.js';
import { SETTINGS_OPTIONS, type SettingsOptions } from './settings.js';
import { writeStemsOf } from './structures/stems.js';
import { NumberList } from './table/arrays.js';
import { KeyList } from './table/key-list.js';
import { compareBytes } from './table/keys.js';
import { fillNewIndex } from './writer/open-writer.js';
import { TUNING_OPTIONS, type TuningOptions } from './writer/tuning.js';

export interface ImportedDocument {
  readonly id: string;
  readonly length: number;
  /** One for each of the `fields` option. */
  readonly fieldLengths?: ArrayLike<number>;
  /** What a hit shows as its document; by default the id alone. */
  readonly document?: Record<string, unknown>;
}

/** Takes documents in the order of their numbers, and terms in any order, before or after the documents. */
export interface ImportSink {
  addDocument(document: ImportedDocument): void;
  /** Each posting has a frequency for each of the `fields` option, and positions if the `positions` option is on. */
  addTerm(term: string, postings: Iterable<Posting>): void;
}

const SPOOL = ['unsorted', 'unsorted-positions'] as const;

const inconsistent = (reason: string): AiredaleError => new AiredaleError('INVALID_INPUT', reason);

/** Calls `visit` for each key in order; two equal keys are an error. */
function eachDistinct(keys: KeyList, what: string, visit: (number: number) => void): void {
  const { bytes, starts } = keys;
  let previous = -1;
  for (const key of keys.sortedNumbers()) {
    if (
      previous >= 0 &&
      compareBytes(bytes, starts[previous], starts[previous + 1], bytes, starts[key], starts[key + 1]) === 0
    ) {
      throw inconsistent(`the ${what} ${shown(readUtf8(bytes, starts[key], starts[key + 1]))} occurs twice`);
    }
    visit(key);
    previous = key;
  }
}

/** Spools the postings as they come, since their bounds need lengths that may come later, and their terms an order. */
class Importer implements ImportSink {
  private readonly target: SegmentTarget;
  private readonly segment: SegmentWriter;
  private readonly spool: FileSet;
  private readonly spoolLayout: PostingLayout;
  private readonly spoolWriter: PostingWriter;
  private readonly terms = new KeyList();
  private readonly pointers: PostingPointer[] = [];
  private readonly ids = new KeyList();
  private readonly lengths = new NumberList();
  private readonly fieldLengths: NumberList[];
  private readonly stored: StoredWriter | undefined;
  private readonly encoded = new ByteWriter();

  constructor(target: SegmentTarget, segment: SegmentWriter, spool: FileSet) {
    const { fields = [], positions, store } = target.settings;
    this.target = target;
    this.segment = segment;
    this.spool = spool;
    this.spoolLayout = { codec: 'packed', frequencies: true, fields: fields.length, positions };
    this.spoolWriter = newPostingWriter(this.spoolLayout, spool.create(SPOOL[0]), spool.create(SPOOL[1]));
    this.fieldLengths = fields.map(() => new NumberList());
    this.stored = store ? new StoredWriter(segment.create('stored'), segment.settings) : undefined;
  }

  addDocument({ id, length, fieldLengths = [], document = { id } }: ImportedDocument): void {
    const bytes = utf8Bytes(idText(id));
    this.ids.add(bytes, 0, bytes.length);
    this.lengths.push(integerOption("a document's length", length, 0, END_OF_POSTINGS));
    for (const [field, list] of this.fieldLengths.entries()) {
      list.push(integerOption("a field's length", fieldLengths[field] ?? 0, 0, END_OF_POSTINGS));
    }
    this.encoded.length = 0;
    if (this.stored) encodeDocument(this.encoded, document);
    this.stored?.add(this.encoded.bytes, 0, this.encoded.length);
  }

  addTerm(term: string, postings: Iterable<Posting>): void {
    let previous = -1;
    for (const posting of postings) {
      writePosting(this.spoolWriter, this.spoolLayout, posting, previous);
      previous = posting.id;
    }
    const bytes = utf8Bytes(term);
    this.terms.add(bytes, 0, bytes.length);
    this.pointers.push({ ...this.spoolWriter.endList() });
  }

  async finish(): Promise<SegmentContents> {
    const { segment, ids } = this;
    const sum = (list: NumberList): number => list.view().reduce((a, b) => a + b, 0);
    const fields = (segment.settings.fields ?? []).map((name, field) => ({
      name,
      tokens: sum(this.fieldLengths[field]),
    }));
    const contents = { documents: ids.count, tokens: sum(this.lengths), fields, imported: true };
    const hasFields = invertedLayout(segment.settings, contents).fields > 0;
    writeLengths(
      segment.create('lengths'),
      this.lengths.view(),
      hasFields ? this.fieldLengths.map((list) => list.view()) : [],
    );
    const idsWriter = new IdsWriter(segment.create('ids'), ids.count);
    eachDistinct(ids, 'id', (doc) => idsWriter.add(ids.bytes, ids.starts[doc], ids.starts[doc + 1], doc));
    idsWriter.finish();
    this.stored?.finish();
    new WordsWriter(segment.create('words')).finish();
    if (segment.settings.preset === 'app') await writeStemsOf(segment, this.terms);

    this.spoolWriter.finish();
    const stamps = this.spool.finish();
    const { directory, number } = this.target;
    const [postings, positions] = SPOOL.map(
      (kind) => new BitFileBuffered(openChecked(directory, fileName(number, kind), stamps[kind]), {}, null),
    );
    try {
      await this.writeTerms(contents, { postings, positions: this.spoolLayout.positions ? positions : undefined });
    } finally {
      postings.close();
      positions.close();
    }
    return contents;
  }

  private async writeTerms(contents: SegmentContents, files: PostingFiles): Promise<void> {
    const { terms, segment, pointers } = this;
    const inverted = segment.inverted(contents);
    const lengths = this.lengths.view();
    const cursor = newPostingCursor(this.spoolLayout, files);
    const fieldMap = contents.fields.map((_, field) => field);
    const lists = {
      layout: this.spoolLayout,
      files,
      numbers: undefined,
      first: 0,
      fieldMap,
      impliedField: -1,
      lengths,
    };
    const copy = listCopier(inverted.postings, inverted.layout, lists);
    const written = new NumberList();
    eachDistinct(terms, 'term', (term) => {
      for (let doc = cursor.reset(pointers[term]).next(); doc !== END_OF_POSTINGS; doc = cursor.next()) {
        if (doc >= lengths.length)
          throw inconsistent(`a posting names document ${doc}, but there are ${lengths.length}`);
        if (lengths[doc] === 0) throw inconsistent(`document ${doc} has postings, but a length of 0`);
      }
      copy(pointers[term]);
      if (inverted.endTerm(terms.bytes, terms.starts[term], terms.starts[term + 1]) >= 0) written.push(term);
    });
    const ids = inverted.finish();
    if (!segment.settings.direct) return;
    const listAt = (rank: number): ReusableCursor => cursor.reset(pointers[written.values[rank]]);
    await transpose(listAt, ids, lengths.length, segment.direct(ids.length), new Pacer());
  }
}

/** Makes an index at `path`, which must hold no documents, from what `source` feeds to its sink. All or nothing. */
export async function importIndex(
  path: string,
  options: SettingsOptions & TuningOptions,
  source: (sink: ImportSink) => void | Promise<void>,
): Promise<void> {
  checkKeys(options, [...SETTINGS_OPTIONS, ...TUNING_OPTIONS]);
  if (Object.keys(options.attributes ?? {}).length > 0) throw invalidOption('an imported index has no attributes');
  await fillNewIndex(await platform.createFolder(path), options, (target) => {
    const spool = new FileSet(target.directory, baseName(target.number));
    return SegmentWriter.write(target, async (segment) => {
      const importer = new Importer(target, segment, spool);
      await source(importer);
      return importer.finish();
    }).finally(() => spool.close());
  });
}
