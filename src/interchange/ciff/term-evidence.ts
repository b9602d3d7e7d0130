// Another engine's CIFF file does not say how its terms were made, but the terms show it.
import { AiredaleError } from '../../common/errors.js';
import { MessageStream } from './message-stream.js';
import { ListReader, readHeader } from './messages.js';

/** Terms are usually sorted, and those with marks, digits and capitals then come first. */
const PREVIEW_BYTES = 32 << 20;
/** The marks of WordPiece, byte-level BPE and SentencePiece. */
const WORD_PIECE = /^(?:##|Ġ|▁)./;
/** No analyser of English text keeps capitals or bare punctuation. */
const UNANALYSED = /[A-Z]|^[!-/:-@[-`{-~]+$/;
const UNANALYSED_SHARE = 0.01;
/** What Lucene keeps and our default pipeline does not: `u.`, `o'neil`, `1,000`, `a_b` and `café`. */
const LUCENE_TERM = /[a-z][.'’:]|\d[,;']\d|_|(?![a-z])\p{sc=Latin}/u;

export interface TermEvidence {
  readonly preset: 'sparse' | 'lucene';
  readonly example: string;
}

async function findEvidence(messages: MessageStream): Promise<TermEvidence | undefined> {
  const unanalysed = { count: 0, example: '' };
  let lucene: string | undefined;
  let seen = 0;
  try {
    const { lists, records } = readHeader(await messages.next('the header', PREVIEW_BYTES));
    for (; seen < lists; seen++) {
      const { term } = new ListReader(await messages.next('a postings list', PREVIEW_BYTES), records);
      if (WORD_PIECE.test(term)) return { preset: 'sparse', example: term };
      if (UNANALYSED.test(term)) unanalysed.example = unanalysed.count++ === 0 ? term : unanalysed.example;
      else if (LUCENE_TERM.test(term)) lucene ??= term;
    }
  } catch (error) {
    // The preview has ended, or has met a fault that the import will report.
    if (!(error instanceof AiredaleError)) throw error;
  }
  if (unanalysed.count > seen * UNANALYSED_SHARE) return { preset: 'sparse', example: unanalysed.example };
  return lucene === undefined ? undefined : { preset: 'lucene', example: lucene };
}

/** Looks at the first terms of a file that can be read only once. `all` has its bytes from the start again. */
export async function previewTerms(
  chunks: AsyncGenerator<Uint8Array>,
  file: string,
): Promise<{ evidence: TermEvidence | undefined; all: AsyncGenerator<Uint8Array> }> {
  const held: Uint8Array[] = [];
  let failure: { error: unknown } | undefined;
  async function* head(): AsyncGenerator<Uint8Array> {
    try {
      for (let size = 0; size < PREVIEW_BYTES; ) {
        const { done, value } = await chunks.next();
        if (done) return;
        size += value.length;
        held.push(Buffer.from(value));
        yield value;
      }
    } catch (error) {
      failure = { error };
    }
  }
  async function* all(): AsyncGenerator<Uint8Array> {
    yield* held.splice(0);
    if (failure) throw failure.error;
    yield* chunks;
  }
  return { evidence: await findEvidence(new MessageStream(head(), file)), all: all() };
}
