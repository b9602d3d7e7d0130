import type { LRUCache } from 'lru-cache';
import { platform } from '../platform/current.js';

const lruCache = platform.lazyLibrary<typeof import('lru-cache')>('lru-cache');

/**
 * A page's key is its number times this, plus its file's slot, which keeps keys small integers for all but huge
 * files. A file that finds no free slot goes uncached.
 */
const SLOTS = 32_768;

/** The recently read pages of some files, bounded in bytes. */
export class PageCache {
  /** Until the cache first fills nothing is evicted, so a Map serves, and no order of use need be kept. */
  private pages: Map<number, Uint8Array> | LRUCache<number, Uint8Array> = new Map();
  private readonly capacity: number;
  private bytesSeen = 0;
  private readonly freeSlots: number[] = [];
  private slotsUsed = 0;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  takeSlot(): number {
    return this.freeSlots.pop() ?? this.slotsUsed++;
  }

  /** Drops a file's pages. */
  returnSlot(slot: number): void {
    for (const key of [...this.pages.keys()]) if (key % SLOTS === slot) this.pages.delete(key);
    this.freeSlots.push(slot);
  }

  get(slot: number, number: number): Uint8Array | undefined {
    return slot < SLOTS ? this.pages.get(number * SLOTS + slot) : undefined;
  }

  set(slot: number, number: number, page: Uint8Array): void {
    if (slot >= SLOTS) return;
    this.bytesSeen += page.length;
    if (this.bytesSeen > this.capacity && this.pages instanceof Map) {
      const bounded = new (lruCache().LRUCache)<number, Uint8Array>({
        maxSize: this.capacity,
        sizeCalculation: (bytes) => bytes.length,
      });
      for (const [key, bytes] of this.pages) bounded.set(key, bytes);
      this.pages = bounded;
    }
    this.pages.set(number * SLOTS + slot, page);
  }
}
