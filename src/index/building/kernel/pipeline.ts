// What the building kernel asks of ../vocabulary.ts.

/** Runs the pipeline on a text, calls `addTerm`, `addListed` and `addDiscarded`, and returns the positions taken. */
export declare function analyze(address: usize, length: u32): u32;
