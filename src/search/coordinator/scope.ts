import { mapped } from '../../common/arrays.js';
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
  requests: mapped(scope.shards, () => request),
});

export function* askAll<O extends Operation>(scope: Scope, operation: O, request: RequestOf<O>): Steps<ReplyOf<O>[]> {
  return (yield everyShard(scope, operation, request)) as ReplyOf<O>[];
}

type ByDocument = 'fetch' | 'vectors' | 'explain';

/** A step that asks each shard about its own of the documents. */
export function ownersStep<O extends ByDocument>(
  { shards }: Scope,
  operation: O,
  documents: readonly Located[],
  request: (docs: number[]) => RequestOf<O>,
): Step<O> {
  if (shards.length === 1) return { operation, requests: [request(mapped(documents, ({ doc }) => doc))] };
  const owned = shards.map((): number[] => []);
  for (const { shard, doc } of documents) owned[shard].push(doc);
  return { operation, requests: owned.map((docs) => (docs.length > 0 ? request(docs) : undefined)) };
}

/** The replies to an `ownersStep`, in the documents' order. */
export function byDocument<O extends ByDocument>(
  documents: readonly Located[],
  replies: readonly ReplyOf<O>[],
): ReplyOf<O>[number][] {
  if (replies.length === 1) return replies[0];
  const taken = replies.map(() => 0);
  return documents.map(({ shard }) => replies[shard][taken[shard]++]);
}

export function* askOwners<O extends ByDocument>(
  scope: Scope,
  operation: O,
  documents: readonly Located[],
  request: (docs: number[]) => RequestOf<O>,
): Steps<ReplyOf<O>[number][]> {
  if (documents.length === 0) return [];
  return byDocument<O>(documents, (yield ownersStep(scope, operation, documents, request)) as ReplyOf<O>[]);
}

/** Each term's statistics over all shards, from their replies. */
export const summed = (replies: readonly TermCounts[][]): readonly TermCounts[] =>
  replies.length === 1 ? replies[0] : replies[0].map((_, i) => sumCounts(replies.map((reply) => reply[i])));

export function* statisticsOf(scope: Scope, terms: readonly string[]): Steps<readonly TermCounts[]> {
  return summed((yield everyShard(scope, 'statistics', terms)) as TermCounts[][]);
}
