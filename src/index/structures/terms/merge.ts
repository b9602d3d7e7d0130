import type { Pacer } from '../../../platform/pacer.js';
import type { TermSink } from '../../lexicon/flush-merge.js';
import { mergeTerms } from '../../lexicon/flush-merge.js';
import type { Lexicon } from '../../lexicon/lexicon.js';
import { MultiLexicon } from '../../lexicon/multi-lexicon.js';
import type { ListCopier } from '../../postings/postings.js';
import { listCopier } from '../../postings/writing.js';
import type { MergeInput } from '../../segment/merge-input.js';
import type { InvertedWriter, SegmentContents, SegmentWriter } from '../../segment/segment-writer.js';
import type { Merging } from '../structure.js';

function copierFor(
  { reader, numbers, first }: MergeInput,
  inverted: InvertedWriter,
  contents: SegmentContents,
  lengths: Uint32Array,
): ListCopier {
  const fieldMap = reader.info.fields.map(({ name }) => contents.fields.findIndex((field) => field.name === name));
  const impliedField = fieldMap[reader.soleField] ?? -1;
  return listCopier(inverted.postings, inverted.layout, {
    layout: reader.layout,
    files: reader.postingFiles,
    numbers,
    first,
    fieldMap,
    impliedField,
    lengths,
  });
}

/** `ranks` has, for each input's terms by rank, their ranks in the merged lexicon. */
async function mergeDirect(
  segment: SegmentWriter,
  inputs: readonly MergeInput[],
  ranks: readonly Uint32Array[],
  idsByRank: Uint32Array,
  pacer: Pacer,
): Promise<void> {
  const direct = segment.direct(idsByRank.length);
  for (const [i, input] of inputs.entries()) {
    const { reader } = input;
    const newIds = new Uint32Array(reader.lexicon.terms);
    await pacer.each(newIds.length, (id) => {
      newIds[id] = idsByRank[ranks[i][reader.lexicon.rankOfId(id)]];
      return 2;
    });
    const copy = direct.copierOf(reader.direct, newIds);
    await pacer.each(reader.info.documents, (doc) => {
      if (input.renumber(doc) < 0) return 0;
      copy(doc);
      return direct.endDocument() * 4;
    });
  }
  direct.finish();
}

/** Merges the lexicons N-way, with the inverted and direct files. */
export async function mergeInverted(lexicons: readonly Lexicon[], merging: Merging): Promise<void> {
  const { segment, inputs, contents, lengths, vanished, pacer } = merging;
  const { direct } = segment.settings;
  const inverted = segment.inverted(contents);
  const copiers = inputs.map((input) => copierFor(input, inverted, contents, lengths));
  const ranks = lexicons.map(({ terms }) => new Uint32Array(direct ? terms : 0));
  const sink: TermSink = {
    endTerm(bytes, start, end) {
      if (inverted.endTerm(bytes, start, end) < 0) vanished.intern(bytes, start, end);
    },
  };
  await pacer.repeat(
    mergeTerms(new MultiLexicon(lexicons), sink, (entry, source) => {
      if (direct) ranks[source][entry.rank] = inverted.lexicon.terms;
      copiers[source](entry);
      return entry.count * 3;
    }),
  );
  const idsByRank = inverted.finish();
  if (direct) await mergeDirect(segment, inputs, ranks, idsByRank, pacer);
}
