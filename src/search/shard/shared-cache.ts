import { PageCache } from '../../compression/page-cache.js';
import { PAGE_SIZE } from '../../store/page-size.js';
import { PrunedMatcher } from '../pruned/pruned-matcher.js';

/** The share of the cache that the kernel has, for postings, terms and ids; the rest holds stored documents and the like. */
const KERNEL_SHARE = 0.7;

/**
 * A kernel and a cache of pages. All indexes on a thread that are opened with the same `cacheBytes` share one, so that a
 * thousand of them take no more memory or address space than one.
 */
export class SharedCache {
  private static readonly bySize = new Map<number, SharedCache>();
  readonly pruned: PrunedMatcher;
  readonly pages: PageCache;
  private readonly bytes: number;
  private users = 0;

  private constructor(bytes: number) {
    this.bytes = bytes;
    this.pruned = new PrunedMatcher(bytes * KERNEL_SHARE);
    this.pages = new PageCache(Math.max(PAGE_SIZE, Math.ceil(bytes * (1 - KERNEL_SHARE))));
  }

  static join(bytes: number): SharedCache {
    const cache = SharedCache.bySize.get(bytes) ?? new SharedCache(bytes);
    SharedCache.bySize.set(bytes, cache);
    cache.users++;
    return cache;
  }

  /** The last to leave lets go of the memory. */
  leave(): void {
    if (--this.users === 0) SharedCache.bySize.delete(this.bytes);
  }
}
