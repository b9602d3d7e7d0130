import { sumOf } from '../common/arrays.js';
import { MultiLexicon } from '../index/lexicon/multi-lexicon.js';
import { liveDocuments, segmentBytes } from '../index/segment/segment-info.js';
import { isLive } from '../index/segment/segment-reader.js';
import type { IndexSettings } from '../index/settings.js';
import { Budget } from './budget.js';
import { lacks } from './coordinator/options.js';
import type { Scope } from './coordinator/scope.js';
import { get, has, search, similar } from './coordinator/search.js';
import { complete, suggest } from './coordinator/suggestions.js';
import type { Operation, Step, Steps, TopReply, TopRequest } from './protocol.js';
import type { TermWeights } from './query/term-weights.js';
import type { Snapshot } from './shard/snapshot.js';
import type { SnapshotSource } from './shard/snapshot-source.js';
import type {
  AnyDocument,
  Completion,
  CompletionOptions,
  ResultOptions,
  SearchOptions,
  SearchResult,
} from './types.js';

/** Deleted documents count in all but `documents` until a merge removes them. */
export interface IndexStatistics {
  readonly documents: number;
  /** Distinct terms. */
  readonly terms: number;
  /** Postings: one for each term in each document. */
  readonly pointers: number;
  readonly tokens: number;
  /** Tokens by field. */
  readonly fields: Readonly<Record<string, number>>;
  readonly deleted: number;
  readonly segments: number;
  readonly bytes: number;
}

/**
 * The snapshots that searches see, and their sum.
 * @internal
 */
export interface View {
  readonly snapshots: readonly Snapshot[];
  readonly scope: Scope;
}

const NO_OPTIONS = {};

/** The best `limit` of two lists of scores that both descend. */
function bestScores(a: readonly number[], b: readonly number[], limit: number): number[] {
  const merged: number[] = [];
  for (let i = 0, j = 0; merged.length < limit && i + j < a.length + b.length; ) {
    merged.push(j === b.length || (i < a.length && a[i] >= b[j]) ? a[i++] : b[j++]);
  }
  return merged;
}

/** Shards in one process take turns, so each can skip what the earlier ones have already beaten. */
function rankInTurn(snapshots: readonly Snapshot[], requests: readonly TopRequest[]): TopReply[] {
  let best: readonly number[] = [];
  return snapshots.map((snapshot, shard) => {
    const { limit } = requests[shard];
    const reply = snapshot.top(requests[shard], best.length === limit ? best.at(-1) : undefined);
    if (shard + 1 < snapshots.length) best = bestScores(best, reply.scores, limit);
    return reply;
  });
}

const answerOf = (snapshot: Snapshot, operation: Operation, request: unknown): unknown =>
  snapshot[operation](request as never);

function answer(snapshots: readonly Snapshot[], { operation, requests }: Step): unknown[] {
  if (operation === 'top') return rankInTurn(snapshots, requests as TopRequest[]);
  return snapshots.map((snapshot, shard) =>
    requests[shard] === undefined ? undefined : answerOf(snapshot, operation, requests[shard]),
  );
}

function run<Result>({ snapshots }: View, steps: Steps<Result>): Result {
  let next = steps.next();
  while (!next.done) next = steps.next(answer(snapshots, next.value));
  return next.value;
}

/** What `Index` and `MultiIndex` can do. Every call is synchronous, and sees one commit of each index. */
export abstract class Searcher<D extends object = AnyDocument> {
  /** @internal */
  abstract view(): View;

  /**
   * What opened each snapshot of the view.
   * @internal
   */
  abstract sources(): readonly SnapshotSource[];

  /** Moves to the newest commit. Resolves to whether there was a newer one. */
  abstract refresh(): Promise<boolean>;

  /** Lets go of the files and the cache. Later calls fail with `CLOSED`. */
  abstract close(): Promise<void>;

  /**
   * Finds the documents that best match a query. By default any string is a valid query. An object or a map from
   * terms to weights is searched for verbatim.
   * @throws `INVALID_OPTION`; `QUERY_SYNTAX` under `syntax: 'query'`; `UNSUPPORTED` if the index lacks what an option
   * needs; `LIMIT_EXCEEDED`; `TIMEOUT`; `CORRUPT`.
   * @example
   * const { hits } = index.search('white whale', { filter: { year: { lt: 1900 } }, snippet: true });
   * for (const { id, score, snippet } of hits) console.log(id, score, snippet?.text);
   */
  search(query: string | TermWeights, options: SearchOptions<D> = NO_OPTIONS): SearchResult<D> {
    const view = this.view();
    return Budget.within(options, () =>
      run(view, search(view.scope, query, options as SearchOptions)),
    ) as SearchResult<D>;
  }

  /**
   * "More like this": the documents that share the most with the one that has this id.
   * @throws `NOT_FOUND` if no document has the id; `UNSUPPORTED` without the direct file.
   * @example
   * const { hits } = index.similar('moby-dick', { limit: 5 });
   */
  similar(id: string | number, options: ResultOptions<D> = NO_OPTIONS): SearchResult<D> {
    const view = this.view();
    return Budget.within(options, () =>
      run(view, similar(view.scope, id, options as ResultOptions)),
    ) as SearchResult<D>;
  }

  /**
   * The stored document with this id, or undefined.
   * @throws `UNSUPPORTED` if the index does not store documents.
   */
  get(id: string | number): D | undefined {
    const view = this.view();
    return run(view, get(view.scope, id)) as D | undefined;
  }

  /** Whether a document has this id. */
  has(id: string | number): boolean {
    const view = this.view();
    return run(view, has(view.scope, id));
  }

  /**
   * Every stored document, in the order added. The walk keeps the commit that it began with, whatever is refreshed.
   * @throws `UNSUPPORTED` if the index does not store documents.
   * @example
   * for (const book of index.documents()) console.log(book.title);
   */
  documents(): IterableIterator<D> {
    if (!this.settings.store) throw lacks('documents', 'stored documents', 'store');
    return this.walk();
  }

  private *walk(): IterableIterator<D> {
    const [snapshots, release] = this.hold();
    try {
      for (const segment of snapshots.flatMap(({ segments }) => segments)) {
        for (let doc = 0; doc < segment.reader.documents; doc++) {
          // Fails once the index is closed.
          this.view();
          if (isLive(segment, doc)) yield segment.reader.document(doc) as D;
        }
      }
    } finally {
      release();
    }
  }

  /**
   * The snapshots in view, which stay open until the function is called.
   * @internal
   */
  hold(): [snapshots: readonly Snapshot[], release: () => void] {
    const sources = this.sources();
    const snapshots = this.view().snapshots.map((snapshot, i) => sources[i].hold(snapshot));
    const release = (): void => {
      for (const [i, snapshot] of snapshots.entries()) sources[i].release(snapshot);
    };
    return [snapshots, release];
  }

  /**
   * Ways to finish the last word of a text, the most frequent first.
   * @throws `INVALID_OPTION`.
   * @example
   * index.complete('white wh'); // [{ text: 'white whale', word: 'whale', frequency: 12 }, …]
   */
  complete(text: string, options: CompletionOptions = NO_OPTIONS): Completion[] {
    const view = this.view();
    return run(view, complete(view.scope, text, options));
  }

  /**
   * "Did you mean": the text with its unknown words corrected, or undefined when there is nothing to offer.
   * @throws `LIMIT_EXCEEDED` for a text of very many words.
   * @example
   * index.suggest('whte whale'); // 'white whale'
   */
  suggest(text: string): string | undefined {
    const view = this.view();
    return run(view, suggest(view.scope, text));
  }

  /** The options that the index was made with. */
  get settings(): IndexSettings {
    return this.view().scope.settings;
  }

  /** The terms of the current commit; valid until `refresh` or `close`. */
  get lexicon(): MultiLexicon {
    return new MultiLexicon(this.view().snapshots.flatMap(({ lexicon }) => lexicon.lexicons));
  }

  /** With several segments, counting the terms reads them all. */
  stats(): IndexStatistics {
    const { snapshots, scope } = this.view();
    const { lexicon } = this;
    const segments = snapshots.flatMap(({ manifest }) => manifest.segments);
    const documents = sumOf(segments, liveDocuments);
    return {
      documents,
      terms: lexicon.countTerms(),
      pointers: lexicon.pointers,
      tokens: scope.collection.tokens,
      fields: Object.fromEntries(scope.collection.fields.map(({ name, tokens }) => [name, tokens])),
      deleted: scope.collection.documents - documents,
      segments: segments.length,
      bytes: sumOf(segments, segmentBytes),
    };
  }
}
