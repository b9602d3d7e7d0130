import { sumCounts, type TermCounts } from '../../index/lexicon/entry.js';
import type { IndexSettings } from '../../index/settings.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import type { CollectionStatistics } from '../models/model.js';
import type { Located, Operation, ReplyOf, RequestOf, ShardOperations, Steps } from '../protocol.js';

/** What a search knows of its shards before it asks them anything. */
export interface Scope {
  readonly settings: IndexSettings;
  readonly pipeline: TermPipeline;
  readonly collection: CollectionStatistics;
  /** What hits call each shard. For a lone index it is `[undefined]`. */
  readonly shards: readonly (number | undefined)[];
  /** A lone index in this process. The steps of every search call it directly, which is quicker than yielding to it. */
  readonly lone?: ShardOperations;
}

export function* askAll<O extends Operation>(scope: Scope, operation: O, request: RequestOf<O>): Steps<ReplyOf<O>[]> {
  return (yield { operation, requests: scope.shards.map(() => request) }) as ReplyOf<O>[];
}

type ByDocument = 'fetch' | 'vectors' | 'explain';

/** Asks each shard about its own of the documents, and returns the answers in the documents' order. */
export function* askOwners<O extends ByDocument>(
  { shards }: Scope,
  operation: O,
  documents: readonly Located[],
  request: (docs: number[]) => RequestOf<O>,
): Steps<ReplyOf<O>[number][]> {
  if (documents.length === 0) return [];
  const owned = shards.map((): number[] => []);
  for (const { shard, doc } of documents) owned[shard].push(doc);
  const requests = owned.map((docs) => (docs.length > 0 ? request(docs) : undefined));
  const replies = (yield { operation, requests }) as ReplyOf<O>[];
  const taken = shards.map(() => 0);
  return documents.map(({ shard }) => replies[shard][taken[shard]++]);
}

/** Each term's statistics over all shards, from their replies. */
const summed = (replies: readonly TermCounts[][]): readonly TermCounts[] =>
  replies.length === 1 ? replies[0] : replies[0].map((_, i) => sumCounts(replies.map((reply) => reply[i])));

export function* statisticsOf(scope: Scope, terms: readonly string[]): Steps<readonly TermCounts[]> {
  return summed(yield* askAll(scope, 'statistics', terms));
}
