// A step of a search stops at the first page that is not here. Fetching one page a round trip would be slow, so the
// step's other reads are then tried too, each alone, and all that they lack is fetched together.
// Nothing here can change an answer: a read that is not foreseen only costs a round trip more.
import { openStored } from '../index/documents/stored.js';
import { openStems } from '../index/lexicon/stems.js';
import { openWords } from '../index/lexicon/words.js';
import { END_OF_POSTINGS } from '../index/postings/postings.js';
import type { SegmentReader } from '../index/segment/segment-reader.js';
import { rewritesWords } from '../index/settings.js';
import type { Opener } from '../index/table/segment-files.js';
import { TableCursor } from '../index/table/table.js';
import type { Operation, RequestOf, WordsRequest } from '../search/protocol.js';
import { type Clause, isPositional, type Plan } from '../search/query/clause.js';
import type { Snapshot } from '../search/shard/snapshot.js';
import type { RemoteDirectory } from './remote-directory.js';
import { NotFetched } from './remote-file.js';

/** Of a longer list only the end, with its skip entries, and the start are fetched ahead. */
const MAX_LIST_BYTES = 1 << 20;
/** The app model reads the positions of the best documents only, so it needs little of a longer list. */
const MAX_APP_POSITIONS_BYTES = 1 << 16;
/** The same, once a search has stopped for positions that were not fetched ahead. */
const MAX_LATE_POSITIONS_BYTES = 1 << 18;
/** About how much of the end of a file its directory takes. To find out takes a round trip, unless its trailer is here. */
const DIRECTORY_SHARES = { stored: 1 / 900, words: 1 / 9, stems: 0 };

/** Returns what stopped the read, if anything did. */
function attempt(read: () => unknown): NotFetched | undefined {
  try {
    read();
    return undefined;
  } catch (error) {
    if (error instanceof NotFetched) return error;
    throw error;
  }
}

class ReadAhead {
  private readonly snapshot: Snapshot;
  private readonly directory: RemoteDirectory;
  private readonly readers: readonly SegmentReader[];

  constructor(snapshot: Snapshot, directory: RemoteDirectory) {
    this.snapshot = snapshot;
    this.directory = directory;
    this.readers = snapshot.readers;
  }

  /** What every search needs in the end, fetched beside its first steps. */
  structures(): void {
    for (const reader of this.readers) {
      attempt(() => reader.lexicon);
      attempt(() => reader.ids);
      // The app model needs each field's lengths too, which would take two round trips a field.
      if (reader.settings.preset === 'app') this.want(reader, 'lengths');
      else attempt(() => this.want(reader, 'lengths', 0, reader.lengths.size));
      if (reader.settings.store) this.openAtEnd(reader, 'stored', openStored);
    }
  }

  terms(terms: readonly string[]): void {
    for (const reader of this.readers) for (const term of terms) attempt(() => reader.lexicon.find(term));
    this.structures();
  }

  /** A list of positions is wanted if it has at most `positionsBytes`. */
  postings(terms: readonly string[], positionsBytes: number): void {
    for (const reader of this.readers) {
      const unit = reader.layout.codec === 'gamma' ? 8 : 1;
      const wantList = (kind: string, offset: number, size: number): void => {
        const half = Math.min(size, MAX_LIST_BYTES / 2);
        this.want(reader, kind, offset, half);
        this.want(reader, kind, offset + size - half, half);
      };
      for (const term of terms) {
        attempt(() => {
          const list = reader.lexicon.find(term);
          if (list) wantList('inverted', Math.floor(list.offset / unit), Math.ceil(list.size / unit));
          if (list && list.positionsSize <= positionsBytes)
            wantList('positions', list.positionsOffset, list.positionsSize);
        });
      }
    }
  }

  /** The app model needs positions for words near each other, and for one word only if it is in a title. */
  plan({ clauses, app }: Plan, stop: NotFetched): void {
    const isInPositions = this.readers.some((reader) => this.directory.fileOf(reader.info, 'positions') === stop.file);
    const forRanking = !app
      ? 0
      : isInPositions
        ? MAX_LATE_POSITIONS_BYTES
        : clauses.length > 1
          ? MAX_APP_POSITIONS_BYTES
          : 0;
    // A stop word has long lists, and seldom counts for nearness.
    const limitFor = ({ word }: Clause): number => (word?.isStopword && !isInPositions ? 0 : forRanking);
    for (const clause of clauses) this.postings(clause.terms, isPositional(clause) ? Infinity : limitFor(clause));
    this.structures();
  }

  words(request: WordsRequest): void {
    for (const reader of this.readers) {
      for (const pattern of request.patterns) {
        const stop = attempt(() => this.snapshot.wordFinder([reader]).find({ ...request, patterns: [pattern] }));
        // The walk for a word with typos, or for an ending, visits nearly every page of its table.
        if (pattern.distance > 0 || pattern.suffix) stop?.file.want();
        if (pattern.isStem && reader.info.files.stems) {
          this.openAtEnd(reader, 'stems', openStems);
          attempt(() => new TableCursor(reader.open(openStems)).seekText(pattern.word));
        }
      }
      if (reader.info.files.words && (request.forDisplay || rewritesWords(reader.settings)))
        this.openAtEnd(reader, 'words', openWords);
    }
    this.structures();
  }

  ids(id: string): void {
    for (const reader of this.readers) attempt(() => reader.ids.docOf(id));
  }

  documents(docs: readonly number[], read: (reader: SegmentReader, doc: number) => unknown): void {
    let base = 0;
    for (const reader of this.readers) {
      for (const doc of docs) if (doc >= base && doc < base + reader.documents) attempt(() => read(reader, doc - base));
      base += reader.documents;
    }
  }

  private openAtEnd(reader: SegmentReader, kind: keyof typeof DIRECTORY_SHARES, opener: Opener<unknown>): void {
    const { size } = reader.info.files[kind];
    const stop = attempt(() => reader.open(opener));
    // Once the trailer is here, the read stops where the directory starts.
    stop?.file.want(Math.min(stop.position, Math.floor(size * (1 - DIRECTORY_SHARES[kind]))));
  }

  private want(reader: SegmentReader, kind: string, position?: number, length?: number): void {
    this.directory.fileOf(reader.info, kind)?.want(position, length);
  }
}

type Foresight<O extends Operation> = (ahead: ReadAhead, request: RequestOf<O>, stop: NotFetched) => void;

const FORESIGHT: { readonly [O in Operation]?: Foresight<O> } = {
  statistics: (ahead, terms) => ahead.terms(terms),
  live: (ahead, terms) => ahead.terms(terms),
  locate: (ahead, id) => ahead.ids(id),
  top: (ahead, { plan }, stop) => ahead.plan(plan, stop),
  explain: (ahead, { plan }, stop) => ahead.plan(plan, stop),
  together(ahead, { plan, terms }, stop) {
    ahead.plan(plan, stop);
    ahead.postings(terms, 0);
  },
  words: (ahead, request) => ahead.words(request),
  fetch(ahead, { docs, store }) {
    ahead.documents(docs, (reader, doc) => reader.ids.idOf(doc));
    if (store) ahead.documents(docs, (reader, doc) => reader.document(doc, true));
  },
  vectors(ahead, docs) {
    ahead.documents(docs, ({ direct, lexicon }, doc) => {
      const cursor = direct.terms(doc);
      while (cursor.next() !== END_OF_POSTINGS) attempt(() => lexicon.seekId(cursor.doc));
    });
  },
};

/** Makes the snapshot's steps read ahead when they meet a page that is not here. */
export function readAheadIn(snapshot: Snapshot, directory: RemoteDirectory): void {
  const ahead = new ReadAhead(snapshot, directory);
  const steps = snapshot as unknown as Record<string, (request: never, ...rest: unknown[]) => unknown>;
  for (const [operation, foresee] of Object.entries(FORESIGHT)) {
    const step = steps[operation].bind(snapshot);
    steps[operation] = (request, ...rest) => {
      try {
        return step(request, ...rest);
      } catch (error) {
        if (error instanceof NotFetched) foresee(ahead, request, error);
        throw error;
      }
    };
  }
}
