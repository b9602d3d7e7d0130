// What the kernel asks of ../kernel.ts. Any of these may throw, which abandons the query.

/** Throws when the query's time is up. */
export declare function checkTime(): void;
/** A clause's score under a model that is not saturating, rounded to the query's grid. */
export declare function score(clause: i32, frequency: f64, length: f64): f64;
/** The same under a field model, for a posting whose `fields` pairs of field and frequency are in FIELDS. */
export declare function scoreByField(clause: i32, frequency: f64, length: f64, doc: i32, fields: i32): f64;
/** What `WeightingModel.bound` gives for the clause, and at least 0. */
export declare function bound(clause: i32, frequency: f64, length: f64): f64;
/** The address of each document's length in a field of the current segment, as u32. */
export declare function fieldLengths(field: i32): usize;
/** Fills a window from an offset in the segment's lengths and returns 0, or returns the address of them all. */
export declare function readLengths(offset: u32, window: usize): usize;
