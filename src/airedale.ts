export { Indexer, type IndexerOptions } from './api/indexer.js';
export { checkIndex, mergeIndexes } from './api/maintenance.js';
export { ShardedIndexer } from './api/sharded-indexer.js';
export { AiredaleError, type ErrorCode } from './common/errors.js';
export type { AddFilesOptions, FilesSummary } from './index/writer/add-files.js';
export type { ReindexOptions } from './index/writer/changed-options.js';
export type { CommitSummary } from './index/writer/index-writer.js';
export type { BackupOptions } from './search/backup.js';
export type {
  CollectionStatistics,
  FieldMatch,
  TermScorer,
  TermStatistics,
  WeightingModel,
} from './search/models/model.js';
export type { ModelName, ModelOption } from './search/models/registry.js';
export { MultiIndex } from './search/multi-index.js';
export type { TermWeights } from './search/query/term-weights.js';
export type { IndexStatistics } from './search/searcher.js';
export { Index, type IndexOptions } from './search/single-index.js';
export { snippetToHtml } from './search/snippets/html.js';
export type {
  Completion,
  Filter,
  Hit,
  ResultOptions,
  SearchOptions,
  SearchResult,
  Snippet,
} from './search/types.js';
