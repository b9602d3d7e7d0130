import { corrupt } from '../../../common/errors.js';
import type { Pacer } from '../../../platform/pacer.js';
import type { Lexicon } from '../../lexicon/lexicon.js';
import type { LexiconCursor } from '../../lexicon/lexicon-cursor.js';
import type { ReusableCursor } from '../../postings/postings.js';
import { END_OF_POSTINGS } from '../../postings/postings.js';
import type { SegmentReader } from '../../segment/segment-reader.js';
import { checkTable } from '../../table/check-table.js';

/** Summed over a document's postings, it is the same from the inverted and from the direct file. */
const fingerprint = (id: number, frequency: number): number =>
  Math.imul(Math.imul(id + 1, 0x9e3779b1) ^ (id >>> 7), 2 * frequency + 1);

/** What the inverted file says of each document. */
class DocumentSums {
  readonly lengths: Uint32Array;
  readonly fingerprints: Int32Array;
  readonly fieldTokens: Float64Array;
  private readonly reader: SegmentReader;
  private readonly cursor: ReusableCursor;

  constructor(reader: SegmentReader) {
    this.reader = reader;
    this.cursor = reader.newCursor();
    this.lengths = new Uint32Array(reader.info.documents);
    this.fingerprints = new Int32Array(reader.info.documents);
    this.fieldTokens = new Float64Array(reader.layout.fields);
  }

  /** Reads a term's postings, and returns whether they are what its entry says. */
  add(entry: LexiconCursor, id: number): boolean {
    const { cursor, lengths, fieldTokens } = this;
    let [count, total, most, last] = [0, 0, 0, -1];
    for (let doc = cursor.reset(entry).next(); doc !== END_OF_POSTINGS; doc = cursor.next(), count++) {
      const { frequency } = cursor;
      if (doc <= last || doc >= lengths.length) return false;
      if (this.reader.layout.positions && cursor.positions().length !== frequency) return false;
      for (let field = 0; field < fieldTokens.length; field++) fieldTokens[field] += cursor.fieldFrequency(field);
      lengths[doc] += frequency;
      this.fingerprints[doc] += fingerprint(id, frequency);
      total += frequency;
      most = Math.max(most, frequency);
      last = doc;
    }
    const skipsAgree = cursor.reset(entry).seek(last) === last;
    return skipsAgree && count === entry.count && total === entry.frequency && most === entry.maxFrequency;
  }
}

/** Checks the lexicon, the inverted and direct files and the lengths against one another. */
export async function checkTerms(lexicon: Lexicon, reader: SegmentReader, pacer: Pacer): Promise<void> {
  const { info } = reader;
  const sums = new DocumentSums(reader);
  const ids = lexicon.idsByRank();
  const frequencyById = new Float64Array(lexicon.terms);
  const entry = lexicon.cursor();
  let pointers = 0;
  await checkTable(entry, lexicon.cursor(), reader.file('lexicon').name, pacer, () => {
    if (!sums.add(entry, ids[entry.rank])) {
      throw corrupt(
        reader.file('inverted').name,
        `the postings of ${JSON.stringify(entry.text())} disagree with the lexicon`,
      );
    }
    frequencyById[ids[entry.rank]] = entry.frequency;
    pointers += entry.count;
    return entry.count * 10;
  });
  if (pointers !== lexicon.pointers || frequencyById.reduce((a, b) => a + b, 0) !== lexicon.tokens) {
    throw corrupt(reader.file('hash').name, 'the totals disagree with the lexicon');
  }
  if (frequencyById.some((frequency, id) => frequency === 0 || frequency > (frequencyById[id - 1] ?? Infinity))) {
    throw corrupt(reader.file('lexid').name, 'the term ids are not in the order of falling frequency');
  }
  checkLengths(reader, sums);
  if (!reader.settings.direct) return;
  const cursor = reader.direct.newCursor();
  await pacer.each(info.documents, (doc) => {
    let sum = 0;
    for (reader.direct.terms(doc, cursor); cursor.next() !== END_OF_POSTINGS; )
      sum = (sum + fingerprint(cursor.doc, cursor.frequency)) | 0;
    if (sum !== sums.fingerprints[doc])
      throw corrupt(reader.file('direct').name, `document ${doc} disagrees with the inverted file`);
    return sums.lengths[doc];
  });
}

function checkLengths(reader: SegmentReader, sums: DocumentSums): void {
  const { fields, imported } = reader.info;
  const lengths = reader.lengths.all();
  // The app preset's lengths count positions, of which each may have several terms or none.
  const fitsPositions = (sum: number, doc: number): boolean => sum === 0 || lengths[doc] > 0;
  const agree =
    (reader.settings.preset === 'app' && sums.lengths.every(fitsPositions)) ||
    imported ||
    (sums.lengths.every((length, doc) => length === lengths[doc]) &&
      sums.fieldTokens.every((sum, i) => sum === fields[i].tokens));
  if (!agree) throw corrupt(reader.file('lengths').name, 'the lengths disagree with the postings');
}
