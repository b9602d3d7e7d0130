// A step of a search stops at the first page that is not here. Fetching one page a round trip would be slow, so the
// step's other reads are then tried too, each alone, and all that they lack is fetched together.
// Nothing here can change an answer: a read that is not foreseen only costs a round trip more.
import { openStored } from '../index/documents/stored.js';
import { END_OF_POSTINGS } from '../index/postings/postings.js';
import type { SegmentReader } from '../index/segment/segment-reader.js';
import type { Operation, RequestOf } from '../search/protocol.js';
import { isPositional, type Plan } from '../search/query/clause.js';
import type { Snapshot } from '../search/shard/snapshot.js';
import type { RemoteDirectory } from './remote-directory.js';
import { NotFetched } from './remote-file.js';

/** Of a longer list only the end, with its skip entries, and the start are fetched ahead. */
const MAX_LIST_BYTES = 1 << 20;

function attempt(read: () => unknown): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof NotFetched)) throw error;
  }
}

class ReadAhead {
  private readonly directory: RemoteDirectory;
  private readonly readers: readonly SegmentReader[];

  constructor(snapshot: Snapshot, directory: RemoteDirectory) {
    this.directory = directory;
    this.readers = snapshot.segments.map(({ reader }) => reader);
  }

  /** What every search needs in the end, fetched beside its first steps. */
  structures(): void {
    for (const reader of this.readers) {
      attempt(() => reader.lexicon);
      attempt(() => reader.ids);
      attempt(() => this.want(reader, 'lengths', 0, reader.lengths.size));
      if (reader.settings.store) attempt(() => reader.open(openStored));
    }
  }

  terms(terms: readonly string[]): void {
    for (const reader of this.readers) for (const term of terms) attempt(() => reader.lexicon.find(term));
    this.structures();
  }

  postings(terms: readonly string[], withPositions: boolean): void {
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
          if (list && withPositions) wantList('positions', list.positionsOffset, list.positionsSize);
        });
      }
    }
  }

  plan({ clauses }: Plan): void {
    for (const clause of clauses) this.postings(clause.terms, isPositional(clause));
    this.structures();
  }

  /** The walk for a word with typos visits nearly every page of the words. */
  allWords(missed: NotFetched): void {
    missed.file.want();
    for (const reader of this.readers) this.want(reader, 'words');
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

  private want(reader: SegmentReader, kind: string, position?: number, length?: number): void {
    this.directory.fileOf(reader.info, kind)?.want(position, length);
  }
}

type Foresight<O extends Operation> = (ahead: ReadAhead, request: RequestOf<O>, missed: NotFetched) => void;

const FORESIGHT: { readonly [O in Operation]?: Foresight<O> } = {
  statistics: (ahead, terms) => ahead.terms(terms),
  live: (ahead, terms) => ahead.terms(terms),
  locate: (ahead, id) => ahead.ids(id),
  top: (ahead, { plan }) => ahead.plan(plan),
  explain: (ahead, { plan }) => ahead.plan(plan),
  words(ahead, { patterns }, missed) {
    if (patterns.some(({ distance }) => distance > 0)) ahead.allWords(missed);
    ahead.structures();
  },
  fetch(ahead, { docs, store }) {
    ahead.documents(docs, (reader, doc) => reader.ids.idOf(doc));
    if (store) ahead.documents(docs, (reader, doc) => reader.open(openStored).read(doc));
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
