import { AiredaleError } from '../../common/errors.js';
import { checkKeys, integerOption } from '../../common/options.js';
import { FileSet } from '../../compression/file-set.js';
import { platform } from '../../platform/current.js';
import { closing } from '../../platform/directory.js';
import type { TemporaryFolder } from '../../platform/platform.js';
import { DEFAULT_FAN_IN, MAX_FAN_IN } from '../limits.js';
import { ListSummary } from '../postings/postings.js';
import { KeySet } from '../table/key-set.js';
import { addCounts, NO_COUNTS, type TermCounts } from './entry.js';
import type { TermSink, TermStep } from './flush-merge.js';
import { flushTerms, mergeInRounds, mergeTerms } from './flush-merge.js';
import { LEXICON_FILES, Lexicon } from './lexicon.js';
import { LexiconWriter } from './lexicon-writer.js';
import { MultiLexicon } from './multi-lexicon.js';

const DEFAULT_FLUSH_TERMS = 200_000;

export interface LexiconBuilderOptions {
  /** Distinct terms held in memory before they are flushed to a temporary lexicon; 200,000 by default. */
  readonly flushTerms?: number;
  /** Temporary lexicons merged at a time; 16 by default. */
  readonly fanIn?: number;
}

/** Where the indexer has a term's postings, a lexicon alone has only their counts. */
class CountingSink implements TermSink {
  private readonly writer: LexiconWriter;
  private readonly list = new ListSummary();
  private counts = NO_COUNTS;

  constructor(writer: LexiconWriter) {
    this.writer = writer;
  }

  add(counts: TermCounts): number {
    this.counts = addCounts(this.counts, counts);
    return 1;
  }

  endTerm(bytes: Uint8Array, start: number, end: number): void {
    const { documentFrequency: count, frequency, maxFrequency } = this.counts;
    this.writer.add(bytes, start, end, Object.assign(this.list, { count, frequency, maxFrequency }));
    this.counts = NO_COUNTS;
  }
}

function writeLexicon(prefix: string, start: (sink: CountingSink) => TermStep): string {
  closing(FileSet.at(prefix), (files) => {
    const writer = new LexiconWriter((kind) => files.create(kind));
    for (const step = start(new CountingSink(writer)); step() > 0; );
    writer.finish();
    files.finish();
  });
  return prefix;
}

/** Builds a lexicon with no postings in bounded memory, by merging temporary lexicons N-way. */
export class LexiconBuilder {
  private readonly prefix: string;
  private readonly flushTerms: number;
  private readonly fanIn: number;
  private held = new KeySet();
  /** By the numbers that `held` gives the terms. */
  private counts: TermCounts[] = [];
  private readonly flushed: string[] = [];
  private folder: TemporaryFolder | undefined;
  private written = 0;

  /** The result will be `prefix`.lexicon, .lexid and .hash; temporary files go in a folder beside them. */
  constructor(prefix: string, options: LexiconBuilderOptions = {}) {
    checkKeys(options, ['flushTerms', 'fanIn']);
    this.prefix = prefix;
    this.flushTerms = integerOption('flushTerms', options.flushTerms ?? DEFAULT_FLUSH_TERMS, 1, 2 ** 23);
    this.fanIn = integerOption('fanIn', options.fanIn ?? DEFAULT_FAN_IN, 2, MAX_FAN_IN);
    const taken = LEXICON_FILES.map((kind) => `${prefix}.${kind}`).find((path) => platform.exists(path));
    if (taken) throw new AiredaleError('CONFLICT', 'the file exists', { file: taken });
  }

  /** Records that one more document holds `term`, `frequency` times. */
  addTerm(term: string, frequency = 1): void {
    const counts = {
      documentFrequency: 1,
      frequency: integerOption('frequency', frequency, 1),
      maxFrequency: frequency,
    };
    const number = this.held.internText(term);
    this.counts[number] = addCounts(this.counts[number] ?? NO_COUNTS, counts);
    if (this.counts.length >= this.flushTerms) this.flush();
  }

  /** Records one document, given as its terms with their repeats. */
  addDocumentTerms(terms: Iterable<string>): void {
    const frequencies = new Map<string, number>();
    for (const term of terms) frequencies.set(term, (frequencies.get(term) ?? 0) + 1);
    for (const [term, frequency] of frequencies) this.addTerm(term, frequency);
  }

  /** Writes the terms in memory as a temporary lexicon. */
  flush(): void {
    const { counts } = this;
    const { keys } = this.held;
    if (keys.count === 0) return;
    const order = keys.sortedNumbers();
    this.flushed.push(
      writeLexicon(this.temporaryPrefix(), (sink) =>
        flushTerms(keys, order, sink, (rank) => sink.add(counts[order[rank]])),
      ),
    );
    this.held = new KeySet();
    this.counts = [];
  }

  /** Merges all that was added, removes the temporary files, and opens the result. */
  finish(): Lexicon {
    const merge = (sources: readonly string[], isLast: boolean): string =>
      closing(new MultiLexicon(sources.map(Lexicon.open)), (lexicons) =>
        writeLexicon(isLast ? this.prefix : this.temporaryPrefix(), (sink) =>
          mergeTerms(lexicons, sink, (entry) => sink.add(entry)),
        ),
      );
    try {
      this.flush();
      return Lexicon.open(mergeInRounds(this.flushed, this.fanIn, merge));
    } finally {
      this.folder?.remove();
    }
  }

  private temporaryPrefix(): string {
    this.folder ??= platform.createTemporaryFolder(`${this.prefix}-temporary-`);
    return `${this.folder.path}/${this.written++}`;
  }
}
