import { sumOf } from '../../common/arrays.js';
import { ByteWriter } from '../../compression/bytes.js';
import type { LexiconCursor } from '../../index/lexicon/lexicon-cursor.js';
import { END_OF_POSTINGS } from '../../index/postings/postings.js';
import { type MergeInput, mergeInputs } from '../../index/segment/merge-input.js';
import type { LiveSegment } from '../../index/segment/segment-reader.js';
import { TableMerge } from '../../index/table/table-merge.js';
import type { TransferSummary } from '../options.js';
import { CIFF_VERSION, ListWriter, writeHeader, writeRecord } from './messages.js';

const CHUNK_BYTES = 1 << 16;

/** Segments as one CIFF file: their live documents numbered in order, and their lexicons merged. */
export class CiffEncoder implements TransferSummary {
  readonly documents: number;
  readonly terms: number;
  private readonly inputs: readonly MergeInput[];

  constructor(
    segments: readonly LiveSegment[],
    private readonly description: string,
  ) {
    this.inputs = mergeInputs(segments);
    this.documents = sumOf(this.inputs, (input) => input.survivors);
    this.terms = this.countTerms();
  }

  *chunks(): Generator<Uint8Array> {
    const out = new ByteWriter(2 * CHUNK_BYTES);
    const take = (): Uint8Array => {
      const chunk = out.view().slice();
      out.length = 0;
      return chunk;
    };
    const { inputs, terms, documents, description } = this;
    const tokens = sumOf(inputs, (input) => input.copyValues(input.reader.lengths.all()));
    writeHeader(out, {
      version: CIFF_VERSION,
      lists: terms,
      terms,
      records: documents,
      documents,
      tokens,
      description,
    });

    const list = new ListWriter();
    const cursors = inputs.map(({ reader }) => reader.newCursor());
    for (const merge = this.mergeLexicons(); merge.nextKey(); ) {
      while (merge.nextEntry()) {
        const [input, cursor] = [inputs[merge.source], cursors[merge.source].reset(merge.cursor)];
        for (let doc = cursor.next(); doc !== END_OF_POSTINGS; doc = cursor.next()) {
          if (input.renumber(doc) >= 0) list.add(input.renumber(doc), cursor.frequency);
        }
      }
      list.end(out, merge.key.view());
      if (out.length >= CHUNK_BYTES) yield take();
    }

    for (const input of inputs) {
      const lengths = input.reader.lengths.all();
      for (let doc = 0; doc < input.reader.info.documents; doc++) {
        const number = input.renumber(doc);
        if (number >= 0) writeRecord(out, { number, id: input.reader.ids.idOf(doc), length: lengths[doc] });
        if (out.length >= CHUNK_BYTES) yield take();
      }
    }
    yield take();
  }

  private mergeLexicons(): TableMerge<LexiconCursor> {
    return new TableMerge(this.inputs.map(({ reader }) => reader.lexicon.cursor()));
  }

  /** The header comes first, and must not count a term whose documents are all deleted. */
  private countTerms(): number {
    const cursors = this.inputs.map(({ reader }) => reader.newCursor());
    const hasLiveDocument = (source: number, entry: LexiconCursor): boolean => {
      const input = this.inputs[source];
      if (entry.count > input.reader.info.documents - input.survivors) return true;
      const cursor = cursors[source].reset(entry);
      while (cursor.next() !== END_OF_POSTINGS) if (input.renumber(cursor.doc) >= 0) return true;
      return false;
    };
    let count = 0;
    for (const merge = this.mergeLexicons(); merge.nextKey(); ) {
      let isLive = false;
      while (merge.nextEntry()) isLive ||= hasLiveDocument(merge.source, merge.cursor);
      if (isLive) count++;
    }
    return count;
  }
}
