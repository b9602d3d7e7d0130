// What the kernel asks of ../kernel.ts. Either may throw, which abandons the query.

/** Whether a document of the current segment may be a hit: it is not deleted, and it passes the filter. */
export declare function accepts(doc: i32): bool;
/** Throws when the query's time is up. */
export declare function checkTime(): void;
