/** What a cluster takes. docs/sharding.md lists these for users. */
export const MAX_SHARDS = 4096;
export const MAX_WORKERS = 256;
export const MAX_REQUEST_BYTES = 32 << 20;
export const MAX_REPLY_BYTES = 256 << 20;
/** Hits times clauses in one shard's explanation. */
export const MAX_EXPLAINED = 4_000_000;
export const DEFAULT_SHARD_TIMEOUT_MS = 10_000;
export const MAX_SHARD_TIMEOUT_MS = 600_000;
/** A host keeps an older commit open for so long after its last use, and keeps so many. */
export const OLD_COMMIT_MS = 60_000;
export const MAX_OLD_COMMITS = 8;
/** The replicas of one shard that a client keeps track of. */
export const MAX_REPLICAS = 256;
/** How long the calls of a build wait for a broker that is gone. */
export const MAX_OUTAGE_MS = 60_000;
/** How often one builder fails at a job before it gives up, and how many builders may die of one. */
export const MAX_JOB_ATTEMPTS = 5;
