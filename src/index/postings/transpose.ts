import type { Pacer } from '../../platform/pacer.js';
import type { DirectWriter } from './direct-writer.js';
import { END_OF_POSTINGS, type PostingCursor } from './postings.js';

/** Postings held at a time, at eight bytes each. A larger index takes several passes. */
const PASS_POSTINGS = 1 << 24;

/** Writes the direct file of an inverted one. `list` opens a term's postings by its rank, and `ids` has its id. */
export async function transpose(
  list: (rank: number) => PostingCursor,
  ids: Uint32Array,
  documents: number,
  direct: DirectWriter,
  pacer: Pacer,
): Promise<void> {
  const eachPosting = (
    first: number,
    end: number,
    visit: (doc: number, id: number, frequency: number) => void,
  ): Promise<void> =>
    pacer.each(ids.length, (rank) => {
      const cursor = list(rank);
      let work = 20;
      for (let doc = cursor.seek(first); doc < end; doc = cursor.next(), work++)
        visit(doc, ids[rank], cursor.frequency);
      return work;
    });

  const counts = new Uint32Array(documents);
  await eachPosting(0, END_OF_POSTINGS, (doc) => counts[doc]++);
  for (let first = 0, end = 0; first < documents; first = end) {
    // Each count becomes the place of the document's first posting in this pass, and moves on as they are put there.
    let total = 0;
    for (; end < documents && total < PASS_POSTINGS; end++) {
      total += counts[end];
      counts[end] = total - counts[end];
    }
    const pairs = new Uint32Array(total * 2);
    await eachPosting(first, end, (doc, id, frequency) => {
      pairs[counts[doc] * 2] = id;
      pairs[counts[doc]++ * 2 + 1] = frequency;
    });
    await pacer.each(end - first, (i) => {
      for (let at = i === 0 ? 0 : counts[first + i - 1]; at < counts[first + i]; at++)
        direct.add(pairs[at * 2], pairs[at * 2 + 1]);
      return direct.endDocument();
    });
  }
  direct.finish();
}
