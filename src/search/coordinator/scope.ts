import { sumCounts, type TermCounts } from '../../index/lexicon/entry.js';
import type { IndexSettings } from '../../index/settings.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import type { CollectionStatistics } from '../models/model.js';
import type { Located, Operation, ReplyOf, RequestOf, Step, Steps } from '../protocol.js';

/** What a search knows of its shards before it asks them anything. */
export interface Scope {
  readonly settings: IndexSettings;
  readonly pipeline: TermPipeline;
  readonly collection: CollectionStatistics;
  /** What hits call each shard. For a lone index it is `[undefined]`. */
  readonly shards: readonly (number | undefined)[];
}

/** A step that asks every shard the same. */
export const everyShard = <O extends Operation>(scope: Scope, operation: O, request: RequestOf<O>): Step<O> => ({
  operation,
  requests: scope.shards.map(() => request),
});

export function* askAll<O extends Operation>(scope: Scope, operation: O, request: RequestOf<O>): Steps<ReplyOf<O>[]> {
  return (yield everyShard(scope, operation, request)) as ReplyOf<O>[];
}

type ByDocument = 'fetch' | 'vectors' | 'explain';

/** Asks each shard about its own of the documents, and returns the answers in the documents' order. */
export function* askOwners<O extends ByDocument>(
  scope: Scope,
  operation: O,
  documents: readonly Located[],
  request: (docs: number[]) => RequestOf<O>,
): Steps<ReplyOf<O>[number][]> {
  const owned = scope.shards.map((): number[] => []);
  for (const { shard, doc } of documents) owned[shard].push(doc);
  const replies = (yield {
    operation,
    requests: owned.map((docs) => (docs.length > 0 ? request(docs) : undefined)),
  }) as ReplyOf<O>[];
  const taken = owned.map(() => 0);
  return documents.map(({ shard }) => replies[shard][taken[shard]++]);
}

/** Each term's statistics over all shards. */
export function* statisticsOf(scope: Scope, terms: readonly string[]): Steps<readonly TermCounts[]> {
  const replies = (yield everyShard(scope, 'statistics', terms)) as TermCounts[][];
  return replies.length === 1 ? replies[0] : terms.map((_, i) => sumCounts(replies.map((reply) => reply[i])));
}
