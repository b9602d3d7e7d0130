/**
 * A page's key is its number times this, plus its file's slot, which keeps keys small integers for all but huge
 * files. A file that finds no free slot goes uncached.
 */
const SLOTS = 32_768;
/** Pages are evicted many at a time, since finding a Map's first key passes over all that were deleted before it. */
const KEPT_SHARE = 0.95;

/** The recently read pages of some files, bounded in bytes. */
export class PageCache {
  /** The least recently used first. Until the cache first fills nothing is evicted, so no order need be kept. */
  private readonly pages = new Map<number, Uint8Array>();
  private hasFilled = false;
  private readonly capacity: number;
  private bytes = 0;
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
    for (const key of [...this.pages.keys()]) if (key % SLOTS === slot) this.drop(key);
    this.freeSlots.push(slot);
  }

  get(slot: number, number: number): Uint8Array | undefined {
    const key = number * SLOTS + slot;
    const page = slot < SLOTS ? this.pages.get(key) : undefined;
    if (page && this.hasFilled && this.pages.delete(key)) this.pages.set(key, page);
    return page;
  }

  set(slot: number, number: number, page: Uint8Array): void {
    if (slot >= SLOTS || page.length > this.capacity) return;
    const key = number * SLOTS + slot;
    this.drop(key);
    this.pages.set(key, page);
    this.bytes += page.length;
    if (this.bytes <= this.capacity) return;
    this.hasFilled = true;
    for (const oldest of this.pages.keys()) {
      if (oldest === key || this.bytes <= this.capacity * KEPT_SHARE) break;
      this.drop(oldest);
    }
  }

  private drop(key: number): void {
    this.bytes -= this.pages.get(key)?.length ?? 0;
    this.pages.delete(key);
  }
}
